"""Schedule with at most ``most`` jobs in any ``span`` slots in a row, or prove that none can.

Three problems of §11 ask this. It is EDF with the barriers of Simons: when a job is late,
the job that stands before its overfull interval is barred from running before the interval starts,
and the sweep resumes there. With ``most`` = 1 the slots skipped are the forbidden regions of Garey,
Johnson, Simons and Tarjan. Each barrier remembers the one that forced it, and a loop of these links
is a negative cycle.

A position meets each release once as a barrier: O(n³ log n) at worst, whatever the times, and
O(n log n) when windows are short.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.edf import earliest_slots_in_order, overload
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.common.windows import windows
from gapsched.model import Certificate, Instance, Number
from gapsched.model.column import Integers

_WAITED = -2
"""In place of a cause: EDF waited for this job, so its position is its rank."""


class _Attempt(NamedTuple):
    """The arrays of one attempt. Position k is the k-th busy slot. Jobs are in release order."""

    release: Integers
    deadline: Integers
    slot: Integers
    """By position: a lower bound that holds for any schedule, and only ever rises."""
    root: Integers
    """By position: the job from whose release that bound was reached."""
    job: Integers
    """By position: the job that EDF runs there."""
    end: Integers
    """By job: the barrier at its release comes from the interval from there to this slot."""
    cause: Integers
    """By job: the job from whose release that interval was overrun."""
    queued: Integers
    """By job: 1 while it is in the heap, or else -1."""
    heap: Integers


class _Cursor(NamedTuple):
    """How far an attempt has come."""

    position: int = 0
    released: int = 0
    pending: int = 0
    """The size of the heap."""
    newest: int = 0
    """The job whose barrier was set last."""


_START = _Cursor()


class Cycle(NamedTuple):
    """Intervals that hold more windows than there is room from each one's successor to its end."""

    intervals: list[tuple[int, int]]

    def hops(self) -> list[int]:
        """The slots from the start of each interval's successor to the interval's own end."""
        successors = self.intervals[1:] + self.intervals[:1]
        pairs = zip(self.intervals, successors, strict=True)
        return [end + 1 - start for (_, end), (start, _) in pairs]


class Spacer:
    """The jobs of a feasible instance in release order, and the last schedule found for them."""

    def __init__(self, instance: Instance) -> None:
        self._jobs = jobs = windows(instance)
        self._order = jobs.release.argsort()
        self._release, self._deadline = jobs.release[self._order], jobs.deadline[self._order]
        self._horizon = int(jobs.deadline.max())
        self._slots = earliest_slots_in_order(self._release, self._deadline)
        if (self._slots > self._deadline).any():
            raise overload(jobs)

    def whole_horizon(self) -> Cycle:
        """The one interval that holds every window."""
        return Cycle([(0, self._horizon)])

    def times(self) -> tuple[Number, ...]:
        slots = np.empty_like(self._slots)
        slots[self._order] = self._slots
        return self._jobs.user_times(slots)

    def certificate(self, cycle: Cycle) -> Certificate:
        origin = self._jobs.origin
        intervals = [[start + origin, end + origin] for start, end in cycle.intervals]
        return {"kind": "spacing-cycle", "intervals": intervals}

    def attempt(self, most: int, span: int) -> Cycle | None:
        """Keep a schedule that obeys the rule, or return the cycle that shows there is none."""
        n = len(self._release)
        attempt = self._blank_attempt()
        # A span past the horizon holds every job, however long it is.
        span = min(span, self._horizon + 1)
        cursor = _START
        # Long enough to pay for the search for a loop, and short enough for Ctrl-C.
        steps = min(4 * n + 8, 200_000 if attempt.slot.dtype.hasobject else 4_000_000)
        while True:
            cursor = _Cursor(*_sweep(attempt, most, span, cursor, steps))
            if cursor.position == n:
                self._slots[attempt.job] = attempt.slot
                return None
            if loop := _loop(attempt.cause, int(cursor.newest)):
                return Cycle([(int(self._release[j]), int(attempt.end[j])) for j in loop])
            resources.report("spacing the jobs", int(cursor.position), n)

    def _blank_attempt(self) -> _Attempt:
        n = len(self._release)
        times, jobs = np.empty((2, n), self._release.dtype), np.empty((5, n), np.int64)
        times.fill(-1)
        jobs.fill(-1)
        return _Attempt(
            self._release,
            self._deadline,
            slot=times[0],
            root=jobs[0],
            job=jobs[1],
            end=times[1],
            cause=jobs[2],
            queued=jobs[3],
            heap=jobs[4],
        )


def _loop(cause: Integers, barrier: int) -> list[int]:
    """The loop that the links from ``barrier`` run into, if they do."""
    seen: dict[int, int] = {}
    while barrier >= 0 and barrier not in seen:
        seen[barrier] = len(seen)
        barrier = int(cause[barrier])
    return list(seen)[seen[barrier] :] if barrier >= 0 else []


@in_place_kernel
def _sweep(attempt: _Attempt, most: int, span: int, cursor: _Cursor, steps: int) -> tuple[int, ...]:
    """Go on for about ``steps`` steps, or until every job is placed or a loop must have closed.

    Return the new cursor.
    """
    release, deadline, slot, root, job, end, cause, queued, heap = attempt
    n = len(release)
    k, released, pending, newest = cursor
    while k < n and steps > 0:
        steps -= 1
        if k > 0 and slot[k - 1] + 1 > slot[k]:
            slot[k], root[k] = slot[k - 1] + 1, root[k - 1]
        if k >= most and slot[k - most] + span > slot[k]:
            slot[k], root[k] = slot[k - most] + span, root[k - most]
        while released < n and release[released] <= slot[k]:
            if queued[released] < 0:
                queued[released] = 1
                pending = push(heap, pending, deadline, released)
            released += 1
        # Going back leaves jobs in the heap that are not released yet.
        while pending > 0 and heap[0] >= released:
            queued[heap[0]] = -1
            pending = pop(heap, pending, deadline)
        if pending == 0:
            slot[k], root[k], cause[k] = release[k], k, _WAITED
            continue
        job[k] = heap[0]
        queued[job[k]] = -1
        pending = pop(heap, pending, deadline)
        if slot[k] <= deadline[job[k]]:
            k += 1
            continue

        late, first = k, job[k]
        while k > 0 and slot[k - 1] >= release[first]:
            k -= 1
            first = min(first, job[k])
        waited = cause[k] == _WAITED
        if waited:
            first = k
        cause[first], end[first], newest = root[late], deadline[job[late]], first
        if waited and _loops_from(cause, k):
            break
        k -= 1
        slot[k], root[k] = release[first], first
        while release[released - 1] > slot[k]:
            released -= 1
        for undone in range(k, late + 1):
            if job[undone] < released:
                queued[job[undone]] = 1
                pending = push(heap, pending, deadline, job[undone])
    return k, released, pending, newest


@subroutine
def _loops_from(cause: Integers, barrier: int) -> bool:
    """Whether the links from ``barrier`` close a loop before they lead to an earlier job."""
    link = cause[barrier]
    for _ in range(len(cause)):
        if link <= barrier:
            break
        link = cause[link]
    return bool(link >= barrier)
