"""A table with a header, which is what every source becomes."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from gapsched.files.cells.buffer import Cells, Indexes, shape_of
from gapsched.files.cells.dates import match_date_time, match_time_of_day
from gapsched.files.cells.numerals import is_number
from gapsched.files.notes import Unsettled
from gapsched.files.table.grid import Grid
from gapsched.files.table.headings import parse_heading
from gapsched.files.table.ledger import Ledger, Omission
from gapsched.files.table.roles import DEADLINE, RELEASE, WEIGHT, Role
from gapsched.model.instance import Origin
from gapsched.model.numbers import MAX_DIGITS, excerpt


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
    """What a row of units, or the container, says of each column."""
    omissions: Sequence[Omission] = ()
    """All else that the source holds."""
    serial_shift: int = 0
    """The days from 30 December 1899 to the day that the source numbers 0."""
    epochs: Mapping[int, int] = field(default_factory=dict)
    """The columns that count seconds from a stated moment, and that moment as Unix time."""
    may_be_days: Collection[int] = ()
    """The columns whose format hides a fraction, as that of a time delta from pandas does."""
    partial_units: Mapping[int, str] = field(default_factory=dict)
    """The columns in which only some cells are formatted with a unit, and that unit."""
    _sizes: dict[str, int] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, grid: Grid, ledger: Ledger, header: Sequence[str], skip: int = 0) -> "Table":
        """The rows that a ledger has left, less their first ``skip`` cells."""
        column = grid.columns(ledger.rows)
        table = cls(ledger.origin, header, lambda index, _: column(index + skip), grid.style)
        return table.omitting(*ledger.omissions)

    @property
    def asides(self) -> Iterator[Sequence[str]]:
        """The titles, comments and other rows that stood around the jobs."""
        return (row for omission in self.omissions for row in omission.rows())

    def column(self, index: int, absent: object = None) -> Cells:
        """The cells to read. Every column that is read has one length; others may be metadata."""
        cells = self.fetch(index, absent)
        if self._sizes.setdefault("rows", len(cells)) != len(cells):
            raise self.error("the columns differ in length")
        return cells

    def error(self, cause: str, row: int | None = None, *, flags: Sequence[str] = ()) -> Unsettled:
        place = self.origin.name if row is None else self.origin.place(row)
        return Unsettled(f"{place}: {cause}" if place else cause, *flags)

    def label(self, index: int) -> str:
        """A column as a message names it."""
        return excerpt(self.header[index] or index + 1)

    @property
    def listed_headings(self) -> str:
        return ", ".join([excerpt(heading) for heading in self.header if heading][:30])

    def candidates(self, role: Role) -> list[int]:
        """The columns that fit a role, or each of its parts, best: by heading or by number."""
        return [k for part in role.parts(self.header) for k in self._columns_of(part)]

    def _columns_of(self, role: Role) -> list[int]:
        if found := role.candidates(self.header):
            return found
        if role.chosen is not None and role.chosen in map(str, range(1, len(self.header) + 1)):
            return [int(role.chosen) - 1]
        return []

    def find(self, role: Role, *, required: bool = False, strict: bool = True) -> int | None:
        """The column for a role. Unless ``strict``, the first of several will do."""
        found = self.candidates(role)
        if len(found) > 1 and strict:
            names = " and ".join(f"{k + 1} ({excerpt(self.header[k])})" for k in found[:3])
            raise self.error(f"the {role.name} could be column {names}; {_settle(role)}")
        if found:
            return found[0]
        if role.chosen is None and not required:
            return None
        if len(self.header) == 1 and _suggests(self.header[0], role):
            return 0
        wanted = f"{role.name} column" + (f" {excerpt(role.chosen)}" if role.chosen else "")
        if not any(self.header):
            raise self.error(f"no {wanted}: there is no header row; add one, or {_settle(role)}")
        raise self.error(f"no {wanted}; found {self.listed_headings}; {_settle(role)}")

    def omitting(self, *omissions: Omission) -> "Table":
        return replace(self, omissions=(*self.omissions, *omissions))

    def without(self, rows: Indexes, why: str, gravity: int, shown: Sequence[int]) -> "Table":
        """The table less some rows, which are quoted by their cells in the ``shown`` columns."""
        if not len(rows):
            return self
        columns = [self.column(index) for index in shown]
        every = np.arange(len(columns[0]))
        ledger = Ledger(self.origin, every, lambda k: [c.text(k) for c in columns])
        ledger.omit(rows, why, gravity)

        def fetch(index: int, absent: object) -> Cells:
            return self.column(index, absent).take(ledger.rows)

        return replace(self, origin=ledger.origin, fetch=fetch).omitting(*ledger.omissions)


def _suggests(heading: str, role: Role) -> bool:
    """Whether a lone column has no heading, or one like "Request arrival" with a word for it."""
    if not heading:
        return role.chosen is None
    if parse_heading(heading).is_duration:
        return False
    words = [word for word in re.split(r"[\s_]+", heading[:200]) if len(word) > 2]
    rivals = [other for other in (RELEASE, DEADLINE, WEIGHT) if other.name != role.name]
    return bool(role.candidates(words)) and not any(other.candidates(words) for other in rivals)


def _settle(role: Role) -> str:
    if role.name == "time":
        return "a solution has the columns id and time"
    if role.name in ("first", "last"):
        return "a solution in pieces has the columns id, first and last"
    return f"give its name or number with --{role.name}"


def is_value(text: str) -> bool:
    """Whether a cell is a number or a time, and so no heading."""
    return _is_value(shape_of(text[:MAX_DIGITS]))


@lru_cache(maxsize=1024)
def _is_value(shape: str) -> bool:
    return bool(is_number(shape) or match_date_time(shape) or match_time_of_day(shape))


def may_be_value(text: str) -> bool:
    """Also a time in a form that only --time-format explains. Few words have so many digits."""
    shape = shape_of(text[:MAX_DIGITS])
    return _is_value(shape) or shape.count("0") >= max(6, len(shape) / 2)
