"""The throughput recurrence (§3) on Pareto fronts: only schedules that no other one beats.

A row holds schedules of the jobs released from its start on. The *loss* of one is the weight of the
windows that lie inside its gaps. For the same number of gaps, a later end and a smaller loss are
both better. Jobs come by deadline, and each acts on the rows that start by its release:

- every schedule that ends no earlier than one slot before the release runs the job next;
- if it then touches the release of an earlier job, it goes on with each schedule of that row;
- the heaviest schedule with one gap less opens a new block, with the job at its deadline.

Row 0 starts before all jobs and holds the answer. Another row exists only if a block can reach its
start, and only until the last job released before it. With short windows that takes O(γn) time.
docs/algorithms/throughput.md has the proof.
"""

import numpy as np

from gapsched.discrete import throughput_kernels as k
from gapsched.discrete.throughput_jobs import Jobs, Plan
from gapsched.model.column import Integers
from gapsched.primitives import resources
from gapsched.primitives.edf import fill
from gapsched.primitives.growth import Growth

_ADVICE = "a smaller budget, a coarser --slot or fewer jobs"
# Points to visit between two chances for Ctrl-C, compiled and interpreted.
_WORK, _INTERPRETED_WORK = 2**21, 2**15
# The most points to make, beyond twice the live ones, before the dead ones are collected.
_SPARE_POINTS = 4096
# Row 0's empty schedule ends at -2.
_BELOW_ALL = -3
# Row 0 starts one slot before the first release, so its first block has a gap before it.
_LEADING_GAP = 1


