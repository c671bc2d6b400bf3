"""Horizon compression, for problems that count gaps and do not measure them.

Between consecutive events (releases, and deadlines + 1) every slot is open to the same c jobs.
Such a stretch never needs more than c + 1 slots when gaps are to be few. It always keeps an idle
slot, so putting the lost slots back there changes no count.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.windows import Windows
from gapsched.model.column import Integers, integers


class Compressed(NamedTuple):
    """Windows on a horizon of O(n²) slots, always ``int64``, and the events on both scales."""

    release: Integers
    deadline: Integers
    events: Integers
    original_events: Integers

    def expand(self, slots: Integers) -> Integers:
        """Distinct compressed slots, in any order, on the original scale. O(n log n)."""
        order = slots.argsort()
        busy = slots[order]
        stretch = self.events.searchsorted(busy, side="right") - 1
        start = self.events[stretch]
        # The run that opens a stretch stays at its start; the rest keep to its end.
        opens = busy - start == np.arange(len(busy)) - busy.searchsorted(start)
        anchor = np.where(opens, stretch, stretch + 1)
        offset = (busy - self.events[anchor]).astype(self.original_events.dtype)
        expanded = np.empty_like(offset)
        expanded[order] = self.original_events[anchor] + offset
        return expanded


def compress(jobs: Windows, spare: int = 1) -> Compressed:
    """Cut each stretch to a slot for each window over it, plus ``spare``. O(n log n)."""
    n = len(jobs.release)
    times = np.concatenate((jobs.release, jobs.deadline + 1))
    # Centred, times of ±2^62 fit int64, which sorts far faster than Python integers do.
    centred = integers(times - times.max(initial=0) // 2)
    distinct, rank = np.unique(centred, return_inverse=True)
    events = np.empty(len(distinct), times.dtype)
    events[rank] = times
    opened = np.bincount(rank[:n], minlength=len(events))
    closed = np.bincount(rank[n:], minlength=len(events))
    covering = (opened - closed).cumsum()[:-1]
    short = np.zeros(len(events), np.int64)
    short[1:] = np.minimum(np.diff(events), covering + spare).cumsum()
    return Compressed(short[rank[:n]], short[rank[n:]] - 1, short, events)
