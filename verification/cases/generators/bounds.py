"""Values for the bounds of a case under rules, aimed by a sample of its schedules.

Each bound is drawn among the schedules that keep the bounds before it, so most cases have one that
keeps them all. It lies where it cuts off the best of those, or next to that.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import IntEnum
from fractions import Fraction
from functools import partial
from typing import Any

import gapsched
from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Number, Problem, Value
from gapsched.model.definition import Definition
from gapsched.model.numbers import simplest
from gapsched.model.parameters import Parameter
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators.parameters import beside, with_value
from verification.cases.limits import Limits
from verification.cases.reach import MOST_PROVED_JOBS
from verification.cases.samples import Sample
from verification.checker.schedule import schedule_value


class Promise(IntEnum):
    """What the sample says of a case. More is better."""

    NO_SCHEDULE = 0
    FEASIBLE = 1
    RULES_BIND = 2


def with_bounds(dice: Dice, draft: Draft, limits: Limits, *, solve: bool) -> tuple[Draft, Promise]:
    """Draw the rules that are bounds. With ``solve``, the plain optimum is in the sample.

    The problem's own bound is drawn again if it leaves no schedule.
    """
    must_keep, own = "feasible" in limits.require, draft.problem.needs
    sample = Sample(draft, _plain_optimum(draft) if solve and not must_keep else ())
    bounds = dice.shuffled(bound for bound in draft.settings if bound.metric is not None)
    drawn: dict[Parameter, Number] = {}
    for bound in sorted(bounds, key=lambda bound: (not limits.is_fixed(bound), bound not in own)):
        is_kept = bound in own and sample.keeping(drawn | {bound: draft.settings[bound]})
        if bound not in own or (not is_kept and (must_keep or dice.chance(80))):
            aim = partial(_aim, dice, draft.problem, bound, sample, sample.keeping(drawn), limits)
            draft = with_value(dice, draft, bound, limits, aim)
        drawn[bound] = draft.settings[bound]
    return draft, _promise(draft, sample)


def _plain_optimum(draft: Draft) -> Iterator[Sequence[Any]]:
    plain = draft.posed_as(draft.problem, *draft.question.own.values())
    if len(draft.jobs) <= MOST_PROVED_JOBS and has_algorithm(plain.question):
        # A fault here is for the campaign to report, when it reaches that problem.
        with suppress(Exception):
            case = plain.case()
            times = gapsched.solve(case.problem, case.instance, **case.parameters).times
            if times is not None:
                schedule_value(case, times)
                yield times


def _best(problem: Problem, sample: Sample, among: list[int]) -> list[int]:
    """Those with the best objective. Of a defined problem it is not asked."""
    if isinstance(problem, Definition) or not among:
        return among
    values = sample.measures(problem.objective)
    best = (min if problem.sense == "min" else max)(values[number] for number in among)
    return [number for number in among if values[number] == best]


def _aim(
    dice: Dice, problem: Problem, bound: Parameter, sample: Sample, among: list[int], limits: Limits
) -> Number:
    assert bound.metric is not None
    measures, is_floor = sample.measures(bound.metric), bound.role == "at least"
    tightest_first = sorted({measures[number] for number in among}, reverse=is_floor)
    if not among:
        return dice.integer(1, 4)
    # A bound binds when it is tighter than in all the best schedules.
    best = [measures[number] for number in _best(problem, sample, among)]
    edge = dice.pick(best) if isinstance(problem, Definition) else (max if is_floor else min)(best)
    binding = tightest_first[: tightest_first.index(edge)]
    value: Value = edge
    if binding and dice.chance(80):
        value = dice.pick([binding[-1], dice.pick(binding), binding[0]])
        if not isinstance(value, float) and not isinstance(edge, float) and dice.chance(30):
            value = simplest(value + (edge - value) * Fraction(dice.integer(1, 3), 4))
    if isinstance(value, float):
        # Any floor is kept where there is nothing to measure, so go just past the others.
        finite = [measure for measure in tightest_first if not isinstance(measure, float)]
        return max(finite, default=dice.integer(0, 3)) + dice.pick([1, 1, 2])
    if "feasible" in limits.require:
        return value
    if not binding and dice.chance(25):
        return value + Fraction(1 if is_floor else -1, value.denominator)
    return value if dice.chance(60) else beside(dice, value, limits)


def _promise(draft: Draft, sample: Sample) -> Promise:
    if not (valid := sample.keeping(draft.settings)):
        return Promise.NO_SCHEDULE
    own = {p: value for p, value in draft.settings.items() if p in draft.problem.needs}
    if all(rule.metric is None for rule in draft.question.rules):
        return Promise.RULES_BIND  # The jobs were crowded for them.
    unruled = _best(draft.problem, sample, sample.keeping(own))
    if isinstance(draft.problem, Definition):
        return Promise.RULES_BIND if len(valid) < len(unruled) else Promise.FEASIBLE
    return Promise.RULES_BIND if set(valid).isdisjoint(unruled) else Promise.FEASIBLE
