"""A table's columns of times, from their cells to seconds, with a note on all that is left over."""

from collections.abc import Collection, Mapping, Sequence
from functools import reduce
from itertools import islice
from typing import NamedTuple

from gapsched.files.cells.units import Unit
from gapsched.files.cells.zones import UTC, find_zone
from gapsched.files.columns.times import scales
from gapsched.files.columns.times.companions import Companions
from gapsched.files.columns.times.gathering import Time, find_time
from gapsched.files.columns.times.offsets import Wall, in_utc
from gapsched.files.columns.times.parts import Part, Sheet
from gapsched.files.columns.values import Kind
from gapsched.files.table.headings import parse_heading
from gapsched.files.table.roles import JOIN, Role
from gapsched.model import Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt

_MOST_TITLES = 50


class Times(NamedTuple):
    """Each role's times: seconds if there is a slot length, and else the numbers as they stand."""

    columns: dict[str, Column]
    kind: Kind | None
    sources: dict[str, list[int]]
    """The columns that each was read from."""
    zone: str | None
    """A zone other than UTC that was applied to times that name none."""
    stated: list[Unit | None]
    """For each column of numbers, the unit in its heading."""
    seeming: list[Unit | None]
    """For each, the unit in which it looks like a count since 1970."""


def read_times(
    sheet: Sheet,
    columns: Mapping[Role, Sequence[int]],
    slot: Number | None,
    *,
    others: Collection[int] = (),
    of_jobs: bool = True,
    zone_of_jobs: str | None = None,
) -> Times:
    """The times in the given columns. ``others`` have another role, and are joined to none."""
    join = sheet.dialect.join
    shared = [] if join in (None, "none") else find_time(sheet.table, JOIN.choose(join))
    # Only its last column is a role's own: "Start Date" may date "End Time" too.
    taken = {*others, *shared, *(found[-1] for found in columns.values())}
    times = [
        Time(sheet, Companions(sheet, {*taken, *found}), role, [*shared, *found])
        for role, found in columns.items()
    ]
    parts = [part for time in times for part in time.parts]
    stated = [scales.stated_unit(part) for part in parts if part.values.kind == "number"]
    seeming = [scales.epoch_unit(p.values.column) for p in parts if p.values.kind == "number"]
    _apply_units(sheet, times, slot, of_jobs)
    for time in times if join != "none" else ():
        if time.kind == "number" and of_jobs:
            time.look_beside_numbers(is_scaled=slot is not None)
        elif time.kind != "number" and slot is not None:
            time.complete(is_alone=len(times) == 1)
    kind = _one_kind(sheet, times, slot)
    _tell_the_rest(sheet, times, kind, slot)
    for time in times:
        time.check()
    found, zone = _sums(sheet, times, kind, zone_of_jobs)
    sources = {time.role.name: time.sources for time in times}
    return Times(dict(zip(sources, found, strict=True)), kind, sources, zone, stated, seeming)


def _apply_units(sheet: Sheet, times: Sequence[Time], slot: Number | None, of_jobs: bool) -> None:
    numeric = {p.index: p for time in times for p in time.parts if p.values.kind == "number"}
    for time in times:
        bare = [p for p in time.parts if p.index in numeric and not scales.stated_unit(p)]
        if bare and len(time.parts) > 1 and slot is not None and sheet.dialect.unit is None:
            raise sheet.table.error(
                f"the column {bare[0].label} is a part of the {time.role.name}, in no known unit; "
                "give --unit or --time-format" + time.or_choose,
                flags=["unit", "time_format"],
            )
    parts = list(numeric.values())
    if parts and slot is None:
        scales.check_as_slots(sheet, parts)
    elif parts and slot is not None:
        scaled = {p.index: p for p in scales.in_seconds(sheet, parts, slot, of_jobs=of_jobs)}
        for time in times:
            time.parts = [scaled.get(part.index, part) for part in time.parts]


