"""Earliest deadline first (§2): feasibility, distinct windows, and filling a set of busy slots."""

import numpy as np

from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.model import Instance
from gapsched.model.column import Integers


def earliest_slots(release: Integers, deadline: Integers) -> Integers:
    """Each job's slot when EDF never idles by choice. A job may be late. O(n log n)."""
    return _edf(release, deadline, release.argsort(), release[:0])


def earliest_slots_in_order(release: Integers, deadline: Integers) -> Integers:
    """``earliest_slots`` for jobs in release order. It needs no sort and stays in the cache."""
    return _edf(release, deadline, np.arange(len(release)), release[:0])


def fill(release: Integers, deadline: Integers, busy: Integers) -> Integers:
    """Give the n increasing ``busy`` slots to the n jobs by EDF, which works if any way does."""
    return _edf(release, deadline, release.argsort(), busy.astype(release.dtype, copy=False))


def normalise(jobs: Windows) -> Windows:
    """Shrink windows until all releases differ and all deadlines do, or raise ``Infeasible``.

    The paper pushes the later-due of two tied jobs one slot on, again and again. The outcome is
    the EDF schedule, so O(n log n) is enough. Deadlines get the mirror image. By Lemma 1 the
    possible busy sets stay the same, and a schedule of the result is one of the original.
    """
    release = earliest_slots(jobs.release, jobs.deadline)
    if (release > jobs.deadline).any():
        raise overload(jobs)
    deadline = -earliest_slots(-jobs.deadline, -release)
    return Windows(release, deadline, jobs.origin)


def distinct_windows(instance: Instance) -> Windows:
    """The normalised windows of an instance in which every job must run."""
    return normalise(windows(instance))


def overload(jobs: Windows) -> Infeasible:
    """Explain why EDF makes a job late, by an interval that has more windows than slots.

    Go back from the first missed deadline while the slots are busy with jobs due by then. None of
    those jobs was released earlier, or EDF would have run it in the slot where we stop.
    """
    slots = earliest_slots(jobs.release, jobs.deadline)
    end = jobs.deadline[slots > jobs.deadline].min()
    taken = np.sort(slots[(jobs.deadline <= end) & (slots <= end)])
    unbroken = (end - taken)[::-1] == np.arange(len(taken))
    start = end + 1 - int(unbroken.sum())
    inside = np.flatnonzero((jobs.release >= start) & (jobs.deadline <= end))
    first, last = int(start) + jobs.origin, int(end) + jobs.origin
    return Infeasible(
        f"{len(inside)} jobs must run in the {last - first + 1} slot(s) from {first} to {last}",
        {"kind": "overload", "start": first, "end": last, "jobs": inside.tolist()},
    )


@kernel
def _edf(release: Integers, deadline: Integers, by_release: Integers, busy: Integers) -> Integers:
    """Run EDF on the ``busy`` slots, or on the earliest possible ones if there are none."""
    n = len(release)
    slots = np.empty(n, release.dtype)
    pending = np.empty(n, np.int64)
    size = released = now = 0
    for step in range(n):
        if len(busy):
            now = busy[step]
        elif size == 0:
            now = release[by_release[released]]
        while released < n and release[by_release[released]] <= now:
            size = push(pending, size, deadline, by_release[released])
            released += 1
        if size == 0:
            raise AssertionError("a busy slot has no job to run")
        slots[pending[0]] = now
        size = pop(pending, size, deadline)
        now += 1
    return slots
