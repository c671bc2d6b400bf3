"""Time that passes, as exact seconds: ``1:30:00``, ``2-01:30:00``, ``1h 30m``, ``PT90M``."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import reduce

from gapsched.files.cells import dates
from gapsched.files.cells.buffer import Shape
from gapsched.files.cells.numerals import Piece, is_number, numbers
from gapsched.files.cells.units import LENGTHS
from gapsched.files.columns.values import Form, Kind, Reader, Zoned
from gapsched.model.column import Column

_COUNT = r"(?P<count>0+(?:[.,]0+)*)"
# A shape holds the bytes of UTF-8, so a letter beyond ASCII is several characters.
_TERM = re.compile(rf"{_COUNT} ?(?P<unit>[A-Za-z\x80-\xff]+)(?:, | )?")
_ISO_TERM = re.compile(rf"{_COUNT}(?P<unit>[WDHMS])")
_ISO = re.compile(
    r"P(?=.*0)(?:#W)?(?:#D)?(?:T(?:#H)?(?:#M)?(?:#S)?)?".replace("#", "0+(?:[.,]0+)?")
)
_CLOCK = re.compile(
    r"(?:(?P<day>0{1,9})[-.](?=00?:00:))?(?P<hour>0{1,12}):(?P<minute>00)"
    rf"(?::(?P<second>00){dates.FRACTION})?"
)
# Only seconds have a fraction, so the field before them is minutes.
_STOPWATCH = re.compile(r"(?P<minute>0{1,12}):(?P<second>00)[.,](?P<fraction>0+)")
_NO_DURATION = "is not a number, or a duration such as 1:30:00 or 90min"


class DurationReader(Reader):
    """Reads a column of numbers, or one of durations. A date is neither."""

    _has_seconds: bool | None = None
    """Whether the clocks so far surely end in seconds."""

    def _pieces(
        self, shape: Shape, form: Form | None, zones: list[Zoned]
    ) -> tuple[Kind, Iterable[Piece]]:
        form = form or Form()
        laid_out = form.pattern and form.pattern.fullmatch(shape.text)
        if laid_out and not dates.is_dated(laid_out.re):
            terms = [self._clock(shape, laid_out)]
        elif is_number(shape.text):
            return "number", numbers(shape, self._choose_mark)
        elif _ISO.fullmatch(shape.text):
            terms = [self._term(shape, term) for term in _ISO_TERM.finditer(shape.text)]
        else:
            terms = list(self._terms(shape, form))
        return "duration", [Piece(shape.indexes, reduce(Column.plus, terms))]

    def _terms(self, shape: Shape, form: Form) -> Iterator[Column]:
        """Counts of units, and then perhaps a clock, as in ``2 days 01:30:00``."""
        place = 0
        while term := _TERM.match(shape.text, place):
            yield self._term(shape, term)
            place = term.end()
        if place == len(shape.text):
            return
        clock = _CLOCK.fullmatch(shape.text, place)
        if clock is None and (form.pattern or not (clock := _STOPWATCH.fullmatch(shape.text))):
            raise shape.error(_NO_DURATION)
        if (2 if clock["second"] is None else 3) in form.unclear_clocks:
            raise shape.error(
                "may not start with hours, by its heading; state (mm:ss) or (hh:mm) there"
            )
        has_seconds = clock["second"] is not None
        if self._has_seconds not in (None, has_seconds):
            # Beside 1:05:30, squeue and ps mean minutes by 5:30, and a spreadsheet means hours.
            raise shape.error("and another cell differ in their fields; write all as hh:mm:ss")
        self._has_seconds = has_seconds
        if not has_seconds:
            self._assume("the first field is read as hours; if not, head the column (mm:ss)", shape)
        yield self._clock(shape, clock)

    def _term(self, shape: Shape, term: re.Match[str]) -> Column:
        name = term["unit"].encode("latin-1").decode(errors="replace")
        seconds = LENGTHS.get(unicodedata.normalize("NFKC", name).lower())
        if seconds is None or not is_number(term["count"]):
            raise shape.error(_NO_DURATION)
        count = Shape(term["count"], shape.indexes, shape.codes[slice(*term.span("count"))], False)
        (piece,) = numbers(count, self._choose_mark)
        return piece.values.scaled(seconds)

    def _clock(self, shape: Shape, match: re.Match[str]) -> Column:
        return dates.seconds(dates.Fields(shape, match), self._choose_order, self._assume)
