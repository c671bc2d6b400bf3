"""The times of continuous jobs, once it is fixed which share a point, and in what order.

Each point must then lie in the windows of its jobs, and from a least to a greatest distance after
the one before. These are difference constraints, so one solution is the earliest in every point.
It has the least flows too.

The least value of the greatest distance is 0, the least distance, or a release less an earlier
deadline over the fewer than n steps between them. Under a bound on total flow it may be where that
flow, which falls by up to n(n - 1)/2 times the distance, meets the bound. Two fractions with
denominators up to q differ by more than 1/q² of the data's unit, which is one tick. So the optimum
in whole ticks is the true one rounded up, and tells which fraction that is.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, groupby

from gapsched.model import Number, parameters
from gapsched.model.numbers import simplest
from oracles.grid import largest_denominator
from oracles.task import Outcome, Task

Groups = Sequence[Sequence[int]]
"""The jobs of each point, in order of time."""


@dataclass(frozen=True)
class Line:
    """The windows, and the rules that bear on where the points lie."""

    release: Sequence[Number]
    deadline: Sequence[Number]
    min_distance: Number = 0
    total_flow: Number | None = None

    @classmethod
    def of(cls, task: Task) -> "Line":
        distance = task.bounds.get(parameters.MIN_DISTANCE, 0)
        return cls(task.release, task.deadline, distance, task.bounds.get(parameters.TOTAL_FLOW))

    def earliest_times(self, groups: Groups, distance: Number) -> list[Number]:
        """Each job's time, with no two points in a row more than ``distance`` apart."""
        points = self._earliest_points(groups)
        for k in reversed(range(len(points) - 1)):
            points[k] = max(points[k], points[k + 1] - distance)
        times = {job: point for group, point in zip(groups, points, strict=True) for job in group}
        return [simplest(times[job]) for job in range(len(times))]

    def least_distance(self, groups: Groups) -> Number | None:
        """The least for which those times keep the deadlines and the total flow, if any does."""
        first = self._earliest_points(groups)
        last = [min(self.deadline[job] for job in group) for group in groups]
        if any(early > late for early, late in zip(first, last, strict=True)):
            return None
        distance = self.min_distance if len(groups) > 1 else 0
        for i, k in combinations(range(len(groups)), 2):
            if first[k] - last[i] > distance * (k - i):
                distance = Fraction(first[k] - last[i], k - i)
        # The total flow is convex in the distance, so Newton's method ends exactly at the bound.
        while self.total_flow is not None:
            excess, slope = -self.total_flow - sum(self.release), 0
            for i, group in enumerate(groups):
                pulls = ((early - k * distance, -k) for k, early in enumerate(first[i:]))
                point, steps = max(pulls)
                excess, slope = excess + point * len(group), slope - steps * len(group)
            if excess <= 0:
                break
            if not slope:
                return None
            distance += Fraction(excess, slope)
        return distance

    def _earliest_points(self, groups: Groups) -> list[Number]:
        ready = (max(self.release[job] for job in group) for group in groups)
        return list(accumulate(ready, lambda before, own: max(before + self.min_distance, own)))


def off_the_grid(task: Task, on_grid: Outcome) -> Outcome:
    """Turn a solver's answer in whole ticks into the exact one."""
    if on_grid.status != "optimal":
        bound = None if on_grid.bound is None else max(on_grid.bound - 1, 0)
        return Outcome(on_grid.status, None, on_grid.times, bound, on_grid.reason)
    assert isinstance(on_grid.value, int)
    assert on_grid.times is not None
    if on_grid.value == 0:
        return on_grid
    most = largest_denominator(task.question, len(task))
    unit, time_of = most**2, on_grid.times.__getitem__
    distance = max(Fraction(on_grid.value * q // unit * unit, q) for q in range(1, most + 1))
    groups = [[*jobs] for _, jobs in groupby(sorted(range(len(task)), key=time_of), time_of)]
    return Outcome("optimal", distance, Line.of(task).earliest_times(groups, distance))
