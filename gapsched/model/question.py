"""A question: a problem, with a value for each of its own parameters and for any rules."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any

from gapsched.model import metrics
from gapsched.model.catalogue import find_problem
from gapsched.model.errors import InputError
from gapsched.model.instance import Instance
from gapsched.model.numbers import Number, readable
from gapsched.model.parameters import CAPACITY, MACHINES, RULES, Parameter, spelled
from gapsched.model.problem import Problem, known_parameters, measured, time_model
from gapsched.model.schedule import PieceSchedule, Schedule


@dataclass(frozen=True)
class Question:
    """All that is asked, but for the jobs. With no rules it is *plain*."""

    problem: Problem
    values: tuple[tuple[str, Number], ...] = ()
    """By keyword: the problem's own parameters, and then the rules in alphabetical order."""

    @classmethod
    def of(cls, problem: str | Problem, given: Mapping[str, object]) -> "Question":
        """Check keyword arguments. One that is ``None`` counts as not given."""
        found = find_problem(problem)
        names = [name for name, value in given.items() if value is not None]
        if conflict := why_not_taken(found, names):
            raise InputError(conflict)
        taken = (p for p in known_parameters(found).values() if p in found.needs or p.name in names)
        return cls(found, tuple((p.name, p.read(found.name, given)) for p in taken))

    def __reduce__(self) -> tuple[object, ...]:
        """What is cached holds declarations, of which each process has its own."""
        return Question, (self.problem, self.values)

    def __str__(self) -> str:
        """As on a command line."""
        return " ".join([self.problem.name, *self.flags])

    @property
    def flags(self) -> list[str]:
        return [word for p, value in self.settings.items() for word in p.words(readable(value))]

    @property
    def parameters(self) -> dict[str, Any]:
        """Every value as a keyword argument."""
        return dict(self.values)

    @property
    def own(self) -> dict[str, Number]:
        """The values of the parameters that the problem needs."""
        return dict(self.values[: len(self.problem.needs)])

    @cached_property
    def rules(self) -> Mapping[Parameter, Number]:
        """The values of the others."""
        return {RULES[name]: value for name, value in self.values[len(self.problem.needs) :]}

    @cached_property
    def settings(self) -> Mapping[Parameter, Number]:
        """Every value, under its declaration."""
        return {**dict(zip(self.problem.needs, self.own.values(), strict=False)), **self.rules}

    @property
    def variant(self) -> str:
        """The problem and its rules, as in ``min-gaps+machines``. Algorithms and proofs list it."""
        return "+".join([self.problem.name, *(rule.name for rule in self.rules)])

    @property
    def jobs_per_slot(self) -> int:
        """How many jobs a slot may hold. Continuous time has no slots."""
        settings = self.settings
        return int(settings.get(CAPACITY) or settings.get(MACHINES) or 1)

    def relaxations(self) -> Iterator["Question"]:
        """The question itself, then those with ever fewer rules whose optimum it cannot beat."""
        rules = self.rules
        spare = [rule.name for rule, value in rules.items() if self._only_restricts(rule, value)]
        for count in range(len(spare) + 1):
            for dropped in combinations(spare, count):
                yield Question(self.problem, tuple(v for v in self.values if v[0] not in dropped))

    def _only_restricts(self, rule: Parameter, value: Number) -> bool:
        """Whether each schedule under the rule is also valid without it, and no worse there.

        A bound only forbids schedules. Sharing slots allows more. A capacity in continuous time
        adds points, which is a gain only where points are wanted.
        """
        if rule.role != "sharing":
            return rule.metric is not None
        if self.problem.continuous:
            return self.problem.objective is not metrics.POINT_GAPS
        return value == 1

    def schedule(self, instance: Instance, times: Sequence[Any]) -> Schedule:
        """The times, ready to be measured."""
        kind = PieceSchedule if self.problem.preemptive else Schedule
        sharing = {p.name: int(value) for p, value in self.settings.items() if p.role == "sharing"}
        return kind(instance, times, self.own, **sharing)

    def broken_bound(self, schedule: Schedule) -> Parameter | None:
        """The first bound that the schedule does not keep."""
        for bound, value in self.settings.items():
            if bound.metric is not None and not bound.allows(bound.metric(schedule), value):
                return bound
        return None


def why_not_taken(problem: Problem, names: Collection[str]) -> str:
    """Why the problem does not take these keywords together, or ``""`` if it does."""
    known = known_parameters(problem)
    for name in names:
        if name in RULES and name not in known:
            suited = " and ".join(RULES[name].rule_for)
            return (
                f"{spelled(name)} is a rule for {suited} problems, "
                f"and {problem.name} is {time_model(problem)}"
            )
        if name not in known:
            own = ", ".join(needed.name for needed in problem.needs) or "no parameter"
            return f"{problem.name} takes {own} and any rules, not {spelled(name)}"
    given = [known[name] for name in names]
    if MACHINES in given and (clash := _against_machines(problem, given)):
        return f"{spelled(MACHINES.name)} does not go with {clash}"
    return ""


def _against_machines(problem: Problem, given: Collection[Parameter]) -> str:
    if CAPACITY in (*given, *problem.needs):
        return f"{spelled(CAPACITY.name)}, since each says how many jobs share a slot"
    if problem.goal == "leave room":
        return f"{problem.name}, which spreads jobs out on one machine"
    for bound in given:
        if bound.metric is not None and bound.metric.facts.needs_one_machine:
            return f"{spelled(bound.name)}, since a {bound.metric.label} is that of one machine"
    for metric in measured(problem):
        if metric.facts.needs_one_machine:
            return f"{problem.name}, since a {metric.label} is that of one machine"
    return ""
