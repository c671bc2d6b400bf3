"""A set of points as an answer to a continuous problem, and the schedule that it stands for."""

import heapq
from bisect import bisect_left
from collections.abc import Iterable
from typing import Any

from gapsched.model import metrics
from gapsched.model.errors import InputError
from gapsched.model.instance import Instance
from gapsched.model.numbers import Number, exact
from gapsched.model.problem import Problem, measured
from gapsched.model.solution import Times


def read_points(given: Any, problem: Problem | None, *, beside_times: bool) -> frozenset[Number]:
    """The points that an answer lists. They are refused where they do not settle the schedule."""
    why = why_points_fall_short(problem)
    if problem is not None and problem.preemptive:
        raise InputError(f"'points' cannot be checked: {why}; give only \"times\"")
    if why and not beside_times:
        raise InputError(f"'points' is not enough: {why}; give \"times\"")
    try:
        return frozenset(map(exact, given.tolist() if hasattr(given, "tolist") else given))
    except InputError as error:
        raise InputError(f"points: {error}") from None


def counts_points(problem: Problem | None) -> bool:
    """Whether points are paid for, so that each job is best off at the first that it meets."""
    return problem is not None and not {metrics.POINTS, metrics.COST}.isdisjoint(measured(problem))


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


def schedule_at(points: Iterable[Number], instance: Instance, problem: Problem) -> Times:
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
