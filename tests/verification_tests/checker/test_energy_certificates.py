"""The checker of `energy-states` accepts true bounds only, and needs each of its conditions."""

import math
import random
from collections import Counter
from fractions import Fraction

import pytest

from gapsched import Instance
from tests.gapsched_tests.algorithms.slot_search import least_energy, long_instance, nested_instance
from tests.support import case_of
from tests.verification_tests.checker.energy_forgeries import plain_proof, trial
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate, energy
from verification.checker.certificates.energy import Machine, State, Stop
from verification.checker.certificates.energy_bands import distinct_bands

# One gap is enough: the last job fills slot 1. Staying on costs 0 and sleeping 1 up to slot 2.
JOBS = Instance([0, 2, 9, 0], [0, 2, 9, 9])
CASE = case_of("min-gaps", JOBS)
FATES = [-1, -1, 0, -2, -2]


def check(case, claim, fates):
    check_certificate(case, claim, {"kind": "energy-states", "fates": fates})


def test_a_true_bound_is_accepted():
    check(CASE, 1, FATES)
    check(CASE, 0, FATES)
    check(case_of("min-energy", JOBS, Fraction(1, 3)), Fraction(1, 3), FATES)


@pytest.mark.parametrize("preemptive", [False, True])
def test_no_forgery_proves_a_false_bound(preemptive):
    reasons = trial(5000, preemptive)
    assert reasons["a dropped result is not beaten"] > 200
    assert reasons["a result costs less than the claim"] > 500


@pytest.mark.parametrize("wake_cost", [Fraction(1, 2), 1, Fraction(7, 3), 10**30])
def test_the_relaxation_is_exact(wake_cost):
    for seed in range(1, 120):
        instance = nested_instance(seed, 9)
        if (optimum := least_energy(instance, wake_cost)) is not None:
            proof = plain_proof(instance, wake_cost)
            check_certificate(case_of("min-energy", instance, wake_cost), optimum, proof)


@pytest.mark.parametrize("wake_cost", [1, Fraction(7, 3), 10**30])
def test_the_relaxation_is_exact_with_lengths(wake_cost):
    for seed in range(100):
        instance = long_instance(seed, 6)
        if optimum := least_energy(instance, wake_cost):
            proof = plain_proof(instance, wake_cost)
            check_certificate(case_of("preemptive-min-energy", instance, wake_cost), optimum, proof)


def test_lengths_count_only_in_the_preemptive_problems():
    # At its full length the last job fills both gaps.
    jobs = Instance(JOBS.release, JOBS.deadline, length=[1, 1, 1, 7])
    check(Case.of("min-gaps", jobs), 1, FATES)
    with pytest.raises(Rejected):
        check(Case.of("preemptive-min-gaps", jobs), 1, FATES)


def test_bands_are_the_distinct_windows_of_their_units():
    for seed in range(200):
        instance = long_instance(seed, 7)
        if least_energy(instance, 1) is not None:
            jobs = zip(instance.release, instance.deadline, instance.length, strict=True)
            jobs = [job for job in jobs if job[2]]
            units = [(r, d, 1) for r, d, length in jobs for _ in range(length)]
            bands = distinct_bands(jobs)
            assert len(bands) <= 4 * len(jobs)
            spread = [(r + i, d + i, 1) for r, d, amount in bands for i in range(amount)]
            assert spread == distinct_bands(units), seed


def test_lots_compare_as_their_units_do():
    rng, stop = random.Random(0), Stop(0, 1, 1)
    by_unit, by_lot = (Machine([(0, 99, length)], 5, 2) for length in (1, 50))
    outcomes = set()
    for _ in range(2000):
        units, lots = [], []
        for cost in 0, rng.randint(0, 9):
            reaches = sorted(rng.choices(range(2, 6), k=rng.randint(0, 9)))
            state = State(stop, cost, len(reaches) + rng.randint(0, 1), len(reaches), reaches)
            units.append(state)
            lots.append(state._replace(lots=[50 * r + k - 1 for r, k in Counter(reaches).items()]))
        assert by_lot.beats(*lots) == by_unit.beats(*units), units
        outcomes.add(by_lot.beats(*lots))
    assert outcomes == {False, True}


@pytest.mark.parametrize(
    ("claim", "fates", "reason"),
    [
        (2, FATES, "costs less than the claim"),
        (2, [-2], "costs less than the claim"),
        (2, [-1, -1, 0, -1, -1], "meets every anchor is kept"),
        (2, [0], "names no state"),
        (2, [-1, 1, 0], "names no state"),
        (1, [-1, -1, 2, -2, -2], "names no state"),
        (1, [-1, -1, -3, -2, -2], "names no state"),
        (1, [-1, -1, 10**100, -2, -2], "names no state"),
        (2, [-1, 1, -1, -2, -2], "not beaten"),
        (2, FATES[:3], "has no fate"),
        (2, [], "has no fate"),
        (1, [*FATES, -2], "more fates than results"),
        (1, None, "must be a list"),
    ],
)
def test_each_false_step_is_named(claim, fates, reason):
    with pytest.raises(Rejected, match=reason):
        check(CASE, claim, fates)


@pytest.mark.parametrize(
    "case", [case_of("min-energy", JOBS, 0), case_of("min-gaps", Instance([], []))]
)
def test_where_nothing_costs_anything_the_bound_is_0(case):
    check(case, 0, [])
    with pytest.raises(Rejected, match="costs 0"):
        check(case, 1, [])


def test_an_infinite_claim_is_not_multiplied_by_a_huge_denominator():
    with pytest.raises(Rejected, match="finite"):
        check(case_of("min-energy", JOBS, Fraction(1, 10**400)), math.inf, FATES)


def test_it_says_nothing_about_overloaded_jobs():
    with pytest.raises(Rejected, match="no schedule"):
        check(case_of("min-gaps", Instance([0, 0, 5], [0, 0, 5])), 1, [-1, -2, -2])


def test_only_the_states_held_at_once_count_against_the_memory(monkeypatch):
    jobs = Instance([0, 0, *range(0, 200, 5)], [300, 301, *range(0, 200, 5)])
    proof = plain_proof(jobs, 1)
    monkeypatch.setattr(energy, "MOST_LISTED", 6)
    check_certificate(case_of("min-gaps", jobs), 39, proof)
    monkeypatch.setattr(energy, "MOST_LISTED", 3)
    with pytest.raises(Rejected, match="too many states"):
        check_certificate(case_of("min-gaps", jobs), 39, proof)


@pytest.mark.parametrize(
    ("one", "other", "beats"),
    [
        ((3, 2, [4, 6]), (3, 2, [4, 6]), True),
        ((4, 9, [7, 7, 7]), (3, 0, []), False),
        ((3, 2, [4, 6]), (3, 3, [4, 6]), False),
        ((3, 2, [6]), (3, 2, [4, 6]), False),
        ((3, 2, [4, 6]), (3, 2, [5, 6]), False),
        ((3, 2, [4, 6]), (4, 2, [5, 6]), False),
        ((3, 2, [4, 6]), (5, 3, [4, 6, 9]), True),
        ((3, 2, [4, 6]), (5, 3, [5, 6, 9]), False),
    ],
)
def test_a_state_must_save_a_whole_slot_for_each_job_that_it_lacks(one, other, beats):
    machine, stop = Machine([(0, 0, 1)], sleep_cost=5, idle_cost=2), Stop(0, 1, 1)
    states = [State(stop, cost, waiting, len(lots), lots) for cost, waiting, lots in (one, other)]
    assert machine.beats(*states) is beats
