"""The account of a source's rows: each is a job, a part of the header, or an omission.

A table takes its rows from a ledger, and a ledger gives up a row only against a reason. The
reader of an instance reports every omission; to the reader of a solution it is a statement.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from gapsched.files.cells.buffer import Indexes
from gapsched.files.notes import guess, remark, warn
from gapsched.model import InputError
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt

REMARK, ASKED, DOUBT, FAULT = range(4)
"""An omission holds no job, is demanded by a flag or a standard, may hold a job, or surely does."""

_LISTED = 5


class Omission(NamedTuple):
    """Some of a source that is not in its table."""

    note: str
    gravity: int
    rows: Callable[[], Iterable[Sequence[str]]]
    """The cells of its rows, on demand."""
    flags: Sequence[str] = ()
    """Those that would settle a doubt."""


class Ledger:
    """The ``rows`` that are still taken for jobs, in order, and what became of the others."""

    def __init__(self, origin: Origin, rows: Indexes, cells: Callable[[int], list[str]]) -> None:
        self.rows = rows
        self.omissions: list[Omission] = []
        self._origin, self._cells = origin, cells

    def take_heading(self) -> list[str]:
        """Use the first row as a part of the header."""
        first, self.rows = self.rows[0], self.rows[1:]
        return [cell.strip() for cell in self._cells(first)]

    def omit(self, positions: Indexes, why: str, gravity: int) -> None:
        """Give up the rows at these positions among ``rows``."""
        if len(gone := self.rows[positions]):
            self.rows = np.delete(self.rows, positions)
            first = excerpt(", ".join(filter(None, map(str.strip, self._cells(gone[0])))))
            note = f"{places(self._origin, gone)} is {why}, and is not read: {first}"
            self.omissions.append(Omission(note, gravity, lambda: map(self._cells, gone)))

    @property
    def origin(self) -> Origin:
        """Where each of ``rows`` stands in the source."""
        name, numbers = self._origin.name, self._origin.rows
        kept: Any = self.rows + 1 if numbers is None else np.asarray(numbers)[self.rows]
        return Origin(name, kept, "job" if numbers is None else self._origin.unit)


def places(origin: Origin, rows: Indexes) -> str:
    """Such as ``jobs.csv, row 3 (like 7, 9)``."""
    numbers = (row + 1 if origin.rows is None else origin.rows[row] for row in rows[1:])
    others = ", ".join(map(str, islice(numbers, _LISTED)))
    if len(rows) > _LISTED + 1:
        others += f" and {len(rows) - _LISTED - 1:,} more"
    return origin.place(rows[0]) + (f" (like {others})" if others else "")


def report(omissions: Iterable[Omission]) -> None:
    """Tell what is not read, and refuse a source that has lost jobs."""
    for note, gravity, _, flags in omissions:
        if gravity == FAULT:
            raise InputError(note)
        if gravity == DOUBT:
            guess(note, *flags)
        else:
            (warn if gravity == ASKED else remark)(note)
