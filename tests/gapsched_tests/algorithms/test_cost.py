"""Total flow plus a cost for each point, alone and under a capacity and a distance."""

import random
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import gapsched
from gapsched import Instance, TooLargeError
from gapsched.algorithms.flow.cost import sweep
from tests.support import audited, brute_force, known_cases
from verification.checker.case import Case

PROBLEM = "cont-min-cost"


def cost_case(release, point_cost, **rules):
    return Case.of(PROBLEM, Instance(release), point_cost=point_cost, **rules)


def drawn(seed, jobs):
    """Sparse, crowded or periodic releases, at times in fractions, under any of the rules."""
    rng = random.Random(seed)
    n, spacing = rng.randint(0, jobs), rng.choice([1, 2, 5, 20])
    if rng.random() < 0.25:
        release = [spacing * job + rng.randint(0, 1) for job in range(n)]
    else:
        release = [rng.randint(-3, spacing * n // 2) for _ in range(n)]

    def amount(value):
        return Fraction(value, rng.choice([1, 1, 1, 2, 3]))

    return cost_case(
        [*map(amount, release)] if rng.random() < 0.2 else release,
        amount(rng.choice([0, 1, rng.randint(0, 5 * spacing), 1000])),
        capacity=rng.choice([None, 1, 2, 3, rng.randint(1, jobs)]),
        min_distance=rng.choice([None, 0, spacing + 1, *[amount(rng.randint(1, 4 * spacing))] * 3]),
    )


def by_every_cut(case):
    """Try each run of the sorted jobs as the next batch, as early as it can leave."""
    release, given = sorted(case.instance.release), case.parameters
    n = len(release)

    @cache
    def best(served, free):
        options = []
        for stop in range(served + 1, min(served + given.get("capacity", n), n) + 1):
            time = max(free, release[stop - 1])
            flow = (stop - served) * time - sum(release[served:stop])
            options.append(flow + best(stop, time + given.get("min_distance", 0)))
        return given["point_cost"] + min(options) if options else 0

    return best(0, min(release, default=0))


def optimum(case):
    return audited(case, certify=True).objective


def test_the_known_answers():
    known = known_cases(PROBLEM, file="rule-cases.jsonl")
    assert len({case.question.variant for case, _ in known}) == 4
    for case, answer in known:
        assert optimum(case) == answer, case


def tiny(seed):
    rng = random.Random(seed)
    return cost_case(
        [rng.randint(-1, 3) for _ in range(rng.randint(0, 3))],
        rng.randint(0, 4),
        capacity=rng.choice([None, 1, 2]),
        min_distance=rng.choice([None, 0, 1, 2, 3]),
    )


def test_against_every_schedule():
    for case in map(tiny, range(100)):
        assert optimum(case) == brute_force(case), case


@pytest.mark.parametrize(("jobs", "cases"), [(7, 600), (40, 150)])
def test_against_every_cut(jobs, cases):
    for seed in range(cases):
        case = drawn(seed, jobs)
        assert optimum(case) == by_every_cut(case), case


@pytest.mark.parametrize("factor", [1, 2**52, 2**56, 2**61, 10**30, Fraction(1, 10**25)])
@pytest.mark.parametrize("shift", [-(2**63), 2**63 - 50, 10**40])
def test_any_scale_and_origin(factor, shift):
    for seed in range(25):
        case = drawn(seed, 9)
        scaled = {k: v if k == "capacity" else v * factor for k, v in case.parameters.items()}
        moved = cost_case([time * factor + shift for time in case.instance.release], **scaled)
        assert optimum(moved) == factor * by_every_cut(case), moved


@pytest.mark.parametrize("huge", [2**59, 2**63, 10**30])
@pytest.mark.parametrize("name", ["point_cost", "capacity", "min_distance"])
def test_one_huge_parameter(name, huge):
    for seed in range(40):
        plain = drawn(seed, 9)
        case = cost_case(plain.instance.release, **plain.parameters | {name: huge})
        assert optimum(case) == by_every_cut(case), case


def test_free_points_a_distance_apart_are_blocks_with_a_least_gap():
    """A job in slots is a job in continuous time, one step later for each job before it."""
    levels = np.sort(np.random.default_rng(0).integers(0, 10**5, 5000))
    for gap in 7, 300, 20_000:
        slots = gapsched.min_total_flow_min_gap(Instance(levels + np.arange(5000)), min_gap=gap)
        assert optimum(cost_case(levels, 0, min_distance=gap)) == slots.objective


@pytest.mark.parametrize("capacity", [None, 3, 50, 700])
def test_a_tiny_distance_between_distinct_releases_changes_nothing(capacity):
    """The two methods share no sweep."""
    release = np.random.default_rng(1).choice(10**5, 3000, replace=False)
    for cost in 0, 100, 10**4, 10**7:
        near = cost_case(release, cost, capacity=capacity, min_distance=1)
        assert optimum(near) == optimum(cost_case(release, cost, capacity=capacity))


def test_a_long_queue_leaves_in_full_batches():
    best = audited(cost_case([0] * 1000, 5, capacity=10, min_distance=7), certify=True)
    assert best.objective == 100 * 5 + 10 * 7 * sum(range(100))


def test_a_certificate_costs_extra_only_with_a_distance():
    jobs = Instance([0, 1, 5])
    assert gapsched.cont_min_cost(jobs, point_cost=2, capacity=2).certificate
    assert gapsched.cont_min_cost(jobs, point_cost=2, min_distance=3).certificate is None


def test_too_many_states_leave_the_certificate_out(monkeypatch):
    monkeypatch.setattr(sweep, "_LONGEST_CERTIFICATE", 2)
    best = gapsched.cont_min_cost(Instance([0, 1, 5]), point_cost=2, min_distance=5, certify=True)
    assert (best.objective, best.certificate) == (6, None)
    assert best.reason == "no certificate is within reach"


def test_a_period_just_under_the_distance_is_refused_early():
    jobs = Instance(np.arange(10**6) * 10**6)
    with pytest.raises(TooLargeError, match=r"would keep [\d,]+ states.*coarser"):
        gapsched.cont_min_cost(jobs, point_cost=0, min_distance=10**6 + 1)
