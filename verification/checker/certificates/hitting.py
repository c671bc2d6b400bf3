"""How few and how many points a set of intervals can use, and how few slots."""

import math
from itertools import pairwise

from gapsched.model import Instance, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, batches_for, require
from verification.checker.certificates.counting import windows_inside


def _check_disjoint(case: Case, claim: Value, fields: Fields) -> None:
    """Intervals that share no time need a point each."""
    jobs = fields.indexes("jobs", len(case.instance))
    release, deadline = case.instance.release, case.instance.deadline
    require(
        all(deadline[left] < release[right] for left, right in pairwise(jobs)),
        "an interval does not end before the next one starts",
    )
    require(claim <= len(jobs), "there are fewer intervals than points")


def _check_stretches(case: Case, claim: Value, fields: Fields) -> None:
    """A stretch of time needs enough batches for the windows inside it.

    A slot holds one batch at most. So where stretches of slots overlap, their needs count at most
    one batch too many for each slot that two neighbours share. A time has no such limit.
    """
    release, deadline = _whole_windows(case.instance)
    first, last = fields.indexes("first", len(release)), fields.indexes("last", len(release))
    require(len(first) == len(last), '"first" and "last" differ in length')
    stretches = [(release[i], deadline[j]) for i, j in zip(first, last, strict=True)]
    require(all(start <= end for start, end in stretches), "a stretch ends before it starts")
    shared = 0
    for (start, end), (next_start, next_end) in pairwise(stretches):
        require(start < next_start and end < next_end, "the stretches are out of order")
        shared += max(end - next_start + 1, 0)
    require(not (shared and case.problem.continuous), "two stretches share a time")
    inside = windows_inside(zip(release, deadline, strict=True), stretches)
    needed = sum(batches_for(case, jobs) for jobs in inside) - shared
    require(claim <= needed, "the stretches need fewer batches than the objective")


def _whole_windows(jobs: Instance) -> tuple[list[int], list[int]]:
    """The releases and deadlines in a unit that makes them whole. Fractions compare slowly."""
    unit = math.lcm(*{time.denominator for time in (*jobs.release, *jobs.deadline)})
    release, deadline = (
        [time.numerator * (unit // time.denominator) for time in times]
        for times in (jobs.release, jobs.deadline)
    )
    return release, deadline


def _check_point_count(case: Case, claim: Value, fields: Fields) -> None:
    """A job adds at most one point, and equal intervals of length 0 add one between them."""
    windows = zip(case.instance.release, case.instance.deadline, strict=True)
    pinned = [release for release, deadline in windows if release == deadline]
    points = len(case.instance) - len(pinned) + len(set(pinned))
    require(claim >= max(points - 1, 0), "the jobs can use more points")


KINDS = [
    Kind("disjoint", ["cont-min-points"], _check_disjoint),
    Kind("stretches", ["cont-min-points+capacity", "min-active-time"], _check_stretches),
    Kind("point-count", ["cont-max-gaps"], _check_point_count),
]
