"""From wall-clock times to UTC.

A cell's own zone counts first, then its heading's, then its row's, then ``--zone``. With none of
them a time is UTC. One heading never speaks for another.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gapsched.files.cells.buffer import Indexes, groups
from gapsched.files.cells.zones import UTC, Zone, find_zone
from gapsched.files.columns.times.parts import Part, Sheet, unzoned
from gapsched.files.columns.values import Zoned
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt

_EXAMPLE = "such as Europe/Paris or +01:00"


class Wall(NamedTuple):
    """A role's times as a clock showed them, and the columns that they came from."""

    name: str
    column: Column
    dated: bool
    parts: Sequence[Part]
    zone_column: int | None

    @property
    def own_zones(self) -> list[Zoned]:
        return [zoned for part in self.parts for zoned in part.values.zones]

    @property
    def stated_zones(self) -> list[str]:
        return list(dict.fromkeys(zone for part in self.parts for zone in part.heading.zones))


def in_utc(
    sheet: Sheet, walls: Sequence[Wall], *, beside: str | None
) -> tuple[list[Column], str | None]:
    """The times, and a zone other than UTC that some of them were given from outside the cells.

    ``beside`` is such a zone of the instance, when these are a solution's times.
    """
    flag = sheet.dialect.zone
    if flag is None and beside is None and (shared := _zone_of_one_day(walls)):
        if find_zone(shared) != UTC:
            sheet.warn(f"the times have no date, so they count from midnight in {shared}")
        return [wall.column for wall in walls], None
    needy = [wall for wall in walls if unzoned(wall.parts).any()]
    unstated = [wall for wall in needy if not wall.stated_zones and wall.zone_column is None]
    stated = [name for wall in needy for name in wall.stated_zones if find_zone(name) != UTC]
    if flag is None and unstated and (other := next(iter(stated), beside)):
        raise sheet.table.error(
            f"other times are in {other}, and the column {unstated[0].parts[0].label} states no "
            f"zone; give its zone with --zone, {_EXAMPLE}",
            flags=["zone"],
        )
    zones = [_heading_zone(wall) for wall in needy]
    overruled = flag is not None and all(zones)
    if overruled and any(zone != find_zone(str(flag)) for zone in zones):
        sheet.warn(f"--zone {flag} overrules the zones in the headings")
    columns = [_shifted(sheet, wall, overruled) for wall in walls]
    outside = [
        *stated,
        *(f"the zones of {sheet.label(w.zone_column)}" for w in needy if w.zone_column is not None),
        *([flag] if flag and needy and find_zone(flag) != UTC else []),
    ]
    return columns, next(iter(outside), None)


def _zone_of_one_day(walls: Sequence[Wall]) -> str | None:
    """The zone of times of day that all have it in their headings, and so need no converting."""
    names = {name for wall in walls for name in wall.stated_zones}
    alike = all(wall.stated_zones and not (wall.dated or wall.own_zones) for wall in walls)
    return names.pop() if alike and len(names) == 1 else None


def _heading_zone(wall: Wall) -> Zone | None:
    zones = set(map(find_zone, wall.stated_zones))
    return zones.pop() if len(zones) == 1 else None


def _shifted(sheet: Sheet, wall: Wall, overruled: bool) -> Column:
    offsets = np.zeros(len(wall.column), np.int64)
    seconds = wall.column.floor().numerators if wall.dated else None
    flag = None if sheet.dialect.zone is None else str(sheet.dialect.zone)

    def settle(rows: Indexes, name: str, is_exact: bool) -> Indexes:
        """Fill in the offsets, and return the rows that this zone leaves in doubt."""
        if (zone := find_zone(name)) is None:
            return rows
        if is_exact and zone.offset is not None:
            zone = Zone(zone.offset)
        if zone == UTC:
            return rows[:0]
        found, doubtful = zone.offsets(None if seconds is None else seconds[rows], len(rows))
        offsets[rows] = found
        return np.compress(doubtful, rows)

    for rows, name, is_exact in _zones(sheet, wall, overruled):
        doubtful = settle(rows, name, is_exact)
        if len(doubtful) and flag is not None and name != flag:
            if name:
                sheet.warn(f"where the zone {excerpt(name)} is not clear, --zone {flag} is used")
            doubtful, name = settle(doubtful, flag, False), flag
        if len(doubtful):
            row = int(doubtful[0])
            cell = excerpt(sheet.cells(wall.parts[0].index).text(row))
            cause = f"{wall.name} {cell} {_cause(name, wall.dated)}"
            raise sheet.table.error(cause, row, flags=["zone"])
    return wall.column.plus(Column(-offsets)) if offsets.any() else wall.column


def _zones(sheet: Sheet, wall: Wall, overruled: bool) -> Iterator[Zoned]:
    """Each time's zone, by the first source that has one."""
    yield from wall.own_zones
    if not len(rows := np.flatnonzero(unzoned(wall.parts))):
        return
    if wall.stated_zones and not overruled:
        names = wall.stated_zones[: 1 if _heading_zone(wall) else None]
        if _heading_zone(wall) not in (UTC, None):
            sheet.warn(f"the column {wall.parts[0].label} is read in {names[0]}, as stated")
        yield Zoned(rows, " or ".join(names), False)
    elif wall.zone_column is not None:
        texts = sheet.cells(wall.zone_column).take(rows).texts()
        codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        for group in groups(np.fromiter(map(codes.__getitem__, texts), np.intp, len(texts))):
            name = texts[group[0]].strip()
            hours = re.fullmatch(r"\d|1[0-4]", name)
            yield Zoned(rows[group], f"+{name}" if hours else name, False)
    elif sheet.dialect.zone is not None:
        yield Zoned(rows, str(sheet.dialect.zone), False)


def _cause(name: str, dated: bool) -> str:
    zone = find_zone(name)
    if zone is None:
        what = f"the zone {excerpt(name)}, which is unknown or ambiguous" if name else "no zone"
        return f"has {what}; give --zone, {_EXAMPLE}"
    if zone.offset is not None:
        return f"is in {name} during summer time; give --zone {zone.region} or a fixed offset"
    cause = "is skipped or repeated by" if dated else "has no date to set"
    return f"{cause} the clocks of {name}; write its offset in the cell, or give one with --zone"
