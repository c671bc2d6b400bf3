"""Arrays that kernels fill to a size that is not known beforehand."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from gapsched.model.column import Integers
from gapsched.primitives.resources import cell_bytes, reserve

# Fewer rows than this say too little about the rest of a run.
_ROWS_TO_JUDGE_BY = 2**17
# Rows to copy between two chances for Ctrl-C.
_ROWS_AT_ONCE = 2**20


class Growth:
    """Lengthens the tables of one run, and refuses the run early if it is heading past the memory.

    ``load`` gives, for each step, a positive number that never falls and that the rows in use grow
    with. The rows so far for each unit of it, up to ``most_per_unit``, forecast the final size.
    """

    def __init__(self, load: Callable[[], Integers], most_per_unit: int, advice: str) -> None:
        self._compute_load = load
        self._most_per_unit = most_per_unit
        self._advice = advice

    @cached_property
    def _load(self) -> Integers:
        return self._compute_load()

    def look_ahead(self, table: Integers, used: int, step: int) -> None:
        """Raise ``TooLargeError`` if the table, with ``used`` rows at this step, will not fit."""
        if used < _ROWS_TO_JUDGE_BY:
            return
        now, last = int(self._load[step]), int(self._load[-1])
        final = min(int(used) * last // now, self._most_per_unit * last)
        if final > len(table):
            # While it is copied for the last time, the table of half that length is there too.
            self._reserve(table, final + final // 2)

    def with_room(self, table: Integers, used: int, room: int) -> Integers:
        """The table, or a copy of its ``used`` rows at least twice as long, with ``room`` free."""
        if used + room <= len(table):
            return table
        length = max(2 * len(table), int(used + 2 * room))
        self._reserve(table, length)
        larger = np.empty((length, table.shape[1]), table.dtype)
        for start in range(0, used, _ROWS_AT_ONCE):
            rows = slice(start, min(start + _ROWS_AT_ONCE, used))
            larger[rows] = table[rows]
        return larger

    def _reserve(self, table: Integers, length: int) -> None:
        reserve(length * table.shape[1] * cell_bytes(table), self._advice)
