"""Plausible algorithms that are right on most inputs."""

import math
from itertools import pairwise

import gapsched
from tests.faults.base import fault, right, rows
from verification.checker.case import Case
from verification.checker.schedule import schedule_value


def uncrossed(instance):
    """The k-th release with the k-th deadline, which is harmless unless windows nest."""
    ends = zip(sorted(instance.release), sorted(instance.deadline), strict=True)
    return [(release, deadline, 1) for release, deadline in ends]


@fault("min-gaps")
def first_come_first_served(instance):
    """Ignores nesting, where there is a schedule"""
    if right("min-gaps", rows(instance)) == "infeasible":
        return "infeasible"
    return right("min-gaps", uncrossed(instance))


@fault("cont-min-max-gap")
def points_in_release_order(instance):
    """Ignores nesting"""
    return right("cont-min-max-gap", uncrossed(instance))


@fault("max-min-separation")
def never_waits(instance):
    """Runs the most urgent released job, and never waits for one to come"""

    def fits(idle):
        left, now = sorted(rows(instance), key=lambda job: job[1]), -math.inf
        while left:
            now = max(now, min(release for release, _, _ in left))
            job = next(job for job in left if job[0] <= now)
            if job[1] < now:
                return False
            left.remove(job)
            now += idle + 1
        return True

    best = right("max-min-separation", rows(instance))
    if best in ("infeasible", math.inf) or len(instance) > 100:
        return best
    return best if fits(best) else best - 1


@fault("min-energy")
def fewest_gaps_first(instance, wake_cost):
    """Takes the better of the fewest gaps and the least idle time"""
    case = Case.of("min-energy", instance, wake_cost=wake_cost)
    extremes = [gapsched.solve("min-energy", instance, wake_cost=cost) for cost in (1, 2**64)]
    if extremes[0].status == "infeasible":
        return "infeasible"
    return min(schedule_value(case, solution.times) for solution in extremes)


@fault("cont-max-hit")
def heaviest_point_first(instance, points):
    """Takes the heaviest point first"""
    left, total = rows(instance), 0
    if len(left) > 100:
        return right("cont-max-hit", left, points=points)
    for _ in range(min(points, len(left))):
        hits = [(sum(w for r, d, w in left if r <= end <= d), end) for _, end, _ in left]
        weight, point = max(hits, default=(0, 0))
        total += weight
        left = [job for job in left if not job[0] <= point <= job[1]]
    return total


@fault("min-gaps-throughput")
def overload_settled_by_count(instance, throughput):
    """Settles overload before it looks at weights"""
    unweighted = gapsched.Instance(instance.release, instance.deadline)
    times = gapsched.solve("max-throughput", unweighted, gaps=len(instance)).times
    kept = [job for job, time in zip(rows(instance), times, strict=True) if time is not None]
    return right("min-gaps-throughput", kept, throughput=throughput)


@fault("cont-min-total-flow")
def cuts_at_longest_pauses(instance, points):
    """Cuts at the longest pauses"""
    releases = sorted(instance.release)
    if not points or not releases:
        return "infeasible" if releases else 0
    pauses = sorted(range(1, len(releases)), key=lambda job: releases[job - 1] - releases[job])
    batches = pairwise([0, *sorted(pauses[: points - 1]), len(releases)])
    return sum(releases[stop - 1] - r for start, stop in batches for r in releases[start:stop])


def at_a_corner(problem, instance, parameter, budget):
    """The value at the nearest corner of the frontier: all that a bare penalty search reaches."""

    def value(count):
        return right(problem, rows(instance), **{parameter: count})

    if budget > 0 and value(budget - 1) + value(budget + 1) == 2 * value(budget):
        return value(budget - 1)
    return value(budget)


@fault("min-total-flow")
def collinear_flows(instance, gaps):
    """Lagrangian search that falls short where the frontier is straight"""
    return at_a_corner("min-total-flow", instance, "gaps", gaps)


@fault("cont-max-hit")
def collinear_weights(instance, points):
    """Lagrangian search that falls short where the frontier is straight"""
    return at_a_corner("cont-max-hit", instance, "points", points)


@fault("min-gaps")
def as_late_as_possible(instance):
    """Starts each block as late as it can, and runs until no job waits"""
    left, blocks = sorted(rows(instance), key=lambda job: job[1]), 0
    if len(left) > 100 or right("min-gaps", left) == "infeasible":
        return right("min-gaps", left)
    while left:
        now = min(deadline - before for before, (_, deadline, _) in enumerate(left))
        blocks += 1
        while job := next((job for job in left if job[0] <= now), None):
            left.remove(job)
            now += 1
    return max(blocks - 1, 0)
