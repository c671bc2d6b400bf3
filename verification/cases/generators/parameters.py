"""Values at and next to a point where the answer changes, and also 0 and very large."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise

import gapsched
from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Number, metrics
from gapsched.model.catalogue import inverse
from gapsched.model.parameters import CAPACITY, MACHINES, MIN_DISTANCE, Parameter
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, earliest_pieces, earliest_slots
from verification.cases.generators.magnitudes import landmark
from verification.cases.limits import LARGEST_TIME, Limits
from verification.cases.ranges import Range
from verification.cases.requirements import feasible_values
from verification.cases.samples import measured_values

# The discrete throughput tables grow with the jobs times the gaps, which this keeps in check.
_MOST_JOBS_TIMES_GAPS = 60_000
_MOST_SHARING = 64


def with_value(
    dice: Dice, draft: Draft, parameter: Parameter, limits: Limits, aim: Callable[[], Number]
) -> Draft:
    """Give a parameter or a rule its value: mostly the one aimed at, and else an extreme."""
    if parameter.choices:
        return draft.with_value(parameter, dice.pick(limits.choices(parameter)))
    least, most = feasible_values(draft, parameter)
    allowed = limits.values(parameter)
    value: Number
    if allowed.most is not None and (
        limits.is_fixed(parameter) or (_has_few_jobs(draft) and dice.chance(10))
    ):
        value = allowed.most
    elif _has_few_jobs(draft) and dice.chance(14):
        edge = least if most is None else most
        value = dice.pick([0, edge, beside(dice, edge, limits), landmark(dice, LARGEST_TIME)])
    else:
        value = aim()
    if parameter.whole or "integer" in limits.require:
        value = math.floor(value)
    if "feasible" in limits.require:
        value = Range(least, most).nearest(value)
    return draft.with_value(parameter, allowed.nearest(max(value, 0)))


def with_sharing(dice: Dice, draft: Draft, limits: Limits) -> Draft:
    """Say how many jobs go together. Only their number counts, as they are then crowded to suit."""

    def few() -> int:
        if _has_few_jobs(draft):
            return dice.pick([2, 2, 2, 3, dice.magnitude(1, len(draft.jobs) + 1)])
        return dice.magnitude(2, _MOST_SHARING)

    for parameter in draft.settings:
        if parameter.role == "sharing":
            draft = with_value(dice, draft, parameter, limits, few)
    return draft


def with_own_values(
    dice: Dice, draft: Draft, limits: Limits, *, solve: bool, most_blocks: int | None = None
) -> Draft:
    """Aim the problem's own parameters by their scales. With ``solve``, ``gapsched`` helps.

    It only aims the case: whatever it answers, the case is a valid one.
    """

    def aim(parameter: Parameter) -> Number:
        if parameter.scale == "blocks":
            return _budget(dice, draft, most_blocks)
        if parameter.scale == "idle":
            sleeps = parameter.role == "cost" and not draft.problem.preemptive
            value = (_sleep_length if sleeps else _idle_length)(dice, draft)
        elif parameter.role == "cost" and parameter.scale == "flow":
            # What one more point saves is the price at which it begins to pay.
            points = _budget(dice, draft, most_blocks)
            fewer, more = (_guess(dice, draft, parameter, points + extra) for extra in (0, 1))
            value = fewer - more
        elif parameter.scale is None:
            value = dice.pick(measured_values(draft, parameter))
        else:
            value = _turning_point(dice, draft, parameter, _budget(dice, draft, most_blocks), solve)
        return beside(dice, value, limits)

    for parameter in draft.problem.needs:
        if parameter.role != "sharing":
            draft = with_value(dice, draft, parameter, limits, partial(aim, parameter))
    return draft


def with_distance(dice: Dice, draft: Draft, limits: Limits) -> Draft:
    """Aim a least distance, if there is one, at the time in which a few jobs arrive."""

    def aim() -> Number:
        releases = sorted({job.release for job in draft.jobs})
        first = dice.integer(0, len(releases) - 1)
        last = min(first + dice.magnitude(1, _MOST_SHARING), len(releases) - 1)
        return beside(dice, releases[last] - releases[first], limits)

    if MIN_DISTANCE not in draft.settings:
        return draft
    return with_value(dice, draft, MIN_DISTANCE, limits, aim)


def _has_few_jobs(draft: Draft) -> bool:
    """Large cases are too rare to spend on a parameter that makes the answer trivial."""
    return len(draft.jobs) <= 100


def beside(dice: Dice, value: Number, limits: Limits) -> Number:
    step = Fraction(1, value.denominator)
    if "integer" not in limits.require and dice.chance(15):
        step /= dice.pick([2, 3, 10**12])
    return value + step * dice.pick([0, 0, -1, 1])


def _budget(dice: Dice, draft: Draft, most_blocks: int | None) -> int:
    """A count of gaps or points, mostly too few to reach the best value."""
    problem = draft.problem
    machines = int(draft.settings.get(MACHINES, 1))
    enough = min(len(_useful_points(draft)) * machines, most_blocks or len(draft.jobs))
    if problem.partial and not problem.continuous:
        enough = min(enough, _MOST_JOBS_TIMES_GAPS // max(len(draft.jobs), 1) + 2)
    binding = max(enough - 1, 1)
    shares = {"any": 4, "few": 2, "several": 3, "about enough": 2 * _has_few_jobs(draft)}
    match dice.weighted(shares):
        case "any":
            points = dice.integer(1, binding)
        case "few":
            points = dice.magnitude(1, binding)
        case "several":
            points = dice.integer(2, max(binding, 2))
        case _:
            points = max(enough + dice.pick([0, 0, -1, 1]), 1)
    if not problem.continuous:
        return points - 1
    if CAPACITY in draft.settings and not problem.partial:
        full_batches = -(-len(draft.jobs) // int(draft.settings[CAPACITY]))
        if points < full_batches:
            return full_batches + dice.pick([0, dice.magnitude(1, points + 1)])
    return points


def _useful_points(draft: Draft) -> list[Number]:
    """Points that hit every window, or the ends of the blocks in which no job waits in vain."""
    if not draft.problem.uses_deadlines and not draft.problem.continuous:
        busy = set(earliest_slots(draft.jobs, draft.per_slot))
        return sorted(slot for slot in busy if slot + 1 not in busy)
    points: list[Number] = []
    for job in sorted(draft.jobs, key=lambda job: job.deadline):
        if not points or points[-1] < job.release:
            points.append(job.deadline)
    return points


def _sleep_length(dice: Dice, draft: Draft) -> Number:
    """About the length of a gap when unit jobs run in few blocks, as a cost for each makes them."""
    points = _useful_points(draft)
    longest = dice.pick([later - earlier for earlier, later in pairwise(points)] or [1])
    return dice.pick([dice.integer(1, max(int(longest), 1)), longest - 1, dice.integer(1, 4)])


def _idle_length(dice: Dice, draft: Draft) -> Number:
    """About the length of a gap that some schedule has, or of a stretch with a few jobs in it."""
    gap = dice.pick(gap_lengths(draft) or [1])
    choices = [gap, gap, dice.integer(1, int(gap)), gap + dice.integer(1, int(gap) + 2)]
    if draft.problem.objective == metrics.DENSITY and draft.jobs:
        ends = sorted(time for job in draft.jobs for time in job[:2])
        first = dice.integer(0, len(ends) - 1)
        last = min(first + dice.magnitude(1, len(ends)), len(ends) - 1)
        choices += [ends[last] - ends[first] + 1] * 4
    return dice.pick([dice.integer(1, 4), *choices])


def gap_lengths(draft: Draft) -> list[Number]:
    """The gaps of the earliest schedule, and where there are deadlines, those of the latest."""
    sides = [draft, draft.mirrored()] if draft.problem.uses_deadlines else [draft]
    pairs = (
        pair for side in sides for pair in pairwise(earliest_pieces(side.jobs, draft.per_slot))
    )
    return [later.start - earlier.stop for earlier, later in pairs if later.start > earlier.stop]


def _turning_point(dice: Dice, draft: Draft, bound: Parameter, budget: int, solve: bool) -> Number:
    """The best throughput or flow for a budget, or failing that a guess at it."""
    if solve and (twin := inverse(draft.problem)) is not None:
        ruled = draft.posed_as(twin, budget).with_rules(draft.question.rules)
        case = (ruled if has_algorithm(ruled.question) else ruled.with_rules({})).case()
        # A fault here is for the campaign to report, when it reaches that problem.
        with suppress(Exception):
            best = gapsched.solve(case.name, case.instance, **case.parameters).objective
            if isinstance(best, int | Fraction):
                return best
    return _guess(dice, draft, bound, budget + (not draft.problem.continuous))


def _guess(dice: Dice, draft: Draft, bound: Parameter, groups: int) -> Number:
    """The weight of a few jobs, or the flow when batches end at the longest pauses."""
    if bound.scale == "weight":
        return sum(job.weight for job in dice.shuffled(draft.jobs)[: groups * dice.integer(1, 3)])
    releases = sorted(job.release for job in draft.jobs)
    by_pause = sorted(range(1, len(releases)), key=lambda job: releases[job - 1] - releases[job])
    return batch_flow(draft, bound, by_pause[: groups - 1])


def batch_flow(draft: Draft, bound: Parameter, starts: Iterable[int]) -> Number:
    """The bounded flow when the jobs run in batches, which start at these ranks by release."""
    releases = sorted(job.release for job in draft.jobs)
    pace = 0 if draft.problem.continuous else 1
    leads = [release - pace * rank for rank, release in enumerate(releases)]
    # A batch starts when its last job allows it to, and not before the previous one has ended.
    latest = list(accumulate(leads, max))
    flows = [
        latest[stop - 1] - lead
        for start, stop in pairwise([0, *sorted(starts), len(leads)])
        for lead in leads[start:stop]
    ]
    return max(flows, default=0) if bound.metric == metrics.MAX_FLOW else sum(flows)
