"""A workbook keeps times as counts of days. A cell's number format tells them, and units too."""

import re
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal, TypeAlias

from gapsched.files.cells.scalars import clock_text
from gapsched.files.table.headings import is_annotation, parse_heading

Shown: TypeAlias = Literal["number", "whole number", "date", "clock", "duration"]
Format: TypeAlias = tuple[Shown, str]
"""With what it prints beside the value: a unit, as in ``0 "min"``, or a time's zone."""

_DAY_ZERO = datetime(1899, 12, 30)
_MILLISECONDS = 86_400_000
_LONGEST_CLOCK = 366
"""In days. A greater number in the format hh:mm is a date-time whose date is hidden."""
_HALF_MILLISECOND = timedelta(microseconds=500)
_ANY_DAY = "0001-01-01T"
_PADDED = [f"{number:02}" for number in range(60)]
_ISO_DURATION = re.compile(r"P(?=.*\d)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")

# A format that is a date in one language and a clock in another is listed as a clock.
_BUILT_IN: dict[Shown, set[int]] = {
    "date": {*range(14, 18), 22, *range(27, 32), 36, 50, 51, 54, 57, 58, *range(71, 75), 77, 81},
    "clock": {*range(18, 22), *range(32, 36), 45, 47, 52, 53, 55, 56, 75, 76, 78, 80},
    "duration": {46, 79},
    "whole number": {1},
}
_THAI = str.maketrans("วดปชนท", "dmyhms")
_LITERAL = r'"([^"]*)"|\\(.)|[_*].|\[(?![hms]+\])[^\[\]]*\]|am/pm|a/p'
_SECTION = re.compile(rf"(?:{_LITERAL}|[^;])+", re.IGNORECASE)
_IN_NUMBER = re.compile(rf"{_LITERAL}|general|e[+-]|[\W\d]", re.IGNORECASE)
_IN_TIME = re.compile(rf"{_LITERAL}|s\]?[.,]0+|-mm\\?-01|[][ymdhs]", re.IGNORECASE)


class Lost(str):
    """Says why a cell has no exact value. Such a cell is refused wherever it is used."""


def parse_format(number: int, code: str | None) -> Format:
    """The format with that number. Unless it is built in, it has a code."""
    if code is None:
        return next((shown for shown in _BUILT_IN if number in _BUILT_IN[shown]), "number"), ""
    # The first section that prints the value counts. One before it may print a dash for zero.
    for section in (match[0] for match in _SECTION.finditer(code[:300])):
        fields = re.sub(_LITERAL, "", section.lower().translate(_THAI))
        if re.match(r"[^[ymdhs]*(?:[0#?]|general)", fields):
            words = _printed(_IN_NUMBER, section)
            # A comma after the digits shows thousands, so the number is not in the printed unit.
            scale = "x1000 " if re.search(r"[0#],(?![0#])", fields) else ""
            unit = scale + words if is_annotation(words) else ""
            return "whole number" if code == "0" else "number", unit
        if letters := set(fields) & set("[ymdhs"):
            is_clock = letters & set("hs") and not letters & set("dy")
            shown: Shown = "duration" if "[" in letters else "clock" if is_clock else "date"
            return shown, ", ".join(parse_heading("", _printed(_IN_TIME, section)).zones)
    return "number", ""


def _printed(tokens: re.Pattern[str], section: str) -> str:
    return tokens.sub(lambda token: token[1] or token[2] or " ", section).strip()


def serial_text(days: float, shown: Shown, shift: int) -> str:
    """The time that a cell stands for, to the millisecond that a spreadsheet keeps."""
    try:
        milliseconds = round(days * _MILLISECONDS)
        if shown == "duration" or (days < _LONGEST_CLOCK if shown == "clock" else 0 <= days < 1):
            return clock_text(Fraction(milliseconds, 1000))
        # The epoch of 1900 counts a 29 February that the year did not have.
        moment = _DAY_ZERO + timedelta(shift or int(0 < days < 60), milliseconds=milliseconds)
    except (OverflowError, ValueError):
        return Lost(f"{days} (out of range for a date)")
    return (moment if milliseconds % _MILLISECONDS else moment.date()).isoformat()


def iso_text(saved: str) -> str:
    """Excel prints these from its floats, so 16:00 may be saved as 15:59:59.99999979."""
    if saved[4:5] != "-":
        if match := _ISO_DURATION.fullmatch(saved):
            days, hours, minutes, seconds = map(float, match.groups("0"))
            return serial_text(days + hours / 24 + minutes / 1440 + seconds / 86400, "duration", 0)
        text = iso_text(_ANY_DAY + saved.lstrip("T"))  # A time alone borrows a day to round in.
        return text.removeprefix(_ANY_DAY).replace("0001-01-02T00", "24")
    try:
        at = datetime.fromisoformat(saved) + _HALF_MILLISECOND
    except (OverflowError, ValueError):
        return saved
    if at.hour and at.microsecond < 1000 and not at.tzinfo:
        # A whole second of the same day is the usual case, and isoformat would be most of its cost.
        return f"{saved[:10]}T{_PADDED[at.hour]}:{_PADDED[at.minute]}:{_PADDED[at.second]}"
    return at.isoformat("T", "milliseconds" if at.microsecond > 999 else "seconds")
