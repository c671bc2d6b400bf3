"""The size and depth of JSON from its punctuation alone, so that limits hold before parsing."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gapsched.files.source import limits

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{},:'))
_BACKSLASHES = re.compile(rb"\\*.?", re.DOTALL)
_CONTAINER = re.compile(rb"\s*[\[{]")
# As pandas writes a frame by default: an object of columns, each an object by row number.
_COLUMNS_FIRST = re.compile(rb'\s*\{\s*"[^"]{0,200}"\s*:\s*\{\s*"0"\s*:')
_KEY, _NESTED = re.compile(rb'[{,]\s*+"([^"\\]*+)"\s*+:'), re.compile(rb'"\s*+:\s*+[\[{]')
_LIST, _OBJECT, _COMMA, _COLON, _QUOTE = b'[{,:"'


def check_outline(name: str, data: bytes, *, tabular: bool) -> int:
    """Refuse what is past the limits, and return the number of keys in all the objects."""
    keys = values = containers = documents = depth = 0
    last, levels = _COMMA, [_Level() for _ in range(limits.MAX_NESTING)]
    lines = data.count(b"}\n{") + 1 if _CONTAINER.match(data) else data.count(b"\n")
    limits.require_at_most(name, lines, limits.MAX_ROWS, "rows")
    if tabular and not _NESTED.search(head := data[: limits.CHUNK]):
        # Flat records may each bring keys of their own, and every key is a column.
        limits.require_at_most(name, len(set(_KEY.findall(head))), limits.MAX_COLUMNS, "columns")
    for marks in _punctuation(data):
        before, last = np.append(np.uint8(last), marks[:-1]), marks[-1]
        kept = marks != _COLON
        marks, members = marks[kept], before[kept] == _COLON
        opens, commas = (marks == _LIST) | (marks == _OBJECT), marks == _COMMA
        depths = depth + np.cumsum(2 * opens.view(np.int8) + commas - 1, dtype=np.int32)
        depth, deepest = int(depths[-1]) if len(marks) else depth, int(depths.max(initial=0))
        keys += len(kept) - len(marks)
        values += len(marks)
        containers += int(np.count_nonzero(opens))
        documents += int(np.count_nonzero(opens & (depths == 1)))
        limits.require_at_most(name, deepest, limits.MAX_NESTING, "levels of nesting")
        limits.require_at_most(name, documents, limits.MAX_ROWS, "rows")
        for number, level in enumerate(levels[: deepest * tabular], 1):
            here = (depths == number) & (opens | commas)
            nested = opens & members & (marks == _LIST) & (depths == number + 1)
            here |= nested
            level.add(marks[here], members[here], nested[here])
            is_row = number > 1 or documents > 1 or _COLUMNS_FIRST.match(data)
            columns = max(level.most_lists, level.longest_item if is_row else 0)
            limits.require_table(name, level.longest, columns, 0)
        limits.require_at_most(name, values, limits.MAX_CELLS, "values")
        limits.require_at_most(name, containers, 2 * limits.MAX_ROWS, "lists and objects")
    return keys


def _punctuation(data: bytes) -> Iterator[NDArray[np.uint8]]:
    """The brackets, commas and colons outside strings, a piece at a time."""
    start, in_string = 0, False
    while start < len(data):
        escape = _BACKSLASHES.match(data, min(start + limits.CHUNK, len(data)) - 1)
        assert escape is not None
        piece, start = data[start : escape.end()], escape.end()
        if b"\\" in piece:
            piece = piece.replace(b"\\\\", b"").replace(b'\\"', b"")
        codes = np.frombuffer(piece.translate(None, _NOT_STRUCTURE), np.uint8)
        quotes = codes == _QUOTE
        inside = np.logical_xor.accumulate(quotes) ^ in_string
        in_string = bool(inside[-1]) if len(inside) else in_string
        if len(marks := codes[~(inside | quotes)]):
            yield marks


@dataclass
class _Level:
    """The sizes of the lists and objects at one depth."""

    longest: int = 0
    longest_item: int = 0
    """Among those that are no object's member. Such a one is a row, and its length its columns."""
    most_lists: int = 0
    """The most lists that one object has. They are columns too."""
    _open: tuple[int, int, bool] = (0, 0, False)
    """The commas and the lists of the last one so far, and whether it is a member."""

    def add(
        self, marks: NDArray[np.uint8], members: NDArray[np.bool_], lists: NDArray[np.bool_]
    ) -> None:
        """Take in the next opening brackets, their commas, and their members that are lists."""
        is_comma = marks == _COMMA
        opens = ~(is_comma | lists)
        owners = np.cumsum(opens)
        size = int(np.count_nonzero(opens)) + 1
        commas, inner = (np.bincount(owners[mask], minlength=size) for mask in (is_comma, lists))
        commas[0] += self._open[0]
        inner[0] += self._open[1]
        is_member = np.append(self._open[2], members[opens])
        self._open = commas[-1], inner[-1], is_member[-1]
        self.longest = max(self.longest, commas.max() + 1)
        self.longest_item = max(self.longest_item, commas[~is_member].max(initial=0) + 1)
        self.most_lists = max(self.most_lists, inner.max())
