"""A question as every oracle sees it: whole numbers, a clock, and a record of the lemmas used."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from time import monotonic

from gapsched.model import Instance, Number, Problem, Question, Value, metrics, parameters
from gapsched.model.metrics import Metric
from gapsched.model.numbers import simplest
from gapsched.model.parameters import Parameter
from gapsched.model.problem import measured
from gapsched.model.solution import Status, Times
from oracles import grid
from oracles.coverage import has_fast_models

MAX_JOBS = 20_000
LONG_WINDOW = 1_000
OUT_OF_TIME = "the time limit passed"
GAP_LENGTHS = (parameters.MIN_GAP, parameters.MAX_GAP)


class Declined(Exception):
    """The oracle will not try. The message says why."""


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    """Counts down from a time limit in seconds, or never."""

    def __init__(self, limit: float | None) -> None:
        self._end = math.inf if limit is None else monotonic() + limit

    def left(self) -> float:
        """The seconds that remain. Raises ``OutOfTime`` if there are none."""
        left = self._end - monotonic()
        if left <= 0:
            raise OutOfTime(OUT_OF_TIME)
        return left


@dataclass(frozen=True)
class Outcome:
    """What an oracle found, in the units of its task if it has one."""

    status: Status
    value: Value | None = None
    """The optimum. It is given only with a proof."""
    times: Times | None = None
    bound: Value | None = None
    reason: str = ""
    lemmas: tuple[str, ...] = ()


INFEASIBLE = Outcome("infeasible", reason="no schedule keeps every rule")


@dataclass(frozen=True)
class Task:
    """Times are counted in ticks from ``origin``, and weights in multiples of ``weight_unit``.

    A flow problem is given deadlines that lose no optimum, and no window is longer than a bound on
    flow. Jobs of length 0 are left out.
    """

    question: Question
    release: list[int]
    deadline: list[int]
    weight: list[int]
    length: list[int]
    omitted: frozenset[int]
    """The places in the input of the jobs of length 0."""
    origin: Number
    tick: Number
    weight_unit: Number
    clock: Clock
    lemma_free: bool = False
    careful: bool = False
    lemmas: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        question: Question,
        jobs: Instance,
        clock: Clock,
        *,
        lemma_free: bool = False,
        careful: bool = False,
    ) -> "Task":
        """Shift and scale a prepared instance."""
        problem, settings = question.problem, question.settings
        if not all(metric.facts.survives_shift for metric in measured(problem)):
            raise Declined("the models count time from the first release, which changes a metric")
        n = len(jobs)
        require_size("jobs", n, MAX_JOBS)
        clock.left()
        omitted = frozenset(job for job, length in enumerate(jobs.length) if not length)
        if omitted:
            jobs = jobs.take([job for job in range(n) if job not in omitted])
            n = len(jobs)
        origin = min(jobs.release, default=0)
        times = [t - origin for t in jobs.release + jobs.deadline if t is not None]
        tick = grid.tick(question, times, n) if problem.continuous else 1
        ticks = [t // tick for t in times]
        release, deadline = ticks[:n], ticks[n:]
        if not problem.uses_deadlines and has_fast_models(question):
            deadline = grid.flow_deadlines(problem, release, next(iter(settings.values())) // tick)
        elif not problem.uses_deadlines:
            deadline = [max(release, default=0) + grid.overtime(question, n) // tick] * n
        for wait in (settings[bound] // tick for bound in grid.FLOW_BOUNDS if bound in settings):
            deadline = [min(d, r + wait) for r, d in zip(release, deadline, strict=True)]
        unit = grid.common_unit(jobs.weight)
        weight = [w // unit for w in jobs.weight]
        return cls(
            question, release, deadline, weight, list(jobs.length), omitted,
            origin, tick, unit, clock, lemma_free, careful,
        )  # fmt: skip

    def __len__(self) -> int:
        return len(self.release)

    @property
    def problem(self) -> Problem:
        return self.question.problem

    @property
    def parameter(self) -> Number | None:
        """The first of the problem's own parameters, if it has any."""
        return next(iter(self.question.own.values()), None)

    @property
    def windows(self) -> list[tuple[int, int]]:
        return list(zip(self.release, self.deadline, strict=True))

    @property
    def places(self) -> list[int]:
        """Where each job is in the input."""
        return [job for job in range(len(self) + len(self.omitted)) if job not in self.omitted]

    @property
    def has_long_window(self) -> bool:
        return any(d - r >= LONG_WINDOW for r, d in self.windows)

    @cached_property
    def bounds(self) -> dict[Parameter, int]:
        """Each bound in whole units, rounded so that it allows the same schedules."""
        rounded = {}
        for bound, value in self.question.settings.items():
            if bound.metric is not None:
                unit = self.unit(bound.metric)
                rounded[bound] = -(-value // unit) if bound.role == "at least" else value // unit
        return rounded

    @property
    def limit(self) -> int:
        """The problem's own bound."""
        assert self.problem.takes is not None
        return self.bounds[self.problem.takes]

    @property
    def wake_cost(self) -> Number:
        return self.parameter or 0

    @property
    def point_cost(self) -> Number:
        return self.parameter or 0

    @property
    def span(self) -> int:
        return int(self.parameter or 0)

    @property
    def long_gap(self) -> int | None:
        """A length past a parameter that counts slots. To it, all longer gaps look the same."""
        counts_slots = self.problem.takes in (*GAP_LENGTHS, parameters.SPAN)
        return int(self.parameter or 0) + 1 if counts_slots else None

    @property
    def capacity(self) -> int:
        """The most jobs that one slot, or one point, can come to hold."""
        n = max(len(self), 1)
        if self.problem.continuous:
            return min(int(self.question.settings.get(parameters.CAPACITY, n)), n)
        return min(self.question.jobs_per_slot, n)

    @property
    def machines(self) -> int:
        """How many can come to be in use."""
        return self.capacity if parameters.MACHINES in self.question.settings else 1

    @property
    def reads_only_loads(self) -> bool:
        """Whether every job runs, and it does not matter which of them make up a slot's load."""
        read = (self.problem.objective, *(bound.metric for bound in self.bounds if bound.metric))
        return not self.problem.partial and all(m.facts.reads == "busy times" for m in read)

    def is_scattered(self, horizon: int) -> bool:
        """Whether the windows are all short, but spread over more than that horizon."""
        return not self.has_long_window and max(self.deadline, default=0) > horizon

    def unit(self, metric: Metric) -> Number:
        """What 1 stands for in the whole-number value of a metric."""
        if metric == metrics.ENERGY:
            return Fraction(1, self.wake_cost.denominator)
        if metric == metrics.COST:
            return grid.common_unit([self.tick, self.point_cost])
        if metric.facts.unit is None:
            raise Declined(f"the metric {metric.name} declares no unit")
        return {"count": 1, "time": self.tick, "weight": self.weight_unit}[metric.facts.unit]

    def use(self, lemma: str) -> None:
        """Record that the model relies on a lemma, or decline if it may not."""
        if self.lemma_free:
            raise Declined(f"this instance needs the lemma {lemma!r}")
        if lemma not in self.lemmas:
            self.lemmas.append(lemma)

    def user_times(self, times: Times) -> Times:
        """A schedule in the user's times, with an entry for every job of the input."""

        def moved(ticks: Number) -> Number:
            return simplest(self.origin + ticks * self.tick)

        if not self.problem.preemptive:
            return tuple(None if ticks is None else moved(ticks) for ticks in times)
        pieces = dict(zip(self.places, times, strict=True))
        return tuple(
            tuple((moved(first), moved(last)) for first, last in pieces.get(job, ()))
            for job in range(len(self) + len(self.omitted))
        )

    def user_outcome(self, outcome: Outcome) -> Outcome:
        """The same in the user's units, with the lemmas that were used."""
        return replace(
            outcome,
            value=self.user_value(outcome.value),
            times=None if outcome.times is None else self.user_times(outcome.times),
            bound=self.user_value(outcome.bound),
            lemmas=tuple(self.lemmas),
        )

    def user_value(self, value: Value | None) -> Value | None:
        if value is None or isinstance(value, float):
            return value
        return simplest(value * self.unit(self.problem.objective))


def require_size(what: str, size: int, most: int) -> None:
    """Decline a model that would be too large."""
    if size > most:
        raise Declined(f"too large: more than {most:,} {what}")
