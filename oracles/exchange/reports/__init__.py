"""The solution files of HiGHS, SCIP, CBC and GLPK, told apart by their content.

Nothing here knows the model. A line that does not fit its format is refused, never skipped.
"""

import re
from collections.abc import Callable

from gapsched.model import InputError
from gapsched.model.numbers import excerpt
from oracles.exchange.reports import cbc, glpk, highs, scip
from oracles.exchange.reports.lines import Lines
from oracles.exchange.reports.report import Report

HEAD = 2000
"""This many characters tell whose file it is."""
_NOTHING = r"(?!)"


def is_report(head: str) -> bool:
    """Whether a file that starts so is a MIP solver's."""
    return _reader(head) is not None


def read_report(text: str) -> Report:
    """Raises ``InputError`` unless the text is a whole file in one of the formats."""
    reader = _reader(text)
    if reader is None:
        raise InputError(f"{excerpt(text)} is not a solution file of HiGHS, SCIP, CBC or GLPK")
    lines = Lines(text.removeprefix("\ufeff"))
    report = reader(lines)
    if lines:
        lines.take(_NOTHING)
    return report


_SCIP_STATUS = r"solution status: .*\n"
_CBC_STATUS = "Optimal|(Integer i|I)nfeasible|Unbounded|Stopped|Status unknown"
_READERS: dict[str, Callable[[Lines], Report]] = {
    r"Model status\s*(\n|$)": highs.read_raw,
    r"Columns\s*\n\s*Index +Status": highs.read_pretty,
    rf"({_SCIP_STATUS})?no solution available": scip.read,
    # A table of times may have such a title too, but not with SCIP's padding or its costs.
    rf"({_SCIP_STATUS})?objective value:( {{12}}|.*\n.*\(obj:)": scip.read,
    r"solution status: [a-z ]+\s*$": scip.read,
    rf"({_CBC_STATUS}).* - objective value": cbc.read,
    r"Problem:.*\nRows: ": glpk.read,
    r"c Problem:.*\nc Rows: ": glpk.refuse_plain,
}


def _reader(text: str) -> Callable[[Lines], Report] | None:
    head = text[:HEAD].lstrip("\ufeff \t\r\n")
    return next((reader for start, reader in _READERS.items() if re.match(start, head)), None)
