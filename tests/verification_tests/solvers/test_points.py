"""A set of points is an answer wherever it settles the objective."""

import itertools
import random

import pytest

import gapsched
import verification
from gapsched import PROBLEMS, InputError, Instance
from tests.support import random_case
from verification.checker.schedule import BrokenRule, schedule_value

CONTINUOUS = [name for name, problem in PROBLEMS.items() if problem.continuous]
COST = "cont-min-cost"


def value_of(case, points):
    """The best schedule on these points, by trying all. Where they are paid for, all count."""
    problem, values = case.problem, []
    if problem.parameter == "points" and len(points) > case.parameter:
        return None
    counted = "points" in (problem.parameter, problem.objective.name) or problem.name == COST
    for times in itertools.product([None, *points], repeat=len(case.instance)):
        try:
            value = schedule_value(case, times)
        except BrokenRule:
            continue
        if problem.name == COST:
            value += case.parameter * len(set(points) - set(times))
        if counted or set(points) <= set(times):
            values.append(len(points) if problem.objective.name == "points" else value)
    return (min if problem.sense == "min" else max)(values, default=None)


@pytest.mark.parametrize("problem", CONTINUOUS)
def test_points_are_worth_the_best_schedule_on_them(problem):
    rng, seen = random.Random(problem), set()
    for seed in range(80):
        case = random_case(problem, seed, jobs=4)
        best = gapsched.solve(problem, case.instance, **case.parameters)
        points = set(best.times or ()) - {None}
        points ^= set(rng.sample(range(8), rng.randint(0, 2)))
        padding = sorted(points)[-1:] * (len(case.instance) - len(points)) * (seed % 2)
        answer = {"points": rng.sample(sorted(points), len(points)) + padding}
        found = verification.check(problem, case.instance, answer, **case.parameters)
        value = value_of(case, points)
        right = "invalid" if value is None else "correct" if value == best.objective else "refuted"
        assert found.verdict == right, (case, answer)
        seen.add(right)
    assert seen >= {"correct", "invalid"}


@pytest.mark.parametrize("points", [[0], [5, 1]])
def test_a_discrete_problem_says_why_points_will_not_do(points):
    with pytest.raises(InputError, match=r'a slot of its own.*give "times"'):
        verification.check("min-gaps", Instance([0, 5], [1, 6]), {"points": points})
    assert verification.check("min-gaps", Instance([0, 5], [1, 6]), {"points": [1, 5]})


def test_a_listed_point_is_paid_for_even_if_no_job_uses_it():
    def verdict(answer, **rules):
        return verification.check(COST, Instance([0, 1, 9]), answer, point_cost=2.5, **rules)

    assert verdict({"points": [1, 9], "cost": 6}).verdict == "correct"
    assert verdict({"points": [1, 5, 9]}).objective == 8.5
    assert verdict({"points": [1, 5, 9], "cost": 6}).reason.endswith("has cost 8.5")
    assert verdict({"points": [1, 5, 9]}, min_distance=5).verdict == "invalid"
    with pytest.raises(InputError, match="is not enough"):
        verdict({"points": [1, 9]}, capacity=2)
