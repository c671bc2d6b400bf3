"""What the numbers in a column of times count.

The heading says, or else ``--unit``, or else the look of the numbers, or else they are seconds.
One column never speaks for another.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gapsched.files.cells.buffer import Mask
from gapsched.files.cells.dates import SERIAL_START, calendar_days, days_as_seconds
from gapsched.files.cells.units import DAY, SECOND, Unit, parse_unit
from gapsched.files.columns.times.parts import Part, Sheet
from gapsched.files.columns.values import Values, Zoned
from gapsched.model import Number
from gapsched.model.column import Column, Integers, affine
from gapsched.model.numbers import ratio

RECENT = range(315_532_800, 4_102_444_800)
"""The seconds since the epoch of the years 1980 to 2099."""

_SERIAL_2000, _SERIAL_2050 = 36526, 54789
_EPOCH_UNITS = [parse_unit(f"{prefix}seconds") for prefix in ("", "milli", "micro", "nano")]
_MILLENNIA = 10**11
_COMPACT = {6: "yymmdd"} | {size: "yyyymmddhhmmssfff"[:size] for size in (8, 10, 12, 14, 17)}
_ALSO_SECONDS = "yymmdd", "yyyymmddhh"
"""Ordinary counts of seconds look like these too often for them to be read as dates."""


class Look(NamedTuple):
    """What some of a column's numbers look like."""

    name: str
    values: Values | None
    """The times that they then are, if all of them look so."""


