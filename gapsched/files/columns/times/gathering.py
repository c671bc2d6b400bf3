"""One role's time, gathered from the columns that hold its parts."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce

import numpy as np

from gapsched.files.cells.buffer import Cells, shape_of
from gapsched.files.cells.date_patterns import from_strptime
from gapsched.files.cells.dates import SERIAL_START
from gapsched.files.cells.units import DAY
from gapsched.files.columns.times import scales
from gapsched.files.columns.times.companions import Companions, says_clock, says_date, stem
from gapsched.files.columns.times.parts import Part, Sheet, unzoned
from gapsched.files.columns.values import Kind
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table
from gapsched.model.column import Column

# The days on which spreadsheets and strptime put a time that has no date.
_PLACEHOLDER_DAYS = SERIAL_START, SERIAL_START + 1, SERIAL_START + 2
_WITH_A_CLOCK = frozenset({"time of day", "date-time"})
_LATEST_CLOCK = 240000  # As hhmmss, and more than a day's seconds.


def find_time(
    table: Table, role: Role, *, required: bool = False, strict: bool = True
) -> list[int]:
    """A role's columns: one, those that the user joined with ``+``, or a date and its time."""
    header = table.header
    found, roles = role.candidates(header), role.parts(header)
    if len(found) == 2 and len(roles) == 1:
        found.sort(key=lambda index: says_clock(header[index]))
        date, clock = (header[index] for index in found)
        if says_date(date) and says_clock(clock) and stem(date) == stem(clock):
            return found
    indexes = (table.find(part, required=required, strict=strict) for part in roles)
    return [index for index in indexes if index is not None]


