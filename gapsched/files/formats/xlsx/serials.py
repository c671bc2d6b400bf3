"""A workbook keeps dates and times as counts of days. Only a cell's number format tells them."""

import re
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Literal, TypeAlias

from gapsched.files.cells.scalars import clock_text
from gapsched.files.table.headings import is_annotation, parse_heading

Shown: TypeAlias = Literal["number", "date", "clock", "duration"]

SHIFT_1904 = 1462
"""The days between the two epochs that a workbook may have."""

_DAY_ZERO = datetime(1899, 12, 30)
_MILLISECONDS = 86_400_000
_LONGEST_CLOCK = 366
"""In days. A greater number in the format hh:mm is a date-time whose date is hidden."""

_BUILT_IN: dict[Shown, set[int]] = {
    "date": {*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59)},
    "clock": {*range(18, 22), 32, 33, 45, 47},
    "duration": {46},
}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|am/pm|a/p')
_TEXT = re.compile(r'"([^"]*)"|\\(.)|[_*]?.')


def shown_as(number: int, code: str | None) -> Shown:
    """What a number format shows, given its number and, unless it is built in, its code."""
    if code is None:
        return next((shown for shown in _BUILT_IN if number in _BUILT_IN[shown]), "number")
    letters = set(_LITERAL.sub("", code[:300].lower()).partition(";")[0])
    if "[" in letters:
        return "duration"
    if letters & set("hs") and not letters & set("dy"):
        return "clock"
    return "date" if letters & set("dym") else "number"


def unit_shown(code: str, shown: Shown) -> str:
    """The unit that a format prints beside a number, as in ``0 "min"``, or a time's zone."""
    section = code[:300].partition(";")[0]
    words = "".join(quoted or escaped or " " for quoted, escaped in _TEXT.findall(section)).strip()
    if shown != "number":
        return ", ".join(parse_heading("", words).zones)
    if not is_annotation(words):
        return ""
    # A comma after the digits shows thousands, so the number is not in the unit that is printed.
    return f"x1000 {words}" if re.search(r"[0#],(?![0#])", _LITERAL.sub("", section)) else words


def serial_text(days: float, shown: Shown, shift: int) -> str:
    """The time that a cell stands for, to the millisecond that a spreadsheet keeps."""
    try:
        milliseconds = round(days * _MILLISECONDS)
        if shown == "duration" or (days < _LONGEST_CLOCK if shown == "clock" else 0 <= days < 1):
            return clock_text(Fraction(milliseconds, 1000))
        # The epoch of 1900 counts a 29 February that the year did not have.
        moment = _DAY_ZERO + timedelta(shift or int(0 < days < 60), milliseconds=milliseconds)
    except (OverflowError, ValueError):
        return f"{days} (out of range for a date)"
    return (moment if milliseconds % _MILLISECONDS else moment.date()).isoformat()
