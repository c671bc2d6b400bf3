"""The cells of one worksheet, from its XML.

The libraries either fill the rectangle up to the farthest cell, or give a formula or its value but
not both. Here only a filled cell takes room.
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from gapsched.files.cells.buffer import Cells
from gapsched.files.formats.xlsx import serials
from gapsched.files.formats.xlsx.package import Package, rich_text, unescaped
from gapsched.files.formats.xlsx.serials import Format, Lost, Shown
from gapsched.files.source import limits
from gapsched.files.table.grid import Grid
from gapsched.files.table.table import is_value

TRUE = ("1", "true")

_EXACT_FLOATS = 2**53
_MAY_BE_DAYS = re.compile(r"-?\d{1,3}\.\d+(e-\d+)?")


class Book:
    """What the sheets of a workbook share."""

    def __init__(self, package: Package) -> None:
        found = package.elements(package.workbook, "workbookPr", "calcPr")
        self.settings = {key: value for element in found for key, value in element.items()}
        self.shift = 1462 if self.settings.get("date1904") in TRUE else 0  # In days, from 1900.
        self.strings = list(map(rich_text, package.shared("sharedStrings", "si")))
        self.formats = _formats(package)


@dataclass
class Worksheet:
    """The filled cells in reading order, and the rows that need a word."""

    name: str
    hidden_rows: list[int] = field(default_factory=list)
    merged_rows: list[int] = field(default_factory=list)
    """The second row of each cell that spans several."""
    may_be_days: set[int] = field(default_factory=set)
    has_unsaved: bool = False
    formulas: int = 0
    zeros: int = 0
    """The formulas whose saved value is 0."""
    texts: list[str] = field(default_factory=list)
    _units: dict[int, str] = field(default_factory=dict)
    _typed: bytearray = field(default_factory=bytearray)
    _rows: "array[int]" = field(default_factory=lambda: array("q"))
    _columns: "array[int]" = field(default_factory=lambda: array("q"))

    def read(self, elements: Iterable[Element], book: Book) -> None:
        number = 0
        for element in elements:
            if element.tag.endswith("row"):
                number = int(element.get("r") or number + 1)
                if element.get("hidden") in TRUE:
                    self.hidden_rows.append(number)
                self._read_row(element, number, book)
            elif len(ends := set(map(int, re.findall(r"\d+", element.get("ref", ""))))) > 1:
                self.merged_rows.append(min(ends) + 1)

    def _read_row(self, row: Element, number: int, book: Book) -> None:
        (cell_tag, value_tag, formula_tag, string_tag), column = _tags(row.tag), -1
        for cell in row.findall(cell_tag):
            reference, kind = cell.get("r"), cell.get("t", "n")
            column = _column(reference.rstrip("0123456789")) if reference else column + 1
            saved = cell.findtext(value_tag)
            shown, unit = book.formats.get(cell.get("s", "0"), ("number", ""))
            has_more = saved is None or len(cell) > 1  # It spares most cells a search.
            if is_formula := has_more and cell.find(formula_tag) is not None:
                self.formulas += 1
                self.zeros += saved == "0"
                if not saved and (saved is None or kind != "str") and kind != "inlineStr":
                    saved, kind, self.has_unsaved = Lost("formula with no saved value"), "e", True
            if kind == "inlineStr":
                text = "".join(map(rich_text, cell.findall(string_tag)))
            elif not saved:
                continue
            elif kind == "s":
                text = book.strings[abs(int(saved))]
            elif kind == "d":
                text = serials.iso_text(saved) if "." in saved or "P" in saved else saved
            elif kind == "e":  # An error, such as #N/A.
                text = saved
            elif kind != "n":
                text = str(saved in TRUE) if kind == "b" else unescaped(saved)
            elif shown == "number" and len(saved) < 16 and saved.isdigit() and saved[0] != "0":
                text = saved
            else:
                text = _number(saved, shown, book.shift, is_formula)
                if shown == "whole number" and _MAY_BE_DAYS.fullmatch(text):
                    self.may_be_days.add(column)
            if text and not text.isspace():
                if unit and kind in ("n", "d"):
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
        cells = Cells.of(self.texts, np.array(self._typed, bool))
        if Lost in map(type, self.texts):
            cells = replace(cells, lost=np.array([type(text) is Lost for text in self.texts]))
        return Grid.of_lines(self.name, cells.take(order), rows, "workbook", columns)


def _formats(package: Package) -> dict[str, Format]:
    """The number format of each style, by its index."""
    lists = {e.tag.rpartition("}")[2]: e for e in package.shared("styles", "numFmts", "cellXfs")}
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in lists.get("numFmts", ())}
    # A style that needs an extension comes with a fallback that does not.
    styles = ([style, *style.findall("{*}Fallback/*")][-1] for style in lists.get("cellXfs", ()))
    numbers = [style.get("numFmtId", "0") for style in styles]
    formats = {n: serials.parse_format(int(n), codes.get(n)) for n in set(numbers)}
    return {str(index): formats[number] for index, number in enumerate(numbers)}


def _number(saved: str, shown: Shown, shift: int, is_formula: bool) -> str:
    try:
        number = float(saved)
    except ValueError:
        return saved
    if shown not in ("number", "whole number"):
        return serials.serial_text(number, shown, shift)
    # A workbook's numbers are floats, so a long one may no longer be what was typed.
    if not abs(number) < _EXACT_FLOATS:
        return Lost(f"{number:.3g} (rounded; store it as text)")
    if number.is_integer():
        return str(int(number))
    # A sheet shows 15 digits, and the rest is noise. But programs store epoch microseconds in 16.
    return f"{number:.15g}" if is_formula or number < 1e9 else f"{number:.16g}"


@cache
def _tags(row: str) -> list[str]:
    """Those of a cell and of its parts, in the row's namespace."""
    return [row.removesuffix("row") + name for name in ("c", "v", "f", "is")]


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"no column is called {letters}")
    return sum((ord(letter) & 31) * 26**place for place, letter in enumerate(letters[::-1])) - 1
