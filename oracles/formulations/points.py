"""Formulations in which jobs share points: the continuous problems, and flow by batches."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

from gapsched.model import metrics, parameters
from oracles import candidates
from oracles.formulations.base import MAX_PAIRS, encodes, enforces
from oracles.formulations.indexed import TimeIndexed
from oracles.levels import Levels
from oracles.programs.linear import ZERO, Linear, total
from oracles.programs.program import Limits, Role
from oracles.task import Task
from oracles.timeline import within

_POINT = Role("point_{time}", "1 if that time may be used as a point")
_POINTS = Role("points_{time}", "how many points may be used at that time")
_RUN_BY = Role("run_{job}_by_{time}", "1 if the job runs then, or sooner if later jobs need it to")
_BLOCK = Role("block_{time}", "1 if a block may run the job with k others before it at time + k")


class Points(TimeIndexed):
    """Facility location: a job runs at one candidate point, which must be open."""

    _opening = _POINT

    def __init__(
        self, task: Task, limits: Limits, choices: Sequence[Sequence[int]] | None = None
    ) -> None:
        super().__init__(task, limits, choices or candidates.points(task, MAX_PAIRS))
        self._capacity = task.capacity if task.problem.continuous else len(task)

    @cached_property
    def open(self) -> dict[int, Linear]:
        """The number of points at each time. Only a capacity makes it more than 1."""
        most = {time: -(-len(xs) // self._capacity) for time, xs in self.takers.items()}
        return {
            time: self.program.integer(0, count, self._opening if count == 1 else _POINTS, time)
            for time, count in most.items()
        }

    @encodes(metrics.POINTS)
    def points(self) -> Linear:
        return self._enough_points

    @encodes(metrics.POINT_GAPS)
    def point_gaps(self) -> Linear:
        """All the points at one time are full, but for the last."""
        capacity = self._capacity
        for time, takers in self.takers.items():
            size = capacity if len(takers) > capacity else 1
            self.program.at_most((self.open[time] - 1) * size + 1, total(takers), "used")
        return total(self.open.values()) - 1 if self.open else ZERO

    @enforces(parameters.MIN_DISTANCE)
    def no_close_points(self, least: int) -> None:
        self.points()
        times = sorted(self.open)
        for time in times:
            close = (self.open[times[k]] for k in within(times, time, time + least - 1))
            self.program.at_most(total(close), 1, "rest")

    @cached_property
    def _enough_points(self) -> Linear:
        capacity = self._capacity
        for time, takers in self.takers.items():
            for x in takers:
                self.program.at_most(x, self.open[time], "opens")
            if len(takers) > capacity:
                self.program.at_most(total(takers), self.open[time] * capacity, "capacity")
        return total(self.open.values())


class Batches(Points):
    """Discrete flow. The job of rank k by release runs at k plus a point that its block shares.

    That point is the job's level, and few levels are needed: see ``oracles.levels``.
    """

    _opening = _BLOCK

    def __init__(self, task: Task, limits: Limits) -> None:
        levels = Levels(task)
        self.order = levels.order
        ranked = replace(task, release=levels.own, deadline=levels.latest)
        super().__init__(ranked, limits, levels.choices(MAX_PAIRS))

    @encodes(metrics.GAPS)
    def gaps(self) -> Linear:
        return self.points() - 1 if self.open else ZERO

    @enforces(parameters.MIN_GAP)
    def no_short_gap(self, least: int) -> None:
        """A gap is the distance between two levels in use."""
        self.no_close_points(least)

    @enforces(parameters.MAX_GAP)
    def no_long_gap(self, most: int) -> None:
        """If a job is at some level or above, the one before is at most ``most`` below that."""
        for earlier, later in pairwise(self.runs_at):
            for level in later:
                high = total(x for other, x in later.items() if other >= level)
                near = total(x for other, x in earlier.items() if other >= level - most)
                self.program.at_most(high, near, "soon")

    def times(self, values: Sequence[int]) -> list[int | None]:
        """A job moves back to a later job's point if that is earlier, so blocks stay apart."""
        chosen = [point for point in super().times(values) if point is not None]
        points = [*accumulate(reversed(chosen), min)][::-1]
        times: list[int | None] = [None] * len(self.order)
        for rank, (job, point) in enumerate(zip(self.order, points, strict=True)):
            times[job] = point + rank
        return times

    def _role(self, job: int, time: int) -> tuple[Role, int, int]:
        return _RUN_BY, self.order[job], time + job  # The base class sees ranks and points.
