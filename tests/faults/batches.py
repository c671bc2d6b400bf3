"""Mistakes with the size of a batch, its cost, the time between batches, and several machines."""

import math

import gapsched
from tests.faults.base import fault, solved


@fault("cont-min-points", "capacity")
def splits_afterwards(instance, capacity):
    """Finds the fewest points with no limit, and then splits those that are too full"""
    times = gapsched.cont_min_points(instance).times
    return sum(math.ceil(times.count(time) / capacity) for time in set(times))


@fault("cont-min-cost")
def waits_for_the_cost_of_a_point(instance, point_cost):
    """Starts a new batch only where one more job would add more waiting than a point costs"""
    cost, waiting, last = 0, 0, None
    for release in sorted(instance.release):
        delay = waiting * (release - last) if waiting else math.inf
        cost += min(delay, point_cost)
        waiting, last = (1 if delay > point_cost else waiting + 1), release
    return cost


@fault("cont-min-cost", "min_distance")
def leaves_only_at_releases(instance, point_cost, min_distance):
    """Lets a batch leave only at a release"""
    releases = sorted(instance.release)
    best = {}
    for last, time in enumerate(releases):
        starts = [
            (-1, 0),
            *(row for row in best.items() if releases[row[0]] + min_distance <= time),
        ]
        best[last] = point_cost + min(
            cost + sum(time - release for release in releases[served + 1 : last + 1])
            for served, cost in starts
        )
    return best.get(len(releases) - 1, 0)


@fault("min-active-time")
def batches_share_a_slot(instance, capacity):
    """Lets two batches share a slot, where there is a schedule"""
    if solved("min-active-time", instance, capacity=capacity) == "infeasible":
        return "infeasible"
    return solved("cont-min-points", instance, capacity=capacity)


@fault("min-gaps", "machines")
def machines_start_for_free(instance, machines):
    """Does not count the start of a further machine"""
    best = gapsched.solve("min-gaps", instance, machines=machines)
    if best.times is None:
        return "infeasible"
    return best.objective + 1 - max(map(best.times.count, best.times), default=1)