def look_of(column: Column) -> Look | None:
    """Compact dates, or a count since the epoch in a unit below the second."""
    whole = column.floor().numerators
    given = whole if column.missing is None else whole[~column.missing]
    if not len(given):
        return None
    sample = np.sort(given[:: len(given) // 1000 + 1])
    middle = int(sample[len(sample) // 2])
    layout = _COMPACT.get(len(str(middle))) if column.denominator == 1 and middle > 0 else None
    if layout and 2 * np.count_nonzero(_compact(sample, layout)[1]) >= len(sample):
        times, fits = _compact(whole, layout)
        sure = np.count_nonzero(fits) == len(given) and layout not in _ALSO_SECONDS
        values = Values(replace(times, missing=column.missing), "date-time")
        return Look(f"dates as {layout}", values if sure else None)
    if (unit := epoch_unit(column)) and unit.seconds and unit.seconds < 1:
        return Look(f"{unit.name} since 1970", Values(column.scaled(unit.seconds), "number"))
    if column.denominator == 1 and _may_end_in_a_year(sample):
        return Look("dates as ddmmyyyy or mmddyyyy", None)
    too_far = np.abs(given).max() >= _MILLENNIA
    return Look("milliseconds or less since 1970", None) if too_far else None


def epoch_unit(column: Column) -> Unit | None:
    """The unit in which all these numbers would count from 1970 to our own decades."""
    ends = extremes(column)
    fitting = (
        u for u in _EPOCH_UNITS if all(end * (u.seconds or 0) // 1 in RECENT for end in ends)
    )
    return next(fitting, None) if ends else None


def extremes(column: Column) -> list[Number]:
    """The least and the greatest number, if there are any."""
    given = column.numerators if column.missing is None else column.numerators[~column.missing]
    ends = (given.min(), given.max()) if len(given) else ()
    return [ratio(int(end), column.denominator) for end in ends]


def _may_end_in_a_year(numbers: Integers) -> bool:
    first, second, year = numbers // 10**6, numbers // 10**4 % 100, numbers % 10**4
    smaller, larger = np.minimum(first, second), np.maximum(first, second)
    is_day = (smaller >= 1) & (smaller <= 12) & (larger <= 31)
    return bool((is_day & (year >= 1980) & (year < 2100)).all())


def _compact(numbers: Integers, layout: str) -> tuple[Column, Mask]:
    """The times that the numbers spell, and which of them spell one from 1900 to 2099."""
    if not layout.startswith("yyyy"):
        numbers, layout = affine(numbers, offset=20 * 10 ** len(layout)), "yy" + layout
    digits = len(layout)
    fits: Mask = (numbers >= 19 * 10 ** (digits - 2)) & (numbers < 21 * 10 ** (digits - 2))
    padded = np.where(fits, numbers, 0).astype(np.int64) * 10 ** (17 - digits)
    date, clock = padded // 10**9, padded % 10**9
    days, wrong = calendar_days(date // 10**4, date // 100 % 100, date % 100)
    hour, minute, millis = clock // 10**7, clock // 10**5 % 100, clock % 10**5
    fits &= ~wrong & (hour < 24) & (minute < 60) & (millis < 60_000)
    total = (days * DAY + hour * 3600 + minute * 60) * 1000 + millis
    return (Column(total, 1000) if digits == 17 else Column(total // 1000)), fits


def stated_unit(part: Part) -> Unit | None:
    """The unit in the heading, if there is one and nothing casts doubt on it."""
    return part.heading.units[0] if part.heading.units and not doubt_of(part) else None


def doubt_of(part: Part) -> str:
    """Why the heading leaves the unit of its numbers open, if it does."""
    heading = part.heading
    if heading.unmeasured:
        return f"is in a unit of unknown length ({heading.unmeasured[0]})"
    if len(heading.units) > 1:
        return f"has two units ({heading.units[0].name} and {heading.units[1].name})"
    return f"does not hold the {heading.layout} of its heading" if heading.layout else ""


def in_seconds(sheet: Sheet, parts: Sequence[Part], slot: Number, *, of_jobs: bool) -> list[Part]:
    """Columns of numbers as seconds or dates. In a solution, a bare number is a slot."""
    units = {part.index: stated_unit(part) for part in parts}
    usual, looks = SECOND if of_jobs else Unit("slot", None), {}
    if sheet.dialect.unit is not None:
        usual = parse_unit(sheet.dialect.unit)
        differ = any(unit and unit.seconds != usual.seconds for unit in units.values())
        if differ and all([*units.values(), *sheet.other_units]):
            sheet.warn(f"--unit {usual.name} overrules the units in the headings")
            units = {}
    elif bare := [part for part in parts if units[part.index] is None]:
        for part in bare:
            if why := doubt_of(part) or sheet.doubt_of_days(part.index):
                raise sheet.table.error(
                    f"the column {part.label} {why}; give --unit, --time-format or --dates serial",
                    flags=["unit", "time_format", "dates"],
                )
        looks = _guessed(sheet, bare) if of_jobs else {}
        others = [part for part in parts if (unit := units[part.index]) and unit.seconds != 1]
        if of_jobs and others and not looks:
            cause = f"the column {others[0].label} states a unit and {bare[0].label} does not"
            raise sheet.table.error(f"{cause}; give its unit with --unit", flags=["unit"])
    return [looks.get(p.index) or _scaled(sheet, p, units.get(p.index), slot, usual) for p in parts]


def _scaled(sheet: Sheet, part: Part, stated: Unit | None, slot: Number, usual: Unit) -> Part:
    if stated and stated.seconds != usual.seconds:
        sheet.warn(f"the column {part.label} is read in {stated.name}, as stated")
    seeming = epoch_unit(part.values.column) if sheet.dialect.unit and not stated else None
    if seeming and seeming.seconds != usual.seconds:
        sheet.warn(
            f"the column {part.label} is read in {usual.name}, but looks like {seeming.name} "
            "since 1970; if --unit is meant for the lengths, give --length-unit"
        )
    column = sheet.scaled(part.values.column, stated or usual, slot)
    return replace(part, values=Values(column, "number"))


def _guessed(sheet: Sheet, parts: Sequence[Part]) -> dict[int, Part]:
    """The columns as what they look like, if every number in every one of them does."""
    looks = [look_of(part.values.column) for part in parts]
    sure = all(look and look.values for look in looks)
    guessed = {}
    for part, look in zip(parts, looks, strict=True):
        if look and look.values and sure:
            sheet.guess(f"the column {part.label} is read as {look.name}", "unit", "time_format")
            guessed[part.index] = replace(part, values=look.values)
        elif look:
            note = f"the column {part.label} is read as seconds, though some of it looks like"
            sheet.guess(f"{note} {look.name}", "unit", "time_format")
    days = parts[0].values.column.floor().numerators if parts else ()
    if len(days) and np.min(days) >= _SERIAL_2000 and np.max(days) < _SERIAL_2050:
        sheet.guess("times are read as seconds, not as days with --dates serial", "unit", "dates")
    return guessed


def as_dates(sheet: Sheet, part: Part) -> Part:
    """Numbers that count from a stated epoch. Serial days below 1 are times of day."""
    unit, column = stated_unit(part), part.values.column
    if (epoch := sheet.table.epochs.get(part.index)) and part.values.kind == "number":
        in_utc = Zoned(np.arange(len(column)), "UTC", True)
        return replace(part, values=Values(column.shifted(epoch), "date-time", [in_utc]))
    if sheet.dialect.dates != "serial" or part.values.kind != "number":
        return part
    if unit is not None and unit.seconds != DAY:
        return part
    if column.ceil().numerators.max() <= 1 and column.numerators.min() >= 0:
        return replace(part, values=Values(days_as_seconds(column), "time of day"))
    days = column.shifted(SERIAL_START + sheet.table.serial_shift)
    return replace(part, values=Values(days_as_seconds(days), "date-time"))


def check_as_slots(sheet: Sheet, parts: Sequence[Part]) -> None:
    """With no slot length numbers stay as they are, which is right if they share one unit."""
    if sheet.dialect.unit is not None:
        raise sheet.table.error("--unit needs the slot length too, such as --slot 1s")
    stated = [part for part in parts if part.heading.units or part.heading.unmeasured]
    kinds = {
        (tuple(unit.seconds for unit in part.heading.units), part.heading.unmeasured)
        for part in stated
    }
    if len(kinds) > 1:
        raise sheet.table.error("releases and deadlines are in different units; give --slot")
    if stated and len(stated) < len(parts):
        sheet.guess(f"only the column {stated[0].label} states a unit, and none is applied", "slot")
    for part in parts:
        look = look_of(part.values.column)
        is_dated = look and look.values and look.values.kind == "date-time"
        written = look.name if look and is_dated else part.heading.layout
        if written:
            sheet.guess(f"the column {part.label} is read as slots, not {written}", "slot")
