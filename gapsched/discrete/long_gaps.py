"""Is there a schedule in which every gap has at least a given length?

Jobs are added in deadline order. The *row* of a release s is the set of slots t such that, if slots
s - 1 and t are taken as busy, the jobs added so far that are released in [s, t) fit in there with
no short gap. Row 0 has no busy slot before it, and holds ``never`` exactly if all jobs fit.

A row is a stack of disjoint intervals, linked from the latest one down. Old stacks are never
overwritten, so the schedule can be read back. docs/algorithms/max-min-gap.md has the argument.
"""

import numpy as np

from gapsched.model.column import Integers
from gapsched.primitives.compiled import kernel, subroutine
from gapsched.primitives.growth import Growth
from gapsched.primitives.heap import pop, push
from gapsched.primitives.resources import report
from gapsched.primitives.windows import Windows

# The columns of the jobs, which are ranked by release. STEP is the place in deadline order. The
# row of a release is needed until LAST_STEP, the greatest step of a job released before it.
# TOP_RANK is the highest rank added before this job.
RELEASE, DEADLINE, STEP, LAST_STEP, TOP_RANK = range(5)

# The columns of the pool of intervals. Interval 0 lies before all times, under every stack.
LOW, HIGH, BELOW = range(3)

# The pool also holds, for each step, a linked list of the rows changed and their earlier tops.
ROW, OLD_TOP = range(2)

_WORK_PER_CALL = 2**21
_MOST_INTERVALS_PER_UPDATE = 16


class LongGaps:
    """The question for one instance of distinct windows, to be asked for several lengths."""

    def __init__(self, windows: Windows) -> None:
        n = len(windows.release)
        self._by_release = windows.release.argsort()
        self._jobs = jobs = np.zeros((n, 5), windows.release.dtype)
        jobs[:, RELEASE] = windows.release[self._by_release]
        jobs[:, DEADLINE] = windows.deadline[self._by_release]
        self._order = order = jobs[:, DEADLINE].argsort()
        jobs[order, STEP] = np.arange(n)
        jobs[1:, LAST_STEP] = np.maximum.accumulate(jobs[:-1, STEP])
        jobs[order[1:], TOP_RANK] = np.maximum.accumulate(order[:-1])
        self._never = 2 * int(windows.deadline.max()) + 4
        advice = "shorter windows, or fewer jobs"
        self._growth = Growth(self._updates, _MOST_INTERVALS_PER_UPDATE, advice)

    def schedule(self, gap: int) -> Integers | None:
        """Each job's slot in a schedule with no gap shorter than ``gap``, if there is one.

        The length is from 2 up to the last deadline.
        """
        jobs, order, never = self._jobs, self._order, self._never
        n = len(order)
        pool, tops = self._empty_rows(gap)
        changes = np.zeros(n, np.int64)
        step, row, oldest, used, current = 0, 0, 1, 2 * n + 1, 2 * n
        while step < n:
            report(f"trying gaps of {gap} or more", step, n)
            # The empty rows are there from the start, and say nothing about the rate.
            self._growth.look_ahead(pool, used - 2 * n, step)
            pool = self._growth.with_room(pool, used, _room(current, n))
            step, row, oldest, used, current = _advance(
                jobs, order, gap, never, pool, tops, changes, step, row, oldest, used, current
            )
        if pool[tops[0], HIGH] != never:
            return None
        slots = np.empty(n, jobs.dtype)
        slots[self._by_release] = _trace(jobs, order, gap, never, pool, tops, changes)
        return slots

    def _updates(self) -> Integers:
        """How often a row has taken a job, up to each step."""
        last_step = self._jobs[:, LAST_STEP]
        nested = np.flatnonzero(self._jobs[:, STEP] < last_step)
        retired = last_step[nested].searchsorted(np.arange(len(last_step)), "right")
        updates: Integers = (
            np.maximum(nested.searchsorted(self._order, "right") - retired, 0) + 1
        ).cumsum()
        return updates

    def _empty_rows(self, gap: int) -> tuple[Integers, Integers]:
        """With no job added, a row holds its own release and every slot a long gap after it."""
        release = self._jobs[:, RELEASE]
        n = len(release)
        pool = np.empty((24 * n, 3), release.dtype)
        pool[0] = -2, -2, 0
        at_once, after_gap = pool[1 : n + 1], pool[n + 1 : 2 * n + 1]
        at_once[:, LOW] = at_once[:, HIGH] = release
        at_once[:, BELOW] = 0
        after_gap[:, LOW] = release + gap
        after_gap[:, HIGH] = self._never
        after_gap[:, BELOW] = np.arange(1, n + 1)
        after_gap[0] = 0, self._never, 0
        return pool, np.arange(n + 1, 2 * n + 1)


