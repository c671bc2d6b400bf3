"""Units of time, as headings and ``--unit`` spell them."""

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from gapsched.model import InputError, Number
from gapsched.model.numbers import exact, excerpt

DAY = 86400


class Unit(NamedTuple):
    """What a number counts."""

    name: str
    seconds: Number | None
    """``None`` for a slot, whose length the user gives."""


SECOND = Unit("s", 1)


def _fractions(prefixes: str, power: int) -> dict[str, Number]:
    return {
        prefix + second: Fraction(1, 10**power)
        for prefix in prefixes.split()
        for second in ("s", "sec", "secs", "second", "seconds", "sekunden")
    }


_WHOLE = {
    "s sec secs second seconds sek sekunden secondes segundos сек 秒": 1,
    "m min mins minute minutes minuten minutos мин 分 分钟": 60,
    "h hr hrs hour hours std stunden heures horas 小时": 3600,
    "d day days tage jours dias": DAY,
    "w wk wks week weeks": 7 * DAY,
}
LENGTHS: dict[str, Number | None] = {
    **{name: seconds for names, seconds in _WHOLE.items() for name in names.split()},
    **_fractions("deci", 1),
    **_fractions("c centi", 2),
    **_fractions("m milli mili", 3),
    **_fractions("u \u03bc micro mikro", 6),
    **_fractions("n nano", 9),
    **_fractions("p pico", 12),
    **dict.fromkeys(["milli", "мс", "毫秒"], Fraction(1, 10**3)),
    **dict.fromkeys(["micro", "мкс", "微秒"], Fraction(1, 10**6)),
    "nano": Fraction(1, 10**9),
    **dict.fromkeys(["slot", "slots"]),
}
"""Every spelling, in lower case and Unicode's compatible form."""

_COUNTED = re.compile(r"(.*?)\s*([^\W\d]+)\.?")


def parse_unit(text: str, flag: str = "--unit") -> Unit:
    """The value of ``--unit``: ``ms``, ``100ns``, ``slot``."""
    match = _COUNTED.fullmatch(unicodedata.normalize("NFKC", str(text)[:100]).strip().lower())
    if match and match[2] in LENGTHS and (unit := counted(match[1], match[2])):
        return unit
    raise InputError(f"{flag} {excerpt(text)} is not a unit such as ms, s, min, 100ns or slot")


def counted(count: str, name: str) -> Unit | None:
    """So many of a known unit, if that is a length."""
    seconds = LENGTHS[name]
    if not count:
        return Unit(name, seconds)
    try:
        times = exact(count)
    except InputError:
        return None
    return Unit(count + name, times * seconds) if seconds and times > 0 else None
