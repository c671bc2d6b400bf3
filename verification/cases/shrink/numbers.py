"""Steps that make times, weights, parameters and rules smaller."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import accumulate, pairwise, product
from typing import Any

from gapsched.model import Number
from gapsched.model.parameters import Parameter
from gapsched.model.problem import uses_weights
from verification.cases.drafts import Draft, distance
from verification.cases.shrink.bounds import at_turning_points
from verification.cases.shrink.search import FEW_JOBS, Search, lower


def simplify_wholesale(search: Search) -> None:
    """Change all the numbers of a kind at once, which is the only way to afford it when large."""
    for variants in _plain_weights, _plain_times:
        any(map(search.attempt_following, variants(search.best)))
    search.attempt_following(search.best.shifted(-search.best.first))
    for parameter in search.best.settings:
        _lower_value(search, parameter)


def _lower_value(search: Search, parameter: Parameter) -> None:
    value = search.best.settings[parameter]
    sign = -1 if value < 0 else 1
    lower(
        distance(value), lambda size: search.attempt(search.best.with_value(parameter, sign * size))
    )


def _plain_weights(draft: Draft) -> Iterator[Draft]:
    if not uses_weights(draft.problem):
        return
    yield draft.reweighed(lambda _: 0)
    yield draft.reweighed(lambda _: 1)
    weights = sorted({0, *(job.weight for job in draft.jobs)})
    yield draft.reweighed({weight: rank for rank, weight in enumerate(weights)}.__getitem__)
    yield from map(draft.reweighed, _roundings(weights))


def _plain_times(draft: Draft) -> Iterator[Draft]:
    if len(draft.jobs) > FEW_JOBS:
        last = (len(draft.jobs) - 1) * draft.problem.uses_deadlines
        for step, extra in (0, 0), (0, last), (1, 0), (2, 0):
            yield draft.with_jobs(
                job._replace(release=place * step, deadline=place * step + extra)
                for place, job in enumerate(draft.jobs)
            )
    times = draft.times
    steps = [math.ceil(later - earlier) for earlier, later in pairwise(times)]
    for start in dict.fromkeys([0, math.floor(draft.first)]):
        for most in 1, 2, 3, 5, 9, 33:
            closed = accumulate((min(step, most) for step in steps), initial=start)
            yield draft.retimed(dict(zip(times, closed, strict=False)).__getitem__)
    if any(time.denominator > 1 for time in times):
        for base in 2, 3, 10:
            ranks = {time: Fraction(rank, base) for rank, time in enumerate(times)}
            yield draft.retimed(ranks.__getitem__)
    yield from map(draft.retimed, _roundings(times))


def _roundings(numbers: list[Number]) -> Iterator[Callable[[Number], Number]]:
    """Maps to smaller whole numbers that keep the proportions: roughly first, then exactly."""
    largest = max(map(distance, numbers), default=0)
    if largest:
        for top in 4, 16, 100, 1000:
            yield partial(_rescaled, Fraction(top, 1) / largest)
        unit = Fraction(
            math.gcd(*(number.numerator for number in numbers)),
            math.lcm(*(number.denominator for number in numbers)),
        )
        for factor in 1 / unit, Fraction(1, 2), Fraction(1):
            yield partial(_rescaled, factor)


def _rescaled(factor: Fraction, number: Number) -> int:
    return math.floor(number * factor)


def lower_offset(search: Search) -> None:
    """Slide all the jobs towards 0, or turn them round."""
    draft = search.best
    search.attempt(draft.shifted(-draft.first))
    search.attempt(search.best.mirrored())
    search.attempt(search.best.mirrored().shifted(-search.best.first - search.best.last))
    draft = search.best
    for end in draft.last, draft.first:
        if search.best is draft:
            _lower_number(search, end, partial(_moved, draft, end))


def _moved(draft: Draft, old: Number, new: Number) -> Draft:
    return draft.shifted(new - old)


def close_distances(search: Search) -> None:
    """Shorten each distance between neighbouring times, moving all on the side away from 0."""
    if len(search.best.jobs) > FEW_JOBS:
        return
    for place in reversed(range(len(search.best.times) - 1)):
        for move_later in True, False:
            draft = search.best
            if len(pair := draft.times[place : place + 2]) == 2:
                closed = partial(_with_distance, draft, pair[0], pair[1], move_later)
                _lower_number(search, pair[1] - pair[0], closed)


def _with_distance(
    draft: Draft, earlier: Number, later: Number, move_later: bool, apart: Number
) -> Draft:
    saved = later - earlier - apart
    closed = draft.retimed(lambda time: time - saved if time >= later else time)
    return closed if move_later else closed.shifted(saved)


def lower_each(search: Search) -> None:
    """Lower one window, one end of it, one shared time, one weight or one length at a time."""
    if len(search.best.jobs) > FEW_JOBS:
        return
    problem = search.best.problem
    fields = ["start"] + ["width", "release", "deadline"] * problem.uses_deadlines
    fields += ["weight"] * uses_weights(problem) + ["length"] * problem.preemptive
    for place, field in product(range(len(search.best.jobs)), fields):
        job = search.best.jobs[place]
        values = job._asdict() | {"start": job.release, "width": job.deadline - job.release}
        _lower_number(search, values[field], partial(_with_field, search.best, place, field))
    for time in search.best.times:
        _lower_number(search, time, partial(_with_time, search.best, time))
    for weight in sorted({job.weight for job in search.best.jobs} - {1}):
        _lower_number(search, weight, partial(_with_lighter, search.best, weight))
    search.attempt_any(at_turning_points(search.best, search.limits))


def _with_field(draft: Draft, place: int, field: str, value: Number) -> Draft:
    job = draft.jobs[place]
    derived: dict[str, Any] = {
        "start": {"release": value, "deadline": value + job.deadline - job.release},
        "width": {"deadline": job.release + value},
    }
    return draft.with_job(place, job._replace(**derived.get(field, {field: value})))


def _with_time(draft: Draft, old: Number, new: Number) -> Draft:
    return draft.retimed(lambda time: new if time == old else time)


def _with_lighter(draft: Draft, old: Number, new: Number) -> Draft:
    """That weight and all heavier ones, lowered by the same amount."""
    return draft.reweighed(lambda weight: weight - old + new if weight >= old else weight)


def _lower_number(search: Search, value: Number, build: Callable[[Number], Draft]) -> None:
    """Move a number of either sign towards 0."""
    sign = -1 if value < 0 else 1
    lower(distance(value), lambda size: search.attempt_following(build(sign * size)))
