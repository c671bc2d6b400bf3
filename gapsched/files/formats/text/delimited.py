"""CSV and its kin, printed tables among them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from gapsched.files.formats.text.aligned import read_ruled, read_spaced
from gapsched.files.formats.text.delimiters import ONE_COLUMN, find_delimiter
from gapsched.files.formats.text.printed import undecorated, without_prose
from gapsched.files.formats.text.quotes import read_quoted
from gapsched.files.formats.text.splitting import check_lines, split
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.layout import table_in
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table
from gapsched.model import InputError

_DECLARED = re.compile(rb'"?sep=([\t -/:-@|])"?[ \t]*(?=\n)', re.IGNORECASE)


def read_delimited(name: str, data: bytes, dialect: Dialect, roles: Sequence[Role]) -> Table:
    """The table in UTF-8 text whose lines end in line feeds."""
    check_lines(name, data)
    delimiter = dialect.separator
    if declared := _DECLARED.match(data):
        delimiter, data = delimiter or declared[1].decode().strip('"'), data[declared.end() :]
    data, prose = without_prose(name, data)
    text, rule, is_framed, stated_rows = undecorated(name, data)
    if is_framed and delimiter in (None, "|"):
        # Markdown escapes a bar within a cell. The byte that stands in for it is not in UTF-8.
        grid = split(name, text.replace(b"\\|", b"\xff"), "|", quoting=False)
        cells = replace(grid.cells, data=grid.cells.data.replace(b"\xff", b"|")).trimmed()
        table = table_in(replace(grid, cells=cells), roles, framed=True)
    elif delimiter in (None, " ") and (ruled := read_ruled(name, text, rule, roles)):
        table = ruled
    elif (delimiter := delimiter or find_delimiter(name, text, dialect, roles)) == " ":
        table = read_spaced(name, text, rule, roles)
    else:
        # In a single column, writers quote an empty cell to tell it from an empty row.
        if delimiter == ONE_COLUMN and (place := text.find(b'\n""\n')) >= 0:
            if not dialect.skip_missing:
                row = text.count(b"\n", 0, place) + 2
                raise InputError(f"{name}, row {row}: the {roles[0].name} is an empty cell")
            text = re.sub(rb'(?m)^""$', b"N/A", text)
        table = read_quoted(name, text, delimiter, roles)
    if stated_rows is not None and stated_rows != (rows := len(table.column(0))):
        guess(f"{name}: its footer counts {stated_rows} rows, but {rows} are read")
    return table.omitting(*prose)
