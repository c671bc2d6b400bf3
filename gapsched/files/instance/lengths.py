"""The column of lengths, which only preemptive problems read, and what its cells count."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from gapsched.files.cells.units import LENGTHS, SECOND, Unit, parse_unit
from gapsched.files.columns.durations import DurationReader
from gapsched.files.columns.times import scales
from gapsched.files.columns.times.columns import Times
from gapsched.files.columns.times.companions import Companions
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.ledger import places
from gapsched.files.table.table import Table
from gapsched.model import Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt


class Lengths:
    """Its cells are parsed first, since a ``--unit`` that they need is not meant for the times."""

    def __init__(self, table: Table, dialect: Dialect, index: int, beside: Iterable[int]) -> None:
        self._has_own_flag = dialect.length_unit is not None
        dialect = replace(dialect, unit=dialect.length_unit or dialect.unit)
        self._sheet = Sheet(table, dialect, DurationReader(table, dialect, beside))
        self._part = self._sheet.part("length", index, described=False)

    @property
    def units(self) -> list[Unit | None]:
        """The unit that the heading states, if the cells are numbers that ``--unit`` bears on."""
        is_shared = self._part.values.kind == "number" and not self._has_own_flag
        return [scales.stated_unit(self._part)] if is_shared else []

    def column(self, slot: Number | None, times: Times) -> Column:
        """Seconds if there is a slot length, and missing where a cell is."""
        sheet, part = self._sheet, self._part
        column = part.values.column
        if part.values.kind == "duration" and slot is None:
            row = int(part.missing.argmin())
            cell = excerpt(sheet.cells(part.index).text(row))
            cause = f"length {cell} is a duration; give the slot length, such as --slot 1s"
            raise sheet.table.error(cause, row)
        if part.values.kind == "number":
            if sheet.dialect.join != "none":
                beside = Companions(sheet, [part.index])
                beside.require_one_unit(part.index, is_scaled=slot is not None)
            if slot is None:
                self._check_as_slots(times.stated)
            else:
                column = sheet.scaled(column, self._unit(times), slot)
        elif self._has_own_flag:
            sheet.warn("--length-unit is not applied, since the lengths are not numbers")
        if part.heading.remainder and part.values.kind and not self._has_own_flag:
            unused = excerpt(part.heading.remainder[0])
            sheet.guess(f"{unused} in the heading {part.label} is not applied", "length_unit")
        return column

    def with_defaults(self, slot: Number | None, times: Times) -> Column:
        """A record without the key takes one slot. An empty cell is an error."""
        column, table, index = self.column(slot, times), self._sheet.table, self._part.index
        if column.missing is None:
            return column
        if (empty := ~table.column(index, 1).filled()).any():
            raise table.error("the length is missing", int(empty.argmax()))
        lacking = places(table.origin, np.flatnonzero(column.missing))
        guess(f"{lacking} has no {table.label(index)}, and takes one slot", "skip_missing")
        given = replace(column, numerators=column.numerators * ~column.missing, missing=None)
        return given.plus(Column(column.missing.astype(np.int64)).scaled(slot or 1))

    def _check_as_slots(self, of_times: Sequence[Unit | None]) -> None:
        sheet, part = self._sheet, self._part
        own = {unit.seconds for unit in part.heading.units}
        theirs = {unit.seconds for unit in of_times if unit}
        if own and theirs and own != theirs:
            raise sheet.table.error("the lengths and the times are in different units; give --slot")
        stated = own - {None} or part.heading.unmeasured or part.heading.layout
        if (stated and not theirs) or (theirs and not own):
            note = f"the column {part.label} is read as slots, as the times are"
            sheet.guess(f"{note}, though only one of them states a unit", "slot")

    def _unit(self, times: Times) -> Unit:
        """``--length-unit`` says, or the heading, or ``--unit``, or else they are seconds."""
        sheet, label = self._sheet, self._part.label
        stated, times_say = scales.stated_unit(self._part), all(times.stated)
        if sheet.dialect.unit is not None:
            given = parse_unit(sheet.dialect.unit)
            if stated and not (times_say or self._has_own_flag):
                return stated
            if stated and stated.seconds != given.seconds:
                flag = "--length-unit" if self._has_own_flag else "--unit"
                sheet.warn(f"{flag} {given.name} overrules the unit of the column {label}")
            return given
        if stated is None:
            if doubt := self._doubt(times):
                cause = f"the column {label} {doubt}; give --unit or --length-unit"
                raise sheet.table.error(cause, flags=["unit", "length_unit"])
            guess(f"the column {label} is read as seconds", "length_unit", "unit", likely=True)
        elif stated.seconds != 1:
            note = f"the column {label} is read in {stated.name}, as stated"
            if times_say or any(times.seeming):
                sheet.warn(note)
            else:
                sheet.guess(f"{note}, but that says nothing of the times", "unit")
        return stated or SECOND

    def _doubt(self, times: Times) -> str:
        """Why numbers without a unit may be no seconds."""
        part = self._part
        if any(unit and unit.seconds != 1 for unit in times.stated):
            return "states no unit, and the times do"
        if any(unit and unit.seconds != 1 for unit in times.seeming):
            return "states no unit, and the times count less than seconds"
        if self._sheet.dialect.dates == "serial":
            return "may count days, as the dates do"
        if len(words := part.heading.words) > 1 and words[-1] in LENGTHS:
            return f"may be in the unit {words[-1]}"
        return scales.doubt_of(part) or self._sheet.doubt_of_days(part.index)
