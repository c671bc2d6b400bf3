"""The solution that ``gapverify check`` is given, in whichever kind of file."""

import logging
from contextlib import suppress
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from gapsched.cli.options import FileOptions
from gapsched.files.source.json_outline import check_outline
from gapsched.files.source.loading import Source, load
from gapsched.model import InputError, Instance, Problem, Question
from verification.checker.statement import Statement, parse_json, read_statement
from verification.solvers.answers import require_ends, statement_of

if TYPE_CHECKING:
    from gapsched.files.answer.claims import Transcript

_FORM_FLAGS = "encoding", "delimiter", "decimal", "dates", "sheet"
_TIME_FLAGS = "time_format", "zone", "unit", "join"

_notes = logging.getLogger("gapsched")


def load_answer(
    problem: Problem,
    path: str,
    jobs: Instance,
    reading: FileOptions,
    ends: str | None = None,
    /,
    **parameters: Any,
) -> Statement:
    """The file is read once, since it may be standard input."""
    require_ends(ends, [problem])
    source = load(path)
    with suppress(InputError, UnicodeError):
        given = _json_in(source)
        if ends != "exclusive" or not isinstance(given, dict):
            return read_statement(given, jobs, problem)
    import oracles
    from oracles.exchange.reports import is_report

    text = source.data.decode(errors="replace")
    if not is_report(text, jobs.ids):
        return statement_of(_transcript(problem, source, jobs, reading, ends), jobs, problem)
    Question.of(problem, parameters)  # A missing flag is not the file's fault.
    try:
        solution = oracles.import_solution(problem, jobs, text, **parameters)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    _notes.info(solution.reason)
    return read_statement(solution, jobs, problem)


def _json_in(source: Source) -> object:
    """A lone number is an objective only in a ``.json`` file. Elsewhere it is a column of times."""
    data = source.data.removeprefix(b"\xef\xbb\xbf").strip()
    if data in (b"infeasible", b'"infeasible"'):
        return "infeasible"
    if source.suffix != "json" and not data.startswith(b"{"):
        raise InputError("not a JSON document")
    check_outline(source.name, data, tabular=False)
    return parse_json(data.decode())


def _transcript(
    problem: Problem, source: Source, instance: Instance, options: FileOptions, ends: str | None
) -> "Transcript":
    """The flags describe the instance file, so a solution gets them only if it needs them."""
    from gapsched.files.answer.solutions import transcribe

    given = {name: value for name, value in asdict(options).items() if value}
    dialect: dict[str, Any] = {"strict": options.strict}
    while True:
        try:
            return transcribe(source, instance, problem, ends, **dialect)
        except InputError as error:
            # A flag on times would change a column that is right as it is, so it must be asked for.
            asked = [name for name in _TIME_FLAGS if name in getattr(error, "flags", ())]
            groups = *([name] for name in asked), _FORM_FLAGS
            untried = (
                {n: given[n] for n in group if n in given.keys() - dialect} for group in groups
            )
            if not (more := next(filter(None, untried), None)):
                raise
            dialect |= more
