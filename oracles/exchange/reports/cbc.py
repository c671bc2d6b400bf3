"""The solution file of CBC."""

import re
from fractions import Fraction

from oracles.exchange.reports.lines import VALUE, Lines
from oracles.exchange.reports.report import Report, status_of


def read(lines: Lines) -> Report:
    """It prints values whatever the status, and on request the rows before them."""
    said, objective = lines.take(rf"(.+) - objective value +({VALUE})").groups()
    solved = re.fullmatch(r"Optimal.*|Stopped on [^(]*", said) is not None
    status = status_of(said, "Optimal", "Infeasible|Integer infeasible", has_values=solved)
    report = Report("CBC", said, status, 8, objective=objective, omits_zeros=True)
    report.objective_step = Fraction(1, 10**8)
    while found := lines.maybe(rf"(?:\*\* *)?(\d+) +(\S+) +({VALUE}) +{VALUE}"):
        if found[1] == "0" and not report.rows:
            report.rows, report.columns = report.columns, {}
        lines.enter(report.columns, found[2], found[3])
    return report
