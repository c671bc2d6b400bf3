"""A problem is a declaration: a time model, a metric to optimise and perhaps one to bound."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

from gapsched.model.errors import InputError
from gapsched.model.instance import Instance
from gapsched.model.metrics import GAPS, MAX_FLOW, POINTS, THROUGHPUT, TOTAL_FLOW, Metric, Schedule
from gapsched.model.numbers import Number, Value, exact, readable


@dataclass(frozen=True)
class Problem:
    """Commands, generators, the checker and the oracles are all driven by these fields."""

    name: str
    section: str
    summary: str
    sense: Literal["min", "max"]
    objective: Metric
    _: KW_ONLY
    bounded: Metric | None = None
    """The parameter is a floor on throughput, and a cap on any other metric."""
    cost_parameter: str | None = None
    """The parameter that the objective itself takes, if there is no bound."""
    in_paper: bool = True

    @cached_property
    def continuous(self) -> bool:
        return self.name.startswith("cont-")

    @cached_property
    def partial(self) -> bool:
        """Whether jobs may be left out. Only these problems use weights."""
        return THROUGHPUT in (self.objective, self.bounded)

    @cached_property
    def uses_deadlines(self) -> bool:
        return not {self.objective, self.bounded} & {TOTAL_FLOW, MAX_FLOW}

    @cached_property
    def parameter(self) -> str | None:
        """The keyword of the problem's one parameter, if it has one."""
        return self.bounded.name if self.bounded else self.cost_parameter

    @cached_property
    def counts(self) -> bool:
        """Whether the parameter is a count, and so a whole number."""
        return self.bounded in (GAPS, POINTS)

    @property
    def methods(self) -> tuple[str, ...]:
        return ("auto", "paper") if self.in_paper else ("auto",)

    def better(self, value: Value, other: Value) -> bool:
        """Whether ``value`` is strictly better than ``other``."""
        return value < other if self.sense == "min" else value > other

    def meets_bound(self, value: Value, parameter: Number) -> bool:
        """Whether a value of the bounded metric is allowed."""
        return value >= parameter if self.bounded == THROUGHPUT else value <= parameter

    def schedule(
        self, instance: Instance, times: Sequence[Number | None], parameter: Number | None
    ) -> Schedule:
        """The times, ready to be measured."""
        return Schedule(instance, times, (parameter or 0) if self.cost_parameter else 0)

    def parameters(self, parameter: Number | None) -> dict[str, Any]:
        """The parameter as keyword arguments."""
        return {} if self.parameter is None else {self.parameter: parameter}

    def read_parameter(self, given: Mapping[str, object]) -> Number | None:
        """Check keyword arguments, and return the parameter's exact value."""
        for name, value in given.items():
            if name != self.parameter and value is not None:
                takes = _spell(self.parameter) if self.parameter else "no parameter"
                raise InputError(f"{self.name} takes {takes}, not {_spell(name)}")
        if self.parameter is None:
            return None
        if given.get(self.parameter) is None:
            raise InputError(f"{self.name} needs {_spell(self.parameter)}")
        try:
            number = exact(given[self.parameter])
        except InputError as error:
            raise InputError(f"{_spell(self.parameter)}: {error}") from None
        if number < 0 or (self.counts and number.denominator != 1):
            kind = "a whole number, 0 or more" if self.counts else "0 or more"
            raise InputError(f"{_spell(self.parameter)} must be {kind}, not {readable(number)}")
        return number


def _spell(parameter: str) -> str:
    return f"{parameter} (--{parameter.replace('_', '-')})"
