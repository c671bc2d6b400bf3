"""What a solver or a caller hands over, read as a file with the same content would be."""

import reprlib
from collections.abc import Mapping
from dataclasses import fields
from typing import NamedTuple

from gapsched.files.answer.claims import Statement
from gapsched.files.answer.solutions import read_statement
from gapsched.model import InputError, Solution
from gapsched.model.numbers import exact_value, excerpt
from verification.checker.case import Case

_MOST_QUOTED = 300
_MOST_NAMED = 6


class Answer(NamedTuple):
    """A solver's answer to one case."""

    statement: Statement
    remarks: tuple[str, ...] = ()
    """What it states that is not checked."""
    output: str = ""
    """The start of what the solver returned or printed."""


def read_answer(given: object, case: Case) -> Answer:
    """A ``Solution``, a mapping with the keys of a solution file, an objective or "infeasible".

    Raises ``InputError`` for anything else.
    """
    statement = given if isinstance(given, Statement) else _statement(given, case)
    return Answer(statement, _remarks(statement, case))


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


def _statement(given: object, case: Case) -> Statement:
    if isinstance(given, Solution):  # It can be built around anything, so it is read again.
        given = {field.name: getattr(given, field.name) for field in fields(Solution)}
    if isinstance(given, Mapping) and given:
        return read_statement(dict(given), case.instance, case.problem)
    if isinstance(given, str) and given.strip().lower() == "infeasible":
        return Statement(Solution("infeasible"))
    try:
        return Statement(Solution("optimal", exact_value(given)))
    except InputError:
        raise InputError(
            f'{excerpt(given)} is not a solution, an objective or "infeasible"'
        ) from None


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
