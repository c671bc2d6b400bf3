"""The solution that ``gapverify check`` is given, in whichever kind of file."""

import logging
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from gapsched.cli.options import FileOptions, load_statement
from gapsched.files.source.json_outline import check_outline
from gapsched.files.source.loading import Source, load
from gapsched.model import InputError, Instance, Problem
from verification.checker.statement import Statement, parse_json, read_statement
from verification.solvers.answers import statement_of

_notes = logging.getLogger("gapsched")


def load_answer(
    problem: Problem, path: str, jobs: Instance, reading: FileOptions, parameters: Mapping[str, Any]
) -> Statement:
    """The file is read once, since it may be standard input."""
    source: Any = load(path)
    with suppress(InputError, UnicodeError):
        return read_statement(_json_in(source), jobs, problem)
    import oracles
    from oracles.exchange.reports import is_report

    text = source.data.decode(errors="replace")
    if not is_report(text, jobs.ids):
        return statement_of(load_statement(problem, source, jobs, reading), jobs, problem)
    problem.read_parameter(parameters)  # A missing flag is not the file's fault.
    try:
        solution = oracles.import_solution(problem.name, jobs, text, **parameters)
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
