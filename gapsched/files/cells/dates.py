"""Date-times and times of day as exact seconds, with zones and fractions of any length.

Every form is a regular expression over shapes, whose groups name the fields. ``seconds`` does the
arithmetic for all of them, and for those that ``date_patterns`` makes from a user's description.
"""

import re
from collections.abc import Callable
from datetime import date, datetime
from typing import TypeAlias

import numpy as np

from gapsched.files.cells.buffer import Mask, Shape, groups
from gapsched.files.cells.units import DAY
from gapsched.files.cells.zones import REGION
from gapsched.model.column import Column, Integers, integers

_MONTHS = "january february march april may june july august september october november december"
_WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"


def _names(group: str, names: str, *others: str) -> str:
    spellings = [*names.split(), *others, *(name[:3] for name in names.split())]
    return rf"(?P<{group}>{'|'.join(spellings)})\.?"


MONTH_NAME = _names("month_name", _MONTHS, "sept")
WEEKDAY = _names("weekday", _WEEKDAYS, "tues", "thurs", "thur")
HALF = r"(?P<half>[ap])\.?m\.?"
FRACTION = r"(?:[.,](?P<fraction>0+))?"
ZONE = (
    r"(?:(?:Z|UTC|GMT)?(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?"
    r"(?:\[[\w/+-]+\]| [A-Z]{3,5}| \([a-z ]+\))?"
    rf"|(?P<zone>Z|UTC?|GMT|(?-i:(?![AP]M)[A-Z]{{1,4}}[TKZ]|{REGION})))"
)
_AFTER_CLOCK = rf"(?: ?{HALF})?(?: {{0,2}}{ZONE})?"
_CLOCK = (
    r"(?P<hour>00?)(?:(?P<colon>:|[.-](?=00[.-]00))(?P<minute>00?)"
    rf"(?:(?P=colon)(?P<second>00?)(?::(?P<millis>0{{1,3}})|{FRACTION}))?)?{_AFTER_CLOCK}"
)
TIME = rf"(?:(?:T|,? {{1,3}}| at | - |(?<! 00)[-:_](?=00?[:.-]00?[:.-]0)){_CLOCK}|Z)?"
"""What may follow a date."""

DESCRIBED = "(?#described)"
"""Starts a form that a user or a heading gave, in which nothing is a guess."""

_GAP = r"[ ,./-]{0,3}"
_ON = rf"(?:{WEEKDAY}[ ,/-]{{0,3}})?"
_NTH = r"(?P<day>00?)(?:st|nd|rd|th)?"
_DAY_AND_MONTH = rf"{_NTH}(?: of)?{_GAP}{MONTH_NAME}", rf"{MONTH_NAME}{_GAP}{_NTH}(?!0)"
_DATE_TIMES = [
    re.compile(rf"(?P<bracket>\[)?{_ON}{pattern}(?(bracket)\])", re.IGNORECASE)
    for pattern in (
        rf"(?P<year>0000)(?P<by>[-/.])(?P<month>00?)(?P=by)(?P<day>00?){TIME}",
        rf"(?P<one>00?)(?P<by>[-/.])(?P<other>00?)(?P=by)(?P<year>0000|(?<!-)00){TIME}",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)(?:T|[-_](?=0{6}))(?P<hour>00)(?P<minute>00)"
        rf"(?:(?P<second>00){FRACTION})?(?: ?{ZONE})?",
        rf"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[-T :_]00?:0){TIME}",
        rf"(?P<year>0000){_GAP}{MONTH_NAME}{_GAP}{_NTH}{TIME}",
        *(rf"{words}{_GAP}(?P<year>0000|00){TIME}" for words in _DAY_AND_MONTH),
        # As ctime and date print it, and as git does.
        *(rf"{words} (?=00?:){_CLOCK} (?P<year>0000)" for words in _DAY_AND_MONTH),
        rf"{_DAY_AND_MONTH[1]} (?P<hour>00?):(?P<minute>00):(?P<second>00) (?P<year>0000) {ZONE}",
    )
]
_TIME_OF_DAY = re.compile(
    r"(?P<hour>0{1,9})(?:(?::(?P<minute>00|0(?=:)))"
    rf"(?::(?P<second>00?)(?::(?P<millis>000)|{FRACTION}))?|(?= ?[ap]\.?m)){_AFTER_CLOCK}",
    re.IGNORECASE,
)
_DATE_FIELDS = {"year", "iso_year", "month", "month_name", "day_of_year", "epoch"}
WEEK_FIELDS = {
    "G": ("iso_year", 4, 4),
    "j": ("day_of_year", 1, 3),
    "V": ("iso_week", 1, 2),
    "U": ("sunday_week", 1, 2),
    "W": ("monday_week", 1, 2),
    "u": ("iso_weekday", 1, 1),
    "w": ("weekday_number", 1, 1),
}
"""By its letter in ``strptime``, each field's name and its least and greatest number of digits."""
_EPOCH_DAY = date(1970, 1, 1).toordinal()
SERIAL_START = date(1899, 12, 30).toordinal() - _EPOCH_DAY


