"""The general formulations of ``cpsat``: how the jobs make up the load at each time."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from gapsched.model import metrics, parameters
from oracles.formulations.base import encodes, enforces
from oracles.formulations.indexed import TimeIndexed
from oracles.formulations.successors import Successors
from oracles.programs.linear import ZERO, Linear, total
from oracles.programs.program import Limits
from oracles.task import Task
from oracles.timeline import demands, fill, within


class Crowds(TimeIndexed):
    """The number of jobs at each time, and the metrics of continuous time."""

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        super().__init__(task, limits, choices)
        self.order = sorted(self.takers)
        self.load = {time: total(self.takers[time]) for time in self.order}
        self.busy = {time: self.program.boolean() for time in self.order}
        for time, busy in self.busy.items():
            self.program.at_most(busy, self.load[time])
            for x in self.takers[time]:
                self.program.at_most(x, busy)

    @encodes(metrics.POINTS)
    def points(self) -> Linear:
        return total(self._points_at.values())

    @encodes(metrics.POINT_GAPS)
    def point_gaps(self) -> Linear:
        return self.points() - 1 if self.busy else ZERO

    @enforces(parameters.MIN_DISTANCE)
    def no_close_points(self, least: int) -> None:
        for time, points in self._points_at.items() if least else ():
            self.program.at_most(points, 1)
            for k in within(self.order, time + 1, time + least - 1):
                self.program.at_most(self.busy[self.order[k]], 0, when=self.busy[time])

    @cached_property
    def _points_at(self) -> dict[int, Linear]:
        """Exactly the load over the capacity, rounded up."""
        points, capacity = dict(self.busy), self.task.capacity
        for time, load in self.load.items():
            if len(self.takers[time]) > capacity:
                points[time] = self.program.integer(0, len(self.takers[time]))
                spare = self.program.integer(0, capacity - 1)
                self.program.equal(points[time] * capacity, load + spare)
                self.program.at_least(points[time], self.busy[time])
        return points


class Placed(Successors, Crowds):
    """The definition in slots: a literal for each job in each slot."""

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        super().__init__(task, limits, choices)
        self._lay_paths()

    @enforces(parameters.MAX_PIECES)
    def few_pieces(self, most: int) -> None:
        """A piece ends within its job's length, and where the job stops."""
        for runs, length in zip(self.runs_at, self.task.length, strict=True):
            ends = {slot: self.program.boolean() for slot in runs}
            self.program.at_most(total(ends.values()), most)
            for slot, x in runs.items():
                self.program.at_most(x, runs.get(slot + 1, ZERO) + ends[slot])
                soon = total(ends.get(slot + k, ZERO) for k in range(length))
                (self.program.equal if most == 1 else self.program.at_most)(x, soon)


class Unnamed(Successors):
    """For unit jobs that all run. Every interval must hold as much load as it holds windows."""

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        task.use("hall-intervals")
        super().__init__(task, limits)
        program = self.program
        self.order = sorted({slot for slots in choices for slot in slots})
        self.busy = {slot: program.boolean() for slot in self.order}
        self.load = dict(self.busy)
        for slot, busy in self.busy.items() if task.capacity > 1 else ():
            self.load[slot] = busy + program.integer(0, task.capacity - 1)
        firsts, lasts = sorted(task.release), sorted(task.deadline)
        before = {
            end: program.integer(bisect_left(lasts, end), bisect_left(firsts, end))
            for end in sorted({*firsts, *(d + 1 for d in lasts)})
        }
        for start, stop in pairwise(before):
            inside = total(self.load[self.order[k]] for k in within(self.order, start, stop - 1))
            program.equal(before[stop] - before[start], inside)
        for start, stop, count in demands(task):
            program.at_least(before[stop] - before[start], count)
        self._lay_paths()

    def times(self, values: Sequence[int]) -> list[int]:
        taken = [slot for slot, load in self.load.items() for _ in range(load.value(values))]
        return fill(self.task, taken)
