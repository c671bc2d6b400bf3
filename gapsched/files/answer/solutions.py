"""An answer in any form, from a file or a Python object, turned into a document of format 1.

Whatever an answer states is read, refused, or listed as unchecked.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from gapsched.files.answer.claims import Claims, Transcript
from gapsched.files.answer.fields import Fields
from gapsched.files.answer.pieces import is_nested
from gapsched.files.answer.schedules import read_table, roles_of
from gapsched.files.formats.detection import identify, read_rows
from gapsched.files.formats.json.documents import Document, exact_json, parse_json
from gapsched.files.formats.json.objects import table_of
from gapsched.files.formats.minizinc import looks_like_minizinc, read_minizinc
from gapsched.files.notes import refusing_guesses, remark
from gapsched.files.options import Dialect
from gapsched.files.source.loading import is_file, load
from gapsched.model import PROBLEMS, InputError, Instance, Problem, Solution
from gapsched.model.numbers import excerpt
from gapsched.model.points import counts_points, schedule_at


def read_solution(
    source: Any, instance: Instance, problem: str | Problem | None = None, **dialect: Any
) -> Solution:
    """Read what someone claims about ``instance``. Whether it is true is not looked into.

    Numbers are slots, and date-times are turned into slots with no rounding. ``problem`` is
    recorded if the source names none. ``dialect`` takes the options of ``gapsched.read`` that
    say how a file is written.
    """
    declared = problem if isinstance(problem, Problem) else PROBLEMS.get(problem or "")
    name = problem.name if isinstance(problem, Problem) else problem
    document, contradiction, unchecked = transcribe(source, instance, declared, **dialect)
    solution = Solution.from_json(document)
    points = document.get("points")
    if points or (points is not None and solution.status in ("optimal", "feasible")):
        if solution.times is None and declared is not None:
            solution = replace(solution, times=schedule_at(points, instance, declared))
        used = set(solution.times or ()) - {None}
        if used - set(points) or (set(points) - used and not counts_points(declared)):
            contradiction = contradiction or "its points are not the times that it uses"
    if contradiction:
        raise InputError(f"the solution is refused, since it contradicts itself: {contradiction}")
    if unchecked:
        remark("not read in the solution: " + ", ".join(map(excerpt, unchecked)))
    return replace(solution, problem=solution.problem or name)


def transcribe(
    source: Any, jobs: Instance, problem: Problem | None, ends: str | None = None, /, **options: Any
) -> Transcript:
    """All that a file, or the data that a file would hold, states about the ``jobs``."""
    claims = Claims(jobs, problem, Dialect(**options), ends)
    with refusing_guesses(claims.dialect.strict):
        return _of_source(source, claims)


def _of_source(source: Any, claims: Claims) -> Transcript:
    if not is_file(source):
        return _of_document("", Document(source), claims)
    found = load(source)
    kind, data = identify(found, claims.dialect)
    if len(data) < 100 and data.strip(b' \n"').lower() == b"infeasible":
        return Transcript({"status": "infeasible"})
    if kind in ("json", "csv") and looks_like_minizinc(data):
        variables, status, has_comments = read_minizinc(found.name, data.decode(errors="replace"))
        claims.statuses.add(status)
        claims.unchecked += ["comments"] if has_comments else []
        return _of_object(found.name, variables, claims)
    if kind == "json":
        return _of_document(found.name, parse_json(found.name, data, exact_json), claims)
    read_table(read_rows(kind, found.name, data, claims.dialect, roles_of(claims)), claims)
    return claims.transcript(Solution())


def _of_document(name: str, document: Document, claims: Claims) -> Transcript:
    value = document.value
    if claims.in_pieces and is_nested(value):
        value = {"times": value}
    if isinstance(value, Mapping) and value:
        return _of_object(name, value, claims)
    rows = {"id": [], "time": []} if isinstance(value, Mapping) else value
    read_table(table_of(name, rows, roles_of(claims), document.lines), claims)
    return claims.transcript(Solution())


def _of_object(name: str, value: Mapping[Any, Any], claims: Claims) -> Transcript:
    try:
        return Fields(value, claims).transcript()
    except InputError as error:
        error.args = (f"{name}: {error}",) if name else error.args
        raise
