"""What a picture of schedules shows, in exact times: which jobs, on which rows, over what range."""

import heapq
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gapsched.model import InputError, Instance, Number, Problem, Solution
from gapsched.model.numbers import exact

NAMED_ROWS = 40
"""Up to this many jobs have a row and a label each. More share rows."""

_MOST_DRAWN = 20_000
_CROWD, _CLOSE_UP_JOBS = 500, 24


class Overload(NamedTuple):
    start: int
    end: int
    jobs: frozenset[int]


class Panel(NamedTuple):
    """One solution, which may be wrong in any way."""

    times: list[Number | None] | None
    ends: list[Number]
    """Where each job's bar ends: its deadline, or in a flow problem the end of its wait."""
    faulty: set[int]
    overload: Overload | None


class Scene(NamedTuple):
    """What all the panels of a picture share, so that they can be compared by eye."""

    problem: Problem
    instance: Instance
    low: Number
    high: Number
    rows: dict[int, int]
    """The row of each job that is drawn."""


def panel(problem: Problem, instance: Instance, solution: Solution) -> Panel:
    times = None
    if solution.times is not None:
        times = [_time(time) for time in solution.times[: len(instance)]]
        times += [None] * (len(instance) - len(times))
    if problem.uses_deadlines:
        ends = list(instance.deadline)
    elif times is None:
        cap = solution.parameters.get("max_flow", 0)
        ends = [r + (cap if problem.continuous else cap // 1) for r in instance.release]
    else:
        ends = [r if t is None else max(r, t) for r, t in zip(instance.release, times, strict=True)]
    if times is None:
        return Panel(None, ends, set(), _overload(solution, len(instance)))
    sharing = Counter(times)

    def breaks_a_rule(job: int, time: Number | None) -> bool:
        if time is None:
            return not problem.partial
        in_own_slot = time.denominator == 1 and sharing[time] == 1
        return not (
            instance.release[job] <= time <= ends[job] and (problem.continuous or in_own_slot)
        )

    return Panel(times, ends, {job for job, t in enumerate(times) if breaks_a_rule(job, t)}, None)


def _time(value: object) -> Number | None:
    try:
        return None if value is None else exact(value)
    except InputError:
        return None


def _overload(solution: Solution, jobs: int) -> Overload | None:
    match solution.certificate:
        case {"kind": "overload", "start": int(start), "end": int(end), "jobs": list(inside)}:
            named = frozenset(job for job in inside if type(job) is int and 0 <= job < jobs)
            return Overload(start, end, named) if named and start <= end else None
    return None


def scene(problem: Problem, instance: Instance, panels: Sequence[Panel]) -> Scene:
    release = instance.release
    ends = [max(column) for column in zip(*(shown.ends for shown in panels), strict=True)]
    marks = [time for shown in panels for time in shown.times or () if time is not None]
    overloads = [shown.overload for shown in panels if shown.overload]
    marks += [time for overload in overloads for time in (overload.start, overload.end)]
    low, high = min([*release, *marks], default=0), max([*ends, *marks], default=0)
    jobs = list(range(len(instance)))
    if overloads and len(jobs) > NAMED_ROWS:
        # In a large instance the overload would be a speck, so show its neighbourhood alone.
        margin = (max(marks) - min(marks)) // 2 + 3
        low, high = min(marks) - margin, max(marks) + margin
        jobs = [job for job in jobs if release[job] <= high and low <= ends[job]]
    jobs.sort(key=lambda job: (release[job], ends[job]))
    if len(jobs) <= NAMED_ROWS:
        return Scene(problem, instance, low, high, {job: row for row, job in enumerate(jobs)})

    faulty = set().union(*(shown.faulty for shown in panels))
    every = -(-len(jobs) // _MOST_DRAWN)
    drawn = [job for rank, job in enumerate(jobs) if rank % every == 0 or job in faulty]
    slot = 0 if problem.continuous else 1
    # Windows in one row need daylight between them. Flows read best as an unbroken queue.
    clearance = Fraction(high - low + slot, 150) + slot if problem.uses_deadlines else 0
    bars = [(release[job], ends[job] + clearance) for job in drawn]
    return Scene(problem, instance, low, high, dict(zip(drawn, _pack(bars), strict=True)))


def close_up(whole: Scene, panels: Sequence[Panel]) -> Scene | None:
    """Where jobs are specks, a few that run in a row: around the first fault, or the middle."""
    times = panels[0].times
    if times is None or len(whole.rows) <= _CROWD:
        return None
    release = whole.instance.release
    places = [r if time is None else time for r, time in zip(release, times, strict=True)]
    order = sorted(range(len(places)), key=places.__getitem__)
    faulty = set().union(*(shown.faulty for shown in panels))
    centre = next((rank for rank, job in enumerate(order) if job in faulty), len(order) // 2)
    jobs = order[max(centre - _CLOSE_UP_JOBS // 2, 0) :][:_CLOSE_UP_JOBS]
    jobs.sort(key=lambda job: (release[job], places[job]))
    low, high = min(places[job] for job in jobs), max(places[job] for job in jobs)
    # Long windows are cut off, or one of them would turn the others into specks again.
    reach = high - low or whole.high - whole.low
    low = max(low - reach // 2, min(low, *(release[job] for job in jobs)))
    high = min(high + reach // 2, max(high, *(panels[0].ends[job] for job in jobs)))
    return whole._replace(low=low, high=high, rows={job: row for row, job in enumerate(jobs)})


def _pack(bars: list[tuple[Number, Number]]) -> list[int]:
    """Give each bar, in order of its start, the first row that is free."""
    free: list[int] = []
    taken: list[tuple[Number, int]] = []
    rows = []
    for start, end in bars:
        while taken and taken[0][0] < start:
            heapq.heappush(free, heapq.heappop(taken)[1])
        rows.append(heapq.heappop(free) if free else len(taken))
        heapq.heappush(taken, (end, rows[-1]))
    return rows
