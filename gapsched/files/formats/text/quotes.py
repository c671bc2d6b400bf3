"""Quotes that quote nothing. Two of them, some rows apart, would make one cell of those rows."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from gapsched.files.cells.buffer import Indexes, shape_of
from gapsched.files.cells.numerals import is_number
from gapsched.files.formats.text.splitting import QUOTED, split
from gapsched.files.notes import guess
from gapsched.files.table.grid import Grid, width
from gapsched.files.table.layout import HEAD_ROWS, find_header, table_in
from gapsched.files.table.ledger import DOUBT, FAULT, Omission
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table, may_be_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_DIGIT = re.compile(r"\d")
_IF_STRAY = "if the quote is a stray one, delete it"
_DITTO = "\u3003".encode()


def read_quoted(name: str, data: bytes, delimiter: str, roles: Sequence[Role]) -> Table:
    """The table in delimited text, of which no row is lost inside a quoted cell."""
    if b'"' not in data:
        return table_in(split(name, data, delimiter), roles)
    grid = _with_ditto_marks(name, data, delimiter, roles) or split(name, data, delimiter)
    table = table_in(grid, roles)
    padded = f"{delimiter} ".encode() in QUOTED.sub(b"", data[: 2**16])
    omissions = _swallowed(grid, table, roles, padded)
    gravest = max(omissions, key=lambda omission: omission.gravity, default=None)
    return table.omitting(gravest) if gravest else table


def _with_ditto_marks(name: str, data: bytes, delimiter: str, roles: Sequence[Role]) -> Grid | None:
    """The grid in which a quote alone in a cell is text, if its rows then look like jobs."""
    cut = re.escape(delimiter.encode()) + b"\n"
    marked, count = re.subn(
        rb'"(?:(?<![^%s]")|(?<=[%s] "))(?= ?(?![^%s]))' % ((cut,) * 3), _DITTO, data
    )
    if not count:
        return None
    with suppress(InputError):
        grid = split(name, marked, delimiter)
        head = [grid.row(row) for row in grid.used_rows()[:HEAD_ROWS]]
        header = head[found.row if (found := find_header(head, roles)) else 0]
        rows = _rows_holding(grid, _DITTO)
        lengths, alone = grid.lengths(rows), grid.cells.trimmed().starting_with(_DITTO).sum()
        fit = ((max(2, width(header)) <= lengths) & (lengths <= len(header))).all()
        timed = roles[0].candidates(header)
        times = grid.columns(rows)(timed[0]).texts() if timed else []
        if alone >= count and fit and all(map(may_be_value, times)):
            place = grid.origin.place(rows[0])
            guess(f"{place}: a quote alone in a cell is read as text", likely=True)
            return grid
    return None


def _rows_holding(grid: Grid, text: bytes) -> Indexes:
    cells = grid.cells
    hits = np.fromiter((hit.start() for hit in re.finditer(text, cells.data)), np.intp)
    holders = np.searchsorted(cells.starts, hits, "right") - 1
    return np.unique(np.searchsorted(grid.bounds, holders[hits < cells.ends[holders]], "right") - 1)


def _swallowed(grid: Grid, table: Table, roles: Sequence[Role], padded: bool) -> Iterator[Omission]:
    """The quoted cells with lines that might be jobs but for the quotes.

    Such a line is surely a job if it is written as the table's rows are. Prose has a space after
    each comma, which only a ``padded`` table has.
    """
    cells, columns = grid.cells, table.candidates(roles[0])
    # Outside its cells, the text has a line feed for each row, or none at all.
    outside = len(grid.bounds) - 1 if cells.ends[-1] < len(cells.data) else 0
    if not columns or cells.data.count(b"\n") == outside:
        return
    origin, texts = grid.origin, cells.texts()

    def is_job(row: Sequence[str]) -> bool:
        return len(row) > max(1, columns[0]) and may_be_value(row[columns[0]])

    firsts = {k: table.column(k) for role in roles[:3] for k in table.candidates(role)}
    models = {k: column.text(0) for k, column in firsts.items() if len(column)}

    def is_like_the_rows(row: Sequence[str]) -> bool:
        return (
            len(row) == len(table.header)
            and (padded or not all(cell.startswith(" ") for cell in row[1:]))
            and all(_is_same_kind(row[k].strip(), model) for k, model in models.items())
        )

    numbers = _rows_holding(grid, b"\n")
    spans = zip(grid.bounds[numbers].tolist(), grid.bounds[numbers + 1].tolist(), strict=True)
    for number, (first, end) in zip(numbers.tolist(), spans, strict=True):
        row = texts[first:end]
        if not any("\n" in cell and grid.style in cell and _DIGIT.search(cell) for cell in row):
            continue
        lines = [line.split(grid.style) for line in grid.style.join(row).split("\n")]
        if lost := list(filter(is_job, lines))[is_job(row) :]:
            sure = list(filter(is_like_the_rows, lost))
            line = excerpt(grid.style.join((sure or lost)[0]))
            note = f"a quoted cell runs on over {line}, which looks like a row; {_IF_STRAY}"
            yield Omission(f"{origin.place(number)}: {note}", FAULT if sure else DOUBT, lost.copy)


def _is_same_kind(cell: str, model: str) -> bool:
    """Whether both are numbers, or both times. Nothing is known from a blank or a word."""
    if not cell or not may_be_value(model):
        return True
    return may_be_value(cell) and is_number(shape_of(cell)) == is_number(shape_of(model))
