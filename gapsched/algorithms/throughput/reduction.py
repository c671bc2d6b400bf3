"""What the methods for discrete throughput start from, and the way back to the user's schedule.

The paper makes releases and deadlines distinct at once (§2), which drops jobs whatever they weigh.
The mend is to keep the heaviest feasible subset first: no other jobs fill a busy set better.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.compiled import in_place_kernel
from gapsched.algorithms.common.edf import earliest_slots, fill
from gapsched.algorithms.common.horizon import Compressed, compress
from gapsched.algorithms.common.windows import windows
from gapsched.algorithms.throughput.heaviest_subset import Evictions, evictions
from gapsched.algorithms.throughput.weights import weights
from gapsched.model import Instance, Number
from gapsched.model.column import Integers
from gapsched.model.numbers import readable, to_json


class Jobs(NamedTuple):
    """Jobs that can all run, by deadline, with ``int64`` times from 0.

    Releases are distinct, and so are deadlines, except in ``Reduction.undistorted``.
    """

    release: Integers
    deadline: Integers
    weight: Integers

    @property
    def total(self) -> int:
        return int(self.weight.sum())

    @property
    def most_gaps_needed(self) -> int:
        """The gaps when every job runs at its release."""
        return int(np.count_nonzero(np.diff(np.sort(self.release)) > 1))

    def must_lose_weight(self, gaps: int) -> bool:
        """A quick, one-sided test: are there more idle slots than gaps with no window can hold?"""
        counts = self.weight > 0
        release, deadline = np.maximum.accumulate(self.release[counts]), self.deadline[counts]
        if len(release) < 2:
            return False
        idle = int(release[-1] - deadline[0]) + 1 - len(self.release)
        longest_gap = int((deadline[1:] - release[:-1]).max()) - 1
        return idle > gaps * longest_gap

    def plan(self, first: Integers, last: Integers) -> "Plan":
        """Run every job that meets the blocks from ``first`` to ``last``, which can be filled.

        A job that finds no free slot lengthens the last block that starts by its deadline. That
        block ends before the deadline, since no job that is due earlier can have taken that slot.
        """
        release, deadline, _ = self
        chosen = np.flatnonzero(last.searchsorted(release) < first.searchsorted(deadline, "right"))
        release, deadline, busy = release[chosen], deadline[chosen], _slots(first, last)
        if len(chosen) > len(busy):
            left_out = np.zeros(len(chosen), np.int64)
            starts, stops = busy.searchsorted(release), busy.searchsorted(deadline, "right")
            _take_free_slots(starts, stops, np.arange(len(busy) + 1), left_out)
            blocks = first.searchsorted(deadline[left_out > 0], "right") - 1
            busy = _slots(first, last + np.bincount(blocks, minlength=len(last)))
        return Plan(chosen, fill(release, deadline, busy))


class Plan(NamedTuple):
    """Positions in ``Jobs``, and their slots."""

    chosen: Integers
    slots: Integers


class Reduction:
    """An instance as ``Jobs``. O(n log n)."""

    def __init__(self, instance: Instance) -> None:
        self.weights = weights(instance)
        self._windows = windows(instance)
        release, deadline = self._windows.release, self._windows.deadline
        self._compressed: Compressed | None = None
        if release.dtype == object:
            self._compressed = compress(self._windows)
            release, deadline = self._compressed.release, self._compressed.deadline
        self._release, self._deadline = release, deadline
        self._kept = np.arange(len(release))
        self._evictions = Evictions(release[:0], release[:0], release[:0])
        earliest = earliest_slots(release, deadline)
        if (earliest > deadline).any():
            self._evictions = evictions(release, deadline, self.weights.values)
            self._kept = np.delete(self._kept, self._evictions.jobs)
            deadline = deadline[self._kept]
            earliest = earliest_slots(release[self._kept], deadline)
        latest = -earliest_slots(-deadline, -earliest)
        order = latest.argsort()
        self._kept = self._kept[order]
        self.jobs = Jobs(earliest[order], latest[order], self.weights.values[self._kept])

    def units_for(self, throughput: Number) -> int:
        """The fewest units of weight that reach a throughput, or ``Infeasible``."""
        units = self.weights.units_for(throughput)
        if units <= self.jobs.total:
            return units
        runs = self._evictions.prices(self.weights.values)
        prices = [
            [self._user_slot(first), self._user_slot(last + 1) - 1, to_json(self.weight(price))]
            for first, last, price in runs
            if price
        ]
        raise Infeasible(
            f"the heaviest jobs that can all run weigh {readable(self.weight(self.jobs.total))}, "
            f"which is below the throughput of {readable(throughput)}",
            {"kind": "slot-prices", "prices": prices},
        )

    def undistorted(self) -> tuple[Integers, Jobs]:
        """The kept jobs with their ties left in: their positions in the input, and themselves."""
        release, deadline = self._release[self._kept], self._deadline[self._kept]
        kept = self._kept[np.lexsort((release, deadline))]
        return kept, Jobs(self._release[kept], self._deadline[kept], self.weights.values[kept])

    def spare_jobs(self) -> dict[str, list[Number]]:
        """The evicted jobs, and the kept ones that fill the overloaded slots, for a certificate."""
        runs = self._evictions.prices(self.weights.values)
        rents = [price for first, last, price in runs for _ in range(first, last + 1)]
        slots = np.array([t for first, last, _ in runs for t in range(first, last + 1)], np.int64)
        # Overloaded slots are full in every schedule of the kept jobs, so in the earliest too.
        by_slot = self.jobs.release.argsort()
        owners = by_slot[self.jobs.release[by_slot].searchsorted(slots)]
        return {
            "spare": self._evictions.jobs.tolist(),
            "owners": self._kept[owners].tolist(),
            "homes": list(self._user_times(slots)),
            "rents": list(rents),
        }

    def weight(self, units: int) -> Number:
        return self.weights.user_weight(units)

    def times(self, plan: Plan) -> list[Number | None]:
        """The plan in the user's job order and times."""
        times = np.full(len(self.weights.values), None)
        times[self._kept[plan.chosen]] = self._user_times(plan.slots)
        return list(times.tolist())

    def _user_times(self, slots: Integers) -> tuple[Number, ...]:
        short = self._compressed
        return self._windows.user_times(slots if short is None else short.expand(slots))

    def _user_slot(self, event: int) -> int:
        """A release, or a deadline plus one, on the user's scale."""
        if (short := self._compressed) is not None:
            event = short.original_events[short.events.searchsorted(event)]
        return int(event) + self._windows.origin


def _slots(first: Integers, last: Integers) -> Integers:
    lengths = last - first + 1
    slots: Integers = np.arange(lengths.sum()) + (last + 1 - lengths.cumsum()).repeat(lengths)
    return slots


@in_place_kernel
def _take_free_slots(starts: Integers, stops: Integers, free: Integers, left_out: Integers) -> None:
    """Each job takes the first free slot of its range, to which the union-find leads."""
    for job in range(len(starts)):
        slot = starts[job]
        while free[slot] != slot:
            free[slot] = free[free[slot]]
            slot = free[slot]
        if slot < stops[job]:
            free[slot] = slot + 1
        else:
            left_out[job] = 1
