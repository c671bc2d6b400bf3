"""Metamorphic relations: changes to a case whose effect on the optimum is known.

They need no oracle, so they reach cases of any size. An optimum of ``None`` means infeasible,
which is worse than any value. A relation applies only if the problem's metrics declare the facts
that it rests on. Those facts say nothing of rules, so under rules they are used only for the
variants that ``identities`` lists.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from random import Random

from gapsched.model import Problem, Value
from gapsched.model.catalogue import inverse
from gapsched.model.metrics import Facts
from gapsched.model.problem import measured
from verification.cases.drafts import Draft, Job
from verification.cases.identities import UNDER_RULES, Test, Variants, equals, identities
from verification.cases.limits import LARGEST_TIME, Limits
from verification.checker.case import Case


@dataclass(frozen=True)
class Related:
    """Another case, perhaps of another problem, and a test that its optimum must pass."""

    name: str
    case: Case
    holds: Test


def related(case: Case, optimum: Value | None, random: Random, limits: Limits) -> Iterator[Related]:
    """One admitted case for each relation that applies, given this case's optimum.

    They come in random order, so the first few are a sample.
    """
    draft = Draft.of(case)
    by_facts = chain(
        _symmetries(draft, optimum, random, limits),
        _scalings(draft, optimum, random, limits),
        _relaxations(draft, optimum, random),
        _inverses(draft, optimum),
        _lengths(draft, optimum, random),
    )
    facts_hold = not case.question.rules or case.question.variant in UNDER_RULES
    variants = [*(by_facts if facts_hold else ()), *identities(draft, optimum, random)]
    for name, variant, test in random.sample(variants, len(variants)):
        if (other := limits.arranged(variant)) != draft and limits.admits(other):
            yield Related(name, other.case(), test)


def _facts(problem: Problem) -> list[Facts]:
    return [metric.facts for metric in measured(problem)]


def _beats(problem: Problem, value: Value | None, other: Value | None) -> bool:
    return value is not None and (other is None or problem.better(value, other))


def _symmetries(draft: Draft, optimum: Value | None, random: Random, limits: Limits) -> Variants:
    lowest, highest = limits.time_range
    least, most = math.ceil(lowest - draft.first), math.floor(highest - draft.last)
    facts = _facts(draft.problem)
    if least <= most and all(fact.survives_shift for fact in facts):
        offset = random.choice([-1, 1]) * random.randint(1, 2 ** random.choice([3, 31, 62]))
        yield "shift", draft.shifted(min(max(offset, least), most)), equals(optimum)
    if all(fact.reads for fact in facts):
        shuffled = random.sample(draft.jobs, len(draft.jobs))
        yield "reorder", draft.with_jobs(shuffled), equals(optimum)
    if draft.problem.uses_deadlines and all(fact.survives_mirror for fact in facts):
        yield "mirror", draft.mirrored(), equals(optimum)


def _scalings(draft: Draft, optimum: Value | None, random: Random, limits: Limits) -> Variants:
    problem, factor = draft.problem, random.choice([2, 3, 10])

    if not all(fact.unit and fact.reads and not fact.needs for fact in _facts(problem)):
        return

    def scaled(name: str, other: Draft, unit: str) -> Variants:
        for bound, value in draft.settings.items():
            if bound.metric and bound.metric.facts.unit == unit:
                other = other.with_value(bound, value * factor)
        grows = problem.objective.facts.unit == unit
        yield name, other, equals(optimum * factor if grows and optimum else optimum)

    if problem.continuous and max(-draft.first, draft.last) * factor <= limits.time_range[1]:
        yield from scaled("scale times", draft.retimed(lambda time: time * factor), "time")
    if problem.partial and draft.total_weight * factor <= LARGEST_TIME:
        heavier = draft.reweighed(lambda weight: weight * factor)
        yield from scaled("scale weights", heavier, "weight")


def _relaxations(draft: Draft, optimum: Value | None, random: Random) -> Variants:
    problem = draft.problem

    def no_worse(other: Value | None) -> bool:
        return not _beats(problem, optimum, other)

    def no_better(other: Value | None) -> bool:
        return not _beats(problem, other, optimum)

    blind_to_windows = all(fact.reads in ("busy times", "weights") for fact in _facts(problem))
    if problem.uses_deadlines and draft.jobs and blind_to_windows:
        position = random.randrange(len(draft.jobs))
        job = draft.jobs[position]
        wider = job._replace(
            release=max(job.release - random.randint(0, 3), draft.first),
            deadline=min(job.deadline + random.randint(0, 3), max(draft.last, LARGEST_TIME)),
        )
        yield "widen a window", draft.with_job(position, wider), no_worse
        if problem.partial:
            rest = draft.jobs[:position] + draft.jobs[position + 1 :]
            yield "drop a job", draft.with_jobs(rest), no_better
    effects = {"at most": no_worse, "at least": no_better, "cost": no_better, "sharing": no_worse}
    for parameter, value in draft.settings.items():
        if parameter.role in effects:
            raised = draft.with_value(parameter, value + random.randint(1, 2))
            yield "raise the parameter", raised, effects[parameter.role]


def _inverses(draft: Draft, optimum: Value | None) -> Variants:
    """With the optimum as its bound the inverse meets our bound; with a better one it cannot."""
    problem, twin = draft.problem, inverse(draft.problem)
    if twin is None or draft.question.rules or optimum is None or isinstance(optimum, float):
        return
    ((bound, value),) = draft.settings.items()

    def meets(other: Value | None) -> bool:
        return other is not None and bound.allows(other, value)

    if optimum < 0 or (twin.needs[0].whole and optimum.denominator != 1):
        return
    yield "inverse", draft.posed_as(twin, optimum), meets
    step = Fraction(1, optimum.denominator)
    better = optimum - step if problem.sense == "min" else optimum + step
    if better >= 0:
        yield "inverse, past the optimum", draft.posed_as(twin, better), lambda x: not meets(x)


def _lengths(draft: Draft, optimum: Value | None, random: Random) -> Variants:
    """Other jobs that can keep just the same slots busy."""
    if not draft.problem.preemptive or any(f.reads != "busy times" for f in _facts(draft.problem)):
        return
    named = draft.jobs[0].id if draft.jobs else None
    release = random.randint(int(draft.first), int(draft.last))
    idle = Job(release, random.randint(release, int(draft.last)), length=0, id=named)
    yield "add a job of length 0", draft.with_jobs((*draft.jobs, idle)), equals(optimum)
    if long := [place for place, job in enumerate(draft.jobs) if job.length > 1]:
        job = draft.jobs[place := random.choice(long)]
        part = random.randint(1, job.length - 1)
        rest = draft.with_job(place, job._replace(length=job.length - part)).jobs
        yield "split a job", draft.with_jobs((*rest, job._replace(length=part))), equals(optimum)
