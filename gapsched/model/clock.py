"""Wall-clock time: slot lengths, and date-times as exact seconds since the Unix epoch."""

import re
from collections.abc import Iterable
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from gapsched.model.column import Column, entries
from gapsched.model.errors import InputError
from gapsched.model.numbers import Number, exact, excerpt, simplest

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)

_SPELLINGS: dict[str, Number] = {
    "ns nanosecond nanoseconds": Fraction(1, 10**9),
    "us \u00b5s \u03bcs microsecond microseconds": Fraction(1, 10**6),
    "ms millisecond milliseconds": Fraction(1, 10**3),
    "s sec secs second seconds": 1,
    "m min mins minute minutes": 60,
    "h hr hrs hour hours": 3600,
    "d D day days": 86400,
    "w W week weeks": 604800,
}
_UNITS = {name: seconds for names, seconds in _SPELLINGS.items() for name in names.split()}


def slot_seconds(slot: object) -> Number:
    """The length of a slot in seconds, from ``"10ms"``, a number of seconds or a time delta."""
    try:
        seconds = duration_seconds(slot)
    except InputError:
        seconds = 0
    if seconds <= 0:
        raise InputError(
            f"--slot {excerpt(slot)} is not a positive length such as 10ms, 1s, 5min, 1h or 1d"
        )
    return simplest(seconds)


def length_text(seconds: Number) -> str:
    """A length in the largest unit that it is a whole number of: ``10ms``, ``90min``."""
    for unit in "d", "h", "min", "s", "ms", "us", "ns":
        if seconds % _UNITS[unit] == 0:
            return f"{seconds // _UNITS[unit]}{unit}"
    return f"{seconds}s"


def duration_seconds(length: object) -> Number:
    """A time delta, a number of seconds or text such as ``"10ms"``, in seconds."""
    if isinstance(length, timedelta):
        nanoseconds = length // timedelta(microseconds=1) * 1000 + getattr(length, "nanoseconds", 0)
        return Fraction(nanoseconds, 10**9)
    if isinstance(length, np.timedelta64):
        return int(length.astype(np.int64)) * _tick(length.dtype)
    if isinstance(length, str) and (match := re.search(r"[^\W\d]{1,12}$", length.strip())):
        if match[0] not in _UNITS:
            raise InputError(f"unknown unit {match[0]}")
        return exact(length.strip()[: match.start()] or 1) * _UNITS[match[0]]
    return exact(length)


def _tick(dtype: np.dtype[Any]) -> Number:
    unit, count = np.datetime_data(dtype)
    if unit not in _UNITS:
        raise InputError(f"the time unit {unit!r} is not supported")
    return _UNITS[unit] * count


def epoch_seconds(moment: date | np.datetime64) -> Number | None:
    """Exact seconds since the epoch. No zone means UTC, and "not a time" is ``None``."""
    if moment != moment:
        return None
    if isinstance(moment, np.datetime64):
        seconds: Number | None = _of_array(np.array([moment])).values[0]
        return seconds
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return simplest(
        duration_seconds((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - EPOCH)
    )


def iso_text(seconds: Number) -> str:
    """Seconds since the epoch as a UTC date-time, or ``""`` outside the years 1 to 9999."""
    whole, rest = divmod(seconds, 1)
    try:
        moment = (EPOCH + timedelta(seconds=whole)).isoformat().removesuffix("+00:00")
    except OverflowError:
        return ""
    decimals = f".{rest * 10**18 // 1:018}".rstrip("0").rstrip(".") if rest else ""
    return f"{moment}{decimals}Z"


def clock_times(values: Iterable[object]) -> tuple[Column, bool] | None:
    """Date-times or time deltas as seconds, and whether they are dated. ``None`` for all else."""
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind not in "MmO" or not isinstance(values, Iterable) or getattr(values, "ndim", 1) != 1:
        return None
    if kind != "O" and (array := np.asanyarray(values)).dtype.kind == kind:
        return _of_array(array), kind == "M"
    if isinstance(next(iter(values), 0), int | Fraction | str):
        return None
    cells = entries(values)
    given = [cell for cell in cells if cell is not None]
    if given and all(isinstance(cell, date | np.datetime64) for cell in given):
        return Column.of([None if c is None else epoch_seconds(c) for c in cells]), True
    if given and all(isinstance(cell, timedelta | np.timedelta64) for cell in given):
        return Column.of(
            [None if c is None or c != c else duration_seconds(c) for c in cells]
        ), False
    return None


def _of_array(array: np.ndarray[Any, Any]) -> Column:
    if array.dtype.kind == "M" and np.datetime_data(array.dtype)[0] in ("Y", "M", "generic"):
        array = array.astype("datetime64[D]")
    missing = np.isnat(np.asarray(array)) | np.ma.getmaskarray(array)
    ticks = np.where(missing, 0, np.asarray(array).astype(np.int64))
    return Column(ticks, 1, missing if missing.any() else None).scaled(_tick(array.dtype))
