"""The columns beside a time that hold the rest of it: its date, its time of day or its zone."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Literal, TypeAlias

import numpy as np

from gapsched.files.cells.buffer import shape_of
from gapsched.files.cells.dates import MONTH_NAME, WEEKDAY, match_date_time, match_time_of_day
from gapsched.files.cells.numerals import is_number
from gapsched.files.cells.units import parse_unit
from gapsched.files.cells.zones import ABBREVIATIONS, find_zone
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.table.headings import parse_heading
from gapsched.files.table.roles import DEADLINE, RELEASE, Role
from gapsched.model import InputError

Content: TypeAlias = Literal["date", "date-time", "time of day", "zone", "half", "number", "text"]

_SAMPLE = 25
_DATE_WORDS = frozenset({"date", "dates", "day", "dt", "datum", "fecha"})
_CLOCK_WORDS = frozenset({"time", "times", "clock", "tod", "uhrzeit", "zeit", "heure", "hora"})
_ZONE_HEADING = re.compile(r"time ?zone|zeitzone|\btz(?:id|name|info)?\b|(?:utc|gmt|zone) ?offset")
_MAYBE_ZONE_HEADING = re.compile(rf"zone|offset|gmt ?off|{_ZONE_HEADING.pattern}")
_LOOSE_ZONE = re.compile(
    r"[ecmp]t|(?:eastern|central|mountain|pacific)\b.*|[+-]\d.*", re.IGNORECASE
)
_YEARLESS_DAY = re.compile(rf"{WEEKDAY}|(?=.*0)(?:00? )?{MONTH_NAME}(?: 00?)?", re.IGNORECASE)
_MIDNIGHT = re.compile(r"(?:0+[:.]?)*(?:[^\d:.].*)?|12[:0]* ?a\.?m.*", re.IGNORECASE)
_HHMMSS = re.compile(r"(?:[01]?\d|2[0-4])(?:[0-5]\d){1,2}$")
_UNIT_HEADING = re.compile(r"(.*?)(?:units?|uom)(?:ofmeasure)?")
_CALENDAR_HEADING = re.compile(
    r"\b(?:dates?|datum|fecha)\b|\b(?:(?:week)?day|week|month|year|do[wy])$|^day (?!rate)"
)
_PIECE_WORDS = (
    _DATE_WORDS | _CLOCK_WORDS | {"of", "tz", "zone", "timezone", "utc", "offset", "local", "ampm"}
)
_GLUED_PIECE = re.compile(r"(?:date|day|time|timezone|tz)$")


def stem(heading: str) -> str:
    """What ``Start Date``, ``start_time`` and ``StartTZ`` have in common."""
    words = [word for word in parse_heading(heading).words if word not in _PIECE_WORDS]
    return _GLUED_PIECE.sub("", "".join(words))


def says_date(heading: str) -> bool:
    return _says(heading, _DATE_WORDS) and not _says(heading, _CLOCK_WORDS)


def says_clock(heading: str) -> bool:
    return _says(heading, _CLOCK_WORDS) and not _says(heading, _DATE_WORDS - {"day"})


def _says(heading: str, words: frozenset[str]) -> bool:
    parsed = parse_heading(heading)
    return bool(words.intersection(parsed.words)) or parsed.key.endswith(tuple(words - {"dt"}))


class Companions:
    """Finds them among the columns that have no role. What is in doubt is refused or told."""

    def __init__(self, sheet: Sheet, taken: Collection[int]) -> None:
        self._sheet, self._header = sheet, sheet.table.header
        self._free = [index for index in range(len(self._header)) if index not in taken]
        self._samples: dict[int, list[str]] = {}
        self._contents: dict[int, Content | None] = {}

    def sample(self, index: int) -> list[str]:
        """The first cells of a column that are not blank."""
        if index not in self._samples:
            self._samples[index] = []
            with suppress(InputError):  # A fault in a column matters only if it is read.
                cells = self._sheet.cells(index, is_read=False)
                if not (head := cells.take(slice(_SAMPLE))).filled().all():
                    head = cells.take(np.flatnonzero(cells.filled())[:_SAMPLE])
                self._samples[index] = [text.strip()[:200] for text in head.texts()]
        return self._samples[index]

    def content(self, index: int) -> Content | None:
        """What most of the first cells hold."""
        if index not in self._contents:
            counts = Counter(map(_content, self.sample(index)))
            if counts["date-time"]:
                counts["date-time"] += counts.pop("date", 0)
            self._contents[index] = counts.most_common(1)[0][0] if counts else None
        return self._contents[index]

    def is_zone(self, index: int) -> bool:
        return self._is_named(_ZONE_HEADING, index) or self.content(index) == "zone"

    def date(self, role: Role, main: int) -> list[int]:
        """The column that dates a time of day, or those of the year, the month and the day."""
        if triple := self.year_month_day(self._free):
            sources = [triple]
        else:
            sources = [[index] for index in self._free if self._is_date(index)]
        # A day to end on does not tell the day to start on.
        early = [s for s in sources if role.name == "deadline" or not self._fits(DEADLINE, s[-1])]
        # Nor is a date under another name, such as "created", surely the day of this time.
        early = [s for s in early if len(s) > 1 or self._may_be_the_day(s[0])]
        for found in (
            [s for s in sources if self.share_stem(s[-1], main)],
            [s for s in sources if self._fits(role, s[-1])],
            early,
        ):
            if len(found) == 1:
                return found[0]
        doubtful = [source[-1] for source in sources] or list(filter(self._tells_days, self._free))
        if doubtful:
            raise self._doubt(role, [main], doubtful, "day")
        return []

    def clock(self, role: Role, main: int, *, is_only_date: bool) -> list[int]:
        """The column with the time of day of a date."""
        heading = self._header[main]
        near = [
            index
            for index in self._free
            if (self._says_time(index) or index == main + 1)
            and not (self._sheet.heading(index).is_duration and not self.share_stem(index, main))
        ]
        clocks = [index for index in near if self.content(index) == "time of day"]
        named = [k for k in clocks if self._says_time(k)]
        own = [k for k in named if stem(self._header[k]) == stem(heading)]
        if any(self._sheet.heading(k).is_duration for k in own):  # "Run Date" and "Run Time"
            raise self._doubt(role, [main], own, "time of day")
        shared = [k for k in named if not stem(self._header[k])]
        if len(own) == 1 or (not own and len(shared) == 1 and is_only_date):
            return own or shared
        if doubtful := own or shared or [k for k in clocks if self._fits(role, k)]:
            raise self._doubt(role, [main], doubtful, "time of day")
        others = [other for other in (RELEASE, DEADLINE) if other.name != role.name]
        for index in near:
            alike = self._says_time(index) and stem(self._header[index]) in ("", stem(heading))
            unread = index in clocks or (alike and self.content(index) in ("number", "text"))
            if unread and not any(self._fits(other, index) for other in others):
                self._tell_unjoined(role, main, index)
        return []

    def zone(self, role: Role, main: int, *, is_split: bool) -> list[int]:
        """The column with each row's zone. ``is_split`` says that the date is not in ``main``."""
        named = [k for k in self._free if self._is_named(_MAYBE_ZONE_HEADING, k)]
        named = [k for k in named if self.is_zone(k) and self.sample(k)]
        other = DEADLINE if role.name != "deadline" else RELEASE
        own = [k for k in named if self.share_stem(k, main)]
        own = own or [k for k in named if self._fits(role, k)]
        found = own or [k for k in named if not self._fits(other, k)]
        if len(found) == 1:
            return found
        if self._sheet.dialect.zone is not None:
            return []
        # In rows of text every column is at hand. Elsewhere, a look at one may unpack it whole.
        searched = self._free if is_split or self._sheet.table.style != "data" else []
        unnamed = [k for k in searched if self.content(k) == "zone"]
        if named or (unnamed and is_split):
            raise self._doubt(role, [main], named or unnamed, "zone")
        for index in [*unnamed, *filter(self._hints_at_a_zone, self._free)]:
            self._tell_unjoined(role, main, index)
        return []

    def require_no_half(self, role: Role, sources: Sequence[int], *, has_noon: bool) -> None:
        """Hours up to 12 may have their AM or PM in another column. Only 12 AM is no plain hour."""
        halves = [index for index in self._free if self.content(index) == "half"]
        other = DEADLINE if role.name != "deadline" else RELEASE
        halves = [k for k in halves if not self._fits(other, k)] or halves
        for index in sorted(halves, key=lambda k: (k < sources[-1], k)):
            if has_noon or any(text[:1] in ("p", "P") for text in self._distinct(index)):
                raise self._doubt(role, sources, [index], "AM or PM")

    def tell_beside_numbers(self, role: Role, main: int, *, fewest_days: int | None) -> None:
        """A number may be only a piece of the time. A column with that many days is told of."""
        heading = self._sheet.heading(main)
        for index in self._free:
            other = self._sheet.heading(index)
            is_piece = heading.units and other.units and other.words in (heading.words, ())
            is_dated = self._is_named(_CALENDAR_HEADING, index) and not self._fits(DEADLINE, index)
            is_day = is_dated and fewest_days and len(self._distinct(index)) >= fewest_days
            if is_piece or is_day or (heading.units and self.content(index) == "half"):
                self._tell_unjoined(role, main, index)

    def require_no_clock(self, main: int) -> None:
        """``105900`` may be a clock if it stands beside a date, or below ``090000``."""
        sheet, sample = self._sheet, self.sample(main)
        if sheet.dialect.unit or sheet.heading(main).units or not all(map(_HHMMSS.match, sample)):
            return
        is_dated = any(self._is_named(_CALENDAR_HEADING, index) for index in self._free)
        if is_dated or any(text[0] == "0" for text in sample):
            cause = f"the column {sheet.label(main)} may hold times of day, such as {sample[0]}"
            advice = "give --time-format, such as %H%M%S, or --unit"
            raise sheet.table.error(f"{cause}; {advice}", flags=["time_format", "unit"])

    def require_one_unit(self, main: int, *, is_scaled: bool) -> None:
        """A column may hold each row's unit. ``is_scaled`` says that there is a slot length."""
        sheet = self._sheet
        given = sheet.dialect.unit and (parse_unit(sheet.dialect.unit),)
        applied = {unit.seconds for unit in sheet.heading(main).units or given or ()}
        for index in filter(lambda k: self._may_be_the_unit(k, main), self._free):
            cells = [parse_heading("", text).units for text in self._distinct(index)]
            lengths = {unit.seconds for units in cells for unit in units}
            if not all(cells) or lengths <= (applied or {1}) or not (is_scaled or cells[1:]):
                continue
            doubt = f"the column {sheet.label(index)} may hold the unit of {sheet.label(main)}"
            if len(lengths) > 1:
                advice = "write all the times in one unit, or give --join none"
                raise sheet.table.error(f"{doubt}, and it varies; {advice}", flags=["join"])
            if is_scaled and not applied:
                advice = "give the unit with --unit, or --join none"
                raise sheet.table.error(f"{doubt}; {advice}", flags=["unit", "join"])
            if is_scaled:
                sheet.guess(f"{doubt}, and is not applied", "join")

    def _may_be_the_unit(self, index: int, main: int) -> bool:
        """``unit`` and ``release_unit`` may. ``duration_unit`` is another column's."""
        match = _UNIT_HEADING.fullmatch("".join(self._sheet.heading(index).written))
        return match is not None and stem(self._header[main]).startswith(stem(match[1]))

    def _may_be_the_day(self, index: int) -> bool:
        heading = self._header[index]
        return not stem(heading) or _says(heading, _DATE_WORDS | {"when"})

    def _hints_at_a_zone(self, index: int) -> bool:
        if not self._is_named(_MAYBE_ZONE_HEADING, index) or not (sample := self.sample(index)):
            return False
        return "gmt" in self._header[index].lower() or any(map(_LOOSE_ZONE.fullmatch, sample))

    def _distinct(self, index: int) -> set[str]:
        return set(map(str.strip, self._sheet.cells(index, is_read=False).texts())) - {""}

    def _tell_unjoined(self, role: Role, main: int, index: int) -> None:
        sheet, flag = self._sheet, self._flag(role, [main], index)
        note = f"the column {sheet.label(index)} is not joined to {sheet.label(main)}"
        sheet.guess(f"{note}, as it would be by {flag}", "join")

    def year_month_day(self, indexes: Collection[int]) -> list[int]:
        """Three of these columns, if their headings say that they are a date's."""
        found = [
            [k for k in indexes if re.search(rf"{piece}$", parse_heading(self._header[k]).key)]
            for piece in ("year", "month", "day")
        ]
        found[2] = [k for k in found[2] if self.content(k) == "number"]
        return [k for (k,) in found] if all(len(columns) == 1 for columns in found) else []

    def _is_date(self, index: int) -> bool:
        if not (sample := self.sample(index)):
            return False
        if self.content(index) == "date":
            return True
        digits = r"\d{5}(?:\.0*)?" if self._sheet.dialect.dates == "serial" else r"(?:19|20)\d{6}"
        return says_date(self._header[index]) and re.fullmatch(digits, sample[0]) is not None

    def _tells_days(self, index: int) -> bool:
        """Whether a column that is no plain date would still put the rows on different days."""
        sample = self.sample(index)
        named = self._is_named(_CALENDAR_HEADING, index) or (
            sample and all(_YEARLESS_DAY.fullmatch(shape_of(text)) for text in sample)
        )
        is_moment = self.content(index) == "date-time"
        if not (named or is_moment):
            return False
        days = {re.sub(r"\d+:[\d:.,]+", "", text) for text in self._distinct(index)}
        tells = bool(named) and len(days) > 1
        if days and not tells:
            label = self._sheet.label(index)
            self._sheet.guess(f"the times have no date: {label} is not read", "join")
        return tells

    def share_stem(self, one: int, other: int) -> bool:
        return stem(self._header[one]) == stem(self._header[other]) != ""

    def _is_named(self, words: re.Pattern[str], index: int) -> bool:
        return words.search(" ".join(self._sheet.heading(index).written)) is not None

    def _says_time(self, index: int) -> bool:
        heading = self._header[index]
        return says_clock(heading) or parse_heading(heading).key.endswith("hour")

    def _fits(self, role: Role, index: int) -> bool:
        """Whether a heading belongs to a role, as ``Due Date`` does to the deadline."""
        return role.choose(None).rank(stem(self._header[index])) is not None

    def _flag(self, role: Role, own: Sequence[int], index: int) -> str:
        names = {k: self._header[k][:60] or str(k + 1) for k in sorted((index, *own))}
        if role.name not in ("release", "deadline"):
            return f"--join {names[index]!r}"
        return f"--{role.name} {'+'.join(names.values())!r}"

    def _doubt(self, role: Role, own: Sequence[int], found: list[int], what: str) -> InputError:
        labels = " or ".join(map(self._sheet.label, found[:3]))
        return self._sheet.table.error(
            f"the column {labels} may hold the {what} of {self._sheet.label(own[0])}; name it, "
            f"as in {self._flag(role, own, found[0])}, or give --join none",
            flags=["join"],
        )


def _content(text: str) -> Content:
    shape = shape_of(text)
    if match := match_date_time(shape):
        clock = text[match.start("hour") :] if match["hour"] else ""
        return "date" if _MIDNIGHT.fullmatch(clock) else "date-time"
    if match_time_of_day(shape):
        return "time of day"
    if is_number(shape) and not re.fullmatch(r"[+-]0\d\d\d", text):
        return "number"
    if text.lower().replace(".", "") in ("am", "pm"):
        return "half"
    if text.isalpha():
        return "zone" if len(text) > 2 and text in ABBREVIATIONS - {"WEST"} else "text"
    return "zone" if find_zone(text) else "text"
