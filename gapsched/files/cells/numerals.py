"""Numbers as people write them: ``3.0``, ``1e3``, ``7/2``, ``12,5``, ``1.234,5``, ``1 234``."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from gapsched.files.cells.buffer import Indexes, Shape, groups
from gapsched.model.column import MAX_DENOMINATOR_DIGITS, MAX_VALUE_DIGITS, Column, affine


def _grammar(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"0{{1,3}}(?P<group>[{grouping} '])000(?:(?P=group)000)*|0*"
    return re.compile(
        rf"[+-]?(?=[{mark}]?0)(?P<whole>{whole})(?:[{mark}](?P<decimals>0*))?"
        r"(?:[eE](?P<exponent>[+-]?0+))?"
    )


_BY_DECIMAL_MARK = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_RATIO = re.compile(r"[+-]?(?P<top>0+) ?/ ?(?P<bottom>0+)")


class Piece(NamedTuple):
    """The values of some of a column's cells."""

    indexes: Indexes
    values: Column


def is_number(shape: str) -> bool:
    return any(grammar.fullmatch(shape) for grammar in (*_BY_DECIMAL_MARK.values(), _RATIO))


def possible_marks(shape: Shape) -> dict[str, re.Match[str]]:
    """The decimal marks under which these cells are numbers. ``1,234`` has both, ``1,5`` one."""
    return {
        mark: match
        for mark in ("." if shape.typed else ".,")
        if (match := _BY_DECIMAL_MARK[mark].fullmatch(shape.text)) and not _misgrouped(shape, match)
    }


def _misgrouped(shape: Shape, match: re.Match[str]) -> bool:
    """Nobody groups thousands after a leading zero, or before an exponent."""
    leading = shape.codes[match.start("whole")]
    return bool(match["group"] and (match["exponent"] or leading.min() == ord("0")))


def numbers(shape: Shape, choose_mark: Callable[[Shape, list[str]], str]) -> Iterator[Piece]:
    """The exact values. ``choose_mark`` picks among the possible decimal marks, if it matters."""
    sign = -1 if shape.text.startswith("-") else 1
    if match := _RATIO.fullmatch(shape.text):
        top, bottom = shape.digits(match.span("top")), shape.digits(match.span("bottom"))
        shape.refuse(bottom == 0, "is not a number")
        _refuse_long(shape, match.end("top"))
        for group in groups(bottom):
            values = Column(affine(top[group], sign), int(bottom[group[0]]))
            yield Piece(shape.indexes[group], values)
        return
    if not (marks := possible_marks(shape)):
        raise shape.error("is not a number")
    matters = not shape.typed and ("." in shape.text or "," in shape.text)
    match = marks[choose_mark(shape, list(marks)) if matters else next(iter(marks))]
    start, end = shape.decimals(match.span("decimals"))
    size = match["whole"].count("0")
    _refuse_long(shape, size)
    digits = shape.digits(match.span("whole"), (start, end))
    values = Column(affine(digits, sign), 10 ** (end - start))
    if match["exponent"] is None:
        yield Piece(shape.indexes, values)
        return
    powers = shape.digits(match.span("exponent"))
    shrinks = match["exponent"].startswith("-")
    most = MAX_DENOMINATOR_DIGITS if shrinks else MAX_VALUE_DIGITS
    shape.refuse(powers > most - size, f"has more than {most} digits")
    for group in groups(powers.astype(np.int16)):
        part, scale = values.take(group), 10 ** int(powers[group[0]])
        part = Column(part.numerators, part.denominator * scale) if shrinks else part.scaled(scale)
        yield Piece(shape.indexes[group], part)


def _refuse_long(shape: Shape, digits: int) -> None:
    if digits > MAX_VALUE_DIGITS:
        raise shape.error(f"has more than {MAX_VALUE_DIGITS} digits")
