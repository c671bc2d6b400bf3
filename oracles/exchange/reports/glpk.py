"""The printed report of GLPK, which HiGHS can imitate."""

import re

from gapsched.model import InputError
from oracles.exchange.reports.lines import VALUE, Lines
from oracles.exchange.reports.report import Report, status_of


def read(lines: Lines) -> Report:
    """The printed report of ``glpsol --output``."""
    for title in "Problem", "Rows", "Columns", "Non-zeros":
        lines.take(f"{title}:.*")
    said = lines.take("Status: +(.+)")[1]
    objective = lines.take(rf"Objective: +(?:\S+ = )?({VALUE}) \(M..imum\)")[1]
    solved = re.fullmatch("(INTEGER )?(OPTIMAL|NON-OPTIMAL|FEASIBLE)", said) is not None
    infeasible = r"INTEGER EMPTY|INFEASIBLE \(FINAL\)"
    status = status_of(said, "(INTEGER )?OPTIMAL", infeasible, has_values=solved)
    if not solved and not lines:
        return Report("GLPK", said, status, 6)  # So ends HiGHS's imitation of this style.
    report = Report("GLPK", said, status, 6, 10, objective)
    activity = rf"(?:(?:\*|B|N[LUFS]) +)?({VALUE})(?: .*)?"
    for title, values in ("Row", report.rows), ("Column", report.columns):
        lines.take(rf"No\. +{title} name .*")
        lines.take("[- ]+")
        while found := lines.maybe(rf"\d+ (\S+)(?: +{activity})?"):
            # A long name has its line to itself.
            lines.enter(values, found[1], found[2] or lines.take(activity)[1])
    lines.take(".* conditions:")
    while lines.maybe(r"(KKT\..*|max\.rel\.err .*|\w+ quality|.*SOLUTION IS \w+)"):
        pass
    lines.take("End of output")
    return report


def refuse_plain(lines: Lines) -> Report:
    raise InputError("this style names no variables; use glpsol --output, or HiGHS's raw style")
