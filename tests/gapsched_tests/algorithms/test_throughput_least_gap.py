"""``max-throughput-min-gap``: both methods against known answers, brute force and each other."""

import random
from fractions import Fraction
from itertools import count

import pytest

import gapsched
from gapsched import Instance, TooLargeError
from gapsched.algorithms.common import resources
from gapsched.algorithms.throughput.least_gap import cut_windows, rows
from gapsched.algorithms.throughput.least_gap.problems import max_throughput_min_gap_by_table
from tests.support import audited, brute_force, known_cases, random_case
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.schedule import schedule_value

PROBLEM = "max-throughput-min-gap"


def case_of(min_gap, *columns, **named):
    return Case.of(PROBLEM, Instance(*columns, **named), min_gap=min_gap)


def proved(case):
    return audited(case, certify=True).objective


def by_table(case):
    objective, times, _ = max_throughput_min_gap_by_table(case.instance, **case.parameters)
    assert schedule_value(case, tuple(times)) == objective, case
    return objective


def test_the_known_answers():
    cases = known_cases(PROBLEM)
    assert cases
    for case, optimum in cases:
        assert audited(case).objective == proved(case) == by_table(case) == optimum, case


def test_against_brute_force():
    for seed in range(150):
        case = random_case(PROBLEM, seed, jobs=6, horizon=9, length=3)
        assert proved(case) == by_table(case) == brute_force(case), case


@pytest.mark.parametrize(
    ("case", "optimum"),
    [
        (case_of(3, [], []), 0),
        (case_of(0, [0, 2, 2], [0, 2, 2], [1, 2, 3]), 4),
        (case_of(1, [0, 2, 2], [0, 2, 2], [1, 2, 3]), 4),
        (case_of(2, [0, 2, 2], [0, 2, 2], [1, 2, 3]), 3),
        (case_of(10**40, [0, 5, 6], [0, 5, 7], [4, 2, 3]), 5),
        (case_of(2, [0, 2, 9], [0, 2, 9], [0, 0, 0]), 0),
        # The job of weight 0 closes a short gap.
        (case_of(2, [0, 1, 2, 4], [0, 9, 2, 4], [5, 0, 5, 1]), 10),
        # Distinct releases would push the second job to slot 1, too near the third.
        (case_of(2, [0, 0, 3], [0, 1, 3], [1, 10, 10]), 20),
        (case_of(2, [0, 2], [0, 2], [Fraction(1, 3), Fraction(1, 2)]), Fraction(1, 2)),
        # One block, in the middle of windows that are too long for 64 bits.
        (case_of(10**30, [0, 0, 0, 10**20], [10**25] * 4), 4),
        # The middle job must run exactly halfway, far from any release or deadline.
        (case_of(10**12 - 1, [0, 5, 2 * 10**12], [0, 2 * 10**12 - 5, 2 * 10**12]), 3),
        (case_of(10**12, [0, 5, 2 * 10**12], [0, 2 * 10**12 - 5, 2 * 10**12]), 2),
    ],
)
def test_edge_cases(case, optimum):
    assert proved(case) == by_table(case) == optimum


@pytest.mark.parametrize(
    ("jobs", "time_unit", "weight_unit"),
    [(30, 1, 1), (12, 10**9, 1), (8, 2**56, 2**57), (7, 10**20, 1), (8, 1, 10**20)],
)
def test_the_methods_agree_at_any_magnitude(jobs, time_unit, weight_unit):
    for seed in range(25):
        rng = random.Random(seed)

        def amount(most, rng=rng):
            return rng.randrange(most) * time_unit + rng.randrange(3)

        release = [amount(3 * jobs) - 5 * time_unit for _ in range(jobs)]
        deadline = [r + amount(rng.choice([1, 2, 5, 3 * jobs])) for r in release]
        weight = [rng.randrange(6) * weight_unit + rng.randrange(2) for _ in release]
        case = case_of(amount(15), release, deadline, weight)
        assert proved(case) == by_table(case), case


@pytest.mark.parametrize(
    ("name", "jobs", "min_gap"),
    [("local", 2000, 10), ("mixed", 80, 20), ("classes", 80, 20), ("sparse", 100, 10**10)],
)
def test_the_mirror_image_has_the_same_proved_optimum(name, jobs, min_gap):
    release, deadline, weight = family(name, jobs).values()
    optimum = proved(case_of(min_gap, release, deadline, weight))
    assert optimum == proved(case_of(min_gap, -deadline, -release, weight)) < weight.sum()


def test_everything_runs_just_up_to_the_largest_shortest_gap():
    for seed in range(8):
        jobs = family("wide", 150, seed)
        largest = gapsched.solve("max-min-gap", Instance(**jobs)).objective
        assert audited(case_of(largest, **jobs)).objective == jobs["weight"].sum()
        assert audited(case_of(largest + 1, **jobs)).objective < jobs["weight"].sum()


@pytest.mark.parametrize(("name", "min_gap"), [("wide", 3), ("sparse", 1000)])
def test_cut_windows_settle_what_is_past_the_memory(monkeypatch, name, min_gap):
    monkeypatch.setattr(resources, "available_memory", lambda: 2**27)
    jobs = family(name, 5000)
    assert proved(case_of(min_gap, **jobs)) == jobs["weight"].sum()


def test_short_windows_take_a_few_steps_each_however_long_the_gap():
    # Every job beats all before it, so a gap ahead the best weight changes at every other slot.
    slots = range(0, 4000, 2)
    case = case_of(2000, slots, slots, slots)
    best = gapsched.solve(PROBLEM, case.instance, certify=True, min_gap=2000)
    assert best.objective == proved(case) == 3998 + 1996
    assert len(best.certificate["offsets"]) == 2 * len(slots)


def test_a_run_past_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 2**27)
    monkeypatch.setattr(cut_windows, "_MOST_LOAD", 2**18)
    with pytest.raises(TooLargeError, match=r"GB of memory.*cutting the long windows"):
        gapsched.solve(PROBLEM, Instance(**family("wide", 1500)), min_gap=30)


def test_a_run_of_hours_is_refused(monkeypatch):
    monkeypatch.setattr(rows, "thread_time", count(1, 10**4).__next__)
    with pytest.raises(TooLargeError, match="hour"):
        gapsched.solve(PROBLEM, Instance(**family("local", 20000)), min_gap=10)


def test_a_run_resumes_after_each_update_and_reports_it(monkeypatch):
    case, heard = case_of(12, **family("mixed", 60)), []
    expected = audited(case)
    monkeypatch.setattr(rows, "_COMPILED_WORK", 1)
    monkeypatch.setattr(rows, "_FIRST_POOL", 1)
    monkeypatch.setattr(rows, "_FIRST_SCRATCH", 2)
    with resources.listening(lambda *progress: heard.append(progress)):
        assert audited(case) == expected
    done = {(update, total) for stage, update, total in heard if stage == "rows"}
    assert len(done) == max(done)[1] > 60


def test_a_certificate_too_long_to_check_is_left_out(monkeypatch):
    monkeypatch.setattr(rows, "_MOST_COMPARISONS", 10)
    best = gapsched.solve(PROBLEM, Instance(**family("local", 50)), min_gap=30, certify=True)
    assert (best.certificate, best.reason) == (None, "no certificate is within reach")


@pytest.mark.parametrize(("name", "jobs"), [("local", 10**4), ("sparse", 100)])
def test_the_full_table_refuses_what_is_too_large(name, jobs):
    with pytest.raises(TooLargeError, match="the full table"):
        by_table(case_of(10**4, **family(name, jobs)))
