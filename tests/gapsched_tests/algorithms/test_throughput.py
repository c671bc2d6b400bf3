"""Throughput and its inverse, in slots and points: both methods, brute force and the frontier."""

from fractions import Fraction

import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common import growth, resources
from gapsched.algorithms.registry import find_trade_off
from gapsched.algorithms.throughput import fronts
from gapsched.algorithms.throughput.reduction import Reduction
from gapsched.model import TooLargeError
from tests.gapsched_tests.algorithms.instances import (
    mixed_windows,
    pulled_apart,
    under_long_windows,
)
from tests.support import audited, brute_force, random_case
from verification.cases.families import family
from verification.checker.case import Case

PAIRS = [("max-throughput", "min-gaps-throughput"), ("cont-max-hit", "cont-min-points-hit")]
PROBLEMS = [problem for pair in PAIRS for problem in pair]
METHODS = ["auto", "paper"]


def optimum(problem, instance, parameter, method="auto"):
    parameters = gapsched.PROBLEMS[problem].parameters(parameter)
    return audited(Case.of(problem, instance, **parameters), method).objective


@pytest.mark.parametrize("problem", PROBLEMS)
def test_against_brute_force(problem):
    for seed in range(100):
        case = random_case(problem, seed, horizon=8, length=3)
        assert {audited(case, method).objective for method in METHODS} == {brute_force(case)}, case


@pytest.mark.parametrize(("problem", "inverse"), PAIRS)
def test_methods_frontier_and_inverse_agree(problem, inverse):
    for seed in range(20):
        jobs = mixed_windows(seed, 14)
        frontier = find_trade_off(problem)(jobs)
        values = [value for _, value in frontier]
        assert [budget for budget, _ in frontier] == list(range(len(frontier)))
        assert values.index(optimum(problem, jobs, 10**30)) == len(values) - 1
        for budget, value in frontier:
            more = next((b for b, v in frontier if v > value), None)
            for method in METHODS:
                assert optimum(problem, jobs, budget, method) == value
                assert optimum(inverse, jobs, value, method) == values.index(value)
                assert optimum(inverse, jobs, value + Fraction(1, 3), method) == more


@pytest.mark.parametrize(
    ("name", "n"), [("local", 60), ("wide", 50), ("dense", 50), ("sparse", 20)]
)
def test_methods_agree_on_the_families(name, n):
    jobs = Instance(**family(name, n))
    for problem, _ in PAIRS:
        assert optimum(problem, jobs, 3) == optimum(problem, jobs, 3, "paper")


def test_a_tiny_pool_is_collected_grown_and_restarted(monkeypatch):
    instances = [mixed_windows(seed, 60) for seed in range(20)]
    expected = [optimum("max-throughput", jobs, 4) for jobs in instances]
    monkeypatch.setattr(fronts, "_SPARE_ENTRIES", 2)
    monkeypatch.setattr(fronts, "_WORK", 50)
    assert [optimum("max-throughput", jobs, 4) for jobs in instances] == expected


@pytest.mark.parametrize("count", [1, 2])
def test_collecting_keeps_what_long_windows_will_join(count, monkeypatch):
    monkeypatch.setattr(fronts, "_SPARE_ENTRIES", 2)
    for seed in range(12):
        jobs = under_long_windows(24, count, seed)
        assert optimum("max-throughput", jobs, 1) == optimum("max-throughput", jobs, 1, "paper")


def test_one_long_window_takes_linear_memory(monkeypatch):
    sizes = []
    monkeypatch.setattr(growth, "reserve", lambda size, advice: sizes.append(size))
    jobs = Reduction(under_long_windows(1000, 1)).jobs
    fronts.Fronts(jobs, 2, jobs.total)
    assert 0 < max(sizes) < 3 * 10**7


def test_a_sure_loss_is_never_claimed_for_a_budget_that_is_enough():
    claimed = 0
    for seed in range(100):
        instance = mixed_windows(seed, 12)
        jobs = Reduction(instance).jobs
        for budget, value in find_trade_off("max-throughput")(instance):
            if jobs.must_lose_weight(budget):
                assert value < jobs.total, seed
                claimed += 1
    assert claimed > 20


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("windows", "weight", "gaps", "answer"),
    [
        ([], [], 0, 0),
        ([(0, 0)], [1], 0, 1),
        ([(0, 1)], [1], 0, 1),
        ([(0, 0), (2, 2)], [1, 1], 0, 1),
        ([(0, 0), (0, 1), (1, 1)], [1, 5, 5], 2, 10),
        ([(0, 0), (2, 2), (0, 9)], [3, 3, 0], 0, 6),
        ([(0, 0), (5, 5)], [0, 0], 0, 0),
    ],
)
def test_errata_and_zero_weights(windows, weight, gaps, answer, method):
    jobs = Instance([r for r, _ in windows], [d for _, d in windows], weight)
    assert optimum("max-throughput", jobs, gaps, method) == answer


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("problem", "inverse"), PAIRS)
def test_huge_times_and_weights(problem, inverse, method):
    """Moving the later half far away is the same as moving it past every block's reach."""
    scale = Fraction(10**25, 7)
    for seed in range(12):
        jobs = mixed_windows(seed, 8)
        near, far = pulled_apart(jobs, 4, 10), pulled_apart(jobs, 4, 2**70, scale)
        value = optimum(problem, near, 1)
        assert optimum(problem, far, 1, method) == value * scale
        for wanted in value, sum(jobs.weight):
            assert optimum(inverse, far, wanted * scale, method) == optimum(inverse, near, wanted)


@pytest.mark.parametrize("method", METHODS)
def test_points_may_be_fractions(method):
    jobs = Instance(["1/3", "1/2", 2], ["1/2", "3/4", 3], [1, "1/2", 1])
    best = gapsched.solve("cont-max-hit", jobs, points=1, method=method)
    assert (best.objective, best.times) == (Fraction(3, 2), (Fraction(1, 2), Fraction(1, 2), None))


def test_the_table_of_points_is_filled_in_parts():
    jobs = Instance(**family("wide", 300))
    assert optimum("cont-max-hit", jobs, 9, "paper") == optimum("cont-max-hit", jobs, 9)


def test_equal_gains_meet_the_budget_exactly():
    jobs = Instance(range(0, 100, 2), range(0, 100, 2))
    assert optimum("cont-max-hit", jobs, 17) == optimum("cont-min-points-hit", jobs, 17) == 17


@pytest.mark.parametrize(("problem", "inverse"), PAIRS)
def test_many_jobs(problem, inverse):
    jobs = Instance(**family("local", 5000))
    assert optimum(inverse, jobs, optimum(problem, jobs, 10)) == 10


@pytest.mark.parametrize("problem", ["max-throughput", "cont-max-hit"])
def test_the_paper_table_is_refused_when_it_cannot_fit(problem, monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**8)
    with pytest.raises(TooLargeError, match="method auto"):
        optimum(problem, Instance(**family("local", 3000)), 3, "paper")
