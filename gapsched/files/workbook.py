"""Excel workbooks: choosing the sheet, and guarding the reader from hostile archives."""

import io
import re
import zipfile
from collections.abc import Sequence
from typing import Any

from gapsched.files import limits
from gapsched.files.headings import Role
from gapsched.files.objects import grid_of
from gapsched.files.table import HEAD_ROWS, Table, find_header, is_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_FAR_COLUMN = re.compile(rb""" r=["']([A-Za-z]{2,})\d+["'][^>/]*>""")
_FAR_ROW = re.compile(rb""" r=["'][A-Za-z]*(\d{4,})["'][^>/]*>""")
_ERROR_CELL = b' t="e"'
_EXACT_FLOATS = 2**53


def read_workbook(name: str, data: bytes, sheet: str | int | None, roles: Sequence[Role]) -> Table:
    """The table on the given sheet, or on the only sheet that has one."""
    try:
        sheets = _sheets(name, _vetted(name, data), sheet)
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the reader's Rust code is no Exception.
        raise InputError(f"{name}: not a readable xlsx workbook ({excerpt(error, 80)})") from None
    fitting = [title for title, rows in sheets.items() if _holds_table(rows, roles)]
    if len(fitting) > 1:
        raise InputError(f"{name}: the sheets {_listed(fitting)} all fit; choose one with --sheet")
    if not sheets:
        raise InputError(f"{name}: every sheet is empty")
    title = fitting[0] if fitting else next(iter(sheets))
    if len(sheets) > 1 and not fitting:
        title = _only_sheet_with_header(name, sheets, roles)
    rows = [
        list(map(_trustworthy, row)) if row.count("") < len(row) else [] for row in sheets[title]
    ]
    return grid_of(f"{name}, sheet {excerpt(title)}", rows, "workbook").table(roles)


def _sheets(name: str, data: bytes, wanted: str | int | None) -> dict[str, list[list[Any]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    tabs = [tab for tab in book.sheets_metadata if tab.typ == SheetTypeEnum.WorkSheet]
    titles = [tab.name for tab in tabs if tab.visible == SheetVisibleEnum.Visible]
    if wanted is not None:
        known = {str(k): tab.name for k, tab in enumerate(tabs, 1)}
        known |= {tab.name.strip().casefold(): tab.name for tab in tabs}
        if (title := known.get(str(wanted).strip().casefold())) is None:
            raise InputError(f"{name}: no sheet {excerpt(wanted)}; found {_listed(titles)}")
        titles = [title]
    sheets = {t: book.get_sheet_by_name(t).to_python(skip_empty_area=False) for t in titles}
    return {title: rows for title, rows in sheets.items() if rows}


def _vetted(name: str, data: bytes) -> bytes:
    """Check the limits before the reader allocates, and keep it from blanking error cells."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(name, size, limits.MAX_BYTES, "bytes after unzipping")
        parts = {member: archive.read(member) for member in set(archive.namelist())}
    if "xl/workbook.xml" not in parts:
        raise InputError(f"{name}: this zip archive is no xlsx workbook; save it as xlsx or CSV")
    vetted, cells = io.BytesIO(), 0
    with zipfile.ZipFile(vetted, "w") as archive:
        for member, content in parts.items():
            if b"sheetData" in content:
                cells += _area(content)
                limits.require_at_most(name, cells, limits.MAX_CELLS, "cells, empty ones counted")
                content = content.replace(_ERROR_CELL, b' t="str"')
            archive.writestr(member, content)
    return vetted.getvalue()


def _area(sheet: bytes) -> int:
    """About the size of the rectangle from A1 to the farthest cell, which the reader fills."""
    letters = max(set(_FAR_COLUMN.findall(sheet)), key=_column, default=b"Z")
    return _column(letters) * max(map(int, _FAR_ROW.findall(sheet)), default=1000)


def _column(letters: bytes) -> int:
    return sum((code & 31) * 26**place for place, code in enumerate(letters[:8][::-1]))


def _head(rows: list[list[Any]]) -> list[list[str]]:
    return [[str(cell).strip() for cell in row] for row in rows[:HEAD_ROWS]]


def _holds_table(rows: list[list[Any]], roles: Sequence[Role]) -> bool:
    head = _head(rows)
    if (header := find_header(head, roles)) is None:
        return False
    columns = roles[0].candidates(head[header.row])
    return any(is_value(row[k]) for row in head[header.row + 1 :] for k in columns)


def _only_sheet_with_header(
    name: str, sheets: dict[str, list[list[Any]]], roles: Sequence[Role]
) -> str:
    headed = [title for title, rows in sheets.items() if find_header(_head(rows), roles)]
    if len(headed) != 1:
        raise InputError(
            f"{name}: no sheet has a {roles[0].name} column with values; "
            f"choose among {_listed(list(sheets))} with --sheet"
        )
    return headed[0]


def _trustworthy(cell: object) -> object:
    """A workbook's numbers are floats, so a long one may no longer be what was typed."""
    if isinstance(cell, float) and abs(cell) >= _EXACT_FLOATS:
        return f"{cell:.3g} (rounded; store it as text)"
    return cell


def _listed(titles: list[str]) -> str:
    return ", ".join(map(excerpt, titles[:10]))
