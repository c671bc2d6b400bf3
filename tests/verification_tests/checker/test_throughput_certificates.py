"""A bound on throughput is accepted when it is true and tight, and never when it is false."""

import math
import random
from fractions import Fraction

import pytest

from gapsched import Instance
from tests.support import audited, brute_force, proves, random_case
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate


@pytest.mark.parametrize("method", ["auto", "paper"])
@pytest.mark.parametrize(
    ("problem", "worse"), [("cont-max-hit", -Fraction(1, 9)), ("cont-min-points-hit", 1)]
)
def test_a_suboptimal_claim_fails(problem, worse, method):
    for seed in range(60):
        case = random_case(problem, seed, jobs=9, horizon=20)
        best = audited(case, method)
        if best.status == "optimal":
            assert not proves(case, best.objective + worse, best.certificate)


def test_an_infinite_number_of_points_is_not_proved():
    case = Case.of("cont-min-points-hit", Instance([0], [0]), throughput=1)
    assert not proves(case, math.inf, audited(case).certificate)


def test_slot_prices_are_tight():
    overloaded = 0
    for seed in range(150):
        jobs = random_case("max-throughput", seed, jobs=25, horizon=14).instance
        most = audited(Case.of("max-throughput", jobs, gaps=99)).objective
        proof = audited(Case.of("min-gaps-throughput", jobs, throughput=most + Fraction(1, 9)))
        overloaded += proof.certificate["kind"] == "slot-prices"
        reachable = Case.of("min-gaps-throughput", jobs, throughput=most)
        assert not proves(reachable, None, proof.certificate)
    assert overloaded > 40


def test_no_random_prices_prove_a_false_bound():
    rng = random.Random(0)
    for seed in range(60):
        jobs = random_case("max-throughput", seed, jobs=4, horizon=4, length=2).instance
        most = brute_force(Case.of("max-throughput", jobs, gaps=9))
        reachable = Case.of("min-gaps-throughput", jobs, throughput=most)
        one_point = Case.of("cont-max-hit", jobs, points=1)
        hit = brute_force(one_point)
        for _ in range(50):
            firsts = sorted(rng.sample(range(-4, 3), rng.randint(0, 3)))
            runs = [[first, first + rng.randint(-1, 2), rng.randint(-1, 6)] for first in firsts]
            assert not proves(reachable, None, {"kind": "slot-prices", "prices": runs})
            shares = [rng.randint(-1, weight + 1) for weight in jobs.weight]
            proof = {"kind": "point-price", "price": rng.randint(-1, 8), "shares": shares}
            assert not proves(one_point, hit - 1, proof)


def test_windows_that_only_touch_share_a_point():
    case = Case.of("cont-max-hit", Instance([0, 1], [1, 2]), points=1)
    assert not proves(case, 1, {"kind": "point-price", "price": 1, "shares": [1, 1]})
    assert proves(case, 2, {"kind": "point-price", "price": 2, "shares": [1, 1]})


def test_slot_prices_say_nothing_of_points():
    jobs, proof = Instance([0, 0], [0, 0]), {"kind": "slot-prices", "prices": [[0, 0, 1]]}
    assert proves(Case.of("min-gaps-throughput", jobs, throughput=2), None, proof)
    assert not proves(Case.of("cont-min-points-hit", jobs, throughput=2), None, proof)


def test_unrelated_denominators_are_refused():
    case = Case.of("cont-max-hit", Instance([0] * 99, [0] * 99), points=1)
    shares = [f"1/{10**50 + job}" for job in range(99)]
    with pytest.raises(Rejected, match="denominator"):
        check_certificate(case, 100, {"kind": "point-price", "price": 1, "shares": shares})
