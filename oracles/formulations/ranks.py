"""The rank formulation: the times of the first, second, ... job to run are the variables.

Its size does not depend on the horizon, and each metric is a function of the steps from one time
to the next.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from gapsched.model import metrics, parameters
from oracles.formulations.base import MAX_FLOW, MAX_PAIRS, Formulation, encodes, enforces
from oracles.programs.linear import ONE, ZERO, Linear, total
from oracles.programs.program import Limits, Role
from oracles.task import Task, require_size
from oracles.timeline import demands, fill, stretches

MAX_COUNTED_JOBS = 1_000

_DELAY = Role("delay_{rank}", "the busy time of that rank, less the release of that rank")
_BREAK = Role("gap_after_{rank}", "1 if idle time follows the busy time of that rank")
_NEW_POINT = Role("new_point_after_{rank}", "1 if the next job may be at another point")
_LONGEST_GAP = Role("longest_gap", "at least the idle time between any two jobs in a row")
_SHORTEST_GAP = Role("shortest_gap", "at most the length of every gap")
_CLOSENESS = Role("closeness", "at least the horizon less the idle time between two jobs in a row")
_BLOCK_SO_FAR = Role("block_up_to_{rank}", "at least the length of its block, up to that rank")
_LONGEST_BLOCK = Role("longest_block", "at least the length of every block")


def rank_ranges(task: Task) -> list[tuple[int, int]]:
    """If every job runs, the k-th time lies between the k-th release and the k-th deadline."""
    if task.problem.partial:
        return [(0, max(task.deadline, default=0) + len(task))] * len(task)
    return list(zip(sorted(task.release), sorted(task.deadline), strict=True))


def widest_rank(task: Task) -> int:
    """The most by which the time of one rank can vary."""
    return max((high - low for low, high in rank_ranges(task)), default=0)


class Ranks(Formulation):
    """The times in order, and every metric that needs nothing else."""

    def __init__(self, task: Task, limits: Limits) -> None:
        super().__init__(task, limits)
        self.ranges = rank_ranges(task)
        self.time = [
            self.program.integer(low, high, _DELAY, rank)
            for rank, (low, high) in enumerate(self.ranges)
        ]
        job_length = 0 if task.problem.continuous else 1
        self.idle = [later - earlier - job_length for earlier, later in pairwise(self.time)]
        for idle in self.idle:
            self.program.at_least(idle, 0, "order")

    @encodes(metrics.GAPS)
    def gaps(self) -> Linear:
        return total(self._breaks())

    @encodes(metrics.POINT_GAPS)
    def point_gaps(self) -> Linear:
        return total(self._breaks())

    @encodes(metrics.POINTS)
    def points(self) -> Linear:
        steps = self._new_points if self.task.question.rules else self._breaks()
        return total(steps) + self._any_job()

    @enforces(parameters.MIN_DISTANCE)
    def no_close_points(self, least: int) -> None:
        for idle, new in zip(self.idle, self._new_points, strict=True):
            self.program.at_least(idle, least, "rest", when=new)

    @encodes(metrics.LONGEST_GAP)
    def longest_gap(self) -> Linear:
        return self.program.maximum(self.idle, _LONGEST_GAP)

    @encodes(metrics.LONGEST_DISTANCE)
    def longest_distance(self) -> Linear:
        return self.program.maximum(self.idle, _LONGEST_GAP)

    @encodes(metrics.SEPARATION)
    def separation(self) -> Linear:
        shortfalls = [self.infinity - idle for idle in self.idle]
        return self.infinity - self.program.maximum(shortfalls, _CLOSENESS)

    @encodes(metrics.SHORTEST_GAP)
    def shortest_gap(self) -> Linear:
        spans = [self.program.span(idle) for idle in self.idle]
        least = min((max(low, 1) for low, high in spans if high > 0), default=self.infinity)
        most = min((high for low, high in spans if low > 0), default=self.infinity)
        shortest = self.program.integer(least, most, _SHORTEST_GAP)
        for idle, gap in zip(self.idle, self._breaks(), strict=True):
            self.program.at_most(shortest, idle, "minimum", when=gap)
        return shortest

    @encodes(metrics.LONGEST_BLOCK)
    def longest_block(self) -> Linear:
        so_far = [
            self.program.integer(1, rank + 1, _BLOCK_SO_FAR, rank) for rank in range(len(self.time))
        ]
        for (earlier, later), gap in zip(pairwise(so_far), self._breaks(), strict=True):
            self.program.at_least(later, earlier + 1, "grows", when=1 - gap)
        return self.program.maximum(so_far, _LONGEST_BLOCK)

    @encodes(metrics.DENSITY)
    def density(self) -> Linear:
        """No span holds more than m jobs if each time is a span before the m-th after it."""
        span, denser = self.task.span, []
        for jobs in range(min(len(self.time), span)):
            denser.append(self.program.boolean())
            for earlier, later in zip(self.time, self.time[jobs:], strict=False):
                self.program.at_least(later - earlier, span, "span", when=1 - denser[-1])
        for lower, higher in pairwise(denser):
            self.program.at_least(lower, higher, "ladder")
        return total(denser)

    @enforces(parameters.MIN_GAP)
    def no_short_gap(self, least: int) -> None:
        for idle, gap in zip(self.idle, self._breaks(), strict=True):
            self.program.at_least(idle, least, "rest", when=gap)

    @enforces(parameters.MAX_GAP)
    def no_long_gap(self, most: int) -> None:
        for idle in self.idle:
            self.program.at_most(idle, most, "soon")

    @encodes(metrics.ENERGY)
    def energy(self) -> Linear:
        return total(map(self._gap_cost, self.idle))

    @encodes(metrics.TOTAL_FLOW)
    def total_flow(self) -> Linear:
        return total(self.time) - sum(self.task.release)

    def _any_job(self) -> Linear:
        return ONE if self.time else ZERO

    @cached_property
    def _new_points(self) -> list[Linear]:
        """For each step, a literal that is true if it leaves idle time, or if the point is full."""
        new = [self.program.boolean(_NEW_POINT, rank) for rank in range(len(self.idle))]
        for idle, literal in zip(self.idle, new, strict=True):
            self.program.at_most(idle, 0, "together", when=1 - literal)
        capacity = self.task.capacity
        for rank in range(len(self.time) - capacity):
            self.program.at_least(total(new[rank : rank + capacity]), 1, "capacity")
        return new

    def _breaks(self) -> list[Linear]:
        """For each step, a literal that is true exactly when it leaves idle time."""
        breaks = []
        for rank, idle in enumerate(self.idle):
            low, high = self.program.span(idle)
            gap = ONE if low > 0 else ZERO if high <= 0 else self.program.boolean(_BREAK, rank)
            self.program.at_least(idle, 1, "apart", when=gap)
            self.program.at_most(idle, 0, "adjacent", when=1 - gap)
            breaks.append(gap)
        return breaks

    def _gap_cost(self, idle: Linear) -> Linear:
        wake_cost = self.task.wake_cost
        per_wake, per_slot = wake_cost.numerator, wake_cost.denominator
        low, high = self.program.span(idle)
        low = max(low, 0)
        if low >= wake_cost:
            return ONE * per_wake
        if high <= wake_cost:
            return idle * per_slot
        sleeps = self.program.boolean()
        awake = self.program.integer(low, math.floor(wake_cost))
        self.program.at_least(awake, idle, when=1 - sleeps)
        self.program.at_least(idle, math.floor(wake_cost) + 1, when=sleeps)
        return awake * per_slot + sleeps * (per_wake - low * per_slot)


class Assigned(Ranks):
    """A literal says which job has each rank. A rank without a job may have any time."""

    def __init__(self, task: Task, limits: Limits) -> None:
        require_size("pairs of a job and a rank", len(task) ** 2, MAX_PAIRS)
        super().__init__(task, limits)
        program = self.program
        self.has_rank = [
            [program.boolean() if r <= high and low <= d else ZERO for low, high in self.ranges]
            for r, d in task.windows
        ]
        self.runs = [total(literals) for literals in self.has_rank]
        self.taken = [total(literals) for literals in zip(*self.has_rank, strict=True)]
        for (r, d), literals in zip(task.windows, self.has_rank, strict=True):
            for time, literal in zip(self.time, literals, strict=True):
                program.at_least(time, r, when=literal)
                program.at_most(time, d, when=literal)
        once = program.at_most if task.problem.partial else program.equal
        for count in self.runs + self.taken:
            once(count, 1)
        # Unused ranks come last, where they can follow the last job without a gap.
        for earlier, later in pairwise(self.taken):
            if task.problem.partial:
                program.at_most(later, earlier)

    @encodes(metrics.THROUGHPUT)
    def throughput(self) -> Linear:
        return total(runs * w for runs, w in zip(self.runs, self.task.weight, strict=True))

    @encodes(metrics.MAX_FLOW)
    def max_flow(self) -> Linear:
        longest = self.program.integer(0, max((d - r for r, d in self.task.windows), default=0))
        for release, literals in zip(self.task.release, self.has_rank, strict=True):
            for time, literal in zip(self.time, literals, strict=True):
                self.program.at_least(longest, time - release, when=literal)
        return longest

    def times(self, values: Sequence[int]) -> list[int | None]:
        times = [time.value(values) for time in self.time]
        return [
            next((t for t, x in zip(times, literals, strict=True) if x.value(values)), None)
            for literals in self.has_rank
        ]

    def _any_job(self) -> Linear:
        return self.taken[0] if self.taken else ZERO


class Counted(Ranks):
    """No job is named: every interval must hold as many times as it holds windows."""

    def __init__(self, task: Task, limits: Limits) -> None:
        require_size("jobs", len(task), MAX_COUNTED_JOBS)
        literals = sum(stretch.cover for stretch in stretches(task))
        require_size("pairs of a rank and a time", literals, MAX_PAIRS)
        task.use("hall-intervals")
        super().__init__(task, limits)
        self._firsts, self._lasts = sorted(task.release), sorted(task.deadline)
        events = sorted({*task.release, *(d + 1 for d in task.deadline)})
        before = {event: self._count_before(event) for event in events}
        for start, stop, count in demands(task):
            self.program.at_least(before[stop] - before[start], count)

    def times(self, values: Sequence[int]) -> list[int]:
        return fill(self.task, [time.value(values) for time in self.time])

    def _count_before(self, event: int) -> Linear:
        program = self.program
        fewest, most = bisect_left(self._lasts, event), bisect_left(self._firsts, event)
        count = program.integer(fewest, most)
        for rank in range(fewest, most):
            early = program.boolean()
            program.at_most(self.time[rank], event - 1, when=early)
            program.at_least(count, rank + 1, when=early)
            program.at_least(self.time[rank], event, when=1 - early)
            program.at_most(count, rank, when=1 - early)
        return count


class ByRelease(Ranks):
    """For flow: the jobs run in order of release, since swapping two that do not never hurts."""

    def __init__(self, task: Task, limits: Limits) -> None:
        task.use("release-order")
        super().__init__(task, limits)

    @encodes(metrics.MAX_FLOW)
    def max_flow(self) -> Linear:
        ranked = zip(self.time, sorted(self.task.release), strict=True)
        return self.program.maximum([time - release for time, release in ranked], MAX_FLOW)

    def times(self, values: Sequence[int]) -> list[int]:
        order = sorted(range(len(self.task)), key=self.task.release.__getitem__)
        return [time.value(values) for _, time in sorted(zip(order, self.time, strict=True))]
