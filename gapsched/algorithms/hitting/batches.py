"""The fewest batches of a limited size that give each job a time in its window.

Take the jobs by deadline. Each joins the earliest batch in its window that has room. If there is
none it opens one, as late as it may. A job that passes over a batch thus finds it full, and so the
batches fall into disjoint *stretches* of time that could not do with fewer. O(n log n).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.compiled import kernel, subroutine
from gapsched.algorithms.common.sorting import stable_order
from gapsched.algorithms.common.windows import Windows
from gapsched.model import Certificate, Number
from gapsched.model.column import Integers

Indexes = NDArray[np.int64]


class Batches(NamedTuple):
    """The batches of jobs in order of deadline. A job's *rank* is its place in that order."""

    time: Integers
    """For each batch, in order."""
    batch: Indexes
    """For each rank."""
    first: Indexes
    """For each stretch, from left to right, the rank at whose release it starts."""
    last: Indexes
    """And the rank at whose deadline it ends."""

    @classmethod
    def of(cls, release: Integers, deadline: Integers, capacity: int) -> "Batches":
        """The capacity must fit 64 bits."""
        batch, opener, oldest = _first_fit(release, deadline, capacity)
        time = deadline[opener]
        return cls(time, batch, *_stretches(release, time, opener, oldest))

    def user_times(self, jobs: Windows, order: Indexes) -> list[Number]:
        """Each job's time, given the input position of each rank. A batch shares one number."""
        batch = np.empty_like(self.batch)
        batch[order] = self.batch
        times: list[Number] = np.fromiter(jobs.user_times(self.time), object)[batch].tolist()
        return times


def fewest_points(jobs: Windows, capacity: int) -> Answer:
    """In continuous time, where any number of batches may share a time."""
    order = stable_order(jobs.deadline)
    batches = Batches.of(jobs.release[order], jobs.deadline[order], min(capacity, len(order)))
    certificate = stretches(order[batches.first], order[batches.last])
    return Answer(len(batches.time), batches.user_times(jobs, order), certificate)


def stretches(first: Indexes, last: Indexes) -> Certificate:
    """Each goes from the release of one job to the deadline of another."""
    return {"kind": "stretches", "first": first.tolist(), "last": last.tolist()}


@subroutine
def next_with_room(link: Indexes, place: int) -> int:
    """Follow the links from full places to one that links to itself, and halve the path."""
    while link[place] != place:
        link[place] = link[link[place]]
        place = link[place]
    return place


@kernel
def _first_fit(
    release: Integers, deadline: Integers, capacity: int
) -> tuple[Indexes, Indexes, Indexes]:
    """Each rank's batch. For each batch, the rank that opened it and the one released first."""
    n = len(release)
    batch, opener, oldest = np.empty(n, np.int64), np.empty(n, np.int64), np.empty(n, np.int64)
    time, load, link = np.empty_like(deadline), np.zeros(n, np.int64), np.arange(n + 1)
    count = 0
    for job in range(n):
        chosen = next_with_room(link, _first_from(time, count, release[job]))
        if chosen == count:
            time[count], opener[count], oldest[count] = deadline[job], job, job
            count += 1
        elif release[job] < release[oldest[chosen]]:
            oldest[chosen] = job
        batch[job] = chosen
        load[chosen] += 1
        if load[chosen] == capacity:
            link[chosen] = chosen + 1
    return batch, opener[:count], oldest[:count]


@subroutine
def _first_from(time: Integers, count: int, release: int) -> int:
    """The first batch that is not before the release. Most are near the end, so double from it."""
    found, stride = count, 1
    while stride <= found and time[found - stride] >= release:
        found -= stride
        stride *= 2
    while stride > 1:
        stride >>= 1
        if stride <= found and time[found - stride] >= release:
            found -= stride
    return found


@kernel
def _stretches(
    release: Integers, time: Integers, opener: Indexes, oldest: Indexes
) -> tuple[Indexes, Indexes]:
    """Start from the window of the job that opened the last batch, and widen it to the left.

    Each earlier batch in it was full by then. Once it takes in the releases of their jobs too, it
    holds one job more than those batches can. Go on with the batch before it.
    """
    first, last = np.empty_like(opener), np.empty_like(opener)
    stretch = len(time)
    for batch in range(len(time) - 1, -1, -1):
        if stretch == len(time) or time[batch] < release[first[stretch]]:
            stretch -= 1
            first[stretch] = last[stretch] = opener[batch]
        elif release[oldest[batch]] < release[first[stretch]]:
            first[stretch] = oldest[batch]
    return first[stretch:], last[stretch:]