Assume: TypeAlias = Callable[..., None]
"""Tells an assumption, given its words, the shape that needs it, and the flags that settle it."""


def match_date_time(shape: str) -> re.Match[str] | None:
    if "0" not in shape or shape.isdigit():
        return None
    return next(filter(None, (pattern.fullmatch(shape) for pattern in _DATE_TIMES)), None)


def match_time_of_day(shape: str) -> re.Match[str] | None:
    return _TIME_OF_DAY.fullmatch(shape)


def is_dated(form: re.Pattern[str]) -> bool:
    return not _DATE_FIELDS.isdisjoint(form.groupindex)


def orders_shown(shape: Shape) -> set[str]:
    """The orders of day and month that these cells prove, by a day past the 12th."""
    match = match_date_time(shape.text)
    if match is None or "one" not in match.re.groupindex:
        return set()
    days = {"dmy": shape.digits(match.span("one")), "mdy": shape.digits(match.span("other"))}
    return {order for order, day in days.items() if day.max() > 12}


class Fields:
    """The fields of all the cells of one shape."""

    def __init__(self, shape: Shape, match: re.Match[str]) -> None:
        self.shape, self.match = shape, match
        self.text = {name: text for name, text in match.groupdict().items() if text}

    def __contains__(self, name: str) -> bool:
        return name in self.text

    def __getitem__(self, name: str) -> Integers:
        """A field's value in each cell, 0 if there is no such field."""
        return self.shape.digits(self.match.span(name)) if name in self else self.shape.digits()

    def position(self, name: str, names: str) -> int:
        return [full[:3] for full in names.split()].index(self.text[name][:3].lower())


def seconds(found: Fields, choose_order: Callable[[Shape, Mask], str], assume: Assume) -> Column:
    """Seconds since the epoch, or since midnight for a time alone.

    An offset in the cell is applied. A zone's name is left to the caller.
    """
    shape, whole = found.shape, _clock(found)
    if "epoch" in found:
        whole = found["epoch"]
    elif is_dated(found.match.re):
        shape.refuse(whole > DAY, "is not a time of day")
        days = _days(found, choose_order, assume)
        if "weekday" in found and ((days + 3) % 7 != found.position("weekday", _WEEKDAYS)).any():
            assume("or a date like it the weekday is wrong, and is not read", shape)
        whole += days * DAY
    else:
        whole += found["day"] * DAY
    if "sign" in found:
        hour, minute = found["zone_hour"], found["zone_minute"]
        shape.refuse((hour > 23) | (minute > 59), "has no valid offset from UTC")
        is_plain = "second" not in found and DESCRIBED not in found.match.re.pattern
        is_range = re.search(r"(?<![T0])00?:00 ?-00?:00$", shape.text) is not None
        if is_plain and is_range and (is_later := hour * 3600 + minute * 60 > _clock(found)).all():
            cause = "may be a range of times; split it in two, or for an offset give --time-format"
            shape.refuse(is_later, cause, "time_format")
        whole += (hour * 3600 + minute * 60) * (1 if found.text["sign"] == "-" else -1)
    if "millis" in found:
        if len(found.text["millis"]) < 3:
            assume("the last field is read as a count of milliseconds", shape, "time_format")
        return Column(whole * 1000 + found["millis"], 1000)
    start, end = shape.decimals(found.match.span("fraction") if "fraction" in found else (0, 0))
    scale = 10 ** (end - start)
    if scale == 1:
        return Column(whole)
    if (int(np.abs(whole).max()) + 1) * scale >= 2**63:
        whole = whole.astype(object)
    return Column(integers(whole * scale + shape.digits((start, end))), scale)


