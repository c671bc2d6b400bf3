"""The Standard Workload Format: comments after a semicolon, and 18 numbers a job."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from gapsched.files.cells.buffer import Indexes, Mask
from gapsched.files.formats.text.splitting import check_lines, split
from gapsched.files.notes import remark, warn
from gapsched.files.table.ledger import ASKED, DOUBT, Ledger, Omission, places
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table
from gapsched.model import InputError
from gapsched.model.clock import iso_text
from gapsched.model.numbers import excerpt

FIELDS = (
    "id",
    "submit time",
    "wait time",
    "run time",
    "processors",
    "cpu time",
    "memory",
    "requested processors",
    "requested time",
    "requested memory",
    "status",
    "user",
    "group",
    "executable",
    "queue",
    "partition",
    "preceding job",
    "think time",
)

_SUBMIT = FIELDS.index("submit time")
_UNITS = tuple("s" if field.endswith(" time") else "" for field in FIELDS)
_START = re.compile(rb";[ \t]*UnixStartTime[ \t]*:[ \t]*(-?\d{1,18})", re.IGNORECASE)
_WRITTEN_START = re.compile(rb";[ \t]*StartTime[ \t]*:[ \t]*(\S.*)", re.IGNORECASE)
_COMMENT = re.compile(rb";[^\n]*")
_JOB = re.compile(rb"^[ \t]*-?[\d.]+(?:[ \t]+-?[\d.]+){17}[ \t]*$", re.MULTILINE)


def looks_like_swf(data: bytes) -> bool:
    """Whether the first line that is no comment holds 18 numbers."""
    for line in data[: 2**17].split(b"\n"):
        if line.strip() and not line.lstrip().startswith(b";"):
            return _JOB.match(line) is not None
    return False


def read_swf(name: str, data: bytes, roles: Sequence[Role], dated: bool) -> Table:
    """The jobs of a log. If ``dated``, times count from the start that its header states."""
    check_lines(name, data)
    grid = split(name, _COMMENT.sub(b"", data), " ")
    ledger = Ledger(grid.origin, grid.used_rows(), grid.row)
    counts = grid.lengths(ledger.rows)
    if (odd := counts != len(FIELDS)).any():
        raise InputError(
            f"{name}, row {ledger.rows[odd.argmax()] + 1}: {counts[odd.argmax()]} fields where SWF "
            f"has {len(FIELDS)}; give --format csv if this is another kind of table"
        )
    ledger.omit(_parts(Table.of(grid, ledger, FIELDS)), "a part of another row's job", ASKED)
    table = replace(Table.of(grid, ledger, FIELDS), units=_UNITS)
    table = table.omitting(*_commented_jobs(name, data))
    starts = set(_START.findall(data))
    if len(starts) > 1:
        raise table.error("there are several UnixStartTime lines; read each log on its own")
    start = int(starts.pop()) if starts else 0
    if start > 0 and not dated:
        remark(f"{name}: times count from {iso_text(start)}; with --slot they are dates")
    if start <= 0 and (written := _WRITTEN_START.search(data)):
        note = f"{name}: times count from the StartTime {excerpt(written[1].decode().strip())}"
        (warn if dated else remark)(f"{note}, and are not dates without a UnixStartTime")
    if start <= 0 or not dated:
        return table
    # Of a sum of fields, one counts from the start and the others are lengths.
    named = map(table.candidates, roles[:2])
    firsts = [parts[0] for parts in named if parts and _SUBMIT not in parts]
    return replace(table, epochs=dict.fromkeys([_SUBMIT, *firsts], start))


def is_log(table: Table) -> bool:
    """Whether ``read_swf`` made this table."""
    return table.header is FIELDS


def require_known(table: Table, role: str, index: int) -> None:
    """Refuse a field of a log that does not tell a role's value for each whole job."""
    if not is_log(table):
        return
    unknown = table.column(index).starting_with(b"-")
    skip = "" if role == "weight" else "--skip-missing, or "
    faults = [(unknown, f"the {FIELDS[index]} is -1, which means not known; give {skip}")]
    if FIELDS[index] == "run time":
        cause = "the run time is that of only a part of the job; remove such rows, or give "
        faults.append((_is_partial(table), cause))
    for rows, cause in faults:
        if rows.any():
            where = places(table.origin, np.flatnonzero(rows))
            raise InputError(f"{where}: {cause}another field's number with --{role}")


def _is_partial(table: Table) -> Mask:
    status = table.column(FIELDS.index("status")).widened()
    partial: Mask = np.logical_or.reduce([status.starting_with(b"%d " % k) for k in (2, 3, 4)])
    return partial


def _parts(table: Table) -> Indexes:
    """A job that was interrupted has a line for each part, and mostly one more for the whole."""
    partial = _is_partial(table)
    ids = table.column(0).texts() if partial.any() else []
    seen = set(compress(ids, ~partial))
    for row in np.flatnonzero(partial):
        partial[row] = ids[row] in seen
        seen.add(ids[row])
    return np.flatnonzero(partial)


def _commented_jobs(name: str, data: bytes) -> list[Omission]:
    jobs = [match for match in _COMMENT.finditer(data) if _JOB.match(match[0].lstrip(b";"))]
    if not jobs:
        return []
    row = data.count(b"\n", 0, jobs[0].start()) + 1
    others = f" (like {len(jobs) - 1:,} more)" if len(jobs) > 1 else ""
    note = f"{name}, row {row}{others} is commented out, and is not read"
    return [Omission(note, DOUBT, lambda: ([job[0].decode()] for job in jobs))]
