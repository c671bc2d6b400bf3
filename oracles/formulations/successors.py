"""Each machine follows one path through all its busy slots.

A gap is then a step of a path, and its length is known beforehand. No encoding here is shared with
``Slots``, so under rules the two solvers are unlikely to share a mistake.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from gapsched.model import metrics, parameters
from oracles.formulations.base import Formulation, encodes, enforces
from oracles.programs.linear import ONE, ZERO, Linear, total
from oracles.programs.program import AUXILIARY
from oracles.task import Task
from oracles.timeline import demands, within

_OUTSIDE = -1
"""Where a path begins and ends. Slots count from 0."""

_Path = dict[tuple[int, int], Linear]
"""A literal for each slot and the busy one that may follow it."""


class Successors(Formulation):
    """The metrics of the loads. Those of gaps are exact, whichever way they are pushed.

    A subclass says how the jobs make up the loads, and calls ``_lay_paths``.
    """

    order: list[int]
    """The slots that some job may take. All others are idle."""
    load: dict[int, Linear]
    busy: dict[int, Linear]

    def _lay_paths(self) -> None:
        task, program = self.task, self.program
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

    @encodes(metrics.ACTIVE_TIME)
    def active_time(self) -> Linear:
        return total(self.busy.values())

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
        """A busy slot is one of the first ``most`` of its block."""
        for slot, busy in self.busy.items():
            run = [self.order[k] for k in within(self.order, slot + 1 - most, slot)]
            self.program.at_most(busy, total(self.busy[t] - self._joins(t) for t in run))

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
        jobs = zip(task.release, task.deadline, task.length, strict=True)
        needs = [(r + k, d + 1 - length + k) for r, d, length in jobs for k in range(length)]
    needs, due = sorted(needs), None
    for slot in reversed([_OUTSIDE, *slots]):
        while needs and needs[-1][0] > slot:
            last = needs.pop()[1]
            due = last if due is None else min(due, last)
        stop = len(slots) if due is None else bisect_right(slots, due)
        yield from ((slot, later) for later in slots[bisect_right(slots, slot) : stop])
        if due is None:
            yield slot, _OUTSIDE
