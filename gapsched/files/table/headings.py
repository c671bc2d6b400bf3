"""A heading taken apart: its name, unit, zone and layout, and whatever is left over."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from gapsched.files.cells.units import LENGTHS, Unit, counted
from gapsched.files.cells.zones import ABBREVIATIONS, REGION
from gapsched.files.source.limits import MAX_COLUMNS

LONGEST_HEADING = 200


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_PLURAL = re.compile(r"(second|minute|hour|day|week)\(s\)", re.IGNORECASE)
_ZONE = re.compile(
    rf"Etc/GMT[+-]\d+|{REGION}|(?i:(?<![a-z])(?:UTC|GMT) ?[+\u2212-] ?[\d:.]*\d)"
    r"|(?<![^ ,])[+\u2212-]\d\d(?::?\d\d)?$|^[+\u2212-]\d$"
)
_LONG_FIELD = "y{2,4}|m{2,4}|dd|hh(?:24)?|ss"
_FIELD = rf"(?:{_LONG_FIELD}|min(?:ute)?s?|sec(?:ond)?s?|h(?:ou)?rs?|days?|mi|nn|ms|ff|[ymdhs])"
_LAYOUT = re.compile(
    rf"(?:(?<![a-z])|(?-i:(?<=[a-z])(?=[A-Z]{{2}}))){_FIELD}"
    rf"(?:[:/.-]{_FIELD}|[ _T]?(?:{_LONG_FIELD})){{1,6}}(?:[.,][fsxz0]+)?(?![a-z])",
    re.IGNORECASE,
)
# Not within mSec or µS, whose first letter is a prefix.
_CAMEL = re.compile(r"(?<=[a-z])(?<!\b[mun])(?<!_[mun])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})")
_PREFIX = re.compile(r"(milli|micro|nano|centi|deci|pico)[ _-](?=sec)")
_TIME_WORD = r"time|stamp|release|arrival|deadline|due|start|end|submit|ready|epoch|unix"
_GLUED = re.compile(rf"({_TIME_WORD})({'|'.join(u for u in LENGTHS if len(u) > 1)})(?![a-z])")
_WORD = re.compile(r"[^\W\d_]+\d*|\d+(?:[./]\d+)?(?:[^\W\d_]+)?")
_COUNT = re.compile(r"([\d./]*)(.*)")

PIECES = _set("second minute hour day week slot slots")
"""Units that may as well name one piece of a time, as in ``start_day``."""
_AMBIGUOUS = PIECES | _set("s m h d w min us ps cs hr wk std milli micro nano 分")
"""Units that are other words too, unless they come last or before ``since``."""
_UNMEASURED = _set(
    "tick jiffy jiffies cycle frame step period sample beat shift month year quarter fortnight "
    "yr mo tenth hundredth thousandth workday weekday"
)
_SCALES = _set(
    "half quarter tens tenths hundreds hundredths thousands thousandths millions k x "
    "business working work"
)
_RELATIONS = _set("since after from of past per before until to into")
_EPOCH_WORDS = _set("epoch unix posix")
_HARMLESS = _EPOCH_WORDS | _set(
    "in as the of since time times date datetime timestamp day midnight iso iso8601 8601 1970 "
    "rfc3339 format zone tz unit units int integer float number inclusive optional required"
)
_ALSO_WORDS = _set("est west wet et pt ct mt z ut ist ast")
_TELLING = _set("local relative am pm et pt eastern pacific hour minute")
_DURATIONS = re.compile(
    r"duration|elapsed|length|latency|delay|cpu|walltime|runtime|turnaround|tardiness|lateness"
    r"|\b(?:wait|waiting|run(?!$)|running|exec|execution|processing|service|flow|response|idle|setup"
    r"|lead|total|travel|solve|burst|queue|wall|spent)\b(?! (?:at|on|slot|date|start))"
)


@dataclass(frozen=True)
class Heading:
    """Every part of a heading is in one of these fields, so that none is dropped unseen."""

    key: str
    """The letters of the name, without what is in brackets and without a unit."""
    words: tuple[str, ...]
    """The name alone: also without a zone, a layout or a word such as ``epoch``."""
    units: tuple[Unit, ...]
    unmeasured: tuple[str, ...]
    """What sets the unit, but to no known length: ``ticks``, ``business``, ``x1000``."""
    zones: tuple[str, ...]
    layout: str | None
    """Such as ``mm:ss`` or ``dd/mm/yyyy``."""
    remainder: tuple[str, ...]
    """What is not understood, and might bear on the time."""
    written: tuple[str, ...]
    """Every word outside the brackets."""
    is_duration: bool


def parse_heading(heading: str, below: str = "") -> Heading:
    """``below`` is the heading's cell in a row of units."""
    return _parsed(heading[:LONGEST_HEADING], below[:LONGEST_HEADING])


@lru_cache(maxsize=2 * MAX_COLUMNS)  # A header is gone through many times.
def _parsed(heading: str, below: str) -> Heading:
    text = _PLURAL.sub(r"\1s", unicodedata.normalize("NFKC", heading))
    below = unicodedata.normalize("NFKC", below).strip("()[] ")
    asides = [part for aside in (*_BRACKETED.findall(text), below) for part in aside.split(", ")]
    parts = _Parts()
    for aside in filter(None, asides):
        parts.read_aside(aside.strip())
    name = _BRACKETED.sub(" ", text)
    key, words = parts.read_name(name)
    return Heading(
        key,
        words,
        tuple({unit.seconds: unit for unit in parts.units}.values()),
        tuple(parts.unmeasured),
        tuple(dict.fromkeys(parts.zones)),
        parts.layout,
        tuple(parts.remainder),
        tuple(word.lower() for word in _words(name)),
        _DURATIONS.search(" ".join(_words(text)).lower()) is not None,
    )


