"""The smallest longest distance between consecutive points (§6.1)."""

from fractions import Fraction

from gapsched.model import Instance, Number
from gapsched.model.column import Column, affine
from gapsched.model.numbers import ratio
from gapsched.primitives.answer import Answer
from gapsched.primitives.least_distance import candidate_search, certificate, newton_search
from gapsched.primitives.viable import Shortage, Viable
from gapsched.primitives.windows import Windows, windows


def auto(instance: Instance) -> Answer:
    """Climb to the least viable λ by the bounds that failures give. O(n log n) for each try."""
    jobs = windows(instance, headroom=2)
    if answer := _on_one_point(jobs):
        return answer
    viable = Viable(jobs.release, jobs.deadline)
    return _spread(jobs, viable, *newton_search(viable, whole=False))


def paper(instance: Instance) -> Answer:
    """Algorithm MinMaxGap: binary search among the candidates Λ, with Viable. O(n² log n)."""
    jobs = windows(instance, headroom=2)
    if answer := _on_one_point(jobs):
        return answer
    viable = Viable(jobs.release, jobs.deadline)
    distance = candidate_search(jobs, viable)
    # No candidate lies between this value and the optimum, so its shortage proves the optimum.
    just_below = distance - Fraction(1, distance.denominator * viable.jobs)
    return _spread(jobs, viable, distance, viable.shortage(just_below))


def _on_one_point(jobs: Windows) -> Answer | None:
    n = len(jobs.release)
    if n and jobs.release.max() > jobs.deadline.min():
        return None
    first_deadline = jobs.user_times(jobs.deadline.min(keepdims=True)) if n else ()
    return Answer(0, first_deadline * n, {"kind": "limit"})


def _spread(jobs: Windows, viable: Viable, distance: Number, shortage: Shortage) -> Answer:
    points, parts = viable.points(distance), distance.denominator
    times = Column(affine(points, offset=jobs.origin * parts), jobs.denominator * parts).values
    objective = ratio(distance.numerator, jobs.denominator * parts)
    return Answer(objective, times, certificate(jobs, shortage))
