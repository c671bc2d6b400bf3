"""The exact numbers that a solver's floats stand for.

Nothing here is trusted but that no number moves by more than the tolerance: whatever results is
judged exactly, like any other answer.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gapsched.files.answer.claims import Statement
from gapsched.model import Number, Value, metrics
from gapsched.model.numbers import simplest
from gapsched.model.points import surplus, with_moved_times
from gapsched.model.solution import Times
from verification.checker.case import Case
from verification.checker.schedule import BrokenRule, schedule_value

# Where the case's own times lie closer together than the tolerance, a finer one tells them apart.
_FINER = (1, 10**3, 10**6, 10**9)


def has_fractions(statement: Statement) -> bool:
    solution = statement.solution
    numbers = (solution.objective, *_times_in(solution.times or ()), *(statement.points or ()))
    return any(isinstance(number, Fraction) for number in numbers)


def _times_in(times: Times) -> Iterator[Number]:
    """Each time, and both ends of each piece."""
    for entry in times:
        if isinstance(entry, tuple | list):
            yield from _times_in(entry)
        elif entry is not None:
            yield entry


def made_exact(
    statement: Statement, case: Case, tolerance: Number, optimum: Value | None
) -> Statement:
    """The best valid reading of the answer. ``optimum`` is the best value known for the case."""
    stated = statement.solution.objective
    if statement.solution.times is None:
        if stated is None or isinstance(stated, float):
            return statement
        is_optimum = _is_near(stated, optimum, tolerance)
        return _stating(statement, optimum if is_optimum else _plainest(stated, tolerance, 1))
    readings = list(_readings(statement, case, tolerance, optimum))
    if statement not in readings:
        readings.append(statement)
    best: tuple[Value, Statement] | None = None
    for reading in readings:
        try:
            value = schedule_value(case, reading.solution.times or ())
        except BrokenRule:
            continue
        value += surplus(reading, case.problem)
        agrees = stated is None or _is_near(stated, value, tolerance)
        if agrees and (best is None or case.problem.better(value, best[0])):
            best = value, reading
    if best is None:
        return readings[0]
    return best[1] if stated is None else _stating(best[1], best[0])


def _stating(statement: Statement, objective: Value | None) -> Statement:
    return statement._replace(solution=replace(statement.solution, objective=objective))


def _is_near(one: Value, other: Value | None, tolerance: Number) -> bool:
    if other is None or isinstance(one, float) or isinstance(other, float):
        return one == other
    return -tolerance <= one - other <= tolerance


def _readings(
    statement: Statement, case: Case, tolerance: Number, optimum: Value | None
) -> Iterator[Statement]:
    entries = statement.solution.times or ()
    if not case.problem.continuous:
        points = statement.points and frozenset(_on_slots(tuple(statement.points), tolerance))
        solution = replace(statement.solution, times=_on_slots(entries, tolerance))
        yield statement._replace(solution=solution, points=points)
        return
    if any(isinstance(entry, tuple | list) for entry in entries):
        return  # No reading mends pieces here.
    times = sorted({*_times_in(entries), *(statement.points or ())})

    def read(moved: list[Number]) -> Statement:
        move = dict(zip(times, moved, strict=True))
        assert all(_is_near(old, new, tolerance) for old, new in move.items())
        return with_moved_times(statement, move, case.instance, case.problem)

    deadlines = case.instance.deadline if case.problem.uses_deadlines else ()
    ends = sorted({*case.instance.release, *deadlines})
    grid = math.lcm(*(number.denominator for number in (*ends, case.parameter or 0)))
    moves = [_on_the_line(times, ends, grid, Fraction(tolerance, finer)) for finer in _FINER]
    yield from (read(moved) for k, moved in enumerate(moves) if moved not in moves[:k])
    if case.problem.objective == metrics.LONGEST_DISTANCE and isinstance(optimum, int | Fraction):
        latest = _earliest_deadlines(read(moves[0]), case)
        caps = [latest.get(point, point) for point in moves[0]]
        yield read(_in_steps(times, caps, optimum, tolerance))


def _on_slots(entry: Any, tolerance: Number) -> Any:
    """Each time, and each end of a piece, at the nearest slot if that is in reach."""
    if isinstance(entry, tuple | list):
        return tuple(_on_slots(part, tolerance) for part in entry)
    return round(entry) if entry is not None and _is_near(entry, round(entry), tolerance) else entry


def _earliest_deadlines(statement: Statement, case: Case) -> dict[Number | None, Number]:
    """For each point, that of the jobs which run there."""
    jobs = zip(statement.solution.times or (), case.instance.deadline, strict=False)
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
        near = [point for point in (*beside, *moved[-1:]) if _is_near(time, point, reach)]
        moved.append(near[0] if near else _plainest(time, reach, grid))
    return moved


def _plainest(number: Number, reach: Number, grid: int) -> Number:
    """The nearest multiple of 1/grid, or else of the largest part of that with one in reach."""
    steps, slack = Fraction(number) * grid, reach * grid
    nearest = round(steps)
    if not _is_near(steps, nearest, slack):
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