def _one_kind(sheet: Sheet, times: Sequence[Time], slot: Number | None) -> Kind | None:
    given = [time for time in times if time.kind]
    if not given:
        return None
    first = given[0]
    last = next((time for time in given if time.kind != first.kind), first)
    if first.kind != last.kind:
        raise sheet.table.error(
            f"each {first.role.name} is a {first.kind}, but each {last.role.name} is a {last.kind};"
            " join the columns of one time, as in --deadline A+B, or see --time-format",
            flags=["time_format"],
        )
    if slot is None and (first.kind != "number" or any(len(time.parts) > 1 for time in given)):
        cell = excerpt(sheet.cells(first.parts[0].index).text(0))
        what = f"a {first.kind}" if first.kind != "number" else "in several columns"
        cause = f"{first.role.name} {cell} is {what}; give the slot length, such as --slot 1s"
        raise sheet.table.error(cause, 0)
    return first.kind


def _sums(
    sheet: Sheet, times: Sequence[Time], kind: Kind | None, zone_of_jobs: str | None
) -> tuple[list[Column], str | None]:
    if kind in ("number", None):
        return [time.sum_of(time.parts) for time in times], None
    # A duration goes on when the clocks change, so it is added in UTC.
    later = [[part for part in t.parts if part.is_elapsed and len(t.parts) > 1] for t in times]
    walls = []
    for time, elapsed in zip(times, later, strict=True):
        shown = [part for part in time.parts if all(part is not other for other in elapsed)]
        column, dated = time.sum_of(shown), kind == "date-time"
        walls.append(Wall(time.role.name, column, dated, shown or time.parts, time.zone_column))
    columns, zone = in_utc(sheet, walls, beside=zone_of_jobs)
    return [
        reduce(Column.plus, (part.values.column for part in elapsed), column)
        for column, elapsed in zip(columns, later, strict=True)
    ], zone


def _tell_the_rest(
    sheet: Sheet, times: Sequence[Time], kind: Kind | None, slot: Number | None
) -> None:
    """Whatever might bear on the times, and was not used."""
    dialect, parts = sheet.dialect, [part for time in times for part in time.parts]
    zoned = dialect.zone is not None or any(time.zone_column is not None for time in times)
    for part in parts:
        unused = [t for t in part.heading.remainder if not (zoned and "local" in t.lower())]
        if kind == "number":
            unused += [name for name in part.heading.zones if find_zone(name) != UTC]
        if unused and part.values.kind:
            note = f"{excerpt(unused[0])} in the heading {part.label} is not applied"
            flags = ["unit"] if kind == "number" else ["zone", "time_format"]
            if any(getattr(dialect, flag) for flag in flags):
                sheet.warn(note)
            else:
                sheet.guess(note, *flags)
    if dialect.zone is not None and kind == "number":
        sheet.warn("--zone is not applied to numbers")
    has_numbers = sheet.other_units or any(part.values.kind == "number" for part in parts)
    if dialect.unit is not None and kind and not has_numbers:
        sheet.warn("--unit is not applied, since the times are not numbers")
    if slot is not None:
        _tell_titles(sheet, parts, kind)


def _tell_titles(sheet: Sheet, parts: Sequence[Part], kind: Kind | None) -> None:
    """A title or a comment such as "times in ms" is prose, so it is shown and not obeyed."""
    if kind == "number":
        flag, settled = "unit", sheet.dialect.unit or all(p.heading.units for p in parts)
    else:
        flag, settled = "zone", sheet.dialect.zone or all(p.heading.zones for p in parts)
    for row in () if settled else islice(sheet.table.asides, _MOST_TITLES):
        title = parse_heading(text := " ".join(row).strip())
        units = [unit for unit in title.units if unit.seconds not in (1, None)]
        if units if kind == "number" else [z for z in title.zones if find_zone(z) != UTC]:
            sheet.guess(f"{excerpt(text)} is not applied to the times", flag)
