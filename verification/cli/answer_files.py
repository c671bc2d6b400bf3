"""The solution that ``gapverify check`` is given, in whichever kind of file."""

import logging
from collections.abc import Mapping
from typing import Any

from gapsched.cli.options import FileOptions, load_statement
from gapsched.files.answer.claims import Statement
from gapsched.files.source.loading import load
from gapsched.model import InputError, Instance, Problem

_notes = logging.getLogger("gapsched")


def load_answer(
    problem: Problem, path: str, jobs: Instance, reading: FileOptions, parameters: Mapping[str, Any]
) -> Statement:
    """The file is read once, since it may be standard input."""
    import oracles
    from oracles.exchange.reports import is_report

    source: Any = load(path)
    text = source.data.decode(errors="replace")
    if not is_report(text, jobs.ids):
        return load_statement(problem, source, jobs, reading)
    problem.read_parameter(parameters)  # A missing flag is not the file's fault.
    try:
        solution = oracles.import_solution(problem.name, jobs, text, **parameters)
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    _notes.info(solution.reason)
    return Statement(solution)
