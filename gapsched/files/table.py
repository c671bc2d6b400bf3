"""A table with a header, and how one is found in a grid of rows as people lay it out."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gapsched.files import limits
from gapsched.files.cells import Cells, Indexes, shape_of
from gapsched.files.dates import match_date_time, match_time_of_day
from gapsched.files.headings import Role, unit_of
from gapsched.files.numerals import is_number
from gapsched.model import InputError
from gapsched.model.instance import Origin
from gapsched.model.numbers import MAX_DIGITS, excerpt

log = logging.getLogger(__name__)

HEAD_ROWS = 200
"""The header is looked for in this many rows."""

_UNIT_CELL = re.compile(r"[(\[].*[)\]]|slots?|units?|utc|-|", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Columns are fetched on demand, so those that nobody asks for cost nothing."""

    origin: Origin
    header: Sequence[str]
    """The headings. They are all empty if the source has no header."""
    fetch: Callable[[int, object], Cells]
    """The cells of a column, given its index and the value of a key that a record lacks."""
    style: str = "data"
    """The delimiter, ``"workbook"`` or ``"data"``: it hints at the decimal mark."""
    units: Sequence[str] = ()
    """The row of units below the header, if there is one."""
    last_row: Sequence[str] = ()
    """Where rows were laid out by hand, the last one. It may hold totals."""

    def column(self, index: int, absent: object = None) -> Cells:
        return self.fetch(index, absent)

    def error(self, cause: str, row: int | None = None) -> InputError:
        place = self.origin.name if row is None else self.origin.place(row)
        return InputError(f"{place}: {cause}" if place else cause)

    def find(self, role: Role, *, required: bool = False, strict: bool = True) -> int | None:
        """The column for a role. Unless ``strict``, the first of several will do."""
        found = role.candidates(self.header)
        if len(found) > 1 and strict:
            names = " and ".join(f"{k + 1} ({excerpt(self.header[k])})" for k in found[:3])
            raise self.error(f"the {role.name} could be column {names}; {_settle(role)}")
        if found:
            return found[0]
        if role.chosen in map(str, range(1, len(self.header) + 1)):
            return int(role.chosen) - 1
        if role.chosen is None and not required:
            return None
        if role.chosen is None and list(self.header) == [""]:
            return 0
        wanted = f"{role.name} column" + (f" {excerpt(role.chosen)}" if role.chosen else "")
        if not any(self.header):
            raise self.error(f"no {wanted}: there is no header row; add one, or {_settle(role)}")
        names = ", ".join([excerpt(heading) for heading in self.header if heading][:30])
        raise self.error(f"no {wanted}; found {names}; {_settle(role)}")

    def unit(self, index: int) -> str | None:
        """The unit of time that the table states for a column."""
        below = self.units[index] if index < len(self.units) else ""
        return unit_of(self.header[index]) or unit_of(below)

    def without_last_row(self) -> "Table":
        return replace(self, fetch=lambda *which: self.fetch(*which).take(slice(-1)))


def _settle(role: Role) -> str:
    if role.name == "time":
        return "a solution has the columns id and time"
    return f"give its name or number with --{role.name}"


def is_value(text: str) -> bool:
    """Whether a cell is a number or a time, and so no heading."""
    shape = shape_of(text[:MAX_DIGITS])
    return bool(is_number(shape) or match_date_time(shape) or match_time_of_day(shape))


class Header(NamedTuple):
    """The likeliest header among some rows. The larger of two is the likelier."""

    has_first_role: bool
    roles: int
    width: int
    row: int


def find_header(rows: Iterable[Sequence[str]], roles: Sequence[Role]) -> Header | None:
    """The row that names the most roles, above all the first, and comes before their data."""
    best: Header | None = None
    columns: list[int] = []
    for number, row in enumerate(rows):
        if any(k < len(row) and is_value(row[k]) for k in columns):
            break
        names = [cell if not cell.isdigit() else "" for cell in row]
        found = [role.candidates(names) for role in roles]
        header = Header(bool(found[0]), sum(map(bool, found)), sum(map(bool, row)), number)
        # A lone name beside a value is a line of metadata, or a job that is called "job".
        if header.roles == 0 or (header.roles == 1 and _is_pair_or_data(row, found[0])):
            continue
        if best is None or header > best:
            best, columns = header, found[0]
    return best


def _is_pair_or_data(row: Sequence[str], first_role: list[int]) -> bool:
    return any(map(is_value, row)) and (not first_role or sum(map(bool, row)) == 2)


