"""The solution file of SCIP."""

from oracles.exchange.reports.lines import VALUE, Lines
from oracles.exchange.reports.report import Report, status_of


def read(lines: Lines) -> Report:
    """SCIP's shell writes a status. Its library, and so PySCIPOpt, writes none."""
    title = lines.maybe("solution status: (.+)")
    said = title[1] if title else ""
    objective = lines.take(rf"no solution available|objective value: +({VALUE})")[1]
    infeasible = "infeasible|infeasible or unbounded"
    status = status_of(said, "optimal solution found", infeasible, has_values=bool(objective))
    report = Report("SCIP", said, status, 15, objective=objective, omits_zeros=True)
    while objective and (found := lines.maybe(rf"(\S+)\s+({VALUE})\s+\(obj:{VALUE}\)")):
        lines.enter(report.columns, *found.groups())
    return report