def days_as_seconds(days: Column) -> Column:
    """To the millisecond, which is all that a spreadsheet keeps."""
    halves = days.scaled(2000 * DAY).floor()
    return Column((halves.numerators + 1) // 2, 1000, days.missing)


def calendar_days(year: Integers, month: Integers, day: Integers) -> tuple[Integers, Mask]:
    """Days since the epoch, and where there is no such date."""
    wrong = (year < 1) | (year > 9999) | (month < 1) | (month > 12)
    months = np.where(wrong, 0, (year - 1970) * 12 + month - 1)
    earliest = months.min()
    calendar = np.arange(earliest, months.max() + 2).astype("datetime64[M]")
    firsts = calendar.astype("datetime64[D]").astype(np.int64)
    days: Integers = firsts[months - earliest] + day - 1
    return days, wrong | (day < 1) | (days >= firsts[months - earliest + 1])


def _clock(found: Fields) -> Integers:
    hour, minute, second = found["hour"], found["minute"], found["second"]
    if "half" in found:
        found.shape.refuse(hour > 12, "is not a time of day")
        hour = hour % 12 + (12 if found.text["half"].lower() == "p" else 0)
    # The first field of a time alone has no bound: 25:00, or 75:30 as minutes and seconds.
    named = found.match.re.groupindex
    wrong = ((minute > 59) & ("hour" in named)) | ((second > 59) & ("minute" in named))
    found.shape.refuse(wrong, "is not a time of day")
    total: Integers = hour * 3600 + minute * 60 + second
    return total


def _days(found: Fields, choose_order: Callable[[Shape, Mask], str], assume: Assume) -> Integers:
    shape, year = found.shape, found["year"]
    if len(found.text.get("year", "")) == 2:
        year += np.where(year < 69, 2000, 1900)
        if not found.match.re.pattern.startswith(DESCRIBED):
            assume("the last two digits are read as a year, 1969 to 2068", shape, "time_format")
    elif "year" not in found and "iso_year" not in found:
        year += 1900
        assume("there is no year, so it is 1900", shape)
    if any(name in found for name, *_ in WEEK_FIELDS.values()) and "day" not in found:
        return _counted_days(found, year)
    month, day = found["month"], found["day"]
    if "one" in found:
        month, day = found["one"], found["other"]
        if (differ := month != day).any() and choose_order(shape, differ) == "dmy":
            month, day = day, month
    else:
        month += found.position("month_name", _MONTHS) + 1 if "month_name" in found else 0
        month += "month" not in found and "month_name" not in found
        day += "day" not in found
    days, wrong = calendar_days(year, month, day)
    cause = "is not a date; if it has another order, give --dates or --time-format"
    shape.refuse(wrong, cause, "dates", "time_format")
    return days


def _counted_days(found: Fields, year: Integers) -> Integers:
    """Dates by the week or by the day of the year, which the standard library works out."""
    given = {f"%{code}": found[name] for code, (name, *_) in WEEK_FIELDS.items() if name in found}
    if "year" in found or "iso_year" not in found:
        given["%Y"] = year
    if "weekday" in found:
        given["%u"] = np.full(len(year), found.position("weekday", _WEEKDAYS) + 1)
    elif not given.keys() & {"%u", "%w", "%j"}:
        given["%w"] = np.full(len(year), int("%U" not in given))  # The week's first day.
    days = np.zeros(len(year), np.int64)
    for group in groups(*given.values()):
        text = " ".join(str(values[group[0]]) for values in given.values())
        try:
            days[group] = datetime.strptime(text, " ".join(given)).toordinal() - _EPOCH_DAY
        except ValueError:
            found.shape.refuse(np.arange(len(days)) == group[0], "is not a date")
    return days
