"""A problem is a declaration: a time model, a metric to optimise and the parameters it needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from gapsched.model.errors import InputError
from gapsched.model.instance import Instance
from gapsched.model.keywords import Method
from gapsched.model.metrics import Metric
from gapsched.model.numbers import Number, Value
from gapsched.model.parameters import RULES, Parameter, TimeModel, spelled
from gapsched.model.schedule import PieceSchedule, Schedule

GOALS = {
    "save energy": "wake up seldom, and sleep long",
    "batch requests": "trade waiting for fewer runs",
    "leave room": "spread the jobs out",
    "stay warm": "never idle for long",
}
"""What users come for. The lists of problems are grouped by these."""


@dataclass(frozen=True, eq=False)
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
    needs: tuple[Parameter, ...] = ()
    """Its own parameters, which must be given. Rules may be given as well."""
    condition: Callable[[Schedule], bool] | None = field(default=None, repr=False)
    """What else a schedule must meet. Only a user's own problem has one."""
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
        if self.continuous and any(metric.facts.needs_slots for metric in measured(self)):
            raise TypeError(f"{self.name}: it is continuous, but a metric needs whole slots")
        if self.preemptive and (self.continuous or not self.uses_deadlines):
            raise TypeError(f"{self.name}: preemptive jobs run in slots, by deadlines")
        if {metric.facts.needs for metric in measured(self)} - {None, self.cost_parameter}:
            raise TypeError(f"{self.name}: a parameter that a metric reads must be its first")

    @property
    def takes(self) -> Parameter | None:
        """The first parameter that it needs. No problem of the catalogue needs a second."""
        return self.needs[0] if self.needs else None

    @property
    def parameter(self) -> str | None:
        """The keyword of that parameter."""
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
        return value <= parameter if self.takes is None else self.takes.allows(value, parameter)

    def schedule(
        self, instance: Instance, times: Sequence[Any], parameter: Number | None
    ) -> Schedule:
        """The times, ready to be measured under no rule."""
        kind = PieceSchedule if self.preemptive else Schedule
        return kind(instance, times, self.parameters(parameter or 0) if self.cost_parameter else {})

    def parameters(self, parameter: Number | None) -> dict[str, Any]:
        """The parameter as keyword arguments."""
        return {} if self.parameter is None else {self.parameter: parameter}

    def read_parameter(self, given: Mapping[str, object]) -> Number | None:
        """The exact value of the parameter. Any other keyword is refused, a rule included."""
        for name, value in given.items():
            if name != self.parameter and value is not None:
                takes = spelled(self.parameter) if self.parameter else "no parameter"
                raise InputError(f"{self.name} takes {takes}, not {spelled(name)}")
        return None if self.takes is None else self.takes.read(self.name, given)


def time_model(problem: Problem) -> TimeModel:
    return (
        "continuous" if problem.continuous else "preemptive" if problem.preemptive else "discrete"
    )


def known_parameters(problem: Problem) -> dict[str, Parameter]:
    """Its own parameters, then the rules that suit its time model, in alphabetical order."""
    own = {needed.name: needed for needed in problem.needs}
    suited = (rule for rule in RULES.values() if time_model(problem) in rule.rule_for)
    return own | {rule.name: rule for rule in suited if rule.name not in own}


def measured(problem: Problem) -> tuple[Metric, ...]:
    """The objective, and the metrics that its own parameters bound."""
    return problem.objective, *(needed.metric for needed in problem.needs if needed.metric)


def uses_weights(problem: Problem) -> bool:
    """Weights are dropped only if every metric declares that it reads something else."""
    return problem.partial or any(m.facts.reads in (None, "weights") for m in measured(problem))


def scale_of(problem: Problem) -> str | None:
    """What the problem's parameter is an amount of, if it has one that says so."""
    return None if problem.takes is None else problem.takes.scale
