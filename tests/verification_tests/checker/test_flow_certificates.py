"""No certificate of a flow problem, however it was made, proves a claim that can be beaten."""

import math
import random
from fractions import Fraction

import pytest

import gapsched
from gapsched import Instance
from tests.support import audited, case_of, random_case
from verification.checker.certificates import Rejected, check_certificate

PROBLEMS = [name for name in gapsched.PROBLEMS if name.endswith("-flow")]


def false_claims(case, optimum):
    step = Fraction(1, 2) if case.problem.continuous else 1
    return [optimum + step, optimum + Fraction(1, 1000), optimum + 10**30, math.inf, None]


def forgeries(rng, n, genuine):
    yield genuine
    yield {"kind": "earliest-flow"}
    yield {"kind": "one-point"}
    for _ in range(8):
        prices = [x + rng.choice([-1, 0, 0, 1, 2]) for x in genuine.get("prices", [1] * n)]
        penalty = genuine.get("penalty", 1) + rng.randint(-2, 2)
        yield {"kind": "flow-prices", "penalty": penalty, "prices": prices}
        ranks = [rng.randint(0, n) for _ in range(2 * rng.randint(0, 3))]
        ranks = rng.choice([ranks, sorted(ranks)])
        yield {"kind": "flow-pairs", "before": ranks[::2], "after": ranks[1::2]}
        start, end = rng.randint(-3, 6), rng.randint(-3, 9)
        yield {"kind": "flow-overload", "start": start, "end": end, "jobs": ranks}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_false_claims_are_rejected(problem):
    rng = random.Random(problem)
    for seed in range(40):
        case = random_case(problem, seed)
        solution = audited(case)
        if solution.objective is None:
            continue
        for certificate in forgeries(rng, len(case.instance), solution.certificate):
            for claim in false_claims(case, solution.objective):
                with pytest.raises(Rejected):
                    check_certificate(case, claim, certificate)


@pytest.mark.parametrize(
    ("penalty", "prices", "fault"),
    [
        (4, [4, 4], "one price for each job"),
        (-1, [0, 0, 0], "negative"),
        (4, [9, 0, 4], "never fall"),
        (4, [2, 5, 4], "offered over"),
        (4, [0, 0, 4], "leave room"),
    ],
)
def test_each_rule_of_prices(penalty, prices, fault):
    case = case_of("cont-min-total-flow", Instance([0, 2, 10]), 2)
    check_certificate(case, 2, {"kind": "flow-prices", "penalty": 4, "prices": [2, 4, 4]})
    with pytest.raises(Rejected, match=fault):
        check_certificate(case, 2, {"kind": "flow-prices", "penalty": penalty, "prices": prices})


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ([0, 2], [2], "differ in length"),
        ([0, 3], [2, 2], "order of release"),
        ([0, 0], [2, 3], "overlap"),
        ([0], [2], "too few"),
        ([0, 2], [1, 3], "could join"),
    ],
)
def test_each_rule_of_pairs(before, after, fault):
    case = case_of("min-gaps-max-flow", Instance([0, 2, 10, 20]), 1)
    check_certificate(case, 2, {"kind": "flow-pairs", "before": [0, 2], "after": [2, 3]})
    with pytest.raises(Rejected, match=fault):
        check_certificate(case, 2, {"kind": "flow-pairs", "before": before, "after": after})
