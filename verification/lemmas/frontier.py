"""One pass gives the optimum for every budget (§4, §8), and it must be the one solved alone."""

import gapsched
from gapsched.model import PROBLEMS, Solution
from verification.case import Case
from verification.lemmas.base import Lemma, ensure

_MOST_JOBS = 180


def _check(case: Case, solution: Solution) -> bool:
    if case.parameter is None or len(case.instance) > _MOST_JOBS:
        return False
    points = gapsched.frontier(case.name, case.instance).points
    affordable = [value for budget, value in points if budget <= case.parameter]
    listed = affordable[-1] if affordable else None
    ensure(listed == solution.objective, f"it has {listed} for the optimum {solution.objective}")
    return True


_WITH_A_BUDGET = [problem.name for problem in PROBLEMS.values() if problem.counts]

LEMMAS = [Lemma("A frontier holds each budget's optimum", _WITH_A_BUDGET, _check)]
