"""The column of lengths, which only preemptive problems read, and what its cells count."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from gapsched.files.cells.dates import days_as_seconds
from gapsched.files.cells.units import DAY, LENGTHS, Unit, parse_unit
from gapsched.files.columns.durations import DurationReader
from gapsched.files.columns.times import scales
from gapsched.files.columns.times.companions import Companions
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.formats import swf
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.ledger import places
from gapsched.files.table.roles import Role
from gapsched.files.table.table import PARTLY, Table
from gapsched.model import Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt

_SECOND = Unit("s", 1)


def find_lengths(table: Table, role: Role, *, strict: bool) -> int | None:
    """The column of lengths. Unless ``strict``, it will not be read, and nothing is refused."""
    return table.find(role) if strict else next(iter(table.candidates(role)), None)


def is_guess(table: Table, role: Role, index: int) -> bool:
    """Whether the heading might mean something else. In SWF it is ours, and so is sure."""
    return role.is_guess(table.header[index]) and not swf.is_log(table)


class Lengths:
    """Its cells are parsed first, since a ``--unit`` that they need is not meant for the times."""

    def __init__(self, table: Table, dialect: Dialect, index: int, beside: Iterable[int]) -> None:
        self._sheet = Sheet(table, dialect, DurationReader(table, dialect, beside))
        if swf.is_log(table):
            swf.require_lengths(table, index)
        self._part = self._sheet.part("length", index, described=False)

    @property
    def units(self) -> list[Unit | None]:
        """The unit that the heading states, if the cells are numbers."""
        return [scales.stated_unit(self._part)] if self._part.values.kind == "number" else []

    def column(self, slot: Number | None, of_times: Sequence[Unit | None]) -> Column:
        """Seconds if there is a slot length. ``of_times`` are the ``units`` of the times."""
        sheet, part = self._sheet, self._part
        column = part.values.column
        if part.values.kind == "duration" and slot is None:
            row = int(part.missing.argmin())
            cell = excerpt(sheet.cells(part.index).text(row))
            cause = f"length {cell} is a duration; give the slot length, such as --slot 1s"
            raise sheet.table.error(cause, row)
        if part.values.kind == "number":
            self._require_one_unit(is_scaled=slot is not None)
            if slot is None:
                self._check_as_slots(of_times)
            else:
                column = self._in_seconds(self._unit(of_times), slot)
        if part.heading.remainder and part.values.kind:
            unused = excerpt(part.heading.remainder[0])
            sheet.guess(f"{unused} in the heading {part.label} is not applied; see --unit", "unit")
        return self._with_defaults(column, slot or 1)

    def _require_one_unit(self, *, is_scaled: bool) -> None:
        sheet, index = self._sheet, self._part.index
        if any(PARTLY in unit for unit in sheet.table.units[index : index + 1]):
            raise sheet.table.error(
                f"only some cells of the column {self._part.label} are formatted with a unit; "
                "give them all one format"
            )
        if sheet.dialect.join != "none":
            Companions(sheet, [index]).require_one_unit(index, is_scaled=is_scaled)

    def _check_as_slots(self, of_times: Sequence[Unit | None]) -> None:
        sheet, part = self._sheet, self._part
        own = {unit.seconds for unit in part.heading.units}
        theirs = {unit.seconds for unit in of_times if unit}
        if own and theirs and own != theirs:
            raise sheet.table.error("the lengths and the times are in different units; give --slot")
        stated = own - {None} or part.heading.unmeasured or part.heading.layout
        if (stated and not theirs) or (theirs and not own):
            sheet.guess(
                f"the column {part.label} is read as slots, as the times are, though only one of "
                "them states a unit; see --slot and --unit",
                "slot",
            )

    def _unit(self, of_times: Sequence[Unit | None]) -> Unit:
        """The heading says, or else ``--unit``, or else they are seconds."""
        sheet, part = self._sheet, self._part
        stated = scales.stated_unit(part)
        if sheet.dialect.unit is not None:
            given = parse_unit(str(sheet.dialect.unit))
            if stated and all(of_times) and stated.seconds != given.seconds:
                sheet.warn(f"--unit {given.name} overrules the unit of the column {part.label}")
            return given if stated is None or all(of_times) else stated
        if stated is None:
            if doubt := self._doubt(of_times):
                raise sheet.table.error(f"the column {part.label} {doubt}; give --unit")
            note = f"the column {part.label} is read as seconds; if it is not, give --unit"
            guess(note, "unit", likely=True)
        elif stated.seconds != 1:
            rest = "" if all(of_times) else ", but that says nothing of the times; see --unit"
            sheet.warn(f"the column {part.label} is read in {stated.name}, as stated{rest}")
        return stated or _SECOND

    def _doubt(self, of_times: Sequence[Unit | None]) -> str:
        """Why numbers without a unit may be no seconds."""
        part = self._part
        if any(unit and unit.seconds != 1 for unit in of_times):
            return "states no unit, and the times do"
        if self._sheet.dialect.dates == "serial":
            return "may count days, as the dates do"
        if len(words := part.heading.words) > 1 and words[-1] in LENGTHS:
            return f"may be in the unit {words[-1]}"
        return scales.doubt_of(part) or self._sheet.doubt_of_days(part.index)

    def _in_seconds(self, unit: Unit, slot: Number) -> Column:
        column = self._part.values.column
        if self._sheet.dialect.dates == "serial" and unit.seconds == DAY:
            # An hour is 0.0416666666666667 days, which would round up to one slot too many.
            return days_as_seconds(column)
        return self._sheet.scaled(column, unit, slot)

    def _with_defaults(self, column: Column, slot: Number) -> Column:
        """A record without the key takes one slot. An empty cell is an error."""
        if column.missing is None:
            return column
        table, part = self._sheet.table, self._part
        if (empty := ~table.column(part.index, 1).filled()).any():
            raise table.error("the length is missing", int(empty.argmax()))
        lacking = places(table.origin, np.flatnonzero(column.missing))
        guess(f"{lacking} has no {part.label}, and takes one slot")
        given = replace(column, numerators=column.numerators * ~column.missing, missing=None)
        return given.plus(Column(column.missing.astype(np.int64)).scaled(slot))
