"""Rows of cells as they stand in a file, before anything is known about them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gapsched.files.cells.buffer import Cells, Indexes
from gapsched.files.source import limits
from gapsched.model.instance import Origin


@dataclass(frozen=True)
class Grid:
    """Rows of any lengths. Row ``k`` is ``cells[bounds[k]:bounds[k + 1]]``, and is not empty."""

    name: str
    cells: Cells
    bounds: Indexes
    style: str
    numbers: Indexes | None = None
    """Each row's number in the source, unless they count from 1."""
    places: Indexes | None = None
    """Each cell's column, where the source tells it. Empty cells then take no room."""

    @classmethod
    def of(cls, name: str, cells: Cells, lengths: Iterable[int], style: str) -> "Grid":
        return cls(name, cells, np.cumsum([0, *lengths], dtype=np.intp), style)

    @classmethod
    def of_lines(
        cls, name: str, cells: Cells, lines: Indexes, style: str, places: Indexes | None = None
    ) -> "Grid":
        """From cells in reading order, and the number of the row that each stands in."""
        firsts = np.flatnonzero(np.diff(lines, prepend=-1))
        return cls(name, cells, np.append(firsts, len(lines)), style, lines[firsts], places)

    @property
    def origin(self) -> Origin:
        numbers: Any = np.arange(1, len(self.bounds)) if self.numbers is None else self.numbers
        return Origin(self.name, numbers)

    def row(self, number: int) -> list[str]:
        return [text.strip() for text in self.as_written(number)]

    def as_written(self, number: int) -> list[str]:
        """With the spaces around its cells, which tell "2, 5" from "2,5" in a comment."""
        span = slice(self.bounds[number], self.bounds[number + 1])
        cells = self.cells.take(span)
        limits.require_at_most(self.name, len(cells), limits.MAX_COLUMNS, "columns")
        texts = cells.texts()
        if self.places is None:
            return texts
        row = [""] * (self.places[span][-1] + 1)
        for place, text in zip(self.places[span].tolist(), texts, strict=True):
            row[place] = text
        return row

    def used_rows(self) -> Indexes:
        """The rows that are not blank."""
        firsts = self.bounds[:-1]
        used = self.cells.take(firsts).filled()
        if not used.all():
            used = np.logical_or.reduceat(self.cells.filled(), firsts)
        return np.flatnonzero(used)

    def lengths(self, rows: Indexes) -> Indexes:
        return np.diff(self.bounds)[rows]

    def filled_from(self, rows: Indexes, column: int) -> Indexes:
        """How many cells each of the rows fills from that column on."""
        before = np.concatenate([[0], np.cumsum(self.cells.filled())])
        return np.asarray(before[self.bounds[rows + 1]] - before[self.bounds[rows] + column])

    def columns(self, rows: Indexes) -> Callable[[int], Cells]:
        """A function that gives any one column of these rows."""
        firsts, ends = self.bounds[rows], self.bounds[rows + 1]
        step = int(ends[0] - firsts[0]) if len(rows) else 0
        regular = step and (firsts[1:] == ends[:-1]).all() and (ends - firsts == step).all()

        def column(index: int) -> Cells:
            if self.places is not None:
                found = np.append(np.flatnonzero(self.places == index), len(self.cells))
                chosen = found[np.searchsorted(found, firsts)]
            elif regular and index < step:
                return self.cells.take(slice(firsts[0] + index, ends[-1], step))
            else:
                chosen = firsts + index
            if (absent := chosen >= ends).any():
                return self.cells.take(np.where(absent, firsts, chosen)).emptied(absent)
            return self.cells.take(chosen)

        return column


def width(row: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return next((k for k in range(len(row), 0, -1) if row[k - 1]), 0)
