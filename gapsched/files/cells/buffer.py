"""Many cells of text in one buffer, and their grouping by shape.

A cell's shape is its text with every digit turned into 0. A million numbers or date-times have a
handful of shapes, so a parser matches its grammar once per shape, and then takes the digits of
all the cells of that shape with array arithmetic.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gapsched.files.notes import Unsettled
from gapsched.model.column import Integers, integers
from gapsched.model.numbers import MAX_DIGITS, excerpt

Indexes: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

_ZEROS = bytes.maketrans(b"123456789", b"000000000")
_UINT64_DIGITS = 19
_FEW, _SHORT, _PIECE = 1000, 64, 2**14

# Not Unicode's own folding, which would turn a footnote mark or a power into one more digit.
_TO_ASCII = (
    {full_width: chr(full_width - 0xFEE0) for full_width in range(0xFF01, 0xFF5F)}
    | dict.fromkeys(map(ord, "\u00a0\u2009\u202f\u3000"), " ")
    | dict.fromkeys(map(ord, "\u200b\u200e\u200f\ufeff"), "")
    | {0x2212: "-", 0x2019: "'"}
)


class BadCell(Unsettled):
    """A bad value at an ``index`` in a column. Whoever knows the source names the place."""

    def __init__(self, cause: str, index: int = 0, *flags: str) -> None:
        super().__init__(cause, *flags)
        self.index = index


def shape_of(text: str) -> str:
    """The shape of one cell, without the spaces around it."""
    return text.translate(_TO_ASCII).strip().encode().translate(_ZEROS).decode()


@dataclass(frozen=True)
class Shape:
    """Cells that differ only in their digits. ``codes[k]`` holds the k-th byte of each."""

    text: str
    indexes: Indexes
    codes: NDArray[np.uint8]
    typed: bool

    def digits(self, *spans: tuple[int, int]) -> Integers:
        """The integer that the digits within the spans spell in each cell, 0 if there are none."""
        places = [k for span in spans for k in range(*span) if self.text[k] == "0"]
        value: Integers = self._limb(places[:_UINT64_DIGITS])
        if len(places) <= _UINT64_DIGITS and value.max() < 2**63:
            return value.view(np.int64)
        value = value.astype(object)
        for start in range(_UINT64_DIGITS, len(places), _UINT64_DIGITS):
            limb = places[start : start + _UINT64_DIGITS]
            value = value * 10 ** len(limb) + self._limb(limb).astype(object)
        return integers(value)

    def decimals(self, span: tuple[int, int]) -> tuple[int, int]:
        """A span of decimal places, less those at its end that are 0 in every cell."""
        start, end = span
        while end > start and self.codes[end - 1].max() == ord("0"):
            end -= 1
        return start, end

    def cell(self, position: int) -> str:
        return self.codes[:, position].tobytes().decode(errors="replace")

    def error(self, cause: str, *flags: str, where: Mask | None = None) -> BadCell:
        """An error about the first of these cells, or the first that ``where`` marks."""
        position = 0 if where is None else int(where.argmax())
        cell, index = excerpt(self.cell(position)), int(self.indexes[position])
        return BadCell(f"{cell} {cause}", index, *flags)

    def refuse(self, where: Mask, cause: str, *flags: str) -> None:
        if where.any():
            raise self.error(cause, *flags, where=where)

    def _limb(self, places: list[int]) -> NDArray[np.uint64]:
        value: Integers = np.zeros(len(self.indexes), np.uint64 if len(places) > 9 else np.uint32)
        for place in places:
            value *= 10
            value += self.codes[place] & 15
        return value.astype(np.uint64, copy=False)


@dataclass(frozen=True)
class Cells:
    """Cell ``k`` is the UTF-8 text ``data[starts[k]:ends[k]]``."""

    data: bytes
    starts: Indexes
    ends: Indexes
    typed: Mask | None = None
    """The cells that their source held as numbers, in which a point is surely a decimal point."""
    lost: Mask | None = None
    """The cells whose value their source has lost. Their text says how."""

    @classmethod
    def of(cls, texts: Sequence[str], typed: Mask | None = None) -> "Cells":
        joined = "".join(texts)
        parts = texts if joined.isascii() else [text.encode(errors="replace") for text in texts]
        lengths = np.fromiter(map(len, parts), np.intp, len(parts))
        ends = np.cumsum(lengths)
        return cls(joined.encode(errors="replace"), ends - lengths, ends, typed)

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, indexes: Indexes | slice) -> "Cells":
        typed, lost = (None if mask is None else mask[indexes] for mask in (self.typed, self.lost))
        return Cells(self.data, self.starts[indexes], self.ends[indexes], typed, lost)

    def emptied(self, where: Mask) -> "Cells":
        return replace(self, ends=np.where(where, self.starts, self.ends))

    def lost_at(self) -> list[int]:
        return [] if self.lost is None else np.flatnonzero(self.lost & self.filled()).tolist()

    def widened(self) -> "Cells":
        """Each cell with the delimiter that follows it."""
        return replace(self, ends=np.minimum(self.ends + 1, len(self.data)))

    def trimmed(self) -> "Cells":
        """The cells without the spaces that pad them."""
        if len(self) > _FEW and b" " not in self.data:
            return self
        starts, ends = self.starts.copy(), self.ends.copy()
        for edges, inside, step in (starts, 0, 1), (ends, -1, -1):
            padded = np.flatnonzero(self.codes(edges + inside) == ord(" "))
            for _ in range(MAX_DIGITS):
                if not len(padded := padded[starts[padded] < ends[padded]]):
                    break
                edges[padded] += step
                padded = padded[self.codes(edges[padded] + inside) == ord(" ")]
        return replace(self, starts=starts, ends=ends)

    def starting_with(self, prefix: bytes) -> Mask:
        found: Mask = self.ends - self.starts >= len(prefix)
        for offset, code in enumerate(prefix[:_SHORT]):
            if not found.any():
                break
            found &= self.codes(self.starts + offset) == code
        return found

    def codes(self, places: Indexes) -> NDArray[np.uint8]:
        """The bytes at these places in the buffer."""
        return np.frombuffer(self.data or b" ", np.uint8).take(places, mode="clip")

    def text(self, index: int) -> str:
        """One cell, without the spaces around it."""
        return self.data[self.starts[index] : self.ends[index]].decode().strip()

    def texts(self) -> list[str]:
        lengths = self.ends - self.starts
        if len(self) > _FEW and (width := int(lengths.max()) + 1) <= _SHORT:
            # One split of one string is three times as fast as a slice for each cell.
            first = self.starts.min()
            buffer = np.frombuffer(self.data[first : self.ends.max()] + bytes(width), np.uint8)
            rows = sliding_window_view(buffer, width)[self.starts - first]
            rows[np.arange(len(self)), lengths] = 0
            kept = np.arange(width, dtype=np.uint8) <= lengths.astype(np.uint8)[:, None]
            texts: list[str] = rows[kept][:-1].tobytes().decode().split("\0")
            if len(texts) == len(self):
                return texts
        spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
        return [self.data[start:end].decode() for start, end in spans]

    def filled(self) -> Mask:
        """Which cells hold more than spaces."""
        filled: Mask = self.ends > self.starts
        unsure = np.flatnonzero(filled & _may_be_space(self.codes(self.ends - 1)))
        unsure = unsure[_may_be_space(self.codes(self.starts[unsure]))]
        filled[unsure] = [bool(text.strip()) for text in self.take(unsure).texts()]
        return filled

    def shapes(self) -> Iterator[Shape]:
        """Every cell that is not blank, in groups of one shape."""
        lengths = self.ends - self.starts
        if (long := lengths > MAX_DIGITS).any():
            index = int(long.argmax())
            raise BadCell(f"{excerpt(self.text(index))} has more than {MAX_DIGITS} digits", index)
        keys = lengths.astype(np.uint16) * 2 + (False if self.typed is None else self.typed)
        buffer = np.frombuffer(self.data, np.uint8)
        for indexes in groups(keys):
            length, typed = divmod(int(keys[indexes[0]]), 2)
            if length:
                windows = sliding_window_view(buffer, length)
                codes = np.empty((length, len(indexes)), np.uint8)
                for start in range(0, len(indexes), _PIECE):  # Whole, it would be held twice.
                    piece = slice(start, start + _PIECE)
                    codes[:, piece] = windows[self.starts[indexes[piece]]].T
                yield from _shapes_of_one_length(codes, indexes, bool(typed))


def groups(*keys: NDArray[Any]) -> Iterator[Indexes]:
    """The positions at which all the keys are equal, in ascending order within a group."""
    if size := len(keys[0]):
        order = np.lexsort(keys)
        changes = np.zeros(size - 1, bool)
        for key in keys:
            ordered = key[order]
            changes |= ordered[1:] != ordered[:-1]
        for start, end in pairwise([0, *(np.flatnonzero(changes) + 1).tolist(), size]):
            yield order[start:end]


def _may_be_space(codes: NDArray[np.uint8]) -> Mask:
    return (codes <= ord(" ")) | (codes >= 128)


def _shapes_of_one_length(
    codes: NDArray[np.uint8], indexes: Indexes, typed: bool
) -> Iterator[Shape]:
    low, high = codes.min(axis=1), codes.max(axis=1)
    varying = codes[(low != high) & ((low < ord("0")) | (high > ord("9")))]
    if not len(varying):
        yield from _trimmed(codes, indexes, typed)
        return
    varying[varying - ord("0") < 10] = ord("0")
    for group in groups(*varying):
        yield from _trimmed(codes.take(group, axis=1), indexes[group], typed)


def _trimmed(codes: NDArray[np.uint8], indexes: Indexes, typed: bool) -> Iterator[Shape]:
    """The shape without its surrounding spaces, and in ASCII as far as it has an ASCII form."""
    text = codes[:, 0].tobytes()
    if not text.isascii():
        rows, place = [], 0
        for character in text.decode():
            size = len(character.encode())
            if ord(character) not in _TO_ASCII:
                rows += list(codes[place : place + size])
            elif plain := _TO_ASCII[ord(character)]:
                rows.append(np.full(len(indexes), ord(plain), np.uint8))
            place += size
        codes = np.array(rows, np.uint8).reshape(len(rows), len(indexes))
        text = codes[:, 0].tobytes()
    if content := re.search(rb"[^\s\0](?:.*[^\s\0])?", text, re.DOTALL):
        shape = content[0].translate(_ZEROS).decode("latin-1")
        yield Shape(shape, indexes, codes[slice(*content.span())], typed)
