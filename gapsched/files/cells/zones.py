"""Time zones by offset, abbreviation or region, and their offsets at given wall-clock times."""

import re
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from gapsched.files.cells.buffer import Mask
from gapsched.files.cells.units import DAY
from gapsched.model.column import Integers

REGION = (
    r"(?:Africa|America|Antarctica|Asia|Atlantic|Australia|Canada|Etc|Europe|Indian|Pacific|US)"
    r"(?:/[A-Za-z_-]+){1,2}"
)

# People write a winter name all year round, so one is believed only while its region keeps it.
# A name with several meanings, such as CST or IST, is not here.
_NAMES: dict[str, tuple[int | None, str | None]] = {
    **dict.fromkeys(["Z", "UT", "UTC", "GMT", "ZULU"], (0, None)),
    "WET": (0, "Europe/Lisbon"),
    "CET": (60, "Europe/Paris"),
    "MEZ": (60, "Europe/Berlin"),
    "EET": (120, "Europe/Athens"),
    "EST": (-300, "America/New_York"),
    "MST": (-420, "America/Denver"),
    "PST": (-480, "America/Los_Angeles"),
    "AKST": (-540, "America/Anchorage"),
    "AEST": (600, "Australia/Sydney"),
    "NZST": (720, "Pacific/Auckland"),
    "ET": (None, "America/New_York"),
    "PT": (None, "America/Los_Angeles"),
    **{
        name: (hours * 60, None)
        for names, hours in {
            "HST": -10,
            "AKDT": -8,
            "PDT": -7,
            "MDT": -6,
            "CDT": -5,
            "EDT": -4,
            "BST WEST": 1,
            "CEST MESZ SAST": 2,
            "EEST MSK": 3,
            "AWST HKT SGT": 8,
            "JST KST": 9,
            "AEDT": 11,
            "NZDT": 13,
        }.items()
        for name in names.split()
    },
}
ABBREVIATIONS = frozenset({*_NAMES, "CST", "IST", "AST", "CT", "MT"})

_OFFSET = re.compile(r"(?:UTC?|GMT)? ?([+-]) ?(\d\d?)(?::(\d\d)|(?<=\d\d)(\d\d))?", re.IGNORECASE)
_EPOCH = datetime(1970, 1, 1)
_SECOND = timedelta(seconds=1)
_CALENDAR = (datetime.min - _EPOCH) // _SECOND, (datetime.max - _EPOCH) // _SECOND


class Zone(NamedTuple):
    """A fixed offset in seconds, a region, or an offset that holds while the region keeps it."""

    offset: int | None
    region: ZoneInfo | None = None

    def offsets(self, wall: Integers | None, size: int) -> tuple[Integers, Mask]:
        """The offset at each wall-clock time, and where it is in doubt. ``None`` is no date."""
        fixed = np.full(size, self.offset or 0)
        if self.region is None or wall is None:
            return fixed, np.full(size, self.offset is None)
        regional, changing = _regional(self.region, wall)
        if self.offset is None:
            return regional, changing
        return fixed, (regional != fixed) & ~changing


UTC = Zone(0)


def find_zone(text: str) -> Zone | None:
    """The zone that a text names, if it has one meaning."""
    text = text.strip().replace("\u2212", "-")
    if match := _OFFSET.fullmatch(text):
        hours, minutes = int(match[2]), int(match[3] or match[4] or 0)
        seconds = (hours * 3600 + minutes * 60) * (-1 if match[1] == "-" else 1)
        return Zone(seconds) if hours < 24 and minutes < 60 else None
    if text.upper() in _NAMES:
        east, region = _NAMES[text.upper()]
    elif re.fullmatch(rf"{REGION}|Etc/GMT[+-]\d\d?", text):
        east, region = None, text
    else:
        return None
    try:
        return Zone(None if east is None else east * 60, ZoneInfo(region) if region else None)
    except (KeyError, OSError, ValueError):
        return None


def _regional(region: ZoneInfo, wall: Integers) -> tuple[Integers, Mask]:
    """A region's offsets, and the times that its clocks skip or show twice."""

    def look_up(seconds: Integers, fold: int) -> Integers:
        moments = (_EPOCH + s * _SECOND for s in np.clip(seconds, *_CALENDAR).tolist())
        found = (region.utcoffset(moment.replace(fold=fold)) for moment in moments)
        return np.array([(offset or timedelta()) // _SECOND for offset in found], np.int64)

    days, day_of = np.unique(np.clip(wall, *_CALENDAR).astype(np.int64) // DAY, return_inverse=True)
    at_start, at_end = look_up(days * DAY, 0), look_up((days + 1) * DAY, 1)
    offsets, changing = at_start[day_of], (at_start != at_end)[day_of]
    seconds, second_of = np.unique(wall[changing], return_inverse=True)
    before, after = look_up(seconds, 0), look_up(seconds, 1)
    offsets[changing] = before[second_of]
    changing[changing.copy()] = (before != after)[second_of]
    return offsets, changing
