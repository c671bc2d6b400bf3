"""Ids are text, and stay text on their way through a spreadsheet."""

import re
import unicodedata

from gapsched.files.table import Table

# What a spreadsheet would run as a formula, or would rewrite as another number or as a date.
_ALTERED = re.compile(
    r"'*(?:\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]"
    r"|(?:0\d+|\d{16,}|\d+\.\d*0|\d+(?:\.\d+)?[eE][+-]?\d+|\d{1,4}(?:[-/:]\d{1,4}){1,2})$)"
)
_WHOLE = re.compile(r"0*(\d+?)(?:\.0*)?")


def guarded(name: str) -> str:
    """The id for a CSV cell: with an apostrophe in front if a spreadsheet would alter it."""
    return f"'{name}" if _ALTERED.match(name) else name


def read_ids(table: Table, index: int) -> list[str]:
    """A column of ids. In rows of text, spaces around an id and a guard before it are dropped."""
    cells = table.column(index)
    names = cells.texts()
    if table.style != "data":
        joined = "".join(names)
        if "\0" in joined:
            names = [name.rstrip("\0") for name in names]
        names = list(map(str.strip, names))
        if "'" in joined:
            names = [n[1:] if n[:1] == "'" and _ALTERED.match(n, 1) else n for n in names]
    return names if cells.data.isascii() else [unicodedata.normalize("NFC", n) for n in names]


def loosely(name: str) -> str:
    """What is left of an id when a spreadsheet or a data frame has had its way: 007, 7.0, 7."""
    name = " ".join(unicodedata.normalize("NFC", name).split()).lstrip("'").strip(" \0")
    match = _WHOLE.fullmatch(name) if len(name) < 40 else None
    return match[1] if match else name
