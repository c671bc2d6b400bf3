"""One column as a time, or as a part of one: its heading, and its cells as they stand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from gapsched.files import notes
from gapsched.files.cells.buffer import Cells, Mask
from gapsched.files.cells.date_patterns import from_layout, from_strptime
from gapsched.files.cells.dates import days_as_seconds
from gapsched.files.cells.units import DAY, Unit
from gapsched.files.columns.values import Form, Reader, Values
from gapsched.files.options import Dialect
from gapsched.files.table.headings import PIECES, Heading, parse_heading
from gapsched.files.table.table import Table
from gapsched.model import Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt

_FINEST = 100_000
"""The steps in a second that a difference of two dates in a workbook still gets right."""


@dataclass(frozen=True)
class Part:
    """A column whose cells are parsed. Its heading's unit and zone are not applied yet."""

    index: int
    heading: Heading
    label: str
    """The column's name in messages."""
    values: Values

    @property
    def missing(self) -> Mask:
        column = self.values.column
        return np.zeros(len(column), bool) if column.missing is None else column.missing

    @property
    def is_elapsed(self) -> bool:
        """Whether it is time that passes, and not a piece of what a calendar and a clock show."""
        if self.values.kind == "number":
            return not any(unit.name in PIECES for unit in self.heading.units)
        return self.values.kind == "time of day" and self.heading.is_duration


@dataclass(frozen=True)
class Sheet:
    """A table, and what the user said about it."""

    table: Table
    dialect: Dialect
    reader: Reader
    dash_is_blank: bool = False
    other_units: Sequence[Unit | None] = ()
    """For each column of numbers that is no time but that ``--unit`` bears on, the stated unit."""
    _told: set[str] = field(default_factory=set)

    def heading(self, index: int) -> Heading:
        below = self.table.units[index] if index < len(self.table.units) else ""
        return parse_heading(self.table.header[index], below)

    def label(self, index: int) -> str:
        return self.table.label(index)

    def cells(self, index: int, *, is_read: bool = True) -> Cells:
        """A column that is only looked at may have any length."""
        cells = self.table.column(index) if is_read else self.table.fetch(index, None)
        return cells.emptied(_dashes(cells)) if self.dash_is_blank else cells

    def doubt_of_days(self, index: int) -> str:
        hides = index in self.table.may_be_days
        return "hides fractions, as the days of a time delta from pandas do" if hides else ""

    def scaled(self, column: Column, unit: Unit, slot: Number) -> Column:
        """Counts as seconds. A workbook's 0.166666666666667 hours are 600, and no little more."""
        if self.dialect.dates == "serial" and unit.seconds == DAY:
            return days_as_seconds(column)
        if self.table.style != "workbook" or (unit.seconds or 0) < 60:
            return column.scaled(unit.seconds or slot)
        halves = column.scaled((unit.seconds or slot) * 2 * _FINEST).floor().numerators
        return Column((halves + 1) // 2, _FINEST, column.missing)

    def warn(self, note: str) -> None:
        self._tell(notes.warn, note)

    def guess(self, note: str, *flags: str) -> None:
        self._tell(notes.guess, note, *flags)

    def _tell(self, way: Callable[..., None], note: str, *flags: str) -> None:
        if note not in self._told:
            self._told.add(note)
            way(f"{self.table.origin.name or 'the input'}: {note}", *flags)

    def part(self, name: str, index: int, *, described: bool, cells: Cells | None = None) -> Part:
        """Parse a column. ``described`` says whether ``--time-format`` is meant for it."""
        if unit := self.table.partial_units.get(index):
            cause = f"only some cells of the column {self.label(index)} are formatted as"
            raise self.table.error(f"{cause} {excerpt(unit)}; give them all one format")
        heading, given = self.heading(index), self.dialect.time_format
        form = Form(from_strptime(given), True) if given and described else self._form(heading)
        self.reader.consult(index)
        values = self.reader.read(name, self.cells(index) if cells is None else cells, form)
        return Part(index, heading, self.label(index), values)

    def _form(self, heading: Heading) -> Form:
        if heading.layout is None:
            below_an_hour = any(unit.seconds and unit.seconds < 3600 for unit in heading.units)
            return Form(unclear_clocks=(2,) if below_an_hour else ())
        pattern = from_layout(heading.layout)
        if pattern is None:
            return Form(unclear_clocks=(2, 3))
        layout = heading.layout.lower()
        outranked = self.dialect.dates in ("dmy", "mdy") and "y" in layout[1:] and layout[0] != "y"
        return Form() if outranked and not layout.isalnum() else Form(pattern)


def unzoned(parts: Sequence[Part]) -> Mask:
    """The rows that have a time, and no zone in any of its cells."""
    rows = ~parts[0].missing
    for part in parts:
        for zoned in part.values.zones:
            rows[zoned.indexes] = False
    return rows


def _dashes(cells: Cells) -> Mask:
    """The cells that hold a dash alone."""
    dashes: Mask = np.isin(cells.codes(cells.ends - 1), list(b"- \t"))
    dashes[dashes] = [text.strip() == "-" for text in cells.take(np.flatnonzero(dashes)).texts()]
    return dashes
