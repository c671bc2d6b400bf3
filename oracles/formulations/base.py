"""A formulation is a base model of schedules, and a method for each thing that it encodes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from gapsched.model import Number, Value, parameters
from gapsched.model.metrics import Metric
from gapsched.model.parameters import Parameter
from gapsched.model.solution import Times
from oracles.programs.linear import Linear, total
from oracles.programs.program import Limits, Program, Role
from oracles.task import Declined, Task

MAX_PAIRS = 300_000
"""Of a job and a time, rank or place that it may take."""

GAPS = Role("gaps", "at least the number of gaps")
MAX_FLOW = Role("max_flow", "at least the flow of every job")

Encoding = TypeVar("Encoding", bound=Callable[[Any], Linear])
Rule = TypeVar("Rule", bound=Callable[[Any, int], None])
_marked: dict[Callable[..., Any], Metric | Parameter] = {}


def encodes(metric: Metric) -> Callable[[Encoding], Encoding]:
    """Mark a method of a formulation as its encoding of the metric."""

    def mark(method: Encoding) -> Encoding:
        _marked[method] = metric
        return method

    return mark


def enforces(bound: Parameter) -> Callable[[Rule], Rule]:
    """Mark a method that is given the bound's value, and adds the rows that keep it."""

    def mark(method: Rule) -> Rule:
        _marked[method] = bound
        return method

    return mark


class Formulation(ABC):
    """A method marked with ``encodes`` returns that metric, in the task's whole units.

    An encoding may err on the side that the problem dislikes, as long as it can also be exact.
    A bound is kept by the method that ``enforces`` it, or else by a row on its metric. A bound
    that pushes against the objective, on the same metric, needs such a method.
    """

    def __init__(self, task: Task, limits: Limits) -> None:
        self.task = task
        self.program = Program(limits, task.clock)
        self.infinity = max(task.deadline, default=0) + 1
        """Stands for ``inf`` in a shortest gap or separation. No real one is so long."""
        self.reals: set[int] = set()
        """The variables that need not be whole. Only an exported model has any."""

    @abstractmethod
    def times(self, values: Sequence[int]) -> Times:
        """Read the schedule from a solution of the program."""

    def real_times(self, values: Sequence[Number], error: Number) -> Times:
        """As ``times``, where each of ``reals`` may be off by ``error`` and the rest are whole."""
        return self.times([int(value) for value in values])

    def pose(self) -> Linear:
        """Add the problem's bound and the rules to the program, and return the objective."""
        task = self.task
        for bound, value in task.bounds.items():
            # The windows keep this rule already.
            if bound is not parameters.MAX_FLOW or bound in task.problem.needs:
                self._keep(bound, value)
        return self._encode(task.problem.objective)

    @property
    def may_be_infinite(self) -> bool:
        return self.task.problem.objective.facts.may_be_infinite

    def decode(self, objective: int) -> Value:
        """The metric that a value of the objective stands for."""
        return math.inf if self.may_be_infinite and objective >= self.infinity else objective

    def highest(self, events: Iterable[tuple[int, Linear]], role: Role) -> Linear:
        """At least 0, and at least the value of every event whose expression reaches 1."""
        return self._ladder(events, lambda value: self.program.boolean(role, value))

    def lowest(self, events: Iterable[tuple[int, Linear]], role: Role) -> Linear:
        """At most ``infinity``, and at most the value of every event whose expression reaches 1."""
        top = self.infinity
        drops = ((top - value, happens) for value, happens in events)
        return top - self._ladder(drops, lambda drop: self.program.boolean(role, top - drop))

    def _ladder(
        self, events: Iterable[tuple[int, Linear]], rung: Callable[[int], Linear]
    ) -> Linear:
        """There is a 0/1 variable per value, so the rows hold no large number."""
        reached: dict[int, Linear] = {}
        for value, happens in events:
            if value > 0:
                if value not in reached:
                    reached[value] = rung(value)
                self.program.at_least(reached[value], happens, "reaches")
        steps, below = [], 0
        for value in sorted(reached):
            if below:
                self.program.at_least(reached[below], reached[value], "ladder")
            steps.append(reached[value] * (value - below))
            below = value
        self.program.ladder = [variable for step in steps for variable in step.terms]
        return total(steps)

    def _keep(self, bound: Parameter, value: int) -> None:
        problem, is_floor = self.task.problem, bound.role == "at least"
        assert bound.metric is not None
        if (enforce := self._method_for(bound)) is not None:
            enforce(self, value)
        elif bound.metric.facts.may_be_infinite:
            raise Declined(f"{bound.name} may be above the number that stands for inf")
        elif bound.metric is problem.objective and is_floor != (problem.sense == "max"):
            raise Declined(f"the encoding of {bound.metric.name} may err past {bound.name}")
        else:
            row = self.program.at_least if is_floor else self.program.at_most
            row(self._encode(bound.metric), value, "limit")

    def _encode(self, metric: Metric) -> Linear:
        encode: Callable[[Any], Linear] | None = self._method_for(metric)
        if encode is None:
            name = type(self).__name__
            raise Declined(f"the formulation {name} has no encoding of {metric.name}")
        return encode(self)

    def _method_for(self, subject: Metric | Parameter) -> Callable[..., Any] | None:
        for formulation in type(self).__mro__:
            for method, marked in _marked.items():
                if marked is subject and method in vars(formulation).values():
                    return method
        return None