@dataclass(frozen=True)
class Grid:
    """Rows of any lengths. Row ``k`` is ``cells[bounds[k]:bounds[k + 1]]``, and is not empty."""

    name: str
    cells: Cells
    bounds: Indexes
    style: str

    @classmethod
    def of(cls, name: str, cells: Cells, lengths: Iterable[int], style: str) -> "Grid":
        return cls(name, cells, np.cumsum([0, *lengths], dtype=np.intp), style)

    def row(self, number: int) -> list[str]:
        cells = self.cells.take(slice(self.bounds[number], self.bounds[number + 1]))
        limits.require_at_most(self.name, len(cells), limits.MAX_COLUMNS, "columns")
        return [text.strip() for text in cells.texts()]

    def used_rows(self) -> Indexes:
        """The rows that are neither blank nor a comment."""
        firsts = self.bounds[:-1]
        if not len(firsts):
            return firsts
        leading = self.cells.take(firsts)
        used = leading.filled()
        if not used.all():
            used = np.logical_or.reduceat(self.cells.filled(), firsts)
        if b"# " in self.cells.data:
            codes = np.frombuffer(self.cells.data, np.uint8)
            for number in np.flatnonzero(codes.take(leading.starts, mode="clip") == ord("#")):
                row = self.row(number)
                used[number] &= not row[0].startswith("# ") or any(row[1:]) or number == 0
        return np.flatnonzero(used)

    def table(self, roles: Sequence[Role]) -> Table:
        """The table in this grid, without the titles above it and the empty rows within it."""
        used = self.used_rows()
        limits.require_at_most(self.name, len(used), limits.MAX_ROWS, "rows")
        if not len(used):
            raise InputError(f"{self.name}: there is nothing but empty rows")
        head = [self.row(number) for number in used[:HEAD_ROWS]]
        found = find_header(head, roles)
        top = _first_full_row(head) if found is None else found.row
        if found is None and any(map(is_value, head[top])):
            return self._headless(used, head)
        header, units = head[top], []
        if any(_looks_like(row, head[top + 1 : top + 2]) for row in head[:top]):
            log.warning("%s: the rows above row %d are not read", self.name, used[top] + 1)
        body = used[top + 1 :]
        if top + 1 < len(head) and _is_units(head[top + 1], roles[0].candidates(header)):
            units, body = head[top + 1], body[1:]
        self._refuse_overflow(body, header)
        return self.columns(body, header, units=units)

    def columns(
        self, body: Indexes, header: Sequence[str], *, units: Sequence[str] = (), skip: int = 0
    ) -> Table:
        """The given rows under the given header, less their first ``skip`` cells."""
        firsts, ends = self.bounds[body], self.bounds[body + 1]

        def fetch(index: int, absent: object) -> Cells:
            places = firsts + (index + skip)
            if (short := places >= ends).any():
                return self.cells.take(np.where(short, firsts, places)).emptied(short)
            return self.cells.take(places)

        numbers: Any = body + 1
        last = self.row(body[-1])[skip:] if len(body) > 1 else []
        return Table(Origin(self.name, numbers), header, fetch, self.style, units, last)

    def _headless(self, used: Indexes, head: list[list[str]]) -> Table:
        top = next(k for k, row in enumerate(head) if any(map(is_value, row)))
        if top:
            log.warning("%s: the rows above row %d are not read", self.name, used[top] + 1)
        places = [k for row in head[top:] for k, cell in enumerate(row) if cell]
        skip = places[0] if min(places) == max(places) else 0
        header = [""] * (max(places) + 1)
        self._refuse_overflow(used[top:], header)
        return self.columns(used[top:], header[skip:], skip=skip)

    def _refuse_overflow(self, body: Indexes, header: Sequence[str]) -> None:
        """A cell past the header shows that the cells before it may be in the wrong columns."""
        long = body[np.diff(self.bounds)[body] > len(header)]
        if not len(long):
            return
        named = _width(header) or len(header)
        before = np.concatenate([[0], np.cumsum(self.cells.filled())])
        spills = before[self.bounds[long + 1]] > before[self.bounds[long] + named]
        if spills.any():
            number = int(long[spills.argmax()])
            row = self.row(number)
            raise InputError(
                f"{self.name}, row {number + 1}: {_width(row)} cells where {named} are expected, "
                f"the last {excerpt(row[_width(row) - 1])}; "
                "quote a value that holds the delimiter, or give --delimiter"
            )


def _width(row: Sequence[str]) -> int:
    return max((k + 1 for k, cell in enumerate(row) if cell), default=0)


def _first_full_row(rows: list[list[str]]) -> int:
    """With no heading known, the table starts at the first row of the usual width."""
    widths = list(map(_width, rows))
    usual = max(Counter(widths).items(), key=lambda item: item[::-1])[0]
    return next(k for k, width in enumerate(widths) if width >= usual)


def _looks_like(row: list[str], data: list[list[str]]) -> bool:
    return any(map(is_value, row)) and any(_width(row) == _width(other) for other in data)


def _is_units(row: list[str], first_role: list[int]) -> bool:
    """Whether the row has no digits, and a unit where the first role's values should start."""
    cell = next((row[k] for k in first_role if k < len(row)), "")
    if cell in ("", "-") or any(re.search(r"\d", text) for text in row):
        return False
    return bool(_UNIT_CELL.fullmatch(cell) or unit_of(cell))
