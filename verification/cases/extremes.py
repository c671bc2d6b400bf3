"""What is unusual about a case, and the limit that would keep such cases from a solver."""

import math
from dataclasses import replace
from typing import Any

from gapsched.model import InputError, Number, Problem
from gapsched.model.parameters import Parameter, flag_of
from gapsched.model.problem import uses_weights
from verification.cases.drafts import Draft
from verification.cases.limits import Limits
from verification.cases.requirements import REQUIREMENTS
from verification.cases.shrink.search import FEW_JOBS

_LARGE = 2**15

ZERO_WEIGHT, ZERO_LENGTH, ZERO_PARAMETER = "a weight of 0", "a length of 0", "a parameter of 0"
_NEGATIVE, _FAR_BELOW, _FAR_ABOVE = "a negative time", "a time far below 0", "a large time"
OFFSETS = frozenset({_NEGATIVE, _FAR_BELOW, _FAR_ABOVE})

Exclusion = tuple[str, str | int]
"""A field of ``Limits``, and a value for it."""


def extremes(draft: Draft, *, infeasible: bool) -> dict[str, Exclusion]:
    """Each way in which the case is extreme, in words, with the limit that just excludes it."""
    n, first, last = len(draft.jobs), draft.first, draft.last
    weights = [job.weight for job in draft.jobs if uses_weights(draft.problem)] or [1]
    lengths = [job.length for job in draft.jobs] or [1]
    values = list(draft.settings.values()) or [1]
    table: list[tuple[bool, str, str, str | int]] = [
        (n == 0, "no jobs", "min_jobs", 1),
        (n > FEW_JOBS, "many jobs", "max_jobs", n - 1),
        (infeasible, "no schedule", "require", "feasible"),
        (not REQUIREMENTS["integer"](draft), "a fraction", "require", "integer"),
        (not REQUIREMENTS["sorted"](draft), "unsorted jobs", "require", "sorted"),
        (first < 0, _NEGATIVE, "require", "nonnegative"),
        (first <= -_LARGE, _FAR_BELOW, "min_time", math.floor(first) + 1),
        (last >= _LARGE - 1, _FAR_ABOVE, "max_time", _below(last)),
        (min(weights) == 0, ZERO_WEIGHT, "min_weight", 1),
        (max(weights) >= _LARGE - 1, "a large weight", "max_weight", _below(max(weights))),
        (min(lengths) == 0, ZERO_LENGTH, "min_length", 1),
        (max(lengths) >= _LARGE - 1, "a large length", "max_length", max(lengths) - 1),
        (0 in values, ZERO_PARAMETER, "min_parameter", 1),
        (max(values) >= _LARGE - 1, "a large parameter", "max_parameter", _below(max(values))),
    ]
    return {words: (field, value) for holds, words, field, value in table if holds}


def _below(number: Number) -> int:
    return math.ceil(number) - 1


def has_shared_times(draft: Draft) -> bool:
    """Whether two jobs have an end in common."""
    ends = [end for job in draft.jobs for end in set(job[:2])]
    return len(set(ends)) < len(ends)


def without_zeros(draft: Draft) -> dict[str, Draft]:
    """The case with 1 for 0. Shrinking makes zeros whether or not a fault needs them."""
    return {
        ZERO_WEIGHT: draft.reweighed(lambda weight: weight or 1),
        ZERO_LENGTH: draft.with_lengths(lambda length: length or 1),
        ZERO_PARAMETER: draft.with_values(
            {p: _above_zero(p) for p, value in draft.settings.items() if value == 0}
        ),
    }


def _above_zero(parameter: Parameter) -> Number:
    return next((value for value in parameter.choices or [1] if value > 0), 0)


def advice(found: dict[str, Exclusion], problem: Problem, limits: Limits) -> list[str]:
    """The flag against each extreme, unless it contradicts the limits that were given."""
    return [
        f"the case has {words}, which {flag_of(field)} {value} would exclude"
        for words, (field, value) in found.items()
        if not (words == _NEGATIVE and _FAR_BELOW in found)
        and _is_possible(limits, problem, field, value)
    ]


def _is_possible(limits: Limits, problem: Problem, field: str, value: str | int) -> bool:
    change: Any = {field: limits.require | {str(value)} if field == "require" else value}
    try:
        replace(limits, **change).require_possible(problem)
    except InputError:
        return False
    return True
