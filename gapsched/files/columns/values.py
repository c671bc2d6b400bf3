"""A table's columns as exact values, under the conventions that the whole table shows."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gapsched.files.cells import date_patterns, dates
from gapsched.files.cells.buffer import BadCell, Cells, Indexes, Mask, Shape
from gapsched.files.cells.numerals import Piece, is_number, numbers, possible_marks
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.table import Table
from gapsched.model.column import MAX_DENOMINATOR_DIGITS, Column, integers
from gapsched.model.numbers import excerpt

Kind: TypeAlias = Literal["number", "date-time", "time of day", "duration"]

_LARGEST_DENOMINATOR: int = 10**MAX_DENOMINATOR_DIGITS
_MOST_SHAPES = 1000
_MARK_NAMES = {".": "point", ",": "comma"}

# What 1.234 and 1,234 mean when no other cell tells. Any pair that is not here is refused.
_CUSTOMARY_MARKS = {(",", "."), (";", ","), ("data", "."), (" ", ".")}


class Form(NamedTuple):
    """What the user or a heading says about how a column's times are written."""

    pattern: re.Pattern[str] | None = None
    """It is tried before the usual forms."""
    is_given: bool = False
    """Whether it is ``--time-format``, beside which only a date with one reading will do."""
    unclear_clocks: tuple[int, ...] = ()
    """The numbers of fields with which a clock may not start with hours."""


class Zoned(NamedTuple):
    """Cells that name their own zone. An offset is applied already, and counts as UTC."""

    indexes: Indexes
    name: str
    is_exact: bool
    """Whether a program wrote it, which does not say EST in summer and mean EDT."""


class Values(NamedTuple):
    """A column of numbers or of seconds. Its kind is ``None`` if every cell is blank."""

    column: Column
    kind: Kind | None
    zones: Sequence[Zoned] = ()


