"""The two kinds for a cost for each point prove all that they should, and nothing false."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import gapsched
from tests.gapsched_tests.algorithms.test_cost import by_every_cut, cost_case, drawn
from tests.gapsched_tests.test_real_data import DATA
from tests.support import proves
from tests.verification_tests.checker.test_tampering import false_claims, tampered
from verification import check


def solved(case):
    return gapsched.solve(case.name, case.instance, certify=True, **case.parameters)


def neighbour(case, rng):
    """A case with one thing changed, mostly so that its optimum is a little higher."""
    release, given = list(case.instance.release), case.parameters
    changed = rng.choice(["release", "point_cost", "capacity", "min_distance"])
    if changed == "release" and release:
        release[rng.randrange(len(release))] += rng.choice([-2, -1, 1, 2])
    elif changed == "capacity":
        given[changed] = max(given.get(changed, len(release)) - rng.randint(1, 2), 1)
    elif changed != "release":
        given[changed] = given.get(changed, 0) + rng.choice([1, 1, 2, Fraction(1, 2)])
    return cost_case(release, **given)


def inflated(certificate, rng):
    """A well-formed copy that promises more: some states are gone, later or dearer."""
    if certificate["kind"] == "cost-prices":
        prices = [price + rng.choice([0, 0, 0, 1, 1, -1]) for price in certificate["prices"]]
        penalty = certificate["penalty"] + rng.choice([-1, 0, 0, 1])
        return {**certificate, "prices": prices, "penalty": penalty}
    if certificate["kind"] != "cost-states":
        return certificate
    columns = "free", "served", "cost"
    since = rng.choice(certificate["served"] or [0])
    states = sorted(
        (free + (rng.random() < 0.1), served, cost + (served >= since) * (rng.random() < 0.8))
        for free, served, cost in zip(*map(certificate.get, columns), strict=True)
        if rng.random() < 0.95
    )
    return certificate | {key: [state[i] for state in states] for i, key in enumerate(columns)}


def forged_pairs(seeds):
    """A case, a claim that its optimum beats, and a tampered or borrowed certificate."""
    for seed in seeds:
        rng, case = random.Random(seed), drawn(seed, 4 + seed % 9)
        best, genuine = by_every_cut(case), solved(case).certificate
        borrowed = [solved(neighbour(case, rng)).certificate for _ in range(4)]
        borrowed.append(solved(drawn(seed + 1, 6)).certificate)
        forged = [inflated(rng.choice([genuine, *borrowed]), rng) for _ in range(10)]
        forged += [tampered(rng.choice([genuine, *borrowed]), rng) for _ in range(5)]
        for certificate in borrowed + forged:
            # The least false claim is the easiest to forge.
            yield case, best + Fraction(1, 1000), certificate
            yield case, rng.choice(false_claims(case, best)), certificate


def test_no_forgery_proves_a_false_claim():
    kinds = Counter()
    for case, claim, certificate in forged_pairs(range(200)):
        assert not proves(case, claim, certificate), (case, claim, certificate)
        kinds[isinstance(certificate, dict) and certificate.get("kind") == "cost-states"] += 1
    assert min(kinds[True], kinds[False]) > 2000


@pytest.mark.parametrize("rule", ["capacity", "min_distance"])
def test_a_certificate_made_without_a_rule_keeps_its_bound_under_it(rule):
    for seed in range(200):
        case = drawn(seed, 9)
        relaxed = solved(cost_case(case.instance.release, **case.parameters | {rule: None}))
        assert proves(case, relaxed.objective, relaxed.certificate), case


@pytest.mark.parametrize("distance", [None, 1])
def test_a_certificate_made_under_a_capacity_does_not_hold_without(distance):
    tight = solved(cost_case([0, 0, 0], 5, capacity=1, min_distance=distance))
    for capacity in None, 2:
        case = cost_case([0, 0, 0], 5, capacity=capacity, min_distance=distance)
        assert not proves(case, tight.objective, tight.certificate)


def test_a_penalty_above_the_cost_proves_nothing():
    """The prices are sound for that penalty, but more points than the fewest would beat them."""
    dear = solved(cost_case([0, 10, 20], 10)).certificate
    assert proves(cost_case([0, 10, 20], 10), 30, dear)
    assert not proves(cost_case([0, 10, 20], 1), 4, dear)


def test_a_state_that_has_served_every_job_cannot_be_listed():
    states = {"served": [0, 1], "free": [0, 1], "cost": [0, 1]}
    case = cost_case([0], 1, min_distance=1)
    assert not proves(case, 2, {"kind": "cost-states", "capacity": 1, **states})


def test_a_state_that_is_free_later_covers_nothing():
    case = cost_case([0, 1, 5], 2, min_distance=5)
    states = {"kind": "cost-states", "capacity": 3, "served": [0, 1, 2], "cost": [0, 2, 3]}
    assert proves(case, 6, {**states, "free": [0, 5, 6]})
    assert not proves(case, 7, {**states, "free": [0, 5, 7]})


@pytest.mark.skipif(not DATA.is_dir(), reason="the real inputs are not part of the repository")
@pytest.mark.parametrize(
    ("given", "answer"),
    [
        ({"point_cost": 2000, "capacity": 8}, "4136383.342"),
        ({"point_cost": 0, "capacity": 32, "min_distance": 1000}, "3893373.922"),
    ],
)
def test_check_proves_the_optimum_of_a_real_trace(given, answer):
    jobs = gapsched.read(DATA / "azure-llm-code.csv", release="TIMESTAMP", slot="1ms")
    best = gapsched.cont_min_cost(jobs, **given)
    assert best.objective == Fraction(answer)
    verdict = check("cont-min-cost", jobs, {"times": best.times}, time_limit=0, **given)
    assert verdict.verdict == "correct"
    assert "proved by a certificate" in verdict.reason
