"""Date-times and times of day as exact seconds, with zones and fractions of any length."""

import re
from collections.abc import Callable
from datetime import datetime

import numpy as np

from gapsched.files.cells import Mask, Shape, groups
from gapsched.model.clock import EPOCH
from gapsched.model.column import Column, Integers, integers

_DAY = 86400
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_WORDS = r"(?:[a-su-z0 ,./-]|t(?!00?:)){0,24}"
_CLOCK = r"(?::(?P<minute>00)(?::(?P<second>00)(?:[.,](?P<fraction>0+))?)?)"
_HALF = r"(?: ?(?P<half>[ap])\.?m\.?)?"
_ZONE = (
    r" ?(?:Z|UTC|GMT)?"
    r"(?:(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?:\[[\w/+-]+\]| [A-Z]{3,4})?)?"
)
_TIME = rf"(?:(?:T|,? {{1,3}}| at )(?P<hour>00?){_CLOCK}?{_HALF}{_ZONE}|Z)?"
_DATE_TIMES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?P<year>0000)(?P<by>[-/.])(?P<month>00?)(?P=by)(?P<day>00?){_TIME}",
        rf"(?P<one>00?)(?P<by>[-/.])(?P<other>00?)(?P=by)(?P<year>0000|(?<!-)00){_TIME}",
        r"(?P<year>0000)(?P<month>00)(?P<day>00)T(?P<hour>00)(?P<minute>00)"
        rf"(?:(?P<second>00)(?:[.,](?P<fraction>0+))?)?{_ZONE}",
        rf"(?P<words>{_WORDS}{_MONTH}[a-z]{{0,6}}[ ,./-]{{0,2}}(?:00?[a-z]{{0,2}}[ ,./-]{{1,2}})?"
        rf"(?:0000|00)){_TIME}",
    )
]
_TIME_OF_DAY = re.compile(rf"(?P<hour>0{{1,9}}){_CLOCK}{_HALF}", re.IGNORECASE)


def match_date_time(shape: str) -> re.Match[str] | None:
    return next(filter(None, (pattern.fullmatch(shape) for pattern in _DATE_TIMES)), None)


def match_time_of_day(shape: str) -> re.Match[str] | None:
    return _TIME_OF_DAY.fullmatch(shape)


def orders_shown(shape: Shape) -> set[str]:
    """The orders of day and month that these cells prove, by a day past the 12th."""
    match = match_date_time(shape.text)
    if match is None or "one" not in match.re.groupindex:
        return set()
    days = {"dmy": shape.digits(match.span("one")), "mdy": shape.digits(match.span("other"))}
    return {order for order, day in days.items() if day.max() > 12}


def seconds(
    shape: Shape, match: re.Match[str], choose_order: Callable[[Shape, Mask], str]
) -> Column:
    """Seconds since the epoch, or since midnight for a time alone. No zone means UTC."""
    spans = {name: match.span(name) for name, text in match.groupdict().items() if text}
    text = {name: match[name].lower() for name in spans}

    def field(name: str) -> Integers:
        return shape.digits(spans.get(name, (0, 0)))

    hour, minute, second = field("hour"), field("minute"), field("second")
    if "half" in spans:
        shape.refuse(hour > 12, "is not a time of day")
        hour = hour % 12 + (12 if text["half"] == "p" else 0)
    whole = hour * 3600 + minute * 60 + second
    shape.refuse((minute > 59) | (second > 59), "is not a time of day")
    if match.re is not _TIME_OF_DAY:
        shape.refuse(whole > _DAY, "is not a time of day")
        if "words" in spans:
            whole += _worded_days(shape, spans["words"]) * _DAY
        else:
            whole += _numeric_days(shape, spans, choose_order) * _DAY
    if "sign" in spans:
        zone_hour, zone_minute = field("zone_hour"), field("zone_minute")
        shape.refuse((zone_hour > 23) | (zone_minute > 59), "has no valid offset from UTC")
        whole += (zone_hour * 3600 + zone_minute * 60) * (1 if text["sign"] == "-" else -1)
    start, end = shape.decimals(spans.get("fraction", (0, 0)))
    scale = 10 ** (end - start)
    if scale == 1:
        return Column(whole)
    if (int(np.abs(whole).max()) + 1) * scale >= 2**63:
        whole = whole.astype(object)
    return Column(integers(whole * scale + shape.digits((start, end))), scale)


def from_serial(days: Column) -> Column:
    """A spreadsheet's count of days from 30 December 1899, to the millisecond that it keeps."""
    halves = days.shifted(-25569).scaled(2000 * _DAY).floor()
    return Column((halves.numerators + 1) // 2, 1000, days.missing)


def _numeric_days(
    shape: Shape, spans: dict[str, tuple[int, int]], choose_order: Callable[[Shape, Mask], str]
) -> Integers:
    year = shape.digits(spans["year"])
    if spans["year"][1] - spans["year"][0] == 2:
        year += np.where(year < 69, 2000, 1900)
    if "month" in spans:
        month, day = shape.digits(spans["month"]), shape.digits(spans["day"])
    else:
        month, day = shape.digits(spans["one"]), shape.digits(spans["other"])
        if (differ := month != day).any() and choose_order(shape, differ) == "dmy":
            month, day = day, month
    shape.refuse((year < 1) | (month < 1) | (month > 12), "is not a date")
    months = (year - 1970) * 12 + month - 1
    earliest = months.min()
    calendar = np.arange(earliest, months.max() + 2).astype("datetime64[M]")
    firsts = calendar.astype("datetime64[D]").astype(np.int64)
    days: Integers = firsts[months - earliest] + day - 1
    shape.refuse((day < 1) | (days >= firsts[months - earliest + 1]), "is not a date")
    return days


def _worded_days(shape: Shape, span: tuple[int, int]) -> Integers:
    from dateutil.parser import parse

    days = np.zeros(len(shape.indexes), np.int64)
    for group in groups(shape.digits(span)):
        words = shape.cell(int(group[0]))[slice(*span)]
        try:
            # The parser fills what is missing from its default, so two defaults must agree.
            one, other = (parse(words, default=datetime(2000 + k, k, k)) for k in (1, 3))
        except (ValueError, OverflowError):
            one = None
        if one is None or one != other or one.hour or one.minute or one.tzinfo:
            raise shape.error("is not a date", np.arange(len(days)) == group[0])
        days[group] = (one.date() - EPOCH.date()).days
    return days
