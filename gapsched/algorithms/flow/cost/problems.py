"""The least total flow plus a cost for each point, under any capacity and any least distance."""

import math
from dataclasses import replace

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.flow.arrivals import POINTS, Arrivals, no_jobs
from gapsched.algorithms.flow.cost import sweep
from gapsched.algorithms.flow.hull import Hull
from gapsched.model import Instance, Number
from gapsched.model.column import affine


def cont_min_cost(
    instance: Instance,
    *,
    point_cost: Number,
    capacity: int | None = None,
    min_distance: Number = 0,
    certify: bool = False,
) -> Answer:
    """One sweep after sorting: O(n) with no distance, and else O((n + m) log n) for m states.

    There are a few states for each job, but up to n² in all if releases are very regular.
    """
    if not (jobs := Arrivals.of(instance, POINTS, capacity)):
        return no_jobs()
    jobs = _in_units_that_divide(jobs, point_cost, min_distance)
    if not min_distance:
        return _without_distance(jobs, jobs.units(point_cost))
    return sweep.least_cost(jobs, jobs.units(point_cost), jobs.units(min_distance), certify=certify)


def cont_min_cost_certified(
    instance: Instance, *, point_cost: Number, capacity: int | None = None, min_distance: Number
) -> Answer:
    """The same sweep, which also lists its states, if they are not too many."""
    return cont_min_cost(
        instance, point_cost=point_cost, capacity=capacity, min_distance=min_distance, certify=True
    )


def _in_units_that_divide(jobs: Arrivals, *amounts: Number) -> Arrivals:
    denominator = math.lcm(jobs.denominator, *(amount.denominator for amount in amounts))
    finer = denominator // jobs.denominator
    release = affine(jobs.release, finer)
    return replace(jobs, release=release, origin=jobs.origin * finer, denominator=denominator)


def _without_distance(jobs: Arrivals, point_cost: int) -> Answer:
    """The cost is the penalty of one step in the search for total flow."""
    # Full batches wait less than this in all, so any higher cost also asks for the fewest points.
    penalty = min(point_cost, jobs.capacity * jobs.span)
    hull = Hull(jobs)
    path = hull.relax(penalty)
    cost = jobs.flow(path.cost + point_cost * path.edges)
    return Answer(
        cost, jobs.times(path.nodes), {**hull.certificate(penalty), "kind": "cost-prices"}
    )
