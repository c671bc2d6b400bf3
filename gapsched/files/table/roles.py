"""Which column is which: headings in any case and spacing, and their synonyms."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from gapsched.files.table.headings import LONGEST_HEADING, parse_heading

_PLUS = re.compile(r"\+(?![^(\[]*[)\]])")
_DATA = re.compile(r"[-+]?\d|[^\W\d]*[ _-]?\d+$")
"""Most cells that are tried as headings are numbers, dates and ids. These need no parsing."""


def key_of(text: object) -> str:
    """A key or heading without its case, spacing and punctuation."""
    return _letters(str(text)[:LONGEST_HEADING])


@lru_cache(maxsize=1024)  # Every record repeats the same keys.
def _letters(heading: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", heading).casefold()))


@dataclass(frozen=True)
class Role:
    """What a column is for, and the headings that say so, from the surest to the least sure."""

    name: str
    tiers: tuple[frozenset[str], ...]
    chosen: str | None = None
    """The heading, or the number from 1, that the user gave. A time may have several: ``a+b``."""
    is_subtracted: bool = False
    """Whether it is the ``b`` of ``a-b``."""

    def choose(self, column: str | int | None) -> "Role":
        return replace(self, chosen=None if column is None else str(column))

    def rank(self, heading: str) -> int | None:
        """How well a heading fits, 0 being best, or ``None`` if it does not."""
        fits = [fit for role in (self, *self._pieces) if (fit := role._fit(heading))]
        return min(fits)[1] if fits else None

    def candidates(self, header: Sequence[str]) -> list[int]:
        """The columns that fit best. Several are the parts of a time, or else ambiguous."""
        return [k for role in self.parts(header) for k in role._best(header)]

    def parts(self, header: Sequence[str]) -> list["Role"]:
        """This role once for each column that the user named."""
        if self.chosen is None or not self._has_unit or self._best(header):
            return [self]
        *added, last = self._pieces or [self]
        return [*added, *([last] if self.name == "join" else last._difference(header))]

    def is_guess(self, heading: str) -> bool:
        """Whether the heading fits only as a word that might mean something else."""
        return self.chosen is None and self.rank(heading) == len(self.tiers) - 1

    @property
    def _has_unit(self) -> bool:
        return self.name not in ("weight", "id", "status")

    @property
    def _pieces(self) -> list["Role"]:
        names = _PLUS.split(self.chosen or "") if self._has_unit else []
        return [self.choose(name.strip()) for name in names] if len(names) > 1 else []

    def _difference(self, header: Sequence[str]) -> list["Role"]:
        """A heading may hold a hyphen, so only one between two of the columns is a minus."""
        text = self.chosen or ""
        for dash in () if self._best(header) else re.finditer("-", text):
            names = text[: dash.start()].strip(), text[dash.end() :].strip()
            if all(name.isdigit() or self.choose(name)._best(header) for name in names):
                return [self.choose(names[0]), replace(self, chosen=names[1], is_subtracted=True)]
        return [self]

    def _best(self, header: Sequence[str]) -> list[int]:
        fits = [self._fit(heading) for heading in header]
        best = min(filter(None, fits), default=None)
        return [k for k, fit in enumerate(fits) if fit and fit == best]

    def _fit(self, heading: str) -> tuple[int, int] | None:
        """The less, the better. ``release_day`` and ``due_cet`` fit only if nothing else does."""
        if self.chosen is not None and heading == self.chosen.strip():
            return 0, 0
        if len(heading) > LONGEST_HEADING or (self.chosen is None and _DATA.match(heading)):
            return None
        parsed = parse_heading(heading)
        if self.chosen is not None:
            # Punctuation is dropped only among letters, or column 1 would be the cell -1.
            wanted = _letters(self.chosen) if any(map(str.isalpha, self.chosen)) else None
            fits = [False, _letters(heading) == wanted, parsed.key == wanted]
            return (0, fits.index(True)) if any(fits) else None
        if self.name == "time" and parsed.is_duration:
            return None
        keys = [parsed.key, "".join(parsed.words)] if self._has_unit else [parsed.key]
        for way, key in enumerate(keys):
            for rank, tier in enumerate(self.tiers):
                if key in tier:
                    return way, rank
        return None


def _words(stems: str, endings: str = "") -> frozenset[str]:
    return frozenset(
        owner + stem + ending + plural
        for owner in ("", "job", "task")
        for stem in stems.split()
        for ending in ("", *endings.split())
        for plural in ("", "s")
    )


def _role(name: str, *synonyms: frozenset[str]) -> Role:
    """Its own name is the surest heading."""
    return Role(name, (frozenset({name}), *synonyms))


_WHEN = "time date datetime timestamp at on by slot utc timeutc"
_START, _END = _words("start begin from", _WHEN), _words("end to", _WHEN)

RELEASE = _role(
    "release",
    _words("release released", _WHEN),
    _words("arrival arrive arrived ready submit submitted submission", _WHEN)
    | _words("earliest earlieststart available availablefrom notbefore windowstart", _WHEN),
    _START | {"r", "rj", "ri"},
)
DEADLINE = _role(
    "deadline",
    _words("deadline", _WHEN),
    _words("due latest lateststart expiry expires notafter windowend", _WHEN),
    _END | {"d", "dj", "di"},
)
WEIGHT = _role(
    "weight",
    _words("weight weighting") | {"wt"},
    _words("profit revenue reward value prize") | {"w", "wj", "wi"},
)
LENGTH = _role(
    "length",
    _words("length"),
    _words("duration runtime runningtime elapsed elapsedtime elapsedraw burst bursttime")
    | _words("processingtime proctime executiontime exectime servicetime")
    | {"len", "dur", "p", "pj", "pi"},
)
ID = _role(
    "id",
    _words("id identifier"),
    _words("job task", "number no name") | _words("name label") | {"orderid", "requestid"},
)
TIME = _role(
    "time",
    _words("time slot timeslot point"),
    _words("scheduled assigned start", _WHEN)
    | _words("runat runon runslot rundate rundatetime runtimestamp")
    | {"t"},
    _words("begin", _WHEN),
    _words("datetime timestamp date run"),
)
FIRST = _role("first", _words("firstslot"), _words("first", _WHEN), _START)
LAST = _role("last", _words("lastslot"), _words("last", _WHEN), _END)
STATUS = _role("status")
JOIN = Role("join", ())
