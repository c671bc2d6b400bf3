"""A set of points as an answer to a continuous problem, and the schedule that it stands for."""

import heapq
from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from gapsched.model import Instance, Number, Problem, metrics
from gapsched.model.problem import measured

if TYPE_CHECKING:
    from gapsched.files.answer.claims import Statement, Times


def counts_points(problem: Problem | None) -> bool:
    """Whether points are paid for, so that each job is best off at the first that it meets."""
    return problem is not None and metrics.POINTS in measured(problem)


def why_points_fall_short(problem: Problem | None) -> str:
    """Why a set of points is no answer to the problem, or ``""`` if it settles the objective."""
    if problem is None:
        return "with no problem named, nothing says which job runs at which point"
    if problem.preemptive:
        return f"in {problem.name} each job runs in pieces, and a set does not say whose they are"
    if not problem.continuous:
        return f"in {problem.name} each job needs a slot of its own, and a set does not say which"
    if counts_points(problem) or all(m.facts.reads == "busy times" for m in measured(problem)):
        return ""
    return f"in {problem.name} it matters which job runs at which point"


def schedule_at(points: Iterable[Number], instance: Instance, problem: Problem) -> "Times":
    """Each job at the first point of its window, unless a later point needs it to be in use."""
    ordered = sorted(points)
    times: list[Number | None] = []
    for release, deadline in zip(instance.release, instance.deadline, strict=True):
        place = bisect_left(ordered, release)
        point = ordered[place] if place < len(ordered) else None
        bounded = problem.uses_deadlines and None not in (point, deadline)
        times.append(None if bounded and point > deadline else point)
    if not counts_points(problem):
        for job, point in _own_jobs(ordered, instance):
            times[job] = point
    return tuple(times)


def _own_jobs(points: list[Number], instance: Instance) -> Iterable[tuple[int, Number]]:
    """A largest matching: from the left, each point takes the open window that closes first."""
    arrivals = sorted(range(len(instance)), key=instance.release.__getitem__, reverse=True)
    waiting: list[tuple[Number, int]] = []
    for point in points:
        while arrivals and instance.release[arrivals[-1]] <= point:
            job = arrivals.pop()
            deadline = instance.deadline[job]
            heapq.heappush(waiting, (points[-1] if deadline is None else deadline, job))
        while waiting and waiting[0][0] < point:
            heapq.heappop(waiting)
        if waiting:
            yield heapq.heappop(waiting)[1], point


def _unused(statement: "Statement") -> frozenset[Number]:
    return (statement.points or frozenset()).difference(statement.solution.times or ())


def surplus(statement: "Statement", problem: Problem) -> int:
    """What the listed points add to the schedule's objective: they count, used or not."""
    return len(_unused(statement)) if problem.objective == metrics.POINTS else 0


def mismatch(statement: "Statement", problem: Problem | None) -> str:
    """How the points that an answer lists disagree with its times, if they do."""
    if statement.points is None:
        return ""
    strays = set(statement.solution.times or ()) - {None} - statement.points
    spare = not counts_points(problem) and _unused(statement)
    if spare and statement.from_points:
        return f"no job is left to run at its point {min(spare)}"
    if strays or spare:
        return "it contradicts itself: its points are not the times that it uses"
    return ""


def with_moved_times(
    statement: "Statement", move: Mapping[Number, Number], instance: Instance, problem: Problem
) -> "Statement":
    """The answer with other numbers in place of its times and points."""
    points = None if statement.points is None else frozenset(move[p] for p in statement.points)
    if statement.from_points:
        times = schedule_at(points or (), instance, problem)
    else:
        times = tuple(None if t is None else move[t] for t in statement.solution.times or ())
    return statement._replace(solution=replace(statement.solution, times=times), points=points)
