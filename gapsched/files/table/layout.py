"""Finding the table in a grid as people lay it out: its header, and the rows that are no jobs."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import mode
from typing import NamedTuple

import numpy as np

from gapsched.files.cells.buffer import Indexes, shape_of
from gapsched.files.cells.numerals import is_number
from gapsched.files.notes import guess, warn
from gapsched.files.source import limits
from gapsched.files.table.grid import Grid, width
from gapsched.files.table.headings import is_annotation
from gapsched.files.table.ledger import DOUBT, REMARK, Ledger
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table, is_value, may_be_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

HEAD_ROWS = 200
"""The header is looked for in this many rows."""

COMMENT = "# "
"""A comment has the space, for "#1" may be an id and "#N/A" an error."""

_LETTER = re.compile(r"[^\W\d_]")
_ASIDE = re.compile(r"[(\[]\D*[)\]]|-?")
_NO_VALUE = re.compile(r"nan|#?n/?a|null|none|[+-]?inf|[-?]", re.IGNORECASE)


class Header(NamedTuple):
    """The likeliest header among some rows. The larger of two is the likelier."""

    has_first_role: bool
    roles: int
    width: int
    row: int


def find_header(rows: Iterable[Sequence[str]], roles: Sequence[Role]) -> Header | None:
    """The row that names the most roles, above all the first, and comes before their data."""
    best: Header | None = None
    columns: list[int] = []
    for number, row in enumerate(rows):
        if any(k < len(row) and is_value(row[k]) for k in columns):
            break
        if not (_LETTER.search("".join(row)) or any(role.chosen for role in roles)):
            continue
        filled = [k for k, cell in enumerate(row) if cell]
        names = [row[k] if not row[k].isdigit() else "" for k in filled]
        found = [[filled[k] for k in role.candidates(names)] for role in roles]
        header = Header(bool(found[0]), sum(map(bool, found)), len(filled), number)
        if not header.roles or (best is not None and header[:3] <= best[:3]):
            continue
        # Beside values, a name is more likely metadata or a job's id than a heading.
        sure = header.width > 2 and any(roles[0].rank(row[k]) in (0, 1) for k in found[0])
        if sure or not _has_value(row):
            best, columns = header, found[0]
    return best


def table_in(grid: Grid, roles: Sequence[Role], *, framed: bool = False) -> Table:
    """The table in a grid. A ``framed`` one has a delimiter in every row that belongs to it."""
    ledger = Ledger(grid.origin, grid.used_rows(), grid.as_written)
    limits.require_at_most(grid.name, len(ledger.rows), limits.MAX_ROWS, "rows")
    head = [grid.row(row) for row in ledger.rows[:HEAD_ROWS]]
    if (found := find_header(head, roles)) is None:
        _omit_comments(grid, ledger, [""] * usual_width(map(width, head)), roles)
        head = [grid.row(row) for row in ledger.rows[:HEAD_ROWS]]
    if not head:
        raise InputError(f"{grid.name}: there is nothing but empty rows and comments")
    top = _first_full_row(head) if found is None else found.row
    if found is None and _is_data(head[top]):
        return _headless(grid, ledger, head)

    titles, header_row = ledger.rows[:top], ledger.rows[top]
    _omit(grid, ledger, np.arange(top), "above the header")
    header = ledger.take_heading()
    if grid.places is not None:
        header += [""] * (int(grid.places.max()) + 1 - len(header))
    elif grid.style == " " and header[0] == "#":  # NumPy writes its header as a comment.
        header = header[1:]
    _omit_comments(grid, ledger, header, roles)
    if framed and len(header) > 1:
        _omit(grid, ledger, np.flatnonzero(grid.lengths(ledger.rows) == 1), "outside the table")
    first_role = roles[0].candidates(header)
    _omit_repeats(grid, ledger, head[top], first_role[0] if first_role else width(header) - 1)
    below = grid.row(ledger.rows[0]) if len(ledger.rows) else []
    _refuse_jobs_above(grid, titles, below, header_row)
    if len(titles) and not below and any(roles[0].is_guess(header[k]) for k in first_role):
        raise InputError(
            f"{grid.origin.place(header_row)}: the last row may be a job or the header; "
            f"give --delimiter, or the heading with --{roles[0].name}"
        )
    units = []
    lengths = [k for role in roles if role.name == "length" for k in role.candidates(header)]
    if _is_units(below, first_role, lengths):
        if grid.style == " " and grid.places is None and width(below) < width(header):
            raise InputError(
                f"{grid.origin.place(ledger.rows[0])}: the units do not show which columns they "
                "are for; write - for a column without one"
            )
        warn(f"{grid.origin.place(ledger.rows[0])} is read as a row of units")
        units = ledger.take_heading()
    last = _last_numeric(header, head[top + 1 :], roles)
    _check_widths(grid, ledger.rows, header, range(min(first_role, default=0), last))
    return replace(Table.of(grid, ledger, header), units=units)


def _headless(grid: Grid, ledger: Ledger, head: list[list[str]]) -> Table:
    top = next(k for k, row in enumerate(head) if _is_data(row))
    ledger.omit(np.arange(top), "above the first value", DOUBT)
    places = [k for row in head[top:] for k, cell in enumerate(row) if cell]
    skip = places[0] if min(places) == max(places) else 0
    header = [""] * (max(places) + 1)
    _check_widths(grid, ledger.rows, header, range(skip, max(places)))
    return Table.of(grid, ledger, header[skip:], skip=skip)


def _omit(grid: Grid, ledger: Ledger, positions: Indexes, why: str) -> None:
    """Words around a table are worth a remark. With a number or a time, they may be a job."""
    rows = map(grid.row, ledger.rows[positions[:HEAD_ROWS]])
    ledger.omit(positions, why, DOUBT if any(map(_may_be_a_job, rows)) else REMARK)


def _may_be_a_job(row: Sequence[str]) -> bool:
    cells = [cell.removeprefix(COMMENT) for cell in row if cell]
    return _has_value(cells) or sum(map(is_value, " ".join(cells).split()[:HEAD_ROWS])) > 1


def uncommented(lines: Iterable[str]) -> list[str]:
    return [line for line in lines if line and not line.startswith(COMMENT)]


def _omit_comments(
    grid: Grid, ledger: Ledger, header: Sequence[str], roles: Sequence[Role]
) -> None:
    """One that fits the header and has values stays: in a solution, the ids tell what it is."""
    if b"#" not in grid.cells.data:
        return
    firsts = grid.cells.take(grid.bounds[ledger.rows])
    marked = (firsts.widened() if grid.style == " " else firsts).starting_with(COMMENT.encode())
    marked |= firsts.trimmed().starting_with(COMMENT.encode())
    if grid.style != " ":
        starts_with_number = any(r.candidates(header[:1]) for r in roles if r.name != "id")
        fewest = 2 if grid.places is not None else max(2, width(header) or len(header))
        for position in np.flatnonzero(marked & (grid.lengths(ledger.rows) >= fewest)):
            row = grid.row(ledger.rows[position])
            fits = width(row) <= len(header) and any(map(may_be_value, row[1:]))
            marked[position] = not fits or starts_with_number
    _omit(grid, ledger, np.flatnonzero(marked), "a comment")


def _omit_repeats(grid: Grid, ledger: Ledger, header: list[str], column: int) -> None:
    """The header comes again on each page of a report, and in files that were joined."""
    cells = grid.columns(ledger.rows)(column).trimmed()
    alike = np.flatnonzero(cells.starting_with(header[column].encode()))
    alike = alike[cells.take(alike).filled()]
    rows = map(grid.row, ledger.rows[alike])
    same = np.array([row[: width(row)] == header[: width(header)] for row in rows], bool)
    ledger.omit(alike[same], "the header again", REMARK)


def _refuse_jobs_above(grid: Grid, titles: Indexes, job: list[str], header: int) -> None:
    """A row above the header with its numbers and dates where a job has them may be a job."""
    for number in titles:
        row = grid.row(number)
        alike = width(row) == width(job) and _has_value(row) and _pattern(row) == _pattern(job)
        if alike and not row[0].endswith(":"):
            raise InputError(
                f"{_quoted(grid, number)} looks like a job, but is above the header in "
                f"{grid.origin.place(header).rpartition(', ')[2]}; move it or delete it"
            )


def _check_widths(grid: Grid, body: Indexes, header: Sequence[str], unsafe: range) -> None:
    """A row of another width than the header may have its cells in the wrong columns.

    One that ends in an ``unsafe`` column lacks a number, and nothing tells which.
    """
    if grid.places is not None:
        return
    counts, named = grid.lengths(body), width(header) or len(header)

    def misfit(rows: Indexes) -> str:
        return f"{_quoted(grid, rows[0])} is not {named} cells but {len(grid.row(rows[0]))}"

    long = body[counts > len(header)]
    if len(long) and len(spilled := long[grid.filled_from(long, named) > 0]):
        advice = "quote a value that holds the delimiter, or give --delimiter"
        raise InputError(f"{misfit(spilled)}; {advice}")
    if len(short := body[counts < named]):
        if grid.style == " ":
            raise InputError(f"{misfit(short)}; separate them with commas")
        if len(shifted := body[(unsafe.start < counts) & (counts <= unsafe.stop)]):
            raise InputError(f"{misfit(shifted)}; mark the empty ones too")
        guess(f"{misfit(short)}; the last ones are read as empty")


def _quoted(grid: Grid, number: int) -> str:
    cells = (grid.style if len(grid.style) == 1 else ",").join(grid.row(number))
    return f"{grid.origin.place(number)}: {excerpt(cells)}"


def _has_value(row: Iterable[str]) -> bool:
    return any(map(is_value, filter(None, row)))


def _is_data(row: Sequence[str]) -> bool:
    """Whether a row has a value, or a mark that stands for one, and so is no title or header."""
    return any(may_be_value(cell) or _NO_VALUE.fullmatch(cell) for cell in row if cell)


def _pattern(row: Sequence[str]) -> list[tuple[bool, bool]]:
    return [(is_value(cell), is_number(shape_of(cell))) for cell in row[: width(row)]]


def _last_numeric(header: list[str], rows: list[list[str]], roles: Sequence[Role]) -> int:
    """The last column that has a role, or a value in one of the first rows."""
    named = [k for role in roles for k in role.candidates(header)]
    filled = [k for row in rows[:20] for k, cell in enumerate(row) if cell and is_value(cell)]
    return max([*named, *filled], default=0)


def usual_width(sizes: Iterable[int]) -> int:
    """The commonest size of a row. In a tie the later one counts, since titles come first."""
    return mode([0, *sizes][::-1])


def _first_full_row(rows: list[list[str]]) -> int:
    """With no heading known, the table starts at the first row of the usual width."""
    usual = usual_width(map(width, rows))
    return next(k for k, row in enumerate(rows) if width(row) >= usual)


def _is_units(row: list[str], first_role: list[int], lengths: list[int]) -> bool:
    """Whether the row has no values, and a unit under the first role, or else under the length."""
    cell = next((row[k] for k in first_role if k < len(row)), "")
    cell = cell or next((row[k] for k in lengths if k < len(row) and is_annotation(row[k])), "")
    if not cell or _has_value(row):
        return False
    if is_annotation(cell):
        return True
    # A dash alone or beside an id is a job without a value. A whole row of them is not.
    return all(map(_ASIDE.fullmatch, row)) and (cell != "-" or len(row) > 2)
