"""The solution files of MIP solvers, told apart by their content. Nothing here knows the model."""

import re
from collections.abc import Callable, Container

from gapsched.model import InputError
from gapsched.model.numbers import excerpt
from oracles.exchange.reports import cbc, cplex, glpk, gurobi, highs, scip
from oracles.exchange.reports.lines import whole_file
from oracles.exchange.reports.report import Report

_Reader = Callable[[str], list[Report]]

_HEAD = 2000
_SCIP_STATUS = r"solution status: .*\n"
_CBC_STATUS = "Optimal|(Integer i|I)nfeasible|Unbounded|Stopped|Status unknown"
_READERS: dict[str, _Reader] = {
    r"Model status\s*(\n|$)": whole_file(highs.read_raw),
    r"Columns\s*\n\s*Index +Status": whole_file(highs.read_pretty),
    rf"({_SCIP_STATUS})?no solution available": whole_file(scip.read),
    # A table of times may have such a title too, but not with SCIP's padding or its costs.
    rf"({_SCIP_STATUS})?objective value:( {{12}}|.*\n.*\(obj:)": whole_file(scip.read),
    r"solution status: [a-z ]+\s*$": whole_file(scip.read),
    rf"({_CBC_STATUS}).* - objective value": whole_file(cbc.read),
    r"Problem:.*\nRows: ": whole_file(glpk.read),
    r"c Problem:.*\nc Rows: ": whole_file(glpk.refuse_plain),
    r'\{\s*"(SolutionInfo"\s*:\s*\{|Vars"\s*:\s*\[)': gurobi.read_json,
    r"(?=<)(?s:.*)<CPLEXSolution": cplex.read,
}
"""By how a file starts."""


def is_report(text: str, ids: Container[str] = ()) -> bool:
    """Whether the text is a MIP solver's, and not a schedule of the jobs with these ids."""
    return _reader(text, ids) is not None


def read_reports(text: str) -> list[Report]:
    """One for each solution in the file. Raises ``InputError`` unless the file is whole."""
    text = text.removeprefix("\ufeff")
    reader = _reader(text, ())
    if reader is None:
        solvers = "Gurobi, CPLEX, HiGHS, SCIP, CBC or GLPK"
        raise InputError(f"{excerpt(text)} is not a solution file of {solvers}")
    return reader(text)


def _reader(text: str, ids: Container[str]) -> _Reader | None:
    head = text[:_HEAD].lstrip("\ufeff \t\r\n")
    for start, reader in _READERS.items():
        if re.match(start, head):
            return reader
    return whole_file(gurobi.read_pairs) if gurobi.lists_variables(head, text, ids) else None