class Time:
    """The first part is the role's own, and may be blank. The others may serve several roles."""

    def __init__(self, sheet: Sheet, beside: Companions, role: Role, named: Sequence[int]) -> None:
        self._sheet, self._beside, self.role = sheet, beside, role
        self.sources = list(dict.fromkeys(named))
        self.parts: list[Part] = []
        self.zone_column: int | None = None
        if len(self.sources) > 1:
            self._add(self.sources)
        else:
            self.parts.append(self._part(named[0], described=not self._is_beside_the_pattern()))

    @property
    def kind(self) -> Kind | None:
        kinds = {part.values.kind for part in self.parts if self.parts[0].values.kind}
        order: tuple[Kind, ...] = "date-time", "time of day", "number"
        return next((kind for kind in order if kind in kinds), None)

    @property
    def or_choose(self) -> str:
        """The other way out of a refusal. A solution's column cannot be named."""
        name = self.role.name
        return f", or name one column with --{name}" if name in ("release", "deadline") else ""

    def complete(self, *, is_alone: bool) -> None:
        """Join the date, the time of day and the zone that stand in other columns."""
        beside, role, own = self._beside, self.role, self.parts[0]
        is_date = self.kind == "date-time" and len(self.parts) == 1
        found = []
        if self.kind == "time of day" or (is_date and _placeholder(own) is not None):
            found = beside.date(role, own.index)
        elif is_date and _is_midnight(own.values.column):
            found = beside.clock(role, own.index, is_only_date=is_alone)
        if found:
            self._add(found)
        self._require_no_half(sorted({*self.sources, *found}))
        stated = self.zone_column is not None or any(part.heading.zones for part in self.parts)
        if self.kind not in ("number", None) and not stated and unzoned(self.parts).any():
            is_split = any(part.values.kind == "time of day" for part in self.parts)
            zones = beside.zone(role, own.index, is_split=is_split)
            self.zone_column, found = next(iter(zones), None), found + zones
        if found:
            labels = " and ".join(map(self._sheet.label, found))
            self._sheet.guess(f"{own.label} is joined to {labels}", "join")
            self.sources = sorted({*self.sources, *found})

    def look_beside_numbers(self, *, is_scaled: bool) -> None:
        """Nothing is joined to a number, but a unit or another piece of it must not go unseen."""
        own = self.parts[0]
        self._beside.require_one_unit(own.index, is_scaled=is_scaled)
        if is_scaled:
            self._beside.require_no_clock(own.index)
        within_a_day = own.values.column.floor().numerators.max() <= _LATEST_CLOCK
        # Without a slot length there is no epoch, so one day for all the rows changes nothing.
        fewest_days = (1 if is_scaled else 2) if within_a_day else None
        self._beside.tell_beside_numbers(self.role, own.index, fewest_days=fewest_days)

    def _require_no_half(self, sources: Sequence[int]) -> None:
        clocks = [p for p in self.parts if p.values.kind != "number" and not p.is_elapsed]
        hours = [p.values.column.floor().numerators[~p.missing] % DAY // 3600 for p in clocks]
        latest = max((int(each.max(initial=0)) for each in hours), default=0)
        if 0 < latest <= 12 and all(self._beside.content(k) != "half" for k in sources):
            self._beside.require_no_half(self.role, sources, has_noon=latest == 12)

    def check(self) -> None:
        """No piece of a time may be there twice, or be blank where the rest is given."""
        table, (own, *rest) = self._sheet.table, self.parts
        if not rest:
            return
        if self.kind == "number" and self.role.chosen is None and self._sheet.dialect.join is None:
            raise table.error(
                f"the {self.role.name} could be the column {rest[0].label} or {own.label}; "
                f"join them with +{self.or_choose}"
            )
        dates = [part for part in self.parts if part.values.kind == "date-time"]
        clocks = [part for part in dates if not _is_midnight(part.values.column)]
        clocks += [p for p in self.parts if p.values.kind == "time of day" and not p.is_elapsed]
        for parts, what in (dates, "date"), (clocks, "time of day"):
            if len(parts) > 1:
                raise table.error(
                    f"the columns {parts[0].label} and {parts[1].label} both hold the {what} of "
                    f"the {self.role.name}; see --join{self.or_choose}",
                    flags=["join"],
                )
        for part in rest:
            # Only a part that other roles use too may be there when this time is not.
            is_shared = not self._beside.share_stem(part.index, own.index)
            for blank, other in [(part, own)] if is_shared else [(part, own), (own, part)]:
                if (lacking := blank.missing > other.missing).any():
                    cause = (
                        f"the {self.role.name} lacks its {blank.label}; fill it in, or see --join"
                    )
                    raise table.error(cause, int(lacking.argmax()), flags=["join"])

    def sum_of(self, parts: Sequence[Part]) -> Column:
        """The sum of some of the parts, which is missing where the time is."""
        own = self.parts[0].values.column
        if len(self.parts) == 1:
            return own
        zeros = Column(np.zeros(len(own), np.int64), 1, own.missing)
        return reduce(Column.plus, (part.values.column for part in parts), zeros)

    def _add(self, columns: Sequence[int]) -> None:
        sheet, indexes, parts = self._sheet, list(columns), []
        if not self._fits(indexes) and (zones := list(filter(self._beside.is_zone, indexes))):
            self.zone_column = indexes.pop(indexes.index(zones[0]))
        if len(indexes) > 1 and self._fits(indexes):
            parts, indexes = [self._strung(indexes[-1], indexes, " ", described=True)], []
        elif date := self._beside.year_month_day(indexes):
            parts = [self._strung(date[-1], date, "-", described=False)]
            indexes = [index for index in indexes if index not in date]
        halves = [index for index in indexes if self._beside.content(index) == "half"]
        has_clock = any(self._beside.content(index) in _WITH_A_CLOCK for index in indexes)
        for index in indexes:
            content, described = self._beside.content(index), self._fits([index])
            if content in _WITH_A_CLOCK and halves:
                parts.append(self._strung(index, [index, halves[0]], " ", described=False))
            elif content == "text" and not described and not sheet.heading(index).layout:
                raise sheet.table.error(
                    f"the column {sheet.label(index)} is no part of a time by itself; describe "
                    "it, or all the columns with spaces between them, with --time-format",
                    flags=["time_format"],
                )
            elif not (has_clock and index in halves[:1]):
                parts.append(self._part(index, described=described))
        self.parts = [*self.parts, *reversed(parts)]
        if len(self.parts) > 1:
            self.parts = list(map(_as_piece, self.parts))

    def _part(self, index: int, *, described: bool) -> Part:
        part = self._sheet.part(self.role.name, index, described=described)
        return scales.as_dates(self._sheet, part)

    def _strung(self, own: int, indexes: Sequence[int], mark: str, *, described: bool) -> Part:
        """Several columns as one text, under the heading of one of them."""
        columns = (map(str.strip, self._sheet.cells(index).texts()) for index in indexes)
        rows = zip(*columns, strict=True)
        cells = Cells.of([mark.join(cell or "?" for cell in row) * any(row) for row in rows])
        return self._sheet.part(self.role.name, own, described=described, cells=cells)

    def _fits(self, indexes: Sequence[int]) -> bool:
        """Whether ``--time-format`` describes these columns, with spaces between them."""
        if (pattern := self._sheet.dialect.time_format) is None:
            return False
        firsts = " ".join(text for index in indexes for text in self._beside.sample(index)[:1])
        return from_strptime(pattern).fullmatch(shape_of(firsts)) is not None

    def _is_beside_the_pattern(self) -> bool:
        """Whether ``--time-format`` is for a date alone, and this column holds times of day."""
        pattern = self._sheet.dialect.time_format
        if pattern is None or from_strptime(pattern).groupindex.keys() & {"hour", "minute"}:
            return False
        return self._beside.content(self.sources[0]) == "time of day"


def _as_piece(part: Part) -> Part:
    """Beside another part, 20240314 is a date, and 1900-01-01 09:00 is a time of day."""
    values = part.values
    if (day := _placeholder(part)) is not None:
        clock = values.column.shifted(-day * DAY)
        return replace(part, values=values._replace(column=clock, kind="time of day"))
    look = scales.look_of(values.column) if values.kind == "number" else None
    is_date = look and look.values and look.values.kind == "date-time"
    return replace(part, values=look.values) if look and look.values and is_date else part


def _placeholder(part: Part) -> int | None:
    """The day that all of these date-times are on, if it stands for no date."""
    if part.values.kind != "date-time":
        return None
    given = part.values.column.floor().numerators[~part.missing]
    first, last = int(given.min()) // DAY, int(given.max()) // DAY
    return first if first == last and first in _PLACEHOLDER_DAYS else None


def _is_midnight(column: Column) -> bool:
    days = column.scaled(Fraction(1, DAY))
    rest = days.floor().over(days.denominator) != days.numerators
    return not (rest if column.missing is None else rest & ~column.missing).any()
