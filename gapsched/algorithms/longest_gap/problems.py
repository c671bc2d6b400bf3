"""The smallest longest gap (§6.2), and the smallest longest distance between points (§6.1).

A gap of g slots is a distance of g + 1 between busy slots.
"""

import math
from fractions import Fraction

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.edf import earliest_slots, normalise, overload
from gapsched.algorithms.common.viable import Shortage, Viable
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.algorithms.longest_gap.least_distance import (
    candidate_search,
    certificate,
    newton_search,
)
from gapsched.model import Instance, Number
from gapsched.model.column import Integers
from gapsched.model.numbers import ratio


def min_max_gap(instance: Instance) -> Answer:
    """Find the least viable whole distance, on the windows as given. O(n log n) for each try.

    Once the deadlines are distinct, Viable's points for a whole distance are distinct slots, so
    they need no adjusting. A feasible instance has the same answer either way.
    """
    if not len(instance):
        return Answer(0, (), {"kind": "limit"})
    jobs = windows(instance, headroom=2)
    viable = Viable(jobs.release, jobs.deadline)
    distance: Number = 1
    proof = {"kind": "limit"}
    if viable.last_release > viable.first_deadline:
        distance, shortage = newton_search(viable, whole=True)
        if distance > 1:
            proof = certificate(jobs, shortage)
    if not viable.make_deadlines_distinct():
        raise overload(jobs)
    return Answer(distance - 1, jobs.user_times(viable.points(distance)), proof)


def min_max_gap_paper(instance: Instance) -> Answer:
    """Solve the continuous problem on distinct windows, then Adjust its points. O(n² log n).

    Mended: λ = 0 counts as λ = 1. Both mean one block, and only the second spreads the points.
    """
    if not len(instance):
        return Answer(0, (), {"kind": "limit"})
    given = windows(instance, headroom=2)
    jobs = normalise(given)
    viable = Viable(jobs.release, jobs.deadline)
    distance = candidate_search(jobs, viable) or 1
    times = jobs.user_times(adjust(jobs, viable, distance))
    gap = math.ceil(distance) - 1
    if gap == 0:
        return Answer(0, times, {"kind": "limit"})
    # The checker knows only the windows as given, so the proof must be about those.
    shortage = Viable(given.release, given.deadline).shortage(gap)
    return Answer(gap, times, certificate(given, shortage))


def adjust(jobs: Windows, viable: Viable, distance: Number) -> Integers:
    """Procedure Adjust: a job is pending from its point, rounded up, and EDF gives the slots."""
    rounded_up = -(-viable.points(distance) // distance.denominator)
    return earliest_slots(rounded_up.astype(jobs.deadline.dtype), jobs.deadline)


def cont_min_max_gap(instance: Instance) -> Answer:
    """Climb to the least viable λ by the bounds that failures give. O(n log n) for each try."""
    jobs = windows(instance, headroom=2)
    if answer := _on_one_point(jobs):
        return answer
    viable = Viable(jobs.release, jobs.deadline)
    return _at_distance(jobs, viable, *newton_search(viable, whole=False))


def cont_min_max_gap_paper(instance: Instance) -> Answer:
    """Algorithm MinMaxGap: binary search among the candidates Λ, with Viable. O(n² log n)."""
    jobs = windows(instance, headroom=2)
    if answer := _on_one_point(jobs):
        return answer
    viable = Viable(jobs.release, jobs.deadline)
    distance = candidate_search(jobs, viable)
    # No candidate lies between this value and the optimum, so its shortage proves the optimum.
    just_below = distance - Fraction(1, distance.denominator * viable.jobs)
    return _at_distance(jobs, viable, distance, viable.shortage(just_below))


def _on_one_point(jobs: Windows) -> Answer | None:
    n = len(jobs.release)
    if n and jobs.release.max() > jobs.deadline.min():
        return None
    first_deadline = jobs.user_times(jobs.deadline.min(keepdims=True)) if n else ()
    return Answer(0, first_deadline * n, {"kind": "limit"})


def _at_distance(jobs: Windows, viable: Viable, distance: Number, shortage: Shortage) -> Answer:
    points, parts = viable.points(distance), distance.denominator
    objective = ratio(distance.numerator, jobs.denominator * parts)
    return Answer(objective, jobs.user_times(points, parts), certificate(jobs, shortage))
