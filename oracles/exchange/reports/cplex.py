"""The XML that CPLEX writes for a solution, a pool of solutions or a MIP start."""

import re
from xml.etree.ElementTree import Element, ParseError, fromstring

from gapsched.model import InputError
from gapsched.model.numbers import excerpt
from oracles.exchange.reports.report import Report, enter, status_of

_DIGITS = 17
_OPTIMAL = "(all reachable solutions enumerated, )?(integer )?optimal( solution)?"
_INFEASIBLE = "(integer )?infeasible( or unbounded)?|unbounded or infeasible"
_NO_SOLUTION = ".*(no integer solution|relaxed|unbounded).*"
_PROOFS = {_OPTIMAL: ("1", "101", "129"), _INFEASIBLE: ("3", "4", "103", "119")}
"""The statuses that claim a proof, in words and as codes. "Optimal, tolerance" is not one."""
_INTEGERS_ONLY = ("2", "4")
"""Values of ``writeLevel``."""


def read(text: str) -> list[Report]:
    # Without a document type there are no entities, to be fetched or to grow without end.
    if "<!DOCTYPE" in text:
        raise InputError("it has a DOCTYPE, which CPLEX does not write")
    try:
        root = fromstring(text.lstrip())
    except (ParseError, ValueError) as error:
        raise InputError(f"it is not valid XML ({error}); is the file cut short?") from None
    solutions = list(root) if root.tag == "CPLEXSolutions" else [root]
    if not solutions:
        raise InputError("it holds no solution")
    return [_report(_expected(solution, "CPLEXSolution")) for solution in solutions]


def _report(solution: Element) -> Report:
    parts: dict[str, Element] = {}
    for part in solution:
        _expected(part, "header", "quality", "linearConstraints", "variables")
        enter(parts, part.tag, part)
    header = parts["header"].attrib if "header" in parts else {}
    columns = _values(parts.get("variables"), "variable", "value")
    said = header.get("solutionStatusString", "")
    _require_same_status(said, header.get("solutionStatusValue"))
    # It may list the point where it stopped. In a pool, though, primalFeasible is always 0.
    given_up = re.fullmatch(_INFEASIBLE, said) and header.get("primalFeasible") != "1"
    solved = bool(columns) and not given_up and not re.fullmatch(_NO_SOLUTION, said)
    return Report(
        "CPLEX",
        said,
        status_of(said, _OPTIMAL, _INFEASIBLE, has_values=solved),
        _DIGITS,
        objective=header.get("objectiveValue") if columns else None,
        columns=columns,
        slacks=_values(parts.get("linearConstraints"), "constraint", "slack"),
        omits_zeros=True,
        omits_reals=header.get("writeLevel") in _INTEGERS_ONLY,
    )


def _require_same_status(said: str, code: str | None) -> None:
    for words, codes in _PROOFS.items():
        if code is not None and (code in codes) != bool(re.fullmatch(words, said)):
            raise InputError(f"its status {excerpt(code)} does not go with {excerpt(said, 80)}")


def _values(part: Element | None, tag: str, attribute: str) -> dict[str, str]:
    values: dict[str, str] = {}
    for entry in () if part is None else part:
        if lacking := {"name", attribute} - _expected(entry, tag).attrib.keys():
            raise InputError(f"a {tag} has no {min(lacking)}")
        enter(values, entry.attrib["name"], entry.attrib[attribute])
    return values


def _expected(element: Element, *tags: str) -> Element:
    if element.tag not in tags:
        raise InputError(f"the element {excerpt(element.tag)} is not expected here")
    return element
