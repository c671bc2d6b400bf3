"""Fewest gaps and least energy on several machines."""

import random
from collections import Counter
from fractions import Fraction

import pytest

import gapsched
from gapsched import InputError, Instance, TooLargeError
from gapsched.algorithms.fewest_gaps.machines import sweep
from tests.gapsched_tests.algorithms.machine_table import WAKE_COSTS, least_energy, machine_case
from tests.support import audited, brute_force, known_cases_with_rules, random_case
from verification.cases.families import family
from verification.checker.case import Case

VARIANTS = "min-gaps+machines", "min-energy+machines"


def energy_case(release, deadline, wake_cost, machines):
    return Case.of(
        "min-energy", Instance(release, deadline), wake_cost=wake_cost, machines=machines
    )


def crowd(jobs, machines):
    return Instance(**family("crowd", jobs, machines=machines))


def test_known_answers():
    known = [row for row in known_cases_with_rules() if row[0].question.variant in VARIANTS]
    assert len(known) >= 20
    for case, answer in known:
        assert audited(case, certify=True).objective == answer, case


def test_small_cases_against_every_schedule():
    for seed in range(150):
        rng, jobs = random.Random(seed), random_case("min-gaps", seed, 6, 5, 3).instance
        case = energy_case(jobs.release, jobs.deadline, rng.choice(WAKE_COSTS), rng.randint(1, 7))
        assert audited(case, certify=True).objective == brute_force(case) == least_energy(case)


@pytest.mark.parametrize("beam", [1, 32])
def test_medium_cases_against_a_table(beam, monkeypatch):
    monkeypatch.setattr(sweep, "_FIRST_BEAM", beam)
    seen = Counter()
    for case in map(machine_case, range(200)):
        solution = audited(case, certify=True)
        assert solution.objective == audited(case).objective == least_energy(case), case
        seen[solution.certificate["kind"]] += 1
        seen["merged"] += "anchors" in solution.certificate and -2 in solution.certificate["fates"]
    assert min(seen["machine-states"], seen["overload"]) >= 20
    assert beam > 1 or seen["merged"] >= 5


@pytest.mark.parametrize("machines", [1, 2, 10**30])
def test_jobs_that_fit_one_machine_are_the_plain_problem(machines):
    jobs = Instance(**family("wide", 300))
    for wake_cost in 1, 5:
        case = Case.of("min-energy", jobs, wake_cost=wake_cost, machines=machines)
        plain = gapsched.min_energy(jobs, wake_cost=wake_cost, certify=True)
        solution = audited(case, certify=True)
        assert (solution.times, solution.certificate) == (plain.times, plain.certificate)


def test_spare_machines_save_nothing():
    jobs = crowd(500, 8)
    assert len({gapsched.min_gaps(jobs, machines=m).objective for m in (4, 8, 501, 10**30)}) == 1


@pytest.mark.parametrize("machines", [4, 16, 64])
@pytest.mark.parametrize("wake_cost", [1, Fraction(7, 2), 40])
def test_a_crowd_is_proved(machines, wake_cost):
    case = Case.of("min-energy", crowd(2500, machines), wake_cost=wake_cost, machines=machines)
    assert audited(case, certify=True).certificate["kind"] == "machine-states"


@pytest.mark.parametrize("stretch", [10**9, 10**18, 10**30])
def test_a_long_stretch_costs_what_a_shorter_one_does(stretch):
    """Some windows span the stretch. At 80 slots it is already too long to stay on through."""

    def cut(case, slots):
        windows = case.instance.release, case.instance.deadline
        jobs = Instance(*([time + slots * (time > 3) for time in times] for times in windows))
        return Case(case.question, jobs)

    for case in (machine_case(seed, 12) for seed in range(60)):
        if case.parameters.get("wake_cost", 1) < 10:
            expected = least_energy(cut(case, 80))
            assert audited(cut(case, stretch), certify=True).objective == expected, case


@pytest.mark.parametrize("wake_cost", [7 / 3, 2 + Fraction(1, 10**40), 10**18, 10**40, 1e-30])
def test_awkward_wake_costs(wake_cost):
    for seed in range(40):
        jobs = machine_case(seed, 15).instance
        case = Case.of("min-energy", jobs, wake_cost=wake_cost, machines=5)
        assert audited(case, certify=True).objective == least_energy(case), case


@pytest.mark.parametrize("t", [10**9, 10**18, 10**30])
def test_huge_gaps_are_measured_against_a_huge_wake_cost(t):
    """Both machines idle for t - 1 slots and then 3t - 1, and the free job saves one slot."""
    fixed = [0, 0, t, t, 4 * t, 4 * t]
    case = energy_case([*fixed, 0], [*fixed, 4 * t], 2 * t, 2)
    assert audited(case, certify=True).objective == 2 * (t - 1) - 1 + 3 * 2 * t


def test_no_jobs():
    assert audited(energy_case([], [], 3, 2), certify=True).objective == 0


def test_a_machine_for_each_job():
    assert audited(energy_case([5] * 3000, [5] * 3000, 2, 10**6), certify=True).objective == 5998


def test_an_overload_is_explained():
    solution = audited(energy_case([7, 7, 7, 8, 8, 0], [8, 8, 8, 8, 8, 10**18], 1, 2))
    assert solution.reason == "5 jobs must run on 2 machines in the 2 slot(s) from 7 to 8"


def test_the_paper_has_no_method():
    with pytest.raises(InputError, match="paper"):
        gapsched.min_gaps(Instance([0], [0]), machines=2, method="paper")


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"_TRIAL_WORK": 0, "_MOST_WORK": 0, "_MOST_WORK_PER_JOB": 0}, "minutes or more"),
        ({"_MOST_CELLS": 100}, "too many ways"),
    ],
)
def test_past_reach_it_refuses(limits, message, monkeypatch):
    for name, value in limits.items():
        monkeypatch.setattr(sweep, name, value)
    with pytest.raises(TooLargeError, match=message):
        gapsched.min_gaps(crowd(5000, 32), machines=32)


def test_a_certificate_that_is_too_long_is_left_out(monkeypatch):
    jobs = crowd(500, 4)
    proved = gapsched.min_gaps(jobs, machines=4, certify=True)
    monkeypatch.setattr(sweep, "_MOST_FATES", len(proved.certificate["fates"]) - 1)
    bare = gapsched.min_gaps(jobs, machines=4, certify=True)
    assert (bare.objective, bare.certificate) == (proved.objective, None)
    assert bare.reason == "no certificate is within reach"
