"""The three solution files of Gurobi: ``.sol`` and ``.mst``, which list pairs, and JSON."""

import json
import re
from collections.abc import Container
from typing import Any

from gapsched.model import InputError
from gapsched.model.numbers import excerpt
from oracles.exchange.reports.lines import VALUE, Lines
from oracles.exchange.reports.report import Report, enter, number, status_of

_DIGITS = 17
_INFINITE = 10**100
_STATUSES = {
    "2": "OPTIMAL",
    "3": "INFEASIBLE",
    "4": "INF_OR_UNBD",
    "5": "UNBOUNDED",
    "6": "CUTOFF",
    "7": "ITERATION_LIMIT",
    "8": "NODE_LIMIT",
    "9": "TIME_LIMIT",
    "10": "SOLUTION_LIMIT",
    "11": "INTERRUPTED",
    "12": "NUMERIC",
    "13": "SUBOPTIMAL",
}


def lists_variables(head: str, text: str, ids: Container[str]) -> bool:
    """Whether a list of pairs is Gurobi's. A table of times can look the same, but names jobs."""
    first = re.match(rf"(?:#.*\n\s*)*([A-Za-z]\S*)[ \t]+{VALUE}\s*(?:\n|$)", head)
    if first is None:
        return False
    titled = re.match("# (Solution for model|Objective value =|MIP start)", head) is not None
    stamped = re.search(r"\nmodel_(lp|mps)_[0-9a-f]+\s", text) is not None
    return stamped or (titled and first[1] not in ids)


def read_pairs(lines: Lines) -> Report:
    """Neither file has a status: Gurobi writes the same one when it is stopped early."""
    start = lines.maybe("# MIP start") is not None
    lines.maybe("# Solution for model.*")
    objective = lines.maybe(rf"# Objective value = +({VALUE})")
    report = Report("Gurobi", "", "feasible", _DIGITS, objective=objective and objective[1])
    # A MIP start has no last variable to show that it is whole, so it must list all the others.
    report.omits_reals, report.omits_zeros = start, not start
    while found := lines.maybe(rf"([^#\s]\S*)\s+({VALUE})"):
        lines.enter(report.columns, *found.groups())
    return report


def read_json(text: str) -> list[Report]:
    """Numbers stay as they were printed. Older versions put them in quotes."""
    try:
        document = json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=_object
        )
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({error}); is the file cut short?") from None
    if unknown := document.keys() - {"SolutionInfo", "Vars", "Constrs"}:
        raise InputError(f"the key {excerpt(min(unknown))} is not expected in Gurobi's JSON")
    info, variables = _member(document, "SolutionInfo", dict), document.get("Vars", [])
    code = _member(info, "Status", str)
    said = _STATUSES.get(code, f"status {code}")
    status = status_of(said, "OPTIMAL", "INFEASIBLE|INF_OR_UNBD", has_values=bool(variables))
    report = Report("Gurobi", said, status, _DIGITS, omits_zeros=True)
    if not variables:
        return [report]
    report.objective, report.bound = _finite(info, "ObjVal"), _finite(info, "ObjBound")
    if "ObjVal" in info and report.objective is None:
        raise InputError("its ObjVal is infinite, yet it gives a solution")
    for variable in _member(document, "Vars", list):
        if isinstance(variable, dict) and "VTag" in variable and "VarName" not in variable:
            raise InputError("it has tags in place of the variables' names; set no VTag")
        enter(report.columns, _member(variable, "VarName", str), _member(variable, "X", str))
    if info.get("SolCount", "1") != "1":
        report.remark = "the other solutions of its pool are not checked"
    return [report]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        enter(members, key, value)
    return members


def _member(owner: object, key: str, kind: type) -> Any:
    if not (isinstance(owner, dict) and isinstance(owner.get(key), kind)):
        raise InputError(f"{excerpt(owner)} has no {key} as Gurobi writes it")
    return owner[key]


def _finite(info: dict[str, Any], key: str) -> str | None:
    if key not in info:
        return None
    printed: str = _member(info, key, str)
    return printed if -_INFINITE < number(key, printed) < _INFINITE else None
