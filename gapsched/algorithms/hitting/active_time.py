"""The fewest slots in use, when a slot holds several jobs: Chang, Gabow and Khuller's method.

First make the *latest schedule*, in which the jobs released last choose first. Its slots can stand
in for the deadlines, and no more jobs share one than fit. So the batches of ``batches.py`` then
never share a slot. O(n log n).
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.answer import Answer, Infeasible
from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.common.sorting import stable_order
from gapsched.algorithms.common.windows import Windows
from gapsched.algorithms.hitting.batches import Batches, Indexes, next_with_room, stretches
from gapsched.model.column import Integers


class _Latest(NamedTuple):
    """The latest schedule, by slot and then by release. A job may be ahead of its release."""

    release: Integers
    slot: Integers
    capacity: int


def fewest_slots(jobs: Windows, capacity: int) -> Answer:
    """Batch the jobs by their latest slots, and carry the stretches back to the true deadlines."""
    room = min(capacity, len(jobs.release))
    by_deadline = stable_order(jobs.deadline)
    release, deadline = jobs.release[by_deadline], jobs.deadline[by_deadline]
    slot, holder = _latest_schedule(deadline, stable_order(release), room)
    latest, order = _Latest(release[holder], slot, room), by_deadline[holder]
    if (too_early := slot < latest.release).any():
        raise _overload(jobs, latest, int(too_early.argmax()))
    batches = Batches.of(latest.release, slot, room)
    kept, ends = _extend(latest, latest.release[batches.first], slot[batches.last])
    certificate = stretches(order[batches.first[kept]], by_deadline[deadline.searchsorted(ends)])
    return Answer(len(batches.time), batches.user_times(jobs, order), certificate)


def _overload(jobs: Windows, latest: _Latest, rank: int) -> Infeasible:
    """This job found each slot of its window full of jobs that are released no earlier."""
    start = latest.release[rank : rank + 1]
    _, end = _extend(latest, start, start - 1)
    inside = np.flatnonzero((jobs.release >= start) & (jobs.deadline <= end))
    first, last = int(start[0]) + jobs.origin, int(end[0]) + jobs.origin
    return Infeasible(
        f"{len(inside)} jobs must run in the {last - first + 1} slot(s) from {first} to {last}, "
        f"with a capacity of {latest.capacity}",
        {"kind": "overload", "start": first, "end": last, "jobs": inside.tolist()},
    )


@kernel
def _latest_schedule(
    deadline: Integers, by_release: Indexes, capacity: int
) -> tuple[Integers, Indexes]:
    """For rising deadlines: the slot of each place in the latest schedule, and the job in it.

    The slots do not depend on who chooses first. A job takes the last free place that is in time.
    """
    n = len(deadline)
    slot, last_in_time = deadline.copy(), np.empty(n, np.int64)
    place = n - 1
    for job in range(n - 1, -1, -1):
        if job + capacity < n:
            slot[job] = min(slot[job], slot[job + capacity] - 1)
        while slot[place] > deadline[job]:
            place -= 1
        last_in_time[job] = place
    holder, link = np.empty(n, np.int64), np.arange(n)
    for job in by_release[::-1]:
        place = next_with_room(link, last_in_time[job])
        holder[place], link[place] = job, place - 1
    return slot, holder


@kernel
def _extend(latest: _Latest, starts: Integers, ends: Integers) -> tuple[Indexes, Integers]:
    """Extend each stretch over the next slots that are full of jobs released within it.

    Such a job that is due later would have got the slot after those, so all are then inside.
    Return the stretches that the one before does not swallow, and their new ends.
    """
    release, slot, capacity = latest
    kept, extended = np.empty(len(ends), np.int64), np.empty_like(ends)
    n, count, rank = len(slot), 0, 0
    for stretch in range(len(ends)):
        end = ends[stretch]
        if count and end <= extended[count - 1]:
            continue
        while rank < n and slot[rank] <= end:
            rank += 1
        while (
            rank + capacity <= n
            and slot[rank + capacity - 1] == end + 1
            and release[rank] >= starts[stretch]
        ):
            end, rank = end + 1, rank + capacity
        kept[count], extended[count] = stretch, end
        count += 1
    return kept[:count], extended[:count]
