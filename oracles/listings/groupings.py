"""The schedules in continuous time: every way to group the jobs into points, in every order.

Each point is as early as its jobs and the point before allow. That keeps the counts, and has the
least flows. The work does not depend on the size of the numbers.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations
from typing import Any

from gapsched.model import Instance, Number, Question, metrics, parameters
from gapsched.model.numbers import simplest
from gapsched.model.solution import Times
from oracles.orders import Line
from oracles.task import Clock

_STEPS_TO_MEASURE = 50

_Points = tuple[tuple[Number, tuple[int, ...]], ...]
"""Each point's time and jobs, in order."""


class Groupings:
    """A job without a deadline has an endless window."""

    lemmas = ()
    is_best_first = False

    def __init__(self, question: Question, jobs: Instance, clock: Clock) -> None:
        self._problem, self._clock = question.problem, clock
        settings = question.settings
        self._release = jobs.release
        self._deadline: list[Any] = [math.inf if d is None else d for d in jobs.deadline]
        if (wait := settings.get(parameters.MAX_FLOW)) is not None:
            windows = zip(self._release, self._deadline, strict=True)
            self._deadline = [min(d, r + wait) for r, d in windows]
        self._step = distance = settings.get(parameters.MIN_DISTANCE, 0)
        if not distance and self._problem.objective is metrics.POINT_GAPS:
            # Points must differ. All these steps together are less than any margin in the data.
            numbers = (*jobs.release, *self._deadline, *settings.values())
            parts = math.lcm(*(number.denominator for number in numbers))
            self._step = Fraction(1, parts * (len(jobs) ** 2 + 1))
        self._line = Line(
            self._release, self._deadline, distance, settings.get(parameters.TOTAL_FLOW)
        )

    @property
    def steps(self) -> int:
        """Jobs whose windows lie apart have only one order."""
        windows = sorted(zip(self._release, self._deadline, strict=True))
        clusters: list[int] = []
        end = -math.inf
        for release, deadline in windows:
            clusters.append(1 if release > end else clusters.pop() + 1)
            end = max(end, deadline)
        ways = (_count_groupings(size) * (1 + self._problem.partial) for size in clusters)
        return math.prod(ways) * _STEPS_TO_MEASURE

    def __iter__(self) -> Iterator[Times]:
        everyone = range(len(self._release))
        counts = range(len(everyone) + 1) if self._problem.partial else [len(everyone)]
        for running in (jobs for count in counts for jobs in combinations(everyone, count)):
            for points in self._continued((), running):
                if self._problem.objective is not metrics.LONGEST_DISTANCE:
                    times = {job: time for time, group in points for job in group}
                    yield tuple(map(times.get, everyone))
                    continue
                groups = [group for _, group in points]
                if (distance := self._line.least_distance(groups)) is not None:
                    yield tuple(self._line.earliest_times(groups, distance))

    def _continued(self, points: _Points, waiting: Sequence[int]) -> Iterator[_Points]:
        """The next point can be no later than the first deadline of the jobs that wait."""
        self._clock.left()
        if not waiting:
            yield points
            return
        due = min(self._deadline[job] for job in waiting)
        after = [time + self._step for time, _ in points[-1:]]
        if after and after[0] > due:
            return
        ready = [job for job in waiting if self._release[job] <= due]
        for group in (jobs for k in range(len(ready)) for jobs in combinations(ready, k + 1)):
            time = simplest(max([*after, *(self._release[job] for job in group)]))
            others = [job for job in waiting if job not in group]
            yield from self._continued((*points, (time, group)), others)


@cache
def _count_groupings(n: int) -> int:
    """The ordered partitions of n jobs."""
    return sum(math.comb(n, rest) * _count_groupings(rest) for rest in range(n)) or 1
