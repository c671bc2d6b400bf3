"""Throughput under a greatest gap: known answers, brute force, and its certificate at size."""

import random
from fractions import Fraction

import pytest

import gapsched
from gapsched import Instance, TooLargeError
from gapsched.algorithms.throughput import greatest_gap
from tests.support import audited, brute_force, known_cases, random_case
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate
from verification.checker.certificates.counting import windows_inside

PROBLEM = "max-throughput-max-gap"


def proved(case):
    best = audited(case, certify=True)
    with pytest.raises(Rejected):
        check_certificate(case, best.objective - Fraction(1, 1000), best.certificate)
    return best.objective


def ladder(rungs):
    """Fixed jobs that need two helpers between each pair, and helpers for half of the way."""
    fixed = [3 * rung for rung in range(rungs)]
    return Instance(fixed + [0] * rungs, fixed + [3 * rungs] * rungs)


def test_known_answers():
    for case, answer in known_cases(PROBLEM):
        assert proved(case) == answer, case


def test_against_brute_force():
    for seed in range(150):
        case = random_case(PROBLEM, seed, horizon=(4, 12, 24)[seed % 3], length=4)
        assert proved(case) == brute_force(case), case


@pytest.mark.parametrize("scale", [1, 10**6, 10**30])
def test_every_answer_is_proved(scale):
    rng = random.Random(scale)
    for _ in range(120):
        n = rng.randint(1, 40)
        release = [scale * rng.randint(-n, rng.choice([1, 8]) * n) for _ in range(n)]
        deadline = [r + scale * rng.choice([0, 0, 1, 3, rng.randint(0, 5 * n)]) for r in release]
        weight = [Fraction(rng.randint(0, 9) * scale, 3) for _ in release]
        gap = max(scale * rng.choice([0, 1, 2, 5, 10**25]) - rng.randint(0, 1), 0)
        proved(Case.of(PROBLEM, Instance(release, deadline, weight), max_gap=gap))


def test_a_job_of_no_weight_bridges_a_hole():
    jobs = Instance([0, 0, 6], [0, 6, 6], [2, 0, 2])
    assert gapsched.solve(PROBLEM, jobs, max_gap=2).times == (0, 3, 6)


def test_spans_that_share_most_of_their_jobs():
    assert proved(Case.of(PROBLEM, ladder(60), max_gap=0)) == 60 + 31


def test_a_certificate_that_is_too_long_is_left_out(monkeypatch):
    monkeypatch.setattr(greatest_gap, "_MOST_EXTRA_STRETCHES", -119)
    best = gapsched.solve(PROBLEM, ladder(60), max_gap=0, certify=True)
    assert (best.objective, best.certificate) == (91, None)
    assert "certificate" in best.reason


def test_a_run_past_reach_is_refused(monkeypatch):
    for name in "_WORK_PER_CALL", "_TRIAL_WORK", "_WORK_PER_MINUTE":
        monkeypatch.setattr(greatest_gap, name, 100)
    with pytest.raises(TooLargeError, match="minutes"):
        gapsched.solve(PROBLEM, ladder(60), max_gap=0)


def test_the_checker_counts_windows_inside_intervals():
    rng = random.Random(0)
    for _ in range(500):
        windows, intervals = (
            [(a, a + rng.randint(0, 5)) for a in rng.choices(range(12), k=rng.randint(0, most))]
            for most in (8, 4)
        )
        expected = [sum(a <= r and d <= b for r, d in windows) for a, b in intervals]
        assert windows_inside(windows, intervals) == expected
