"""``exhaustive`` under rules and for a user's own problem: list schedules, and measure each.

The schedules are in the user's own times, and the plain metrics alone judge them.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Protocol

from gapsched.model import Instance, Question
from gapsched.model.solution import Times
from oracles.listings.groupings import Groupings
from oracles.listings.placements import Placements
from oracles.task import INFEASIBLE, OUT_OF_TIME, Clock, Outcome, OutOfTime, require_size

MAX_STEPS = 8_000_000
"""A step takes about a microsecond."""
_MAX_JOBS = 200


class Listing(Protocol):
    """Schedules that keep the windows and the room in a slot. Some optimum is among them."""

    @property
    def steps(self) -> int:
        """At least the work of listing and measuring them all."""

    @property
    def lemmas(self) -> tuple[str, ...]: ...

    @property
    def is_best_first(self) -> bool: ...

    def __iter__(self) -> Iterator[Times]: ...


def listing(question: Question, jobs: Instance, clock: Clock, lemma_free: bool = False) -> Listing:
    """Nothing is listed yet. Raises ``Declined`` if that would take too long."""
    require_size("jobs", len(jobs), _MAX_JOBS)
    schedules: Listing = (
        Groupings(question, jobs, clock)
        if question.problem.continuous
        else Placements(question, jobs, clock, lemma_free)
    )
    require_size("steps", schedules.steps, MAX_STEPS)
    return schedules


def solve(question: Question, jobs: Instance, clock: Clock, lemma_free: bool = False) -> Outcome:
    """The best schedule, with its value in the user's units. Exponential in the jobs."""
    problem, best = question.problem, INFEASIBLE
    schedules = listing(question, jobs, clock, lemma_free)
    try:
        for times in schedules:
            clock.left()
            schedule = question.schedule(jobs, times)
            if question.broken_bound(schedule) or (
                problem.condition and not problem.condition(schedule)
            ):
                continue
            value = problem.objective(schedule)
            if best.value is None or problem.better(value, best.value):
                best = Outcome("optimal", value, times)
            if schedules.is_best_first:
                break
    except OutOfTime:
        if best.times is None:
            raise
        best = Outcome("feasible", None, best.times, reason=OUT_OF_TIME)
    return replace(best, lemmas=schedules.lemmas)
