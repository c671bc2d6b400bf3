"""Excel workbooks: choosing the sheet, and telling what its cells do not show."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from gapsched.files.formats.xlsx.package import WORKBOOK, Package, local_name
from gapsched.files.formats.xlsx.serials import SHIFT_1904, Shown, shown_as, unit_shown
from gapsched.files.formats.xlsx.worksheet import UNSAVED, Book, Worksheet, rich_text
from gapsched.files.notes import guess
from gapsched.files.table.grid import Grid
from gapsched.files.table.layout import HEAD_ROWS, Header, find_header, table_in
from gapsched.files.table.ledger import DOUBT, REMARK, Omission, places
from gapsched.files.table.roles import Role
from gapsched.files.table.table import PARTLY, Table, is_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_TRUE = ("1", "true")
_SETTINGS = ("workbookPr", "calcPr")
_RECALCULATE = "open the workbook in a spreadsheet, recalculate it and save it"
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError),
    *(ParseError, LookupError, ValueError, OverflowError),
)


class _Tab(NamedTuple):
    title: str
    part: str
    visible: bool


class _Page(NamedTuple):
    """A sheet that is not empty, and how well it fits."""

    tab: _Tab
    sheet: Worksheet
    grid: Grid
    header: Header | None
    has_values: bool
    fits: bool


def read_workbook(name: str, data: bytes, sheet: str | int | None, roles: Sequence[Role]) -> Table:
    """The table on the given sheet, or on the only visible sheet that has one."""
    try:
        package = Package(name, data)
        settings = {local_name(e.tag): e.attrib for e in package.elements(WORKBOOK, *_SETTINGS)}
        is_1904 = settings.get("workbookPr", {}).get("date1904") in _TRUE
        tabs = _tabs(name, package, sheet)
        for tab in tabs:
            package.check_sheet(tab.part)
        book = Book(_strings(package), *_styles(package), SHIFT_1904 * is_1904)
        pages = [page for tab in tabs if (page := _page(name, package, book, tab, roles))]
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{name}: not a readable xlsx workbook ({excerpt(error, 80)})") from None
    chosen = _choose(name, pages, roles)
    table = table_in(chosen.grid, roles)
    _note_hidden_rows(table, chosen.sheet)
    _note_formulas(chosen.sheet, settings.get("calcPr", {}))
    others = [_unread(page) for page in pages if page is not chosen]
    units = _units(table, chosen.sheet, roles)
    return replace(table, units=units, serial_shift=book.shift).omitting(*others)


def _units(table: Table, sheet: Worksheet, roles: Sequence[Role]) -> Sequence[str]:
    """The row of units, and with it those that the number formats print."""
    if not (printed := sheet.units(np.asarray(table.origin.rows).tolist())):
        return table.units
    if len(table.header) == 1:  # A bare column may stand anywhere on its sheet.
        printed = {0: printed[min(printed)]}
    times = {k for role in roles[:2] for k in table.candidates(role)}
    units = [*table.units, *[""] * len(table.header)][: len(table.header)]
    for index in printed.keys() & range(len(units)):
        if "" in printed[index] and (index in times or len(units) == 1):
            raise table.error(
                f"only some cells of the column {table.label(index)} are "
                f"formatted as {excerpt(max(printed[index]))}; give them all one format"
            )
        shown = [unit or PARTLY for unit in sorted(printed[index])]
        units[index] = ", ".join(filter(None, [units[index].strip("()[] "), *shown]))
    return units


def _tabs(name: str, package: Package, wanted: str | int | None) -> list[_Tab]:
    parts, tabs = package.related(), []
    for sheet in package.elements(WORKBOOK, "sheet"):
        links = [value for key, value in sheet.items() if local_name(key) == "id"]
        kind, part = parts.get(links[0], ("", ""))
        if kind == "worksheet":
            tabs.append(
                _Tab(sheet.get("name", ""), part, sheet.get("state", "visible") == "visible")
            )
    if wanted is None:
        return tabs
    known = {str(k): tab for k, tab in enumerate(tabs, 1)}
    known |= {tab.title.strip().casefold(): tab for tab in tabs}
    if (tab := known.get(str(wanted).strip().casefold())) is None:
        raise InputError(f"{name}: no sheet {excerpt(wanted)}; found {_listed(tabs)}")
    return [tab._replace(visible=True)]


def _shared(package: Package, kind: str, *tags: str) -> Iterator[Element]:
    parts = dict(package.related().values())
    if (part := parts.get(kind, f"xl/{kind}.xml")) in package:
        yield from package.elements(part, *tags)


def _strings(package: Package) -> list[str]:
    return list(map(rich_text, _shared(package, "sharedStrings", "si")))


def _styles(package: Package) -> tuple[dict[str, Shown], dict[str, str]]:
    lists = {local_name(e.tag): list(e) for e in _shared(package, "styles", "numFmts", "cellXfs")}
    codes = {entry.get("numFmtId"): entry.get("formatCode") for entry in lists.get("numFmts", [])}
    formats = [style.get("numFmtId", "0") for style in lists.get("cellXfs", [])]
    shown = {number: shown_as(int(number), codes.get(number)) for number in set(formats)}
    units = {number: unit_shown(codes.get(number) or "", shown[number]) for number in shown}
    return (
        {str(k): shown[number] for k, number in enumerate(formats) if shown[number] != "number"},
        {str(k): units[number] for k, number in enumerate(formats) if units[number]},
    )


def _page(
    name: str, package: Package, book: Book, tab: _Tab, roles: Sequence[Role]
) -> _Page | None:
    sheet = Worksheet(f"{name}, sheet {excerpt(tab.title)}")
    sheet.read(package.elements(tab.part, "row"), book)
    if not sheet.texts:
        return None
    grid = sheet.grid()
    head = [grid.row(row) for row in grid.used_rows()[:HEAD_ROWS]]
    header = find_header(head, roles)
    columns = [] if header is None else roles[0].candidates(head[header.row])
    below = [] if header is None else head[header.row + 1 :]
    cells = (row[k] for row in below for k in columns if k < len(row))
    fits = any(cell == UNSAVED or is_value(cell) for cell in cells)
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
    note = f"{page.sheet.name} is {why}not read; see --sheet"
    gravity = DOUBT if page.has_values or page.fits else REMARK
    return Omission(note, gravity, lambda: [[f"sheet {excerpt(page.tab.title)}"]])


def _note_hidden_rows(table: Table, sheet: Worksheet) -> None:
    hidden = np.flatnonzero(np.isin(np.asarray(table.origin.rows), sheet.hidden_rows))
    if len(hidden):
        guess(f"{places(table.origin, hidden)} is hidden or filtered out, and is read")


def _note_formulas(sheet: Worksheet, calculation: dict[str, str]) -> None:
    """A program that writes formulas cannot compute them. It saves nothing, or 0."""
    unsaved = sheet.texts.count(UNSAVED)
    pending = (
        calculation.get("fullCalcOnLoad") in _TRUE
        or calculation.get("calcCompleted", "1") not in _TRUE
        or calculation.get("calcOnSave", "1") not in _TRUE
    )
    if unsaved:
        guess(f"{sheet.name} has formulas with no saved value; {_RECALCULATE}")
    elif sheet.formulas and (pending or sheet.zeros == sheet.formulas):
        cause = "was never calculated" if pending else "has 0 saved for every formula"
        guess(f"{sheet.name} {cause}, so its values may be wrong; {_RECALCULATE}")


def _listed(tabs: list[_Tab]) -> str:
    return ", ".join(excerpt(tab.title) for tab in tabs[:10])
