"""Cutting text into a grid at a delimiter, with the quoting of CSV."""

import csv
import io
import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from gapsched.files.cells.buffer import Cells, Mask
from gapsched.files.source import limits
from gapsched.files.table.grid import Grid
from gapsched.files.table.layout import HEAD_ROWS
from gapsched.model import InputError

_NEWLINE, _QUOTE = b'\n"'
_LINE = re.compile(rb"[^\n]+")
QUOTED = re.compile(rb'"[^"]*(?:"|$)')


def split(name: str, data: bytes, delimiter: str, *, quoting: bool = True) -> Grid:
    """Cut text into cells. A space as the delimiter stands for any run of spaces and tabs."""
    check_size(name, data, delimiter)
    if delimiter == " ":
        data = _single_spaced(data)
    if not data.endswith(b"\n"):
        data += b"\n"
    codes = np.frombuffer(data, np.uint8)
    cuts = codes == _NEWLINE
    cuts |= codes == ord(delimiter)
    if quoting and b'"' in data:
        if (unquoted := _unquoted(codes, cuts)) is None:
            return _split_with_csv(name, data, delimiter)
        codes, cuts = unquoted
        data = codes.tobytes()
    ends = np.flatnonzero(cuts)
    starts = np.empty_like(ends)
    starts[0] = 0
    np.add(ends[:-1], 1, out=starts[1:])
    bounds = np.concatenate([[0], np.flatnonzero(codes[ends] == _NEWLINE) + 1])
    return Grid(name, Cells(data, starts, ends), bounds, delimiter)


def check_lines(name: str, data: bytes) -> int:
    """Refuse a text that has too many lines, and return their number."""
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    limits.require_at_most(name, lines, limits.MAX_ROWS, "rows")
    return lines


def check_size(name: str, data: bytes, delimiter: str) -> None:
    """The limits, by counts that take no memory."""
    if len(data) >= limits.MAX_CELLS:
        cells = check_lines(name, data) + _count_cuts(data, delimiter)
        limits.require_at_most(name, cells, limits.MAX_CELLS, "cells")
    for line in islice(_LINE.finditer(data), HEAD_ROWS):
        if line.end() - line.start() >= limits.MAX_COLUMNS:
            cuts = _count_cuts(QUOTED.sub(b"x", line[0]), delimiter)
            limits.require_at_most(name, cuts + 1, limits.MAX_COLUMNS, "columns")


def _count_cuts(data: bytes, delimiter: str) -> int:
    if delimiter != " ":
        return data.count(delimiter.encode())
    count = 0
    for start in range(0, len(data), limits.CHUNK):
        codes = np.frombuffer(data[start : start + limits.CHUNK + 1], np.uint8)
        spaces = (codes[:-1] == ord(" ")) | (codes[:-1] == ord("\t"))
        count += int(np.count_nonzero(spaces & (codes[1:] > ord(" "))))
    return count


def _unquoted(codes: NDArray[np.uint8], cuts: Mask) -> tuple[NDArray[np.uint8], Mask] | None:
    """The text without its quoting and the cuts outside quotes, if the quoting is standard."""
    quotes = codes == _QUOTE
    places = np.flatnonzero(quotes)
    opening, closing = places[::2], places[1::2]
    # The text ends in a line feed, which serves as the byte before the first one too.
    borders = cuts | quotes
    if len(places) % 2 or not (borders[opening - 1].all() and borders[closing + 1].all()):
        return None
    kept = ~quotes
    kept[opening[quotes[opening - 1]]] = True
    return codes[kept], (cuts & ~np.logical_xor.accumulate(quotes))[kept]


def _single_spaced(data: bytes) -> bytes:
    codes = np.frombuffer(b"\n" + data.replace(b"\t", b" "), np.uint8)
    space = codes == ord(" ")
    needless = space[1:] & (space[:-1] | (codes[:-1] == _NEWLINE))
    return bytes(codes[1:][~needless].data).replace(b" \n", b"\n")


def _split_with_csv(name: str, data: bytes, delimiter: str) -> Grid:
    """The slower way, for quotes amid a cell or beside spaces."""
    text = data.decode()
    if '" ' in text and delimiter != " ":
        text = re.sub(rf'" +(?=[{re.escape(delimiter)}\n])', '"', text)
    cells: list[str] = []
    lengths = []
    # Strict, or a quote that is never closed would swallow the rows below it.
    rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for row in rows:
            cells += row or [""]
            lengths.append(len(row) or 1)
    except csv.Error as error:
        raise InputError(
            f"{name}, row {len(lengths) + 1}: a quoted cell does not end properly ({error})"
        ) from None
    return Grid.of(name, Cells.of(cells), lengths, delimiter)
