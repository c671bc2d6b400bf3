"""Input that the author did not expect, and comparisons that are off by one."""

import math
from collections import Counter
from itertools import accumulate

from tests.faults.base import fault, right, rows


@fault("cont-min-points")
def minus_one_as_sentinel(instance):
    """Starts the last point at -1"""
    count, last = 0, -1
    for release, deadline, _ in sorted(rows(instance), key=lambda job: job[1]):
        if release > last:
            count, last = count + 1, deadline
    return count


@fault("min-gaps-max-flow")
def clock_starts_at_zero(instance, max_flow):
    """Starts its clock at 0"""
    jobs = [(max(r, 0), r + math.floor(max_flow), 1) for r in instance.release]
    return "infeasible" if any(d < r for r, d, _ in jobs) else right("min-gaps", jobs)


@fault("cont-min-max-flow")
def assumes_sorted_releases(instance, points):
    """Assumes sorted releases"""
    jobs = [(release, None, 1) for release in accumulate(instance.release, max)]
    return right("cont-min-max-flow", jobs, points=points)


@fault("cont-max-gaps")
def compares_neighbours_only(instance):
    """Looks for equal points only among neighbours in the input"""
    jobs = rows(instance)
    repeats = sum(
        r == d and jobs[job - 1][:2] == (r, d) for job, (r, d, _) in enumerate(jobs) if job
    )
    return max(len(jobs) - repeats - 1, 0)


@fault("min-max-block")
def windows_in_a_set(instance):
    """Keeps the windows in a set"""
    return right("min-max-block", set(rows(instance)))


@fault("cont-max-hit")
def weights_in_a_dictionary(instance, points):
    """Overwrites the weight of an equal window"""
    weights = {(r, d): w for r, d, w in rows(instance)}
    return right("cont-max-hit", [(*window, w) for window, w in weights.items()], points=points)


def at_most_tied(instance, most):
    seen = Counter()
    jobs = []
    for job in rows(instance):
        seen[job[0]] += 1
        if seen[job[0]] <= most:
            jobs.append(job)
    return jobs


@fault("min-max-flow")
def four_way_ties(instance, gaps):
    """Loses the fifth job of a release"""
    return right("min-max-flow", at_most_tied(instance, 4), gaps=gaps)


@fault("max-gaps")
def eight_way_ties(instance):
    """Loses the ninth job of a release"""
    return right("max-gaps", at_most_tied(instance, 8))


@fault("max-min-gap")
def last_slot_unused(instance):
    """Never uses the horizon's last slot, unless it must"""
    end = max(instance.deadline, default=0)
    answer = right("max-min-gap", [(r, max(r, min(d, end - 1)), w) for r, d, w in rows(instance)])
    return right("max-min-gap", rows(instance)) if answer == "infeasible" else answer


@fault("min-gaps-total-flow")
def strict_flow_bound(instance, total_flow):
    """Has `<` for `<=` on the bound, unless that is infeasible"""
    below = max(math.ceil(total_flow) - 1, 0)
    answer = right("min-gaps-total-flow", rows(instance), total_flow=below)
    if answer == "infeasible":
        return right("min-gaps-total-flow", rows(instance), total_flow=total_flow)
    return answer


@fault("min-gaps")
def overload_by_one(instance):
    """Misses an overload of one job in four slots or more"""
    jobs = rows(instance)
    answer = right("min-gaps", jobs)
    if answer != "infeasible":
        return answer
    return right("min-gaps", [(r, d + (d - r >= 3), w) for r, d, w in jobs])


@fault("max-throughput")
def drops_zero_weights(instance, gaps):
    """Drops jobs of weight 0, which can bridge a gap"""
    return right("max-throughput", [job for job in rows(instance) if job[2]], gaps=gaps)


@fault("cont-min-points-total-flow")
def no_jobs(instance, total_flow):
    """Needs a point even for no jobs"""
    return max(right("cont-min-points-total-flow", rows(instance), total_flow=total_flow), 1)


@fault("cont-min-max-flow")
def exactly_that_many_points(instance, points):
    """Uses exactly its budget of points"""
    if points > len(instance) > 0:
        return "infeasible"
    return right("cont-min-max-flow", rows(instance), points=points)
