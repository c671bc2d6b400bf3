"""Least total flow (§7, §8) when each block costs a penalty: a sweep over a hull of lines.

Let x be the earliest levels, and T[i] the least sum of levels and penalties for the jobs from rank
i on. If their first block ends with job j, then T[i] = penalty + T[j + 1] + (j + 1 - i) x[j]. That
is a line in i for each j. The lines arrive in order of slope and are asked in order of i, so a
queue holds their lower hull, and a sweep takes O(n). Under a capacity c, line j ends above rank
j - c. The older line always ends first, so that only makes the next one take over sooner.

T passes 64 bits long before the times do. So every number is held as two limbs, standing for
``high * 2**32 + low``. Sums and small multiples work limb by limb, and only a comparison carries.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common.compiled import kernel, subroutine, widen
from gapsched.algorithms.common.lagrangian import Path
from gapsched.algorithms.flow.arrivals import Arrivals
from gapsched.model import Certificate
from gapsched.model.column import Integers

_BITS = 32
_MASK = (1 << _BITS) - 1
_SMALL_HIGH_LIMB = 2**30


class _Limbs(NamedTuple):
    """The numbers ``high * 2**32 + low``."""

    high: Integers
    low: Integers


class _Scratch(NamedTuple):
    """Room for one sweep."""

    block_end: NDArray[np.int64]
    """For each rank, the cut after the first block of the best schedule from there on."""
    lines: NDArray[np.int64]
    """The queue that holds the hull."""
    takes_over: NDArray[np.int64]
    """For each line of the queue, the rank from which down it is the best."""


class Hull:
    """Paths through the cuts between ranks. A cost is the total flow above ``jobs.queueing``."""

    def __init__(self, jobs: Arrivals) -> None:
        self._jobs = jobs
        levels, n = jobs.earliest, len(jobs)
        limb = max(-int(levels[0]) >> _BITS, int(levels[-1]) >> _BITS, _MASK)
        high = widen(levels >> _BITS, 16 * n * limb)
        low = (levels & _MASK).astype(high.dtype, copy=False)
        self._levels = _Limbs(high, low)
        self._sum = (int(high.sum()) << _BITS) + int(low.sum())
        self._totals = _Limbs(*np.zeros((2, n + 1), high.dtype))
        self._scratch = _Scratch(*np.empty((3, n + 1), np.int64))
        self._swept: int | None = None

    def ends(self) -> tuple[Path, Path]:
        """The ends of the frontier: the fewest blocks, and the earliest schedule."""
        levels, n, capacity = self._jobs.earliest, len(self._jobs), self._jobs.capacity
        if capacity < n:
            # Full blocks cost no more than this, so no further block can save as much.
            return self.relax(capacity * self._jobs.span), self.relax(0)
        cost = n * int(levels[-1]) - self._sum
        cuts = np.ones(n + 1, bool)
        cuts[1:-1] = levels[1:] != levels[:-1]
        return Path(np.array([0, n]), cost, cost), Path(cuts.nonzero()[0], 0, 0)

    def relax(self, penalty: int) -> Path:
        """The optimum for a penalty no larger than the capacity times the span."""
        high, low = penalty >> _BITS, penalty & _MASK
        cuts = _sweep(self._levels, self._jobs.capacity, high, low, self._totals, self._scratch)
        self._swept = penalty
        total = (int(self._totals.high[0]) << _BITS) + int(self._totals.low[0])
        return Path(cuts.copy(), total - self._sum - penalty * (len(cuts) - 1), penalty)

    def certificate(self, penalty: int) -> Certificate:
        """The dual solution. A job's price is what it adds to the optimum of the jobs after it."""
        if penalty != self._swept:
            self.relax(penalty)
        high = self._totals.high[:-2] - self._totals.high[1:-1] - self._levels.high[:-1]
        low = self._totals.low[:-2] - self._totals.low[1:-1] - self._levels.low[:-1]
        high, low = high + (low >> _BITS), low & _MASK
        # The last job pays for a whole block. The other prices are often far smaller.
        largest = (int(high.max(initial=0)) + 1) << _BITS
        prices = ((widen(high, largest) << _BITS) + low).tolist()
        prices.append(penalty)
        return {"kind": "flow-prices", "penalty": penalty, "prices": prices}


@kernel
def _sweep(
    levels: _Limbs,
    capacity: int,
    penalty_high: int,
    penalty_low: int,
    totals: _Limbs,
    scratch: _Scratch,
) -> NDArray[np.int64]:
    """Fill T and return the cuts of an optimum. Ties go to the longer block.

    The hull is ``lines[head : tail + 1]``.
    """
    high, low = levels
    total_high, total_low = totals
    block_end, lines, takes_over = scratch
    n = len(high)
    head = tail = 0
    lines[0] = takes_over[0] = n - 1
    for i in range(n - 1, -1, -1):
        # Only a capacity ends a block between two jobs of one level.
        if i < n - 1 and (capacity < n or low[i] != low[i + 1] or high[i] != high[i + 1]):
            while True:
                j = int(lines[tail])
                # At rank i, line j is ahead by the lead. The new line gains on it at every step.
                lead_high = total_high[i + 1] + high[i] - total_high[j + 1] - (j + 1 - i) * high[j]
                lead_low = total_low[i + 1] + low[i] - total_low[j + 1] - (j + 1 - i) * low[j]
                gain_high, gain_low = high[j] - high[i], low[j] - low[i]
                steps = i - int(takes_over[tail])
                if tail == head or _still_leads(lead_high, lead_low, gain_high, gain_low, steps):
                    break
                tail -= 1
            steps = _steps_to_pass(lead_high, lead_low, gain_high, gain_low, i)
            rank = max(i - steps, j - capacity)
            if rank >= 0:
                tail += 1
                lines[tail], takes_over[tail] = i, rank
        while head < tail and takes_over[head + 1] >= i:
            head += 1
        j = int(lines[head])
        block_end[i] = j + 1
        total_high[i] = penalty_high + total_high[j + 1] + (j + 1 - i) * high[j]
        total_low[i] = penalty_low + total_low[j + 1] + (j + 1 - i) * low[j]
    cuts, blocks = lines, 0
    cuts[0] = 0
    while cuts[blocks] < n:
        cuts[blocks + 1] = block_end[cuts[blocks]]
        blocks += 1
    return cuts[: blocks + 1]


@subroutine
def _still_leads(lead_high: int, lead_low: int, gain_high: int, gain_low: int, steps: int) -> bool:
    """Whether ``lead >= steps * gain``."""
    return lead_high - steps * gain_high + ((lead_low - steps * gain_low) >> _BITS) >= 0


@subroutine
def _steps_to_pass(lead_high: int, lead_low: int, gain_high: int, gain_low: int, most: int) -> int:
    """The least s >= 0 with ``s * gain > lead``. All answers above ``most`` count as one."""
    lead_high, lead_low = lead_high + (lead_low >> _BITS), lead_low & _MASK
    if lead_high < 0:
        return 0
    if gain_high == 0 and gain_low == 0:
        return most + 1
    if lead_high < _SMALL_HIGH_LIMB and gain_high < _SMALL_HIGH_LIMB:
        return ((lead_high << _BITS) + lead_low) // ((gain_high << _BITS) + gain_low) + 1
    behind, width = 0, most + 1
    while width > 1:
        half = width >> 1
        if _still_leads(lead_high, lead_low, gain_high, gain_low, behind + half):
            behind += half
        width -= half
    return behind + 1
