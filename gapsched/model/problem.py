"""A problem is a declaration: a time model, a metric to optimise and at most one parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from gapsched.model.errors import InputError
from gapsched.model.instance import Instance
from gapsched.model.keywords import Method
from gapsched.model.metrics import Metric, PieceSchedule, Schedule
from gapsched.model.numbers import Number, Value, exact, readable
from gapsched.model.parameters import Parameter, flag_of

GOALS = {
    "save energy": "wake up seldom, and sleep long",
    "batch requests": "trade waiting for fewer runs",
    "leave room": "spread the jobs out",
    "stay warm": "never idle for long",
}
"""What users come for. The lists of problems are grouped by these."""


@dataclass(frozen=True)
class Problem:
    """Commands, generators, the checker and the oracles are all driven by these fields."""

    name: str
    section: str
    summary: str
    sense: Literal["min", "max"]
    objective: Metric
    _: KW_ONLY
    goal: str | None = None
    """One of ``GOALS``."""
    takes: Parameter | None = None
    continuous: bool = False
    preemptive: bool = False
    """Whether jobs have lengths, and run in pieces."""
    partial: bool = False
    """Whether jobs may be left out."""
    uses_deadlines: bool = True
    in_paper: bool = False
    """Whether the paper has an algorithm for it, which is then its method "paper"."""

    def __post_init__(self) -> None:
        if self.goal is not None and self.goal not in GOALS:
            raise TypeError(f"{self.name}: its goal must be one of {list(GOALS)}")
        if not isinstance(self.takes, Parameter | None):
            raise TypeError(f"{self.name}: a problem takes one Parameter, or none")
        if self.continuous and any(metric.facts.needs_slots for metric in measured(self)):
            raise TypeError(f"{self.name}: it is continuous, but a metric needs whole slots")
        if self.preemptive and (self.continuous or self.partial or not self.uses_deadlines):
            raise TypeError(f"{self.name}: preemptive jobs all run, in slots, by deadlines")
        needed = {metric.facts.needs for metric in measured(self)} - {None}
        if needed != {self.cost_parameter} - {None}:
            raise TypeError(
                f"{self.name}: its metrics read {sorted(map(str, needed))}, and that must be "
                "its one parameter, unless that is a bound and they read none"
            )

    @property
    def parameter(self) -> str | None:
        """The keyword of the problem's one parameter, if it has one."""
        return None if self.takes is None else self.takes.name

    @property
    def bounded(self) -> Metric | None:
        """The metric that the parameter bounds."""
        return None if self.takes is None else self.takes.metric

    @property
    def cost_parameter(self) -> str | None:
        """The parameter that the objective itself reads, if there is no bound."""
        return self.parameter if self.bounded is None else None

    @property
    def counts(self) -> bool:
        """Whether the parameter is a budget of gaps or points."""
        return scale_of(self) == "blocks"

    @property
    def methods(self) -> tuple[Method, ...]:
        return ("auto", "paper") if self.in_paper else ("auto",)

    def better(self, value: Value, other: Value) -> bool:
        """Whether ``value`` is strictly better than ``other``."""
        return value < other if self.sense == "min" else value > other

    def meets_bound(self, value: Value, parameter: Number) -> bool:
        """Whether a value of the bounded metric is allowed."""
        is_floor = self.takes is not None and self.takes.role == "at least"
        return value >= parameter if is_floor else value <= parameter

    def schedule(
        self, instance: Instance, times: Sequence[Any], parameter: Number | None
    ) -> Schedule:
        """The times, ready to be measured."""
        kind = PieceSchedule if self.preemptive else Schedule
        return kind(instance, times, (parameter or 0) if self.cost_parameter else 0)

    def parameters(self, parameter: Number | None) -> dict[str, Any]:
        """The parameter as keyword arguments."""
        return {} if self.parameter is None else {self.parameter: parameter}

    def read_parameter(self, given: Mapping[str, object]) -> Number | None:
        """Check keyword arguments, and return the parameter's exact value."""
        for name, value in given.items():
            if name != self.parameter and value is not None:
                takes = _spell(self.parameter) if self.parameter else "no parameter"
                raise InputError(f"{self.name} takes {takes}, not {_spell(name)}")
        if self.parameter is None or self.takes is None:
            return None
        if given.get(self.parameter) is None:
            raise InputError(f"{self.name} needs {_spell(self.parameter)}")
        try:
            number = exact(given[self.parameter])
        except InputError as error:
            raise InputError(f"{_spell(self.parameter)}: {error}") from None
        if number < 0 or (self.takes.whole and number.denominator != 1):
            kind = "a whole number, 0 or more" if self.takes.whole else "0 or more"
            raise InputError(f"{_spell(self.parameter)} must be {kind}, not {readable(number)}")
        return number


def measured(problem: Problem) -> tuple[Metric, ...]:
    """The objective, and the bounded metric if there is one."""
    return tuple(filter(None, (problem.objective, problem.bounded)))


def uses_weights(problem: Problem) -> bool:
    """Weights are dropped only if every metric declares that it reads something else."""
    return problem.partial or any(m.facts.reads in (None, "weights") for m in measured(problem))


def scale_of(problem: Problem) -> str | None:
    """What the problem's parameter is an amount of, if it has one that says so."""
    return None if problem.takes is None else problem.takes.scale


def _spell(parameter: str) -> str:
    return f"{parameter} ({flag_of(parameter)})"
