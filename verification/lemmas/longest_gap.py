"""§6: Viable is monotone, the optimum is a candidate, and Adjust keeps its bound."""

import math
from fractions import Fraction
from itertools import pairwise

from gapsched.discrete.min_max_gap import adjust
from gapsched.model import Solution
from gapsched.primitives.edf import distinct_windows
from gapsched.primitives.least_distance import candidate_search, differences
from gapsched.primitives.viable import Viable
from gapsched.primitives.windows import windows
from verification.case import Case
from verification.lemmas.base import Lemma, ensure

_MOST_JOBS = 100


def _applies(case: Case, solution: Solution) -> bool:
    return solution.objective is not None and 0 < len(case.instance) <= _MOST_JOBS


def _check_monotone(case: Case, solution: Solution) -> bool:
    """Viable says no below the optimum and yes from there on, near it and across the horizon."""
    if not _applies(case, solution):
        return False
    jobs = windows(case.instance)
    viable = Viable(jobs.release, jobs.deadline)
    least = Fraction(solution.objective or 0) * jobs.denominator
    horizon, step = int(jobs.deadline.max()), Fraction(1, viable.jobs**2)
    near = [least - step, least, least + step]
    for distance in near + [Fraction(horizon, parts) for parts in (1, 2, 3, 5, 8, 21)]:
        if distance >= 0:
            ensure(
                viable(distance) == (distance >= least),
                f"Viable is wrong at {distance / jobs.denominator}",
            )
    return True


def _check_candidate(case: Case, solution: Solution) -> bool:
    if not _applies(case, solution) or not solution.objective:
        return False
    jobs = windows(case.instance)
    least = Fraction(solution.objective) * jobs.denominator
    numerators = set(differences(jobs).tolist())
    ensure(
        any(least * k in numerators for k in range(1, len(case.instance))),
        f"the optimum {solution.objective} is not in Λ",
    )
    return True


def _check_adjust(case: Case, solution: Solution) -> bool:
    """For any positive viable λ, Adjust gives a schedule with no gap over ⌈λ⌉ - 1."""
    if not _applies(case, solution):
        return False
    jobs = distinct_windows(case.instance)
    viable = Viable(jobs.release, jobs.deadline)
    least = candidate_search(jobs, viable) or Fraction(1, 2)
    ensure(solution.objective == math.ceil(least) - 1, "the optimum is not ⌈λ⌉ - 1")
    for distance in least, least + Fraction(2, 3), 2 * least:
        slots = adjust(jobs, viable, distance)
        ensure(
            ((jobs.release <= slots) & (slots <= jobs.deadline)).all(),
            f"Adjust({distance}) runs a job outside its window",
        )
        ensure(
            all(0 < b - a <= math.ceil(distance) for a, b in pairwise(sorted(slots.tolist()))),
            f"Adjust({distance}) shares a slot or leaves too long a gap",
        )
    return True


LEMMAS = [
    Lemma("Viable is monotone", ["cont-min-max-gap"], _check_monotone),
    Lemma("A positive optimum is in Λ", ["cont-min-max-gap"], _check_candidate),
    Lemma("Adjust keeps its bound", ["min-max-gap"], _check_adjust),
]
