"""The cells of one worksheet, from its XML.

The libraries either fill the rectangle up to the farthest cell, or give a formula or its value but
not both. Here only a filled cell takes room.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from gapsched.files.cells.buffer import Cells
from gapsched.files.cells.scalars import text_of
from gapsched.files.formats.xlsx.serials import Shown, serial_text
from gapsched.files.source import limits
from gapsched.files.table.grid import Grid
from gapsched.files.table.table import is_value

UNSAVED = "formula with no saved value"
"""The text of such a cell, which is therefore refused wherever it is used."""

_EXACT_FLOATS = 2**53
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


@dataclass(frozen=True)
class Book:
    """What the sheets of a workbook share."""

    strings: Sequence[str]
    styles: dict[str, Shown]
    """The styles that show a number as a time, by their index."""
    units: dict[str, str]
    """The styles that print a unit or a zone, by their index."""
    shift: int


@dataclass
class Worksheet:
    """The filled cells in reading order, and the rows that need a word."""

    name: str
    hidden_rows: list[int] = field(default_factory=list)
    formulas: int = 0
    zeros: int = 0
    """The formulas whose saved value is 0."""
    texts: list[str] = field(default_factory=list)
    _units: dict[int, str] = field(default_factory=dict)
    _typed: bytearray = field(default_factory=bytearray)
    _rows: "array[int]" = field(default_factory=lambda: array("q"))
    _columns: "array[int]" = field(default_factory=lambda: array("q"))

    def read(self, rows: Iterable[Element], book: Book) -> None:
        number = 0
        for row in rows:
            number = int(row.get("r") or number + 1)
            if row.get("hidden") in ("1", "true"):
                self.hidden_rows.append(number)
            self._read_row(row, number, book)

    def _read_row(self, row: Element, number: int, book: Book) -> None:
        space = row.tag.removesuffix("row")
        value_tag, formula_tag, column = f"{space}v", f"{space}f", -1
        for cell in row.findall(f"{space}c"):
            reference, kind = cell.get("r"), cell.get("t", "n")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            saved = cell.findtext(value_tag)
            if cell.find(formula_tag) is not None:
                self.formulas += 1
                self.zeros += saved == "0"
                if not saved and (saved is None or kind != "str") and kind != "inlineStr":
                    saved, kind = UNSAVED, "str"
            if kind == "inlineStr":
                text = "".join(map(rich_text, cell.findall(f"{space}is")))
            elif not saved:
                continue
            else:
                text = _text(saved, kind, book.styles.get(cell.get("s", "0")), book)
            if text and not text.isspace():
                if book.units and kind == "n" and (unit := book.units.get(cell.get("s", "0"))):
                    self._units[len(self.texts)] = unit
                self.texts.append(text)
                self._typed.append(kind == "n")
                self._rows.append(number)
                self._columns.append(column)

    def units(self, rows: Sequence[int]) -> dict[int, set[str]]:
        """The units that each column's cells print in these rows, with "" for none."""
        found: dict[int, set[str]] = defaultdict(set)
        if self._units:
            for cell in np.flatnonzero(np.isin(self._rows, rows)).tolist():
                if self._typed[cell] or is_value(self.texts[cell]):
                    found[self._columns[cell]].add(self._units.get(cell, ""))
        return {column: units for column, units in found.items() if any(units)}

    def grid(self) -> Grid:
        # One shared string may stand in any number of cells.
        limits.require_at_most(self.name, sum(map(len, self.texts)), limits.MAX_BYTES, "bytes")
        rows, columns = np.array(self._rows, np.intp), np.array(self._columns, np.intp)
        limits.require_at_most(self.name, columns.max() + 1, limits.MAX_COLUMNS, "columns")
        order: Any = np.lexsort((columns, rows))
        rows, columns = rows[order], columns[order]
        if rows[0] < 1 or ((np.diff(rows) == 0) & (np.diff(columns) == 0)).any():
            raise ValueError("two cells have one place")
        cells = Cells.of(self.texts, np.array(self._typed, bool)).take(order)
        return Grid.of_lines(self.name, cells, rows, "workbook", columns)


def _text(saved: str, kind: str, shown: Shown | None, book: Book) -> str:
    if kind == "s":
        return book.strings[abs(int(saved))]
    if kind == "b":
        return str(saved not in ("0", "false"))
    if kind != "n":
        return _unescaped(saved)
    if shown is None and len(saved) < 16 and saved.isdigit() and saved[0] != "0":
        return saved
    try:
        number = float(saved)
    except ValueError:
        return saved
    if shown is not None:
        return serial_text(number, shown, book.shift)
    # A workbook's numbers are floats, so a long one may no longer be what was typed.
    if not abs(number) < _EXACT_FLOATS:
        return f"{number:.3g} (rounded; store it as text)"
    return text_of(number)


def rich_text(string: Element) -> str:
    """The text of a string in all its runs, without the guides to its pronunciation."""
    space = string.tag[: string.tag.rfind("}") + 1]
    parts = [string, *string.findall(f"{space}r")]
    return _unescaped("".join([part.findtext(f"{space}t") or "" for part in parts]))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"no column is called {letters}")
    return sum((ord(letter) & 31) * 26**place for place, letter in enumerate(letters[::-1])) - 1
