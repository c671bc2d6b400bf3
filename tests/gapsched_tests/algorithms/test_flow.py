"""The eight flow problems. `audited` proves each answer by its schedule and its certificate."""

import random
from fractions import Fraction

import numpy as np
import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common import resources
from gapsched.algorithms.flow import greedy
from gapsched.algorithms.flow.arrivals import SLOTS, Arrivals
from tests.support import audited, brute_force, case_of, random_case
from verification.cases.families import family
from verification.checker.case import Case

PROBLEMS = [p.name for p in gapsched.PROBLEMS.values() if p.in_paper and not p.uses_deadlines]
INVERSES = {
    "min-total-flow": "min-gaps-total-flow",
    "min-max-flow": "min-gaps-max-flow",
    "cont-min-total-flow": "cont-min-points-total-flow",
    "cont-min-max-flow": "cont-min-points-max-flow",
}

both_methods = pytest.mark.parametrize("method", ["auto", "paper"])


def optimum(problem, release, parameter, method="auto"):
    solution = audited(case_of(problem, Instance(release), parameter), method)
    assert solution.certificate is not None
    return solution.objective


@pytest.mark.parametrize("problem", PROBLEMS)
def test_against_brute_force(problem):
    for seed in range(25):
        case = random_case(problem, seed, jobs=4, horizon=7)
        assert audited(case).objective == audited(case, "paper").objective == brute_force(case)


def spread(rng, first, last):
    return [first, last, *(rng.randint(first, last) for _ in range(rng.randint(0, 25)))]


RELEASES = {
    "empty": lambda rng: [],
    "ties": lambda rng: spread(rng, -4, 20),
    "collinear": lambda rng: [3 * job for job in range(rng.randint(1, 40))],
    "limb edges": lambda rng: [rng.randint(-3, 3) * 2**32 + rng.randint(-2, 2) for _ in range(20)],
    "nanoseconds": lambda rng: spread(rng, 17 * 10**17, 18 * 10**17),
    "62 bits": lambda rng: spread(rng, -(2**62), 2**62),
    "nearly all of int64": lambda rng: spread(rng, 50 - 2**63, 2**63 - 50),
    "all of int64": lambda rng: spread(rng, -(2**63), 2**63 - 1),
    "top of int64": lambda rng: spread(rng, 2**63 - 9, 2**63 - 1),
    "far away": lambda rng: spread(rng, 10**30, 10**30 + 50),
    "huge": lambda rng: spread(rng, -(10**40), 10**40),
}


def check_whole_frontier(problem, release, method, rng):
    points = gapsched.frontier(problem, Instance(release)).points
    assert [budget - points[0][0] for budget, _ in points] == list(range(len(points)))
    assert optimum(problem, release, 10**30, method) == points[-1][1]
    assert optimum(INVERSES[problem], release, 10**50, method) == points[0][0]
    assert optimum(INVERSES[problem], release, points[-1][1], method) == points[-1][0]
    for budget, flow in rng.sample(points, min(len(points), 4)):
        assert optimum(problem, release, budget, method) == flow
        for bound in flow, max(flow - Fraction(1, 1000), 0):
            fewest = next((budget for budget, flow in points if flow <= bound), None)
            assert optimum(INVERSES[problem], release, bound, method) == fewest


@both_methods
@pytest.mark.parametrize("kind", RELEASES)
@pytest.mark.parametrize("problem", INVERSES)
def test_frontier_problem_and_inverse_agree(problem, kind, method):
    rng = random.Random(kind)
    for _ in range(2):
        check_whole_frontier(problem, RELEASES[kind](rng), method, rng)


@both_methods
@pytest.mark.parametrize("problem", ["cont-min-total-flow", "cont-min-max-flow"])
def test_rational_releases(problem, method):
    rng = random.Random(0)
    release = [Fraction(rng.randint(-40, 40), rng.choice([1, 2, 3, 7])) for _ in range(15)]
    check_whole_frontier(problem, release, method, rng)


@pytest.mark.parametrize("slot", ["1s", "4s", "3s"])
def test_a_denominator_that_is_not_in_lowest_terms(slot):
    jobs = Instance([0, 2, 8, 20, 0.5], slot=slot).take(range(4))
    assert audited(Case.of("cont-min-total-flow", jobs, points=2)).objective * jobs.slot == 14


@pytest.mark.parametrize("problem", INVERSES)
@pytest.mark.parametrize("budget", [3, 40, 900, 2500])
def test_thousands_of_jobs_are_proved(problem, budget):
    release = family("arrivals", 3000, budget)["release"]
    flow = optimum(problem, release, budget)
    assert optimum(INVERSES[problem], release, flow) <= budget
    if budget < 100:
        assert optimum(problem, release, budget, "paper") == flow


def test_times_of_62_bits_stay_compiled():
    assert Arrivals.of(Instance([-(2**62), 2**62]), SLOTS).earliest.dtype == np.int64


@both_methods
def test_the_papers_faults_are_mended(method):
    assert optimum("min-max-flow", [0, 2, 4], 0, method) == 2
    assert optimum("min-max-flow", [0, 2, 4], 1, method) == 1
    assert optimum("min-gaps-total-flow", [0, 0], 0, method) is None


@both_methods
def test_an_overload_names_its_interval_and_jobs(method):
    case = case_of("min-gaps-max-flow", Instance([7, 0, 7, 20, 7]), 1)
    solution = audited(case, method)
    assert solution.certificate == {"kind": "overload", "start": 7, "end": 8, "jobs": [0, 2, 4]}
    assert "3 jobs" in solution.reason


@pytest.mark.filterwarnings("error")
def test_the_greedy_also_runs_uncompiled(monkeypatch):
    cases = [case_of("min-max-flow", Instance([-far, -3, -3, 4, far]), 1) for far in (9, 2**63 - 9)]
    expected = [audited(case) for case in cases]
    monkeypatch.setattr(greedy, "_cut", greedy._cut.__wrapped__)
    assert [audited(case) for case in cases] == expected


def test_a_table_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**8)
    jobs = Instance(**family("arrivals", 20_000))
    with pytest.raises(gapsched.TooLargeError, match="auto"):
        gapsched.solve("min-total-flow", jobs, gaps=10_000, method="paper")
