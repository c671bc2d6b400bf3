"""CSV and its kin: finding the delimiter, and cutting the text into a grid."""

import csv
import io
import logging
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from gapsched.files import limits
from gapsched.files.cells import Cells, Mask, shape_of
from gapsched.files.dialect import Dialect
from gapsched.files.headings import Role
from gapsched.files.numerals import is_number
from gapsched.files.table import HEAD_ROWS, Grid, Table, find_header, is_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

log = logging.getLogger(__name__)

ONE_COLUMN = "\x1f"
"""Stands for the delimiter of a file that has none."""

_USUAL = (",", ";", "\t", "|")
_SAMPLE = 2**17
_DECLARED = re.compile(rb'"?sep=([\t -/:-@|])"?[ \t]*(?=\n)', re.IGNORECASE)
_NEWLINE, _QUOTE = b'\n"'


def read_delimited(name: str, data: bytes, dialect: Dialect, roles: Sequence[Role]) -> Table:
    """The table in UTF-8 text whose lines end in line feeds."""
    delimiter = dialect.separator
    if declared := _DECLARED.match(data):
        delimiter, data = delimiter or declared[1].decode().strip('"'), data[declared.end() :]
    delimiter = delimiter or _delimiter(name, data, dialect, roles)
    # In a single column, writers quote an empty cell to tell it from an empty row.
    if delimiter == ONE_COLUMN and (place := data.find(b'\n""\n')) >= 0:
        row = data.count(b"\n", 0, place) + 2
        raise InputError(f"{name}, row {row}: the {roles[0].name} is an empty cell")
    return split(name, data, delimiter).table(roles)


def split(name: str, data: bytes, delimiter: str) -> Grid:
    """Cut text into cells. A space as the delimiter stands for any run of spaces and tabs."""
    if delimiter == " ":
        data = _single_spaced(data)
    if not data.endswith(b"\n"):
        data += b"\n"
    codes = np.frombuffer(data, np.uint8)
    cuts = codes == _NEWLINE
    limits.require_at_most(name, int(np.count_nonzero(cuts)), limits.MAX_ROWS, "rows")
    cuts |= codes == ord(delimiter)
    limits.require_at_most(name, int(np.count_nonzero(cuts)), limits.MAX_CELLS, "cells")
    if b'"' in data:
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


def _delimiter(name: str, data: bytes, dialect: Dialect, roles: Sequence[Role]) -> str:
    """The delimiter that reveals the best header, or else the one that most rows agree on."""
    sample = data.lstrip(b" \n")[:_SAMPLE].decode(errors="ignore")
    heads = {mark: _head(sample, mark) for mark in (ONE_COLUMN, *_USUAL, " ")}
    headers = {mark: found for mark in heads if (found := find_header(heads[mark], roles))}
    named = [mark for mark, header in headers.items() if header.has_first_role]
    # Any title splits at its spaces into words that may look like headings.
    if named := [mark for mark in named if mark != " "] or named:
        # Headings match without their punctuation, so ",release" fits as one cell and as two.
        best = max(named, key=lambda mark: (headers[mark][:3], len(heads[mark][headers[mark].row])))
        if best == ONE_COLUMN and dialect.decimal is None and re.search(r"\d,\d", sample):
            log.warning("%s has one heading, so its commas are read as part of numbers", name)
        return best
    lines = [row[0] for row in heads[ONE_COLUMN] if row[0] and not row[0].startswith("# ")]
    if lines and is_value(lines[0]) and not _may_be_cells(name, lines, dialect):
        return ONE_COLUMN
    widths = {mark: _usual_width(heads[mark]) for mark in heads}
    return next((mark for mark in ("\t", ";", "|", ",", " ") if widths[mark] > 1), ONE_COLUMN)


def _may_be_cells(name: str, lines: list[str], dialect: Dialect) -> bool:
    """Whether lines that start with a number such as ``1,5`` or ``1 200`` hold several cells."""
    if not is_number(shape_of(lines[0])) or dialect.decimal is not None:
        return False
    if all("," in line for line in lines) and all(map(is_value, lines)):
        raise InputError(
            f"{name}: {excerpt(lines[0])} could be one number or two cells; add a header row, "
            "or give --decimal comma or --delimiter comma"
        )
    return any(all(mark in line for line in lines) for mark in ", ")


def _head(sample: str, delimiter: str) -> list[list[str]]:
    rows = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        for row in islice(filter(any, reader), HEAD_ROWS):
            rows.append([cell.strip() for cell in row])
    return rows


def _usual_width(rows: list[list[str]]) -> int:
    return Counter(map(len, rows[::-1])).most_common(1)[0][0] if rows else 0