class Fronts:
    """The best throughput for every budget up to ``gaps``.

    A budget whose best schedule loses more weight than ``allowed_loss`` may get too low a value.
    """

    def __init__(self, jobs: Jobs, gaps: int, allowed_loss: int) -> None:
        self._jobs = jobs
        self._steps, self._rows = _layout(jobs, gaps)
        # From each job on: the earliest release, and the second earliest.
        release, future = self._steps[:, k.RELEASE], self._steps[:, k.FUTURE]
        self._earliest = np.minimum(release, future)
        self._second = np.minimum.accumulate(np.maximum(release, future)[::-1])[::-1]
        front_count = int(self._rows[-1, k.BASE])
        resources.reserve(16 * front_count, _ADVICE)
        self._fronts = np.zeros((front_count, 2), np.int64)
        # The pool holds as many dead points as live ones before it is collected.
        self._growth = Growth(lambda: self._possible_points(allowed_loss), 2, _ADVICE)
        spare = min(8 * len(jobs.weight) + 8, _SPARE_POINTS)
        while not self._run(allowed_loss, spare):
            spare *= 4
        # With exactly g gaps; then with at most g, where running no job is an option too.
        self._best = self._fronts[_LEADING_GAP : _LEADING_GAP + gaps + 1, k.BEST]
        self._weights = np.maximum(self._pool[self._best, k.WEIGHT], 0)
        self.throughputs: list[int] = np.maximum.accumulate(self._weights).tolist()

    def plan(self, gaps: int) -> Plan:
        """A schedule with ``throughputs[gaps]``: the jobs that its busy slots meet, by EDF."""
        first, last = self._blocks(self._best[self._weights[: gaps + 1].argmax()])
        lengths = last - first + 1
        busy = np.arange(lengths.sum()) + (last + 1 - lengths.cumsum()).repeat(lengths)
        release, deadline, _ = self._jobs
        chosen = np.flatnonzero(last.searchsorted(release) < first.searchsorted(deadline, "right"))
        return Plan(chosen, fill(release[chosen], deadline[chosen], busy))

    def _blocks(self, final: int) -> tuple[Integers, Integers]:
        """The first and last slots of the blocks of a point of row 0, in order."""
        first, last = [], [self._pool[final, k.END]]
        waiting = [final]
        while waiting:
            point = self._pool[waiting.pop()].tolist()
            if point[k.AFTER] != k.NONE:
                waiting += point[k.BEFORE], point[k.AFTER]
            elif point[k.BEFORE] != k.NONE:
                waiting.append(point[k.BEFORE])
                first.append(point[k.GAP_BEFORE])
                last.append(point[k.GAP_AFTER])
        # The leading gap comes after no block.
        return np.array(sorted(first), np.int64), np.array(sorted(last)[1:], np.int64)

    def _run(self, allowed_loss: int, spare: int) -> bool:
        """Add every job. Fail if the pool fills up within a single job and front."""
        steps, rows, fronts, weight = self._steps, self._rows, self._fronts, self._jobs.weight
        rows[:, k.LOW], rows[:, k.TOP] = 0, -1
        released = np.zeros(len(rows), weight.dtype)
        pool = np.empty((2 * spare, k.POINT_FIELDS), weight.dtype)
        pool[k.NONE] = k.NONE
        pool[k.NONE, k.END] = pool[k.NONE, k.LOSS] = pool[k.NONE, k.WEIGHT] = _BELOW_ALL
        work = _INTERPRETED_WORK if weight.dtype == object else _WORK
        used, job, row, gaps, pause_at = 1, 0, 0, len(fronts), spare
        while job < len(steps):
            resources.report("throughput", job, len(steps))
            if used >= pause_at:
                future = self._earliest[job], self._second[job]
                used = k.collect(rows, self._live_rows(job), fronts, pool, used, *future)
                pause_at = 2 * used + spare
                self._growth.look_ahead(pool, 2 * used, job)
                pool = self._growth.with_room(pool, used, pause_at + pause_at // 4 - used)
            used, job, row, gaps = k.advance(
                steps, weight, rows, released, fronts, pool,
                used, job, row, gaps, allowed_loss, pause_at, work,
            )  # fmt: skip
            if used == len(pool):
                fronts[:] = k.NONE
                return False
        self._pool = pool
        return True

    def _live_rows(self, job: int) -> Integers:
        """Row 0, and the rows that may have started and that this job or a later one may read."""
        first = self._steps[max(job - 1, 0), k.FIRST_ROW]
        live = np.arange(first - 1, self._steps[job, k.ROW_AFTER])
        live[0] = 0
        return live

    def _possible_points(self, allowed_loss: int) -> Integers:
        """Up to each job, about the most points that the rows after row 0 could hold at a time.

        A front with no gaps has one. Any other has about one for each deadline that a job to come
        can reach, and no more than the jobs that it may miss.
        """
        steps, base, n = self._steps, self._rows[:, k.BASE], len(self._steps)
        first, stop = steps[:, k.FIRST_ROW], steps[:, k.ROW_AFTER]
        fronts = (base[stop] - base[first]).clip(1)
        with_gaps = (base[stop] - base[first] - (stop - first)).clip(0)
        in_reach = np.arange(n) - steps[:, k.DEADLINE].searchsorted(self._second)
        may_miss = n * allowed_loss // max(self._jobs.total, 1)
        return np.maximum.accumulate(fronts + with_gaps * in_reach.clip(0, may_miss))


def _layout(jobs: Jobs, gaps: int) -> tuple[Integers, Integers]:
    """The tables of steps and of rows. A last row, which starts after every slot, is a sentinel."""
    release, deadline, _ = jobs
    n = len(release)
    by_release = release.argsort()
    start, rank = release[by_release], np.arange(n)
    last_reader = np.maximum.accumulate(by_release)
    # A block starts at a deadline, and has no more slots than there are windows that meet it.
    due_before = deadline.searchsorted(start)
    reachable = (due_before > 0) & (start - deadline[due_before - 1] <= rank - due_before + 1)
    needed = np.flatnonzero(reachable & (last_reader > by_release))
    start, last_reader = start[needed], last_reader[needed]

    rows = np.zeros((len(needed) + 2, k.ROW_FIELDS), np.int64)
    rows[0, k.START], rows[0, k.LIMIT] = -1, gaps + _LEADING_GAP
    rows[1:-1, k.START], rows[1:-1, k.JOB] = start, by_release[needed]
    rows[1:-1, k.LIMIT] = np.minimum(last_reader + 1 - needed, gaps)
    rows[-1, k.START] = deadline.max(initial=0) + 2
    rows[1:, k.BASE] = (rows[:-1, k.LIMIT] + 1).cumsum()

    steps = np.empty((n, k.STEP_FIELDS), np.int64)
    steps[:, k.RELEASE], steps[:, k.DEADLINE] = release, deadline
    steps[:, k.FIRST_ROW] = last_reader.searchsorted(rank, "right") + 1
    steps[:, k.LAST_ROW] = start.searchsorted(release, "right")
    steps[:, k.ROW_AFTER] = start.searchsorted(deadline, "right") + 1
    steps[::-1, k.FUTURE] = np.minimum.accumulate(np.append(rows[-1, k.START], release[:0:-1]))
    return steps, rows
