"""The fewest blocks under a cap on every flow (§9), with one doubling search for each block.

Job j may take any level from ``low[j]``, its earliest, to ``high[j] + cap``, where ``high[j]`` is
the least level at which it or a later job is released. Neither array falls. So a block that starts
at rank i takes every job j with ``low[j] - high[i] <= cap``, and k blocks cost O(k log(n / k)).
Under a capacity it also stops when it is full.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.flow.arrivals import Arrivals
from gapsched.model.column import Integers


class Blocks(NamedTuple):
    """The greedy's blocks. It makes the same ones for every cap in ``range(flow, next_cap)``."""

    cuts: NDArray[np.int64]
    flow: int
    next_cap: int

    @property
    def size(self) -> int:
        return len(self.cuts) - 1


class Greedy:
    """The greedy, ready to be asked about many caps."""

    def __init__(self, jobs: Arrivals) -> None:
        high = jobs.latest
        self._tight = jobs.released == high
        # Counted from the least level, all values and differences fit 64 unsigned bits.
        self._type = np.dtype(object if high.dtype == object else np.uint64)
        self._low, self._high = ((a - high[:1]).view(self._type) for a in (jobs.earliest, high))
        self._capacity = jobs.capacity
        self._cuts = np.zeros(len(jobs) + 1, np.int64)
        self.least_cap = int((self._low - self._high).max())
        """The maximum flow of the earliest schedule. Below it there is no schedule."""
        self.single_block_cap = int(jobs.earliest[-1]) - int(high[0])

    def blocks(self, cap: int, most: int) -> Blocks:
        """Run with a cap of ``least_cap`` or more. Stop once there are over ``most`` blocks."""
        cap = self._type.type(min(cap, self.single_block_cap))
        size, flow, next_cap = _cut(self._low, self._high, cap, self._capacity, most, self._cuts)
        return Blocks(self._cuts[: size + 1].copy(), int(flow), int(next_cap))

    def tightest(self, blocks: Blocks) -> NDArray[np.int64]:
        """For each block, the rank of a job that waits longest in it."""
        ranks = np.flatnonzero(self._tight)
        return ranks[ranks.searchsorted(blocks.cuts[:-1])]


@kernel
def _cut(
    low: Integers, high: Integers, cap: int, capacity: int, most: int, cuts: NDArray[np.int64]
) -> tuple[int, int, int]:
    n = len(low)
    flow, next_cap = low[0] - high[0], low[n - 1] - high[0]
    start = size = 0
    while start < n and size <= most:
        last, stride, stop = start, 1, min(start + capacity, n)
        while last + stride < stop and low[last + stride] - high[start] <= cap:
            last += stride
            stride *= 2
        while stride > 1:
            stride >>= 1
            if last + stride < stop and low[last + stride] - high[start] <= cap:
                last += stride
        flow = max(flow, low[last] - high[start])
        if last + 1 < stop:
            next_cap = min(next_cap, low[last + 1] - high[start])
        start = last + 1
        size += 1
        cuts[size] = start
    return size, flow, next_cap
