"""What a solver or a caller hands over, on its way to the checker's strict reader.

Only what that reader refuses is given to the readers that guess, which are imported on need.
"""

import io
import reprlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias, get_args

from gapsched.model import InputError, Instance, Problem, Solution
from gapsched.model.numbers import excerpt
from verification.checker.case import Case
from verification.checker.statement import Statement, document_of, read_statement
from verification.checker.submitting import require_an_answer_to
from verification.solvers.protocols import Protocol

if TYPE_CHECKING:
    from gapsched.files.answer.claims import Transcript

Ends: TypeAlias = Literal["inclusive", "exclusive"]
"""Whether a piece takes the slot of its second number."""

_MOST_QUOTED = 300
_MOST_NAMED = 6


class Answer(NamedTuple):
    """A solver's answer to one case."""

    statement: Statement
    remarks: tuple[str, ...] = ()
    """What it states that is not checked."""
    output: str = ""
    """The start of what the solver returned or printed."""


def require_ends(ends: str | None, problems: Iterable[Problem]) -> None:
    if ends not in (None, *get_args(Ends)):
        raise InputError(f"--ends {excerpt(ends)} is not one of {', '.join(get_args(Ends))}")
    if ends is not None and not any(problem.preemptive for problem in problems):
        raise InputError("--ends goes with a preemptive problem, whose answers have pieces")


def read_answer(given: object, case: Case, ends: Ends | None = None) -> Answer:
    """A ``Solution``, a mapping with the keys of a solution file, an objective or "infeasible".

    Raises ``InputError`` for anything else.
    """
    statement = given if isinstance(given, Statement) else _statement(given, case, ends)
    require_an_answer_to(case, statement)
    return Answer(statement, _remarks(statement, case))


def read_output(output: str, protocol: Protocol, case: Case, ends: Ends | None) -> Answer:
    """What a program printed: an answer in its protocol, or else MiniZinc's output."""
    try:
        return read_answer(protocol.read(output), case, ends)
    except InputError:
        from gapsched.files.formats.minizinc import looks_like_minizinc

        if not looks_like_minizinc(output.encode()):
            raise
    return read_answer(_transcribed(io.StringIO(output), case, ends), case)


def quoted(given: object) -> str:
    """The start of an answer, to be shown with a finding."""
    short = reprlib.Repr()
    short.maxlist = short.maxtuple = short.maxdict = short.maxset = 30
    short.maxstring = short.maxother = short.maxlong = _MOST_QUOTED
    try:
        text = given.strip() if isinstance(given, str) else short.repr(given)
    except ValueError:
        return excerpt(given)
    return text if len(text) <= _MOST_QUOTED else f"{text[:_MOST_QUOTED]}..."


def statement_of(transcript: "Transcript", instance: Instance, problem: Problem) -> Statement:
    """An answer in another form, once it has been turned into a document of format 1."""
    statement = read_statement(transcript.document, instance, problem)
    contradiction = transcript.contradiction or statement.contradiction
    return statement._replace(contradiction=contradiction, unchecked=transcript.unchecked)


def _statement(given: object, case: Case, ends: Ends | None) -> Statement:
    document = document_of(given) if isinstance(given, Solution) else given
    if not isinstance(document, Mapping) or not document:
        return read_statement(given, case.instance, case.problem)
    if ends != "exclusive":  # In format 1 a piece takes the slots of both its ends.
        with suppress(InputError):
            return read_statement(document, case.instance, case.problem)
    return _transcribed(dict(document), case, ends)


def _transcribed(source: object, case: Case, ends: Ends | None) -> Statement:
    from gapsched.files.answer.solutions import transcribe

    transcript = transcribe(source, case.instance, case.problem, ends)
    return statement_of(transcript, case.instance, case.problem)


def _remarks(statement: Statement, case: Case) -> tuple[str, ...]:
    solution, remarks = statement.solution, []
    if names := statement.unchecked:
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        remarks.append(f"not checked: {', '.join(map(excerpt, names[:_MOST_NAMED]))}{more}")
    if solution.problem not in (None, case.name):
        remarks.append(
            f"the answer is for {excerpt(solution.problem)}, but is judged as {case.name}"
        )
    elif solution.parameters and solution.parameters != case.parameters:
        remarks.append("the answer names other parameters, but is judged with those asked for")
    return tuple(remarks)
