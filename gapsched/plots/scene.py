"""What a picture of schedules shows, in exact times: which jobs, on which rows, over what range."""

import heapq
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gapsched.model import Instance, Number, Problem, Solution
from gapsched.model.parameters import CAPACITY, MACHINES, MAX_FLOW, MAX_PIECES
from gapsched.model.schedule import merged
from gapsched.runs import (
    Extreme,
    Runs,
    blocks_of,
    blocks_of_machines,
    extremes,
    runs_by_job,
    settings_of,
)

NAMED_ROWS = 40
"""Up to this many jobs have a row and a label each. More share rows."""

_MOST_DRAWN = 20_000
_MOST_STRIPS = 8
_CROWD, _CLOSE_UP_JOBS = 500, 24


class Overload(NamedTuple):
    start: int
    end: int
    jobs: frozenset[int]


class Panel(NamedTuple):
    """One solution, which may be wrong in any way."""

    runs: list[Runs] | None
    ends: list[Number]
    """Where each job's bar ends: its deadline, or in a flow problem the end of its wait."""
    faulty: set[int]
    overload: Overload | None = None
    machines: Sequence[Runs] = ()
    """The blocks of each machine."""
    extremes: Sequence[Extreme] = ()


class Scene(NamedTuple):
    """What all the panels of a picture share, so that they can be compared by eye."""

    problem: Problem
    instance: Instance
    low: Number
    high: Number
    rows: dict[int, int]
    """The row of each job that is drawn."""
    strips: int
    """How many machines have their blocks drawn."""


def panel(problem: Problem, instance: Instance, solution: Solution) -> Panel:
    runs = None if solution.times is None else runs_by_job(solution.times, len(instance))
    if problem.uses_deadlines:
        ends = list(instance.deadline)
    elif runs is None:
        cap = solution.parameters.get("max_flow", 0)
        ends = [r + (cap if problem.continuous else cap // 1) for r in instance.release]
    else:
        jobs = zip(instance.release, runs, strict=True)
        ends = [max(release, own[-1][1]) if own else release for release, own in jobs]
    if runs is None:
        return Panel(None, ends, set(), _overload(solution, len(instance)))
    release, length = instance.release, instance.length
    settings = settings_of(problem, solution.parameters)
    most_pieces, most_flow = settings.get(MAX_PIECES), settings.get(MAX_FLOW)

    def breaks_a_rule(job: int, own: Runs) -> bool:
        slots: Number = 0
        for first, last in own:
            is_on_grid = problem.continuous or first.denominator == last.denominator == 1
            if not (is_on_grid and release[job] <= first <= last <= ends[job]):
                return True
            slots += last - first + 1
        if most_pieces is not None and len(merged(own)) > most_pieces:
            return True
        if own and most_flow is not None and own[0][0] - release[job] > most_flow:
            return True
        return slots != length[job] and (bool(own) or not problem.partial)

    faulty = {job for job, own in enumerate(runs) if breaks_a_rule(job, own)}
    if not problem.continuous:
        faulty |= _in_overfull_slots(runs, settings.get(CAPACITY) or settings.get(MACHINES) or 1)
    machines = blocks_of_machines(runs, settings, blocks_of(problem, runs))
    return Panel(runs, ends, faulty, None, machines, extremes(problem, runs, settings))


def _in_overfull_slots(runs: list[Runs], room: Number) -> set[int]:
    crowded: set[int] = set()
    running: list[tuple[Number, int]] = []
    was_overfull = False
    for (first, last), job in sorted((run, job) for job, own in enumerate(runs) for run in own):
        while running and running[0][0] < first:
            heapq.heappop(running)
        was_overfull &= len(running) > room
        heapq.heappush(running, (last, job))
        if len(running) > room:
            crowded.update([job] if was_overfull else [other for _, other in running])
            was_overfull = True
    return crowded


def _overload(solution: Solution, jobs: int) -> Overload | None:
    match solution.certificate:
        case {"kind": "overload", "start": int(start), "end": int(end), "jobs": list(inside)}:
            named = frozenset(job for job in inside if type(job) is int and 0 <= job < jobs)
            return Overload(start, end, named) if named and start <= end else None
    return None


def scene(problem: Problem, instance: Instance, panels: Sequence[Panel]) -> Scene:
    release = instance.release
    ends = [max(column) for column in zip(*(shown.ends for shown in panels), strict=True)]
    marks = [end for shown in panels for own in shown.runs or () for run in own for end in run]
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
    strips = min(max(1, *(len(shown.machines) for shown in panels)), _MOST_STRIPS)
    if len(jobs) <= NAMED_ROWS:
        rows = {job: row for row, job in enumerate(jobs)}
        return Scene(problem, instance, low, high, rows, strips)

    faulty = set().union(*(shown.faulty for shown in panels))
    every = -(-len(jobs) // _MOST_DRAWN)
    drawn = [job for rank, job in enumerate(jobs) if rank % every == 0 or job in faulty]
    slot = 0 if problem.continuous else 1
    # Windows in one row need daylight between them. Flows read best as an unbroken queue.
    clearance = Fraction(high - low + slot, 150) + slot if problem.uses_deadlines else 0
    bars = [(release[job], ends[job] + clearance) for job in drawn]
    return Scene(problem, instance, low, high, dict(zip(drawn, _pack(bars), strict=True)), strips)


def close_up(whole: Scene, panels: Sequence[Panel]) -> Scene | None:
    """Where jobs are specks, a few in a row: around the first fault, the extreme or the middle."""
    runs, marked = panels[0].runs, next(iter(panels[0].extremes), None)
    if runs is None or len(whole.rows) <= _CROWD:
        return None
    release = whole.instance.release
    places = [own[0][0] if own else r for r, own in zip(release, runs, strict=True)]
    order = sorted(range(len(places)), key=places.__getitem__)
    faulty = set().union(*(shown.faulty for shown in panels))
    centre = len(order) // 2
    if marked is not None:
        centre = bisect_left(order, marked.first, key=places.__getitem__)
    centre = next((rank for rank, job in enumerate(order) if job in faulty), centre)
    jobs = order[max(centre - _CLOSE_UP_JOBS // 2, 0) :][:_CLOSE_UP_JOBS]
    jobs.sort(key=lambda job: (release[job], places[job]))
    low = min(places[job] for job in jobs)
    high = max(max(runs[job][0]) if runs[job] else places[job] for job in jobs)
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
