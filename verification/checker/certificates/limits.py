"""Claims that need no data: the best value that a metric has, and too few points for the jobs."""

import math

from gapsched.model import PROBLEMS, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, Rejected, batches_for, require


def _check_limit(case: Case, claim: Value, fields: Fields) -> None:
    """Nothing is below the least value that a metric declares, and nothing passes infinity."""
    if case.problem.sense == "min":
        least = case.problem.objective.facts.least
        if least is None:
            raise Rejected("the metric declares no least value")
        require(claim <= least, f"the objective is above {least}")
    else:
        require(claim == math.inf, "the objective is finite")


def _check_no_points(case: Case, claim: Value, fields: Fields) -> None:
    needed = batches_for(case, len(case.instance))
    require(case.parameters["points"] < needed, "the points can hold every job")


_EVERY_JOB_NEEDS_A_POINT = [
    "cont-min-total-flow",
    "cont-min-max-flow",
    "cont-min-total-flow+capacity",
    "cont-min-max-flow+capacity",
]

KINDS = [
    Kind("limit", PROBLEMS, _check_limit, holds_under_any_rule=True),
    Kind("no-points", _EVERY_JOB_NEEDS_A_POINT, _check_no_points, proves_infeasible=True),
]
