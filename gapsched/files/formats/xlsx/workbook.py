"""Excel workbooks: choosing the sheet, and telling what its cells do not show."""

import zipfile
import zlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import ParseError

import numpy as np

from gapsched.files.formats.xlsx.package import Package, Tab
from gapsched.files.formats.xlsx.worksheet import TRUE, Book, Worksheet
from gapsched.files.notes import guess
from gapsched.files.table.grid import Grid
from gapsched.files.table.layout import HEAD_ROWS, Header, find_header, table_in
from gapsched.files.table.ledger import DOUBT, REMARK, Omission, places
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table, is_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ParseError, LookupError, ValueError, OverflowError),
)


class _Page(NamedTuple):
    """A sheet that is not empty, and how well it fits."""

    tab: Tab
    sheet: Worksheet
    grid: Grid
    header: Header | None
    has_values: bool
    fits: bool


def read_workbook(name: str, data: bytes, sheet: str | int | None, roles: Sequence[Role]) -> Table:
    """The table on the given sheet, or on the only visible sheet that has one."""
    try:
        package = Package(name, data)
        tabs = _tabs(name, list(package.tabs()), sheet)
        for tab in tabs:
            package.check_sheet(tab.part)
        book = Book(package)
        pages = [page for tab in tabs if (page := _page(name, package, book, tab, roles))]
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{name}: not a readable xlsx workbook ({excerpt(error, 80)})") from None
    chosen = _choose(name, pages, roles)
    table = table_in(chosen.grid, roles)
    _note_rows(table, chosen.sheet.hidden_rows, "is hidden or filtered out, and is read")
    _note_rows(table, chosen.sheet.merged_rows, "has a cell merged from above, read as empty")
    _note_formulas(chosen.sheet, book.settings)
    table = table.omitting(*(_unread(page) for page in pages if page is not chosen))
    return replace(_with_formats(table, chosen.sheet), serial_shift=book.shift)


def _with_formats(table: Table, sheet: Worksheet) -> Table:
    """The table with what the number formats say of its columns, such as a unit."""
    printed, days = sheet.units(np.asarray(table.origin.rows).tolist()), sheet.may_be_days
    if len(table.header) == 1:  # A bare column may stand anywhere on its sheet.
        printed, days = {0: printed[min(printed)]} if printed else {}, {0} if days else set()
    units = [*table.units, *[""] * len(table.header)][: len(table.header)]
    for index in printed.keys() & range(len(units)):
        units[index] = ", ".join(
            filter(None, [units[index].strip("()[] "), *sorted(printed[index])])
        )
    mixed = {index: max(shown) for index, shown in printed.items() if "" in shown}
    return replace(table, units=units, may_be_days=days, partial_units=mixed)


def _tabs(name: str, tabs: list[Tab], wanted: str | int | None) -> list[Tab]:
    if wanted is None:
        return tabs
    known = {str(k): tab for k, tab in enumerate(tabs, 1)}
    known |= {tab.title.strip().casefold(): tab for tab in tabs}
    if (tab := known.get(str(wanted).strip().casefold())) is None:
        raise InputError(f"{name}: no sheet {excerpt(wanted)}; found {_listed(tabs)}")
    return [tab._replace(visible=True)]


def _page(name: str, package: Package, book: Book, tab: Tab, roles: Sequence[Role]) -> _Page | None:
    sheet = Worksheet(f"{name}, sheet {excerpt(tab.title)}")
    sheet.read(package.elements(tab.part, "row", "mergeCell"), book)
    if not sheet.texts:
        return None
    grid = sheet.grid()
    rows = grid.used_rows()[:HEAD_ROWS]
    head, fits = list(map(grid.row, rows)), False
    if header := find_header(head, roles):
        times = map(grid.columns(rows[header.row + 1 :]), roles[0].candidates(head[header.row]))
        fits = any(cells.lost_at() or any(map(is_value, cells.texts())) for cells in times)
    has_values = any(is_value(cell) for row in head for cell in row if cell)
    return _Page(tab, sheet, grid, header, has_values, fits)


def _choose(name: str, pages: list[_Page], roles: Sequence[Role]) -> _Page:
    visible = [page for page in pages if page.tab.visible]
    fitting = [page for page in visible if page.fits]
    if len(fitting) > 1:
        titles = _listed([page.tab for page in fitting])
        raise InputError(f"{name}: the sheets {titles} all fit; choose one with --sheet")
    if not pages:
        raise InputError(f"{name}: every sheet is empty")
    for likely in fitting, visible, [page for page in visible if page.header]:
        if len(likely) == 1:
            return likely[0]
    raise InputError(
        f"{name}: no visible sheet has a {roles[0].name} column with values; "
        f"choose among {_listed([page.tab for page in pages])} with --sheet"
    )


def _unread(page: _Page) -> Omission:
    why = "" if page.tab.visible else "hidden and "
    note = f"{page.sheet.name} is {why}not read"
    gravity = DOUBT if page.has_values or page.fits else REMARK
    return Omission(note, gravity, lambda: [[f"sheet {excerpt(page.tab.title)}"]], ["sheet"])


def _note_rows(table: Table, rows: list[int], what: str) -> None:
    if len(found := np.flatnonzero(np.isin(np.asarray(table.origin.rows), rows))):
        guess(f"{places(table.origin, found)} {what}")


def _note_formulas(sheet: Worksheet, settings: dict[str, str]) -> None:
    """A program that writes formulas cannot compute them. It saves nothing, or 0."""
    is_saved = all(settings.get(key, "1") in TRUE for key in ("calcCompleted", "calcOnSave"))
    pending = settings.get("fullCalcOnLoad") in TRUE or not is_saved
    if sheet.has_unsaved:
        guess(f"{sheet.name} has formulas with no saved value; {_RECALCULATE}")
    elif sheet.formulas and (pending or sheet.zeros == sheet.formulas):
        cause = "was never calculated" if pending else "has 0 saved for every formula"
        guess(f"{sheet.name} {cause}, so its values may be wrong; {_RECALCULATE}")


def _listed(tabs: list[Tab]) -> str:
    return ", ".join(excerpt(tab.title) for tab in tabs[:10])
