"""Which column is which: headings in any case and spacing, their synonyms, and their units."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_UNIT_NAMES = (
    "ns|nanoseconds|us|[\u00b5\u03bc]s|microseconds|ms|milliseconds"
    "|s|secs?|seconds|mins?|minutes|h|hrs?|hours|days"
)
_UNIT = re.compile(rf"(?:^|[\s_(\[/])({_UNIT_NAMES})[)\]]?$")
_LONGEST_HEADING = 200


def unit_of(heading: str) -> str | None:
    """The unit of time that a heading such as ``arrival (ms)`` or ``arrival_ms`` ends with."""
    match = _UNIT.search(heading[-_LONGEST_HEADING:].strip().lower())
    return match[1] if match else None


def _letters(heading: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    return _letters(_UNIT.sub("", _BRACKETED.sub("", heading.lower()).strip()))


@dataclass(frozen=True)
class Role:
    """What a column is for, and the headings that say so, from the surest to the least sure."""

    name: str
    tiers: tuple[frozenset[str], ...]
    chosen: str | None = None
    """The heading, or the number from 1, that the user gave."""

    def choose(self, column: str | int | None) -> "Role":
        return replace(self, chosen=None if column is None else str(column))

    def rank(self, heading: str) -> int | None:
        """How well a heading fits, 0 being best, or ``None`` if it does not."""
        if self.chosen is not None and heading == self.chosen.strip():
            return 0
        if len(heading) > _LONGEST_HEADING:
            return None
        if self.chosen is None:
            fits = [_key(heading) in tier for tier in self.tiers]
        else:
            wanted = _letters(self.chosen) or None
            fits = [False, _letters(heading) == wanted, _key(heading) == wanted]
        return fits.index(True) if any(fits) else None

    def candidates(self, header: Sequence[str]) -> list[int]:
        """The columns that fit best. More than one means that the header is ambiguous."""
        ranks = [self.rank(heading) for heading in header]
        best = min((rank for rank in ranks if rank is not None), default=None)
        return [] if best is None else [k for k, rank in enumerate(ranks) if rank == best]

    def is_guess(self, heading: str) -> bool:
        """Whether the heading fits only as a word that might mean something else."""
        return self.chosen is None and self.rank(heading) == len(self.tiers) - 1


def _words(stems: str, endings: str = "") -> frozenset[str]:
    return frozenset(
        owner + stem + ending + plural
        for owner in ("", "job", "task")
        for stem in stems.split()
        for ending in ("", *endings.split())
        for plural in ("", "s")
    )


_WHEN = "time date datetime timestamp at on by slot utc timeutc"

RELEASE = Role(
    "release",
    (
        frozenset({"release"}),
        _words("release released", _WHEN),
        _words("arrival arrive arrived ready submit submitted submission", _WHEN)
        | _words("earliest earlieststart available availablefrom notbefore windowstart", _WHEN),
        _words("start begin from", _WHEN) | {"r", "rj", "ri"},
    ),
)
DEADLINE = Role(
    "deadline",
    (
        frozenset({"deadline"}),
        _words("deadline", _WHEN),
        _words("due latest lateststart expiry expires notafter windowend", _WHEN),
        _words("end to", _WHEN) | {"d", "dj", "di"},
    ),
)
WEIGHT = Role(
    "weight",
    (
        frozenset({"weight"}),
        _words("weight weighting") | {"wt"},
        _words("profit revenue reward value prize") | {"w", "wj", "wi"},
    ),
)
ID = Role(
    "id",
    (
        frozenset({"id"}),
        _words("id identifier"),
        _words("job task", "number no name") | _words("name label") | {"orderid", "requestid"},
    ),
)
TIME = Role(
    "time",
    (
        frozenset({"time"}),
        _words("time slot timeslot point"),
        _words("scheduled assigned start run", _WHEN) | {"t"},
        _words("datetime timestamp date"),
    ),
)
DAY = Role("day", (_words("date day"),))
STATUS = Role("status", (frozenset({"status"}),))
