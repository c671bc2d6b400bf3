"""Jobs with lengths that each run in one piece. The model does not grow with the lengths."""

import math
from collections.abc import Sequence
from itertools import combinations, permutations

from gapsched.model import metrics, parameters
from gapsched.model.solution import Times
from oracles.formulations.base import MAX_PAIRS, Formulation, encodes, enforces
from oracles.programs.linear import ZERO, Linear, total
from oracles.programs.program import Limits
from oracles.task import Task, require_size


class Whole(Formulation):
    """Each job has a start. Of two jobs whose windows meet, one ends before the other starts."""

    def __init__(self, task: Task, limits: Limits) -> None:
        require_size("pairs of jobs", len(task) ** 2, MAX_PAIRS)
        super().__init__(task, limits)
        program = self.program
        jobs = zip(task.windows, task.length, strict=True)
        self.start = [program.integer(r, max(d + 1 - length, r)) for (r, d), length in jobs]
        self.stop = [start + length for start, length in zip(self.start, task.length, strict=True)]
        for stop, deadline in zip(self.stop, task.deadline, strict=True):
            program.at_most(stop, deadline + 1)
        for i, j in combinations(range(len(task)), 2):
            if task.release[i] <= task.deadline[j] and task.release[j] <= task.deadline[i]:
                is_first = program.boolean()
                program.at_most(self.stop[i], self.start[j], when=is_first)
                program.at_most(self.stop[j], self.start[i], when=1 - is_first)

    @enforces(parameters.MAX_PIECES)
    def one_piece(self, most: int) -> None:
        assert most == 1

    @encodes(metrics.GAPS)
    def gaps(self) -> Linear:
        return self._wake_ups([ZERO] * len(self.task))

    @encodes(metrics.ENERGY)
    def energy(self) -> Linear:
        cost = self.task.wake_cost
        most = min(math.floor(cost), self.infinity)
        idling = [self.program.integer(0, most) for _ in self.start]
        return total(idling) * cost.denominator + self._wake_ups(idling) * cost.numerator

    def times(self, values: Sequence[int]) -> Times:
        jobs = zip(self.start, self.stop, strict=True)
        return [((start.value(values), stop.value(values) - 1),) for start, stop in jobs]

    def _wake_ups(self, idling: Sequence[Linear]) -> Linear:
        """A job wakes the machine, unless another has ended within the idling before it."""
        program = self.program
        follows: list[list[Linear]] = [[] for _ in self.start]
        for i, j in permutations(range(len(self.task)), 2):
            pause = self.start[j] - self.stop[i]
            if program.span(pause)[1] >= 0 >= program.span(pause - idling[j])[0]:
                follows[j].append(literal := program.boolean())
                program.at_least(pause, 0, when=literal)
                program.at_most(pause, idling[j], when=literal)
        wakes = [program.boolean() for _ in self.start]
        for wake, literals in zip(wakes, follows, strict=True):
            program.equal(wake + total(literals), 1)
        return total(wakes) - 1 if wakes else ZERO