class Reader:
    """Reads columns. What one cell leaves open, the other cells of the ``witnesses`` may settle."""

    def __init__(self, table: Table, dialect: Dialect, witnesses: Iterable[int | None]) -> None:
        self.table = table
        self._dialect = dialect
        self._witnesses = [index for index in witnesses if index is not None]
        self._told: set[str] = set()

    def consult(self, index: int) -> None:
        """Let one more column settle what the others leave open."""
        if index not in self._witnesses:
            self._witnesses.append(index)
            vars(self).pop("_orders_shown", None)

    def read(self, name: str, cells: Cells, form: Form | None = None) -> Values:
        """Numbers, or with a ``form`` also times. An error names the first bad cell's row."""
        try:
            return self._parse(cells, form)
        except BadCell as error:
            failure = error
        # Shapes do not come in the order of their rows, so look above for an earlier fault.
        for most in 100, len(cells), len(cells):
            try:
                self._parse(cells.take(slice(min(most, failure.index))), form)
            except BadCell as error:
                failure = error
        raise self.table.error(f"{name} {failure}", failure.index, flags=failure.flags)

    def _parse(self, cells: Cells, form: Form | None) -> Values:
        kinds: dict[Kind, Shape] = {}
        zones: list[Zoned] = []

        def pieces() -> Iterator[Piece]:
            for shape in cells.shapes():
                kind, found = self._pieces(shape, form, zones)
                yield from found
                if kind not in kinds or shape.indexes[0] < kinds[kind].indexes[0]:
                    kinds[kind] = shape

        column = _merge(len(cells), pieces())
        order = sorted(kinds, key=lambda kind: int(kinds[kind].indexes[0]))
        if len(order) > 1:
            raise kinds[order[1]].error(f"is a {order[1]}, but the first is a {order[0]}")
        return Values(column, order[0] if order else None, zones)

    def _pieces(
        self, shape: Shape, form: Form | None, zones: list[Zoned]
    ) -> tuple[Kind, Iterable[Piece]]:
        if form is None or (match := self._match(shape, form)) is None:
            return "number", numbers(shape, self._choose_mark)
        found = dates.Fields(shape, match)
        if "zone" in found:
            zones.append(Zoned(shape.indexes, match["zone"], "weekday" in found))
        elif "sign" in found or "epoch" in found or shape.text.endswith(("0Z", "0z")):
            zones.append(Zoned(shape.indexes, "UTC", True))
        piece = Piece(shape.indexes, dates.seconds(found, self._choose_order, self._assume))
        return "date-time" if dates.is_dated(match.re) else "time of day", [piece]

    def _match(self, shape: Shape, form: Form) -> re.Match[str] | None:
        """The form of time that the cells have, or ``None`` if they should be numbers."""
        if form.pattern and (match := form.pattern.fullmatch(shape.text)):
            date_patterns.check_literals(shape, match)
            return match
        match = dates.match_date_time(shape.text)
        if form.is_given:
            # A workbook's date cells arrive as ISO text, whatever the sheet shows.
            swaps_iso = re.search("%Y.?%d", self._dialect.time_format or "")
            if match is None or not re.match("0000-00-00", shape.text) or swaps_iso:
                raise shape.error("does not fit --time-format")
            self._assume("--time-format does not fit, so it is read as ISO 8601", shape)
        elif match is None and (match := dates.match_time_of_day(shape.text)):
            if (2 if match["second"] is None else 3) in form.unclear_clocks and not match["half"]:
                raise shape.error(
                    "may not start with hours, by its heading; give --time-format, "
                    "such as %M:%S or %H:%M",
                    "time_format",
                )
        elif match is None and "0" in shape.text and not is_number(shape.text):
            raise shape.error(
                "is not a number, or a date-time such as 2024-03-01 10:30:00+01:00; "
                "describe another form with --time-format",
                "time_format",
            )
        return match

    def _choose_mark(self, shape: Shape, possible: list[str]) -> str:
        if (given := self._dialect.decimal_mark) is not None:
            if given not in possible:
                raise shape.error(f"is not a number with --decimal {_MARK_NAMES[given]}")
            return given
        if len(possible) == 1:
            return possible[0]
        if len(self._marks_shown) == 1:
            return next(iter(self._marks_shown))
        mark = "." if "." in shape.text else ","
        if not self._marks_shown and (self.table.style, mark) in _CUSTOMARY_MARKS:
            return mark
        if not self._marks_shown and mark == "." and self.table.style not in (";", "workbook"):
            assumption = "the point is read as decimal, unlike with --decimal comma"
            self._assume(assumption, shape, "decimal")
            return mark
        cause = "may have decimals or thousands; give --decimal point or --decimal comma"
        raise shape.error(cause, "decimal")

    def _choose_order(self, shape: Shape, where: Mask) -> str:
        if self._dialect.dates in ("dmy", "mdy"):
            return self._dialect.dates
        if len(self._orders_shown) == 1:
            return next(iter(self._orders_shown))
        cause = "the file has both orders" if self._orders_shown else "no other date tells"
        cause = f"may be day-month or month-day, and {cause}; give --dates dmy or --dates mdy"
        raise shape.error(cause, "dates", where=where)

    def _assume(self, assumption: str, shape: Shape, *flags: str) -> None:
        """Tell each assumption once, with the first cell that needed it."""
        if assumption not in self._told:
            self._told.add(assumption)
            place = self.table.origin.place(int(shape.indexes[0]))
            guess(f"{place}: in {excerpt(shape.cell(0))} {assumption}", *flags)

    @cached_property
    def _marks_shown(self) -> set[str]:
        return self._shown(_marks_shown)

    @cached_property
    def _orders_shown(self) -> set[str]:
        return self._shown(dates.orders_shown)

    def _shown(self, evidence: Callable[[Shape], Iterable[str]]) -> set[str]:
        shown: set[str] = set()
        for index in self._witnesses:
            with suppress(BadCell):
                for shape in islice(self.table.column(index).shapes(), _MOST_SHAPES):
                    shown.update(evidence(shape))
        return shown


def _marks_shown(shape: Shape) -> Iterable[str]:
    marks = possible_marks(shape)
    return marks if len(marks) == 1 and not shape.typed else ()


def _merge(size: int, pieces: Iterable[Piece]) -> Column:
    """One column over the least common denominator. Cells in no piece are missing."""
    parts, denominator = [], 1
    for piece in pieces:
        parts.append(piece)
        denominator = math.lcm(denominator, piece.values.denominator)
        if denominator >= _LARGEST_DENOMINATOR:
            raise BadCell(
                f"takes the column's common denominator past {MAX_DENOMINATOR_DIGITS} digits",
                int(piece.indexes[0]),
            )
    numerators, missing = np.zeros(size, np.int64), np.ones(size, bool)
    for indexes, values in parts:
        scaled = values.over(denominator)
        if scaled.dtype == object:
            numerators = numerators.astype(object, copy=False)
        numerators[indexes], missing[indexes] = scaled, False
    if math.gcd(denominator, *numerators[:100].tolist()) > 1:
        common = math.gcd(denominator, int(np.gcd.reduce(numerators)))
        numerators = Column(numerators, common).floor().numerators
        denominator //= common
    return Column(integers(numerators), denominator, missing if missing.any() else None)