@subroutine
def _room(current: int, n: int) -> int:
    """Rebuilding a row uses each current interval at most twice, and two more for each release."""
    return 2 * current + 2 * n + 8


@kernel
def _advance(
    jobs: Integers,
    order: Integers,
    gap: int,
    never: int,
    pool: Integers,
    tops: Integers,
    changes: Integers,
    step: int,
    row: int,
    oldest: int,
    used: int,
    current: int,
) -> tuple[int, int, int, int, int]:
    """Add jobs to rows until done, stuck, due for a pause, or short of room.

    The last five arguments say where to resume, and their new values are returned. Rows from 1 up
    to ``oldest`` are no longer needed. The newest versions of the rows hold ``current`` intervals.
    """
    n = len(order)
    inner = np.empty(n, np.int64)
    most = min(len(pool), current + _WORK_PER_CALL + 1)
    old, pending = np.empty(most, np.int64), np.empty(most, np.int64)
    work = 0
    while step < n:
        job = order[step]
        if pool[tops[0], HIGH] < jobs[oldest - 1, RELEASE]:
            # Every job still to come is released after the last slot that can be reached.
            return n, row, oldest, used, current
        count = _nested_jobs(jobs, job, inner)
        while row <= job:
            if row == 0 or max(step, jobs[row, STEP]) < jobs[row, LAST_STEP]:
                if work > _WORK_PER_CALL or used + _room(current, n) > len(pool):
                    return step, row, oldest, used, current
                _write(pool, used, row, tops[row], changes[step])
                changes[step] = used
                used, replaced = _add_job(
                    jobs, job, inner, count, gap, never, pool, used + 1, tops, row, old, pending
                )
                current += used - changes[step] - 1 - replaced
                work += count + used - changes[step]
            row = max(row + 1, oldest)
        while oldest < n and jobs[oldest, LAST_STEP] <= step:
            oldest += 1
        step, row = step + 1, 0
    return step, row, oldest, used, current


@subroutine
def _nested_jobs(jobs: Integers, job: int, inner: Integers) -> int:
    """List, by release, the jobs whose windows lie inside this one's. Return their number."""
    count = 0
    for rank in range(job + 1, jobs[job, TOP_RANK] + 1):
        if jobs[rank, STEP] < jobs[job, STEP]:
            inner[count] = rank
            count += 1
    return count