def is_annotation(cell: str) -> bool:
    """Whether a cell is nothing but a unit, a zone or a layout, as in a row of units."""
    if cell.strip("()[] ").lower() in ("unit", "units"):
        return True
    found = parse_heading("", cell)
    stated = found.units or found.zones or found.layout or found.unmeasured
    return bool(stated) and not found.remainder and not re.match(r"[-+\d]", cell)


@lru_cache(maxsize=8)
def _words(text: str) -> tuple[str, ...]:
    """The words, in lower case unless they are all capitals."""
    spaced = _CAMEL.sub(" ", re.sub(r"(?i)\b([ap])\.m\b", r"\1m", text))
    capitals = {word.lower() for word in _WORD.findall(spaced) if word.isupper()}
    words = _WORD.findall(_GLUED.sub(r"\1 \2", _PREFIX.sub(r"\1", spaced.lower())))
    return tuple(word.upper() if word in capitals else word for word in words)


class _Parts:
    """Takes from each stretch of a heading what it understands."""

    def __init__(self) -> None:
        self.units: list[Unit] = []
        self.unmeasured: list[str] = []
        self.zones: list[str] = []
        self.layout: str | None = None
        self.remainder: list[str] = []

    def read_aside(self, text: str) -> None:
        """What stands in brackets, or in a row of units."""
        text = re.sub(r"(?i)(?<![\w.^/-])([\d./]*\d) (?=[^\W\d])", r"\1", self._take_phrases(text))
        words = self._take_zones(_words(text), bracketed=True)
        left = self._take_units(words, bracketed=True)
        about = words[: next((k for k, w in enumerate(words) if w in _RELATIONS), len(words))]
        # A number beside a unit is a factor, and a plural alone is a unit of some kind.
        factor = r"x?\d" if left != words else r"x\d"
        plural = r"\w{2,}[^siu]s$" if len(about) == 1 else factor
        odd = [word for word in about if word in left and re.match(f"{factor}|{plural}", word)]
        self.unmeasured += [word for word in odd if word not in _HARMLESS]
        if not set(left) <= _HARMLESS | set(odd):
            self.remainder.append(text.strip())

    def read_name(self, text: str) -> tuple[str, tuple[str, ...]]:
        """The key and the words of what stands outside the brackets."""
        written = [word.lower() for word in _words(text)]
        words = self._take_zones(_words(self._take_phrases(text)), bracketed=False)
        left = self._take_units(words, bracketed=False)
        self.remainder += [word for word in left if word in _TELLING]
        for word in set(words) - set(left) - PIECES - set(self.unmeasured):
            written = [other for other in written if other != word]
        if left != words and left[-1:] == ["in"]:
            left, written = left[:-1], [word for word in written if word != "in"]
        if _EPOCH_WORDS & set(left):
            left = [word for word in left if word not in {*_EPOCH_WORDS, "since"}]
        return "".join(filter(str.isalnum, "".join(written))), tuple(left)

    def _take_phrases(self, text: str) -> str:
        """Zones and layouts hold punctuation, so they go before the text is cut into words."""
        self.zones += _ZONE.findall(text)
        text = _ZONE.sub(" ", text)
        if self.layout is None and (match := _LAYOUT.search(text)):
            self.layout = match[0]
            return f"{text[: match.start()]} {text[match.end() :]}"
        return text

    def _take_zones(self, words: tuple[str, ...], *, bracketed: bool) -> list[str]:
        left = []
        for word in words:
            lower = word.lower()
            named = word.upper() in ABBREVIATIONS and (bracketed or len(words) > 1)
            sure = lower not in _ALSO_WORDS or (word.isupper() and (bracketed or len(word) > 2))
            unknown = bracketed and re.fullmatch(r"[A-Z]{2,3}T", word)
            if (named and sure) or (unknown and lower not in {*_HARMLESS, *LENGTHS}):
                self.zones.append(word.upper())
            else:
                left.append(lower)
                if named and not bracketed and len(word) > 2:
                    self.remainder.append(word)
        return left

    def _take_units(self, words: list[str], *, bracketed: bool) -> list[str]:
        is_settled = not bracketed and bool(self.units or self.layout)
        left: list[str] = []
        for k, word in enumerate(words):
            before, after = words[k - 1] if k else "", words[k + 1 : k + 2]
            in_place = set(after) <= _RELATIONS and not _RELATIONS & set(words[:k])
            count, name = _COUNT.findall(word)[0]
            if name in ("m", "d", "w", "ps", "cs") and not (bracketed or count):
                in_place &= re.search(_TIME_WORD, before) is not None
            if is_settled and in_place and word in {*PIECES, "min"}:
                continue  # Beside a unit in brackets, it is only a name: "start_day (s)".
            if name in LENGTHS and (in_place or name not in _AMBIGUOUS):
                # "24h" says how a clock is written.
                unit = None if word in ("12h", "24h", "24hr") else counted(count, name)
                self.units += [unit] if unit else []
                self.unmeasured += [] if unit else [word]
                scaling = words[:k] if bracketed else [before]
                self.unmeasured += [other for other in scaling if other in _SCALES]
            elif in_place and not is_settled and {word, word.removesuffix("s")} & _UNMEASURED:
                self.unmeasured.append(word)
                left += [] if bracketed else [word]
            else:
                left.append(word)
        return left
