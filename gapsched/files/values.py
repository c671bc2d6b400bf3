"""A table's columns as exact values, under the conventions that the whole table shows."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gapsched.files import dates
from gapsched.files.cells import Cells, Mask, Shape
from gapsched.files.dialect import Dialect
from gapsched.files.numerals import Piece, numbers, possible_marks
from gapsched.files.table import Table
from gapsched.model.column import MAX_DENOMINATOR_DIGITS, Column, integers
from gapsched.model.errors import CellError
from gapsched.model.numbers import excerpt

log = logging.getLogger(__name__)

Kind: TypeAlias = Literal["number", "date-time", "time of day"]

_LARGEST_DENOMINATOR: int = 10**MAX_DENOMINATOR_DIGITS
_MOST_SHAPES = 1000
_MARK_NAMES = {".": "point", ",": "comma"}

# What 1.234 and 1,234 mean when no other cell tells. Any pair that is not here is refused.
_CUSTOMARY_MARKS = {(",", "."), (";", ","), ("data", "."), (" ", ".")}


class Values(NamedTuple):
    """A column of numbers or of seconds. Its kind is ``None`` if every cell is blank."""

    column: Column
    kind: Kind | None


class Reader:
    """Reads columns. What one cell leaves open, the other cells of the ``witnesses`` may settle."""

    def __init__(self, table: Table, dialect: Dialect, witnesses: Iterable[int | None]) -> None:
        self.table = table
        self._dialect = dialect
        self._witnesses = [index for index in witnesses if index is not None]
        self._told: set[str] = set()

    def read(self, name: str, cells: Cells, *, times: bool = True) -> Values:
        """The values, or an error that names a bad cell's row."""
        try:
            return self._parse(cells, times)
        except CellError as error:
            failure = error
        # Shapes do not come in the order of their rows, so look above for an earlier fault.
        for most in 100, len(cells), len(cells):
            try:
                self._parse(cells.take(slice(min(most, failure.index))), times)
            except CellError as error:
                failure = error
        raise self.table.error(f"{name} {failure}", failure.index)

    def _parse(self, cells: Cells, times: bool) -> Values:
        kinds: dict[Kind, Shape] = {}

        def pieces() -> Iterator[Piece]:
            for shape in cells.shapes():
                kind, found = self._pieces(shape, times)
                yield from found
                if kind not in kinds or shape.indexes[0] < kinds[kind].indexes[0]:
                    kinds[kind] = shape

        column = _merge(len(cells), pieces())
        order = sorted(kinds, key=lambda kind: int(kinds[kind].indexes[0]))
        if len(order) > 1:
            raise kinds[order[1]].error(f"is a {order[1]}, but the first is a {order[0]}")
        return Values(column, order[0] if order else None)

    def _pieces(self, shape: Shape, times: bool) -> tuple[Kind, Iterable[Piece]]:
        kind: Kind
        if times and (match := dates.match_date_time(shape.text)):
            kind = "date-time"
            if "one" in match.re.groupindex and len(match["year"]) == 2:
                self._warn("the last two digits of the date are read as the year", shape)
        elif times and (match := dates.match_time_of_day(shape.text)):
            kind = "time of day"
        elif times and ":" in shape.text:
            raise shape.error("is not a number, or a date-time such as 2024-03-01 10:30:00+01:00")
        else:
            return "number", numbers(shape, self._choose_mark)
        return kind, [Piece(shape.indexes, dates.seconds(shape, match, self._choose_order))]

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
            self._warn("the point is read as decimal; if it is not, give --decimal comma", shape)
            return mark
        raise shape.error("may have decimals or thousands; give --decimal point or --decimal comma")

    def _choose_order(self, shape: Shape, where: Mask) -> str:
        if self._dialect.dates in ("dmy", "mdy"):
            return self._dialect.dates
        if len(self._orders_shown) == 1:
            return next(iter(self._orders_shown))
        cause = "the file has both orders" if self._orders_shown else "no other date tells"
        raise shape.error(
            f"may be day-month or month-day, and {cause}; give --dates dmy or --dates mdy", where
        )

    def _warn(self, assumption: str, shape: Shape) -> None:
        """Tell each assumption once, with the first cell that needed it."""
        if assumption not in self._told:
            self._told.add(assumption)
            place = self.table.origin.place(int(shape.indexes[0]))
            log.warning("%s: in %s %s", place, excerpt(shape.cell(0)), assumption)

    @cached_property
    def _marks_shown(self) -> set[str]:
        return self._shown(_marks_shown)

    @cached_property
    def _orders_shown(self) -> set[str]:
        return self._shown(dates.orders_shown)

    def _shown(self, evidence: Callable[[Shape], Iterable[str]]) -> set[str]:
        shown: set[str] = set()
        for index in self._witnesses:
            with suppress(CellError):
                for shape in islice(self.table.column(index).shapes(), _MOST_SHAPES):
                    shown.update(evidence(shape))
        return shown


def _marks_shown(shape: Shape) -> Sequence[str]:
    marks = possible_marks(shape)
    return marks if len(marks) == 1 and not shape.typed else ()


def _merge(size: int, pieces: Iterable[Piece]) -> Column:
    """One column over the least common denominator. Cells in no piece are missing."""
    parts, denominator = [], 1
    for piece in pieces:
        parts.append(piece)
        denominator = math.lcm(denominator, piece.values.denominator)
        if denominator >= _LARGEST_DENOMINATOR:
            raise CellError(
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
        numerators, denominator = (
            Column(numerators, common).floor().numerators,
            denominator // common,
        )
    return Column(integers(numerators), denominator, missing if missing.any() else None)
