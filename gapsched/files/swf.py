"""The Standard Workload Format: comments after a semicolon, and 18 numbers a job."""

import re

import numpy as np

from gapsched.files.delimited import split
from gapsched.files.table import Table
from gapsched.model import InputError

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

_COMMENT = re.compile(rb";[^\n]*")
_JOB = re.compile(rb"^[ \t]*-?[\d.]+(?:[ \t]+-?[\d.]+){17}[ \t]*$", re.MULTILINE)


def looks_like_swf(data: bytes) -> bool:
    """Whether the first line that is no comment holds 18 numbers."""
    for line in data[: 2**17].split(b"\n"):
        if line.strip() and not line.lstrip().startswith(b";"):
            return _JOB.match(line) is not None
    return False


def read_swf(name: str, data: bytes) -> Table:
    """The jobs of a log. The release is the submit time, in which -1 means "not known"."""
    grid = split(name, _COMMENT.sub(b"", data), " ")
    rows = grid.used_rows()
    counts = np.diff(grid.bounds)[rows]
    if (odd := counts != len(FIELDS)).any():
        raise InputError(
            f"{name}, row {rows[odd.argmax()] + 1}: {counts[odd.argmax()]} fields where SWF has "
            f"{len(FIELDS)}; give --format csv if this is another kind of table"
        )
    table = grid.columns(rows, FIELDS)
    submitted = table.column(1)
    if (unknown := np.frombuffer(submitted.data, np.uint8)[submitted.starts] == ord("-")).any():
        raise table.error("the submit time is -1, which means not known", int(unknown.argmax()))
    return table
