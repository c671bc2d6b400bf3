"""Proposals for the exact numbers that a solver's floats stand for.

Nothing here is trusted. ``submitting`` holds each proposal to the tolerance, and what results is
judged exactly, like any other answer.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from fractions import Fraction
from typing import TypeAlias

from gapsched.model import Number, Value, metrics
from gapsched.model.numbers import simplest
from gapsched.model.points import schedule_at
from gapsched.model.solution import Times
from verification.checker.case import Case
from verification.checker.leeway import is_near
from verification.checker.statement import Statement

Move: TypeAlias = dict[Number, Number]
"""For some of an answer's times, the number to take in its place."""

# Where the case's own times lie closer together than the tolerance, a finer one tells them apart.
_FINER = (1, 10**3, 10**6, 10**9)


def objectives(stated: Value | None, tolerance: Number, optimum: Value | None) -> list[Value]:
    """What a bare objective may stand for: the optimum, or a simple fraction."""
    if stated is None or isinstance(stated, float):
        return []
    plainest = _plainest(stated, tolerance, 1)
    if optimum is None or not is_near(stated, optimum, tolerance):
        return [plainest]
    return [optimum, plainest]


def moves(statement: Statement, case: Case, tolerance: Number, optimum: Value | None) -> list[Move]:
    """Distinct ways to move the times, the likeliest first. The last of them moves nothing."""
    times = sorted(numbers_in(statement))
    if case.problem.continuous:
        ways = list(_along_the_line(times, statement, case, tolerance, optimum))
    else:
        ways = [[round(time) for time in times]]
    ways = [way for k, way in enumerate(ways) if way != times and way not in ways[:k]]
    return [*(dict(zip(times, way, strict=True)) for way in ways), {}]


def numbers_in(statement: Statement) -> set[Number]:
    """Each time and point, and both ends of each piece."""
    return {*_times_in(statement.solution.times or ()), *(statement.points or ())}


def _times_in(times: Times) -> Iterator[Number]:
    for entry in times:
        if isinstance(entry, tuple):
            yield from _times_in(entry)
        elif entry is not None:
            yield entry


def _along_the_line(
    times: list[Number], statement: Statement, case: Case, tolerance: Number, optimum: Value | None
) -> Iterator[list[Number]]:
    deadlines = case.instance.deadline if case.problem.uses_deadlines else ()
    ends = sorted({*case.instance.release, *deadlines})
    grid = math.lcm(*(number.denominator for number in (*ends, *case.parameters.values())))
    ways = [_on_the_line(times, ends, grid, Fraction(tolerance, finer)) for finer in _FINER]
    yield from ways
    if case.problem.objective == metrics.LONGEST_DISTANCE and isinstance(optimum, int | Fraction):
        latest = _earliest_deadlines(statement, dict(zip(times, ways[0], strict=True)), case)
        yield _in_steps(times, [latest.get(point, point) for point in ways[0]], optimum, tolerance)


def _earliest_deadlines(statement: Statement, move: Move, case: Case) -> dict[Number, Number]:
    """For each point after the move, that of the jobs which run there."""
    times: Times = [move.get(time) for time in statement.solution.times or ()]
    if statement.from_points:
        times = schedule_at(set(move.values()), case.instance, case.problem)
    jobs = zip(times, case.instance.deadline, strict=False)
    return dict(sorted(jobs, key=lambda job: job[1], reverse=True))


def _in_steps(times: list[Number], caps: list[Number], step: Number, reach: Number) -> list[Number]:
    """Each time as late as its cap and a step from the one before allow.

    Points that lie a fixed distance apart and nowhere in particular cannot be rounded one by one.
    """
    moved: list[Number] = []
    for time, cap in zip(times, caps, strict=True):
        latest = min(time + reach, cap, *(before + step for before in moved[-1:]))
        moved.append(simplest(max(latest, time - reach)))
    return moved


def _on_the_line(times: list[Number], ends: list[Number], grid: int, reach: Number) -> list[Number]:
    """Each time goes to a window's end, or else to the point before it, or to a plain fraction."""
    moved: list[Number] = []
    for time in times:
        place = bisect_left(ends, time)
        beside = sorted(ends[max(place - 1, 0) : place + 1], key=lambda end: (end - time) ** 2)
        near = [point for point in (*beside, *moved[-1:]) if is_near(time, point, reach)]
        moved.append(near[0] if near else _plainest(time, reach, grid))
    return moved


def _plainest(number: Number, reach: Number, grid: int) -> Number:
    """The nearest multiple of 1/grid, or else of the largest part of that with one in reach."""
    steps, slack = Fraction(number) * grid, reach * grid
    nearest = round(steps)
    if not is_near(steps, nearest, slack):
        return simplest(_least_denominator(steps - slack, steps + slack) / grid)
    return simplest(Fraction(nearest, grid))


def _least_denominator(low: Fraction, high: Fraction) -> Fraction:
    """The simplest fraction in a closed interval, by the continued fraction that its ends share."""
    terms = []
    while math.ceil(low) > high:
        terms.append(math.floor(low))
        low, high = 1 / (high - terms[-1]), 1 / (low - terms[-1])
    value = Fraction(math.ceil(low))
    for term in reversed(terms):
        value = term + 1 / value
    return value
