"""One pass gives the optimum for every budget (§4, §8), and it must be the one solved alone."""

import gapsched
from gapsched.model import Solution
from verification.checker.case import Case
from verification.lemmas.base import Lemma, ensure
from verification.lemmas.recording import solve_again

_MOST_JOBS = 180
_MOST_JOBS_FOR_ALL_BUDGETS = 5


def _check(case: Case, solution: Solution) -> bool:
    if case.parameter is None or len(case.instance) > _MOST_JOBS:
        return False
    points = gapsched.frontier(case.name, case.instance).points
    optima = {case.parameter: solution.objective}
    if len(case.instance) <= _MOST_JOBS_FOR_ALL_BUDGETS:
        for other in {*range(len(case.instance) + 1)} - {case.parameter}:
            asked = Case.of(case.problem, case.instance, **case.problem.parameters(other))
            optima[other] = solve_again(asked, "auto").objective
    for limit, optimum in optima.items():
        affordable = [value for budget, value in points if budget <= limit]
        listed = affordable[-1] if affordable else None
        ensure(listed == optimum, f"it has {listed} at budget {limit}, for the optimum {optimum}")
    return True


_WITH_A_BUDGET = [
    "max-throughput",
    "min-total-flow",
    "min-max-flow",
    "cont-max-hit",
    "cont-min-total-flow",
    "cont-min-max-flow",
]

LEMMAS = [Lemma("A frontier holds each budget's optimum", _WITH_A_BUDGET, _check)]
