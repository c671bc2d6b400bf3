"""The general formulations of ``cpsat``. They share no encoding of a gap or a point with ``ilp``.

In slots, a machine follows one path through all its busy slots, so each gap is a step of that path
and has a length that is known beforehand.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice, pairwise

from gapsched.model import metrics, parameters
from oracles.formulations.base import encodes, enforces
from oracles.formulations.indexed import TimeIndexed
from oracles.programs.linear import ONE, ZERO, Linear, total
from oracles.programs.program import AUXILIARY, Limits
from oracles.task import Task
from oracles.timeline import demands, within

_OUTSIDE = -1
"""Where a path begins and ends. Slots count from 0."""

_Path = dict[tuple[int, int], Linear]
"""A literal for each slot and the busy one that may follow it."""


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


class Successors(Crowds):
    """Every metric of gaps is exact, whichever way it is pushed."""

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        super().__init__(task, limits, choices)
        program = self.program
        others = [{t: program.boolean() for t in self.order} for _ in range(task.machines - 1)]
        machines = [self.busy, *others]
        for slot, load in self.load.items():
            if task.machines == task.capacity:
                program.equal(load, total(busy[slot] for busy in machines))
            else:
                program.at_most(load, self.busy[slot] * task.capacity)
            for lower, upper in pairwise(machines):
                program.at_most(upper[slot], lower[slot])
        self.paths = [self._path(busy, below) for below, busy in enumerate(machines)]

    @encodes(metrics.GAPS)
    def gaps(self) -> Linear:
        return total(step for _, step in self._gaps()) + self._further_machines()

    @encodes(metrics.ENERGY)
    def energy(self) -> Linear:
        per_wake, per_slot = self.task.wake_cost.numerator, self.task.wake_cost.denominator
        costs = (step * min(length * per_slot, per_wake) for length, step in self._gaps())
        return total(costs) + self._further_machines() * per_wake

    @encodes(metrics.LONGEST_GAP)
    def longest_gap(self) -> Linear:
        return self.highest(self._gaps(), AUXILIARY)

    @encodes(metrics.SHORTEST_GAP)
    def shortest_gap(self) -> Linear:
        return self.lowest(self._gaps(), AUXILIARY)

    @encodes(metrics.SEPARATION)
    def separation(self) -> Linear:
        touching = self.program.boolean()
        for slot, load in self.load.items():
            self.program.at_most(load + self.busy.get(slot + 1, ZERO), 1, when=1 - touching)
        return self.lowest([(0, touching), *self._gaps()], AUXILIARY)

    @encodes(metrics.LONGEST_BLOCK)
    def longest_block(self) -> Linear:
        work = sum(self.task.length)
        so_far = {slot: self.program.integer(0, work) for slot in self.order}
        for slot, length in so_far.items():
            self.program.at_least(length, so_far.get(slot - 1, ZERO) + 1, when=self.busy[slot])
        return self.program.maximum(list(so_far.values()))

    @encodes(metrics.DENSITY)
    def density(self) -> Linear:
        """Some busiest span ends at a busy slot."""
        spans = (within(self.order, slot + 1 - self.task.span, slot) for slot in self.order)
        return self.program.maximum([total(self.load[self.order[k]] for k in ks) for ks in spans])

    @enforces(parameters.GAPS)
    def few_gaps(self, most: int) -> None:
        self.program.at_most(self.gaps(), most)

    @enforces(parameters.MIN_GAP)
    def no_short_gap(self, least: int) -> None:
        self.program.at_most(total(step for length, step in self._gaps() if length < least), 0)

    @enforces(parameters.MAX_GAP)
    def no_long_gap(self, most: int) -> None:
        self.program.at_most(total(step for length, step in self._gaps() if length > most), 0)

    @enforces(parameters.MIN_BLOCK)
    def no_short_block(self, least: int) -> None:
        """Of the last ``least`` slots at most one starts a block, and that block is still going."""
        starts = [busy - self._joins(slot) for slot, busy in self.busy.items()]
        for slot in self.order:
            young = within(self.order, slot + 2 - least, slot)
            self.program.at_most(total(starts[k] for k in young), self._joins(slot + 1))

    @enforces(parameters.MAX_BLOCK)
    def no_long_block(self, most: int) -> None:
        """Of ``most + 1`` slots that end in a busy one, not all are joined."""
        for slot, busy in self.busy.items():
            run = [self.order[k] for k in within(self.order, slot + 1 - most, slot)]
            self.program.at_most(busy, total(self.busy[t] - self._joins(t) for t in run))

    @enforces(parameters.MAX_PIECES)
    def few_pieces(self, most: int) -> None:
        """A job has a piece for each of its slots that does not follow another."""
        for runs, length in zip(self.runs_at, self.task.length, strict=True):
            joins = [self.program.boolean() for _ in range(len(runs) - 1)]
            for join, (earlier, later) in zip(joins, pairwise(runs.values()), strict=True):
                self.program.at_most(join, earlier)
                self.program.at_most(join, later)
            self.program.at_most(length - total(joins), most)

    def _path(self, busy: dict[int, Linear], below: int) -> _Path:
        """One step leaves and one enters each busy slot. All go forwards, so they are one path."""
        path = {step: self.program.boolean() for step in _steps(self.task, self.order, below)}
        leaving, entering = defaultdict(list), defaultdict(list)
        for (earlier, later), step in path.items():
            leaving[earlier].append(step)
            entering[later].append(step)
        for slot, is_visited in {**busy, _OUTSIDE: ONE}.items():
            self.program.equal(total(leaving[slot]), is_visited)
            self.program.equal(total(entering[slot]), is_visited)
        return path

    def _gaps(self) -> Iterator[tuple[int, Linear]]:
        """The length of each possible gap, and whether it is there."""
        for path in self.paths:
            for (earlier, later), step in path.items():
                if earlier != _OUTSIDE and later > earlier + 1:
                    yield later - earlier - 1, step

    def _joins(self, slot: int) -> Linear:
        """Whether that slot and the one before are both busy."""
        return self.paths[0].get((slot - 1, slot), ZERO) if slot else ZERO

    def _further_machines(self) -> Linear:
        return total(1 - path.get((_OUTSIDE, _OUTSIDE), ZERO) for path in self.paths[1:])


def count_steps(task: Task, choices: Sequence[Sequence[int]], most: int) -> int:
    """How many steps the paths of ``Successors`` would have. It stops counting past ``most``."""
    slots = sorted({slot for times in choices for slot in times})
    steps = (step for below in range(task.machines) for step in _steps(task, slots, below))
    return sum(1 for _ in islice(steps, most + 1))


def _steps(task: Task, slots: list[int], below: int) -> Iterator[tuple[int, int]]:
    """No step passes over an interval with more work than the machines below can do in it."""
    if task.problem.partial:
        needs = []
    elif below:
        needs = [(a, b - 1) for a, b, work in demands(task) if work > below * (b - a)]
    else:
        needs = task.windows
    needs, due = sorted(needs), None
    for slot in reversed([_OUTSIDE, *slots]):
        while needs and needs[-1][0] > slot:
            last = needs.pop()[1]
            due = last if due is None else min(due, last)
        stop = len(slots) if due is None else bisect_right(slots, due)
        yield from ((slot, later) for later in slots[bisect_right(slots, slot) : stop])
        if due is None:
            yield slot, _OUTSIDE
