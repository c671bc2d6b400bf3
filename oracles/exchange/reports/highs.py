"""The raw, sparse and pretty styles of HiGHS."""

from gapsched.model.solution import Status
from oracles.exchange.reports.lines import VALUE, Lines
from oracles.exchange.reports.report import Report, status_of


def _status(said: str, *, has_values: bool) -> Status:
    infeasible = "Infeasible|Primal infeasible or unbounded"
    return status_of(said, "Optimal", infeasible, has_values=has_values)


def read_raw(lines: Lines) -> Report:
    lines.take("Model status")
    said = lines.take(r"[^#]+")[0]
    lines.take("# Primal solution values")
    primal = lines.take("None|Feasible|Infeasible")[0]
    report = Report("HiGHS", said, _status(said, has_values=primal == "Feasible"), 13)
    if primal != "None":
        report.objective = lines.take(rf"Objective ({VALUE})")[1]
        if bound := lines.maybe(rf"Objective_bound ({VALUE})"):
            report.bound = bound[1]
        lines.maybe(rf"MIP_rel_gap {VALUE}")
        if sparse := lines.maybe(r"# Columns -(\d{1,9})(?: sparse)?"):
            report.omits_zeros = True
            for _ in range(int(sparse[1])):
                lines.enter(report.columns, *lines.take(rf"(\S+) ({VALUE}) \d+").groups())
            return report
        report.columns, report.rows = _lists(lines)
    lines.take("# Dual solution values")
    if lines.take("None|Feasible|Infeasible")[0] != "None":
        _lists(lines)
    if primal == "None" and not lines:
        return report  # The sparse style ends here.
    lines.take("# Basis")
    lines.take(r"HiGHS\S* v\d+")
    if lines.take("None|Valid")[0] == "Valid":
        while lines.maybe(r"# (Columns|Rows) \d+|\S+ \d|[\d ]+"):
            pass
    return report


def _lists(lines: Lines) -> tuple[dict[str, str], dict[str, str]]:
    columns: dict[str, str] = {}
    rows: dict[str, str] = {}
    for title, values in ("Columns", columns), ("Rows", rows):
        for _ in range(int(lines.take(rf"# {title} (\d{{1,9}})")[1])):
            lines.enter(values, *lines.take(rf"(\S+) +({VALUE})").groups())
    return columns, rows


def read_pretty(lines: Lines) -> Report:
    columns: dict[str, str] = {}
    rows: dict[str, str] = {}
    # The index, a status, both bounds, the primal and dual values, the type and the name.
    entry = rf"\d+ +(?:[A-Z]{{2}} +)?{VALUE} +{VALUE} +(?:({VALUE}) +(?:{VALUE} +)?)?"
    for title, values, kind in (
        ("Columns", columns, "(?:Integer +|Continuous +)?"),
        ("Rows", rows, ""),
    ):
        lines.take(title)
        lines.take(r"Index +Status +Lower +Upper +Primal +Dual +(Type +)?Name")
        while found := lines.maybe(rf"{entry}{kind}(\S+)"):
            lines.enter(values, found[2], found[1] or "")
    said = lines.take("Model status: (.+)")[1]
    objective = lines.take(rf"Objective value: ({VALUE})")[1]
    bound = lines.maybe(rf"Objective bound: ({VALUE})")
    lines.maybe("MIP rel gap: .+")
    # This style does not say whether its values are feasible. Under "Infeasible" they are not.
    has_values = any(columns.values()) and "infeasible" not in said.lower()
    status = _status(said, has_values=has_values)
    return Report("HiGHS", said, status, 6, 13, objective, bound and bound[1], columns, rows)
