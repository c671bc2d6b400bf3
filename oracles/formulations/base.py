"""A formulation is a base model of schedules, and one method for each metric that it encodes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence

from gapsched.model import Value, metrics
from gapsched.model.metrics import Metric
from oracles.programs.linear import Linear
from oracles.programs.program import Limits, Program
from oracles.task import Task

MAX_PAIRS = 300_000
"""Of a job and a time, rank or place that it may take."""


class Formulation(ABC):
    """The method that bears a metric's name returns that metric, in the task's whole units.

    An encoding may err on the side that the problem dislikes, as long as it can also be exact.
    """

    def __init__(self, task: Task, limits: Limits) -> None:
        self.task = task
        self.program = Program(limits, task.clock)
        self.infinity = max(task.deadline, default=0) + 1
        """Stands for ``inf`` in a shortest gap or separation. No real one is so long."""

    @abstractmethod
    def times(self, values: Sequence[int]) -> Sequence[int | None]:
        """Read the schedule from a solution of the program."""

    def pose(self) -> Linear:
        """Add the problem's bound to the program, and return its objective."""
        problem = self.task.problem
        if problem.bounded == metrics.THROUGHPUT:
            self.program.at_least(self._encode(problem.bounded), self.task.limit)
        elif problem.bounded is not None:
            self.program.at_most(self._encode(problem.bounded), self.task.limit)
        return self._encode(problem.objective)

    @property
    def may_be_infinite(self) -> bool:
        return self.task.problem.objective in (metrics.SHORTEST_GAP, metrics.SEPARATION)

    def decode(self, objective: int) -> Value:
        """The metric that a value of the objective stands for."""
        return math.inf if self.may_be_infinite and objective >= self.infinity else objective

    def _encode(self, metric: Metric) -> Linear:
        encoding: Linear = getattr(self, metric.name)()
        return encoding
