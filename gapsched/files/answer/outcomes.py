"""The objective and the status that a table states: in a column, or in the text around it.

A stated value is read whole or refused. Text that states neither is listed as unchecked.
"""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np

from gapsched.files.answer.claims import OBJECTIVE_KEYS, STATUSES, Claims
from gapsched.files.cells.buffer import Cells
from gapsched.files.columns.values import Reader
from gapsched.files.table.roles import STATUS, key_of
from gapsched.files.table.table import Table
from gapsched.model.instance import Origin

_WORD = re.compile(r"\s*(?:infeasible|nan|[-+]?inf(?:inity)?)\b", re.IGNORECASE)
# Between a name and its value, as in "objective value (weight): 3". ",5" is a number.
_LINK = r"""(?:[ :=;|"'*]|(?<! ),|,(?!\d)|->|[(\[][^\d()\[\]]{0,40}[)\]]"""
_LINK += r"|\b(?:value|function|is|was|of)\b)++"
# A value runs on to the next word, unless that may belong to it, or to a clause like ", 2 jobs".
_PART = r"\W|\d\w*|(?:hundred|thousand|[mb]illion|k)s?\b|(?:and|or|to|over|x|e)(?= (?:a |\d))"
_VALUE = rf"{_WORD.pattern}|(?:(?! [|@] |(?:[,;] | [(\[|] ?)[\d.]+ ?[^\W\d])(?:{_PART}))*+"
_SAME_VALUE = r"(?:(?:the|total|final|best|optimal|achieved|number of|num|n)[ _])*"
_STATUS = re.compile(
    rf"(?:\bstatus{_LINK}|(?:^\W*|[#:,;] ?)(?=infeasible(?:\W*$| ?[.,;(])))"
    rf"({'|'.join(STATUSES)})\b",
    re.IGNORECASE,
)


def read_asides(table: Table, claims: Claims) -> None:
    """A title or a comment such as ``# objective: 3`` states as much as a column does."""
    columns = reversed(range(len(table.header)))
    empty = list(takewhile(lambda index: not table.column(index).filled().any(), columns))
    beside = table.header[min(empty) :] if empty else []  # The header may end in a statement.
    rows = [*table.asides, *[beside] * any(map(str.isdigit, "".join(beside)))]
    pattern = _objective_pattern(claims)
    for number, row in enumerate(rows, 1):
        # A comma that the table took for a delimiter may be a part of a number.
        text = " ".join((table.style if table.style in (",", " ") else ";").join(row).split())
        rest = _STATUS.sub(" ", text)
        claims.statuses.update(map(str.lower, _STATUS.findall(text)))
        place = Origin(table.origin.name, [number], "title or comment")
        reader = Reader(replace(table, origin=place), claims.dialect, [])
        for match in pattern.finditer(text):
            value = match["value"].rstrip(" ,;|!#*-\"'()[]{}").removesuffix(".")
            if _WORD.match(value) or any(map(str.isnumeric, value)):
                _add_objectives(match["name"], Cells.of([value]), reader, claims)
                rest = rest.replace(match[0], " ", 1)
        if any(map(str.isalnum, rest)):
            claims.unchecked.append(rest.strip(" ,;"))


def _objective_pattern(claims: Claims) -> re.Pattern[str]:
    """A metric's name must start a clause: not "2 gaps, 3 s", "min-gaps" or "bound on gaps"."""

    def spelt(keys: frozenset[str]) -> str:
        return "|".join("[-_. ]*".join(key) for key in sorted(keys, key=len, reverse=True)) or "$^"

    metric = f"{_SAME_VALUE}(?:{spelt(claims.metric_keys)})"
    names = rf"(?:=\w+ |(?<![^\W\d][- ])){metric}(?= ?[:=])|(?<!\w[- ]){metric}"
    names += rf"|{_SAME_VALUE}(?:{spelt(OBJECTIVE_KEYS)})"
    return re.compile(rf"\b_?(?P<name>{names}){_LINK}(?P<value>{_VALUE})", re.IGNORECASE)


def read_statuses(table: Table, claims: Claims) -> set[int | None]:
    """Such a column may also say how each job fared, in words that claim nothing."""
    used: set[int | None] = set()
    for index in STATUS.candidates(table.header):
        words = {text.strip().lower() for text in table.column(index).texts()} - {""}
        claims.statuses |= words & STATUSES
        if words <= STATUSES:
            used.add(index)
        elif "infeasible" in words:
            raise table.error("the status is infeasible, and yet some job is scheduled")
    return used


def read_objectives(table: Table, claims: Claims, time: int | None) -> set[int]:
    """A column under the metric's name is the objective if it holds one value, not one a job."""
    used = set()
    for index, heading in enumerate(table.header):
        key = key_of(heading)
        if key == "certificate" and table.column(index).filled().any():
            raise table.error("a table cannot hold a certificate; give the solution as JSON")
        if index != time and key in OBJECTIVE_KEYS | claims.metric_keys:
            cells = table.column(index)
            if key in OBJECTIVE_KEYS or _is_one_total(cells.texts(), claims):
                reader = Reader(table, claims.dialect, [index, time])
                _add_objectives(heading, cells, reader, claims)
                used.add(index)
    return used


def _is_one_total(texts: list[str], claims: Claims) -> bool:
    """One number, and not the weight of each of several jobs."""
    values = [text for text in texts if text]
    if len(set(values)) != 1 or not re.search(rf"\d|{_WORD.pattern}", values[0], re.IGNORECASE):
        return False
    is_each = len(values) > 1 and claims.problem is not None and claims.problem.partial
    return not (is_each and values[0] in map(str, claims.instance.weight))


def _add_objectives(label: str, cells: Cells, reader: Reader, claims: Claims) -> None:
    texts = cells.texts()
    words = {text for text in set(texts) if _WORD.fullmatch(text.strip())}
    numbers = cells.emptied(np.array([text in words for text in texts], bool))
    for value in {*reader.read(label, numbers).column.values, *words} - {None}:
        claims.add_objective(label, value)