@subroutine
def _add_job(
    jobs: Integers,
    job: int,
    inner: Integers,
    count: int,
    gap: int,
    never: int,
    pool: Integers,
    used: int,
    tops: Integers,
    row: int,
    old: Integers,
    pending: Integers,
) -> tuple[int, int]:
    """Rebuild a row from the job's release on, left to right.

    The job may run in any old slot of the row that is not the release of a nested job. Then comes
    the next slot, or a long gap that passes no such release, or the row of the job released next.
    All these intervals go through the heap ``pending``, which puts them in order. Return how
    much of the pool is in use, and how many intervals of the row were replaced.
    """
    lows = pool[:, LOW]
    first = jobs[job, RELEASE]
    top, waiting = tops[row], 0
    while pool[top, HIGH] >= first:
        old[waiting] = top
        waiting += 1
        top = pool[top, BELOW]
    replaced = waiting
    if waiting > 0 and lows[old[waiting - 1]] <= first:
        used = _write(pool, used, lows[old[waiting - 1]], first, top)
        top = used - 1

    size, bridged_until = 0, -1
    for index in range(count + 1):
        limit = jobs[inner[index], RELEASE] if index < count else never
        last = min(limit - 1, jobs[job, DEADLINE])
        # Intervals that only pass through the heap are kept at the far end of the pool.
        spare = len(pool) - 1
        after_gap, high = never + 1, -1
        # Nothing is to be gained in a stretch that a bridged row covers.
        while bridged_until < limit and waiting > 0 and max(lows[old[waiting - 1]], first) <= last:
            interval = old[waiting - 1]
            if pool[interval, HIGH] >= first:
                low, high = max(lows[interval], first) + 1, min(pool[interval, HIGH], last) + 1
                after_gap = min(after_gap, low + gap)
                _write(pool, spare, low, high, 0)
                size = push(pending, size, lows, spare)
                spare -= 1
            if pool[interval, HIGH] > last:
                break
            waiting -= 1
        if after_gap <= limit:
            _write(pool, spare, after_gap, limit, 0)
            size = push(pending, size, lows, spare)

        while size > 0 and lows[pending[0]] <= limit:
            interval = pending[0]
            size = pop(pending, size, lows)
            if interval < used:
                bridged_until = max(bridged_until, pool[interval, HIGH])
            if lows[interval] > pool[top, HIGH] + 1:
                used = _write(pool, used, lows[interval], pool[interval, HIGH], top)
                top = used - 1
            else:
                pool[top, HIGH] = max(pool[top, HIGH], pool[interval, HIGH])

        # A row that holds this release also holds the whole row of this release.
        if high == limit and bridged_until < limit:
            interval = tops[inner[index]]
            while interval > 0:
                size = push(pending, size, lows, interval)
                interval = pool[interval, BELOW]
        first = limit + 1
    tops[row] = top
    return used, replaced


@subroutine
def _write(pool: Integers, index: int, low: int, high: int, below: int) -> int:
    pool[index, LOW] = low
    pool[index, HIGH] = high
    pool[index, BELOW] = below
    return index + 1


@kernel
def _trace(
    jobs: Integers,
    order: Integers,
    gap: int,
    never: int,
    pool: Integers,
    tops: Integers,
    changes: Integers,
) -> Integers:
    """Undo the steps, and give each job a slot. A row's goal is the slot that it has to reach."""
    n = len(order)
    slots = np.empty(n, jobs.dtype)
    goals = np.zeros(n, jobs.dtype)
    inner = np.empty(n, np.int64)
    goals[0] = never
    for step in range(n - 1, -1, -1):
        job = order[step]
        row, change = 0, changes[step]
        while change > 0:
            tops[pool[change, ROW]] = pool[change, OLD_TOP]
            if goals[pool[change, ROW]] > jobs[job, RELEASE]:
                row = pool[change, ROW]
            change = pool[change, BELOW]

        goal, count = goals[row], _nested_jobs(jobs, job, inner)
        while count > 0 and jobs[inner[count - 1], RELEASE] >= goal:
            count -= 1
        # The job is the last before the goal, at once or with a gap, or else it bridges.
        slot = _latest(pool, tops[row], min(goal - 1, jobs[job, DEADLINE]))
        if slot != goal - 1:
            slot = _latest(pool, tops[row], min(goal - 1 - gap, jobs[job, DEADLINE]))
        met = 0
        while slot < (jobs[inner[count - 1], RELEASE] + 1 if count else jobs[job, RELEASE]):
            if count == 0:
                raise AssertionError("a slot of a row has no cause")
            count -= 1
            met = inner[count]
            slot = jobs[met, RELEASE] - 1
            if _latest(pool, tops[row], slot) != slot or _latest(pool, tops[met], goal) != goal:
                slot = -1
        if met > 0:
            goals[met] = goal
        slots[job] = goals[row] = slot
    return slots


@subroutine
def _latest(pool: Integers, top: int, time: int) -> int:
    """The latest slot of a row up to ``time``, or a negative number if there is none."""
    while top > 0 and pool[top, LOW] > time:
        top = pool[top, BELOW]
    latest: int = min(pool[top, HIGH], time)
    return latest
