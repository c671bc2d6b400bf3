"""Fewest gaps and least energy for jobs with lengths: both methods, the proof and the pieces."""

import json
import random
from fractions import Fraction
from itertools import groupby, pairwise, product

import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.fewest_gaps import states
from gapsched.algorithms.fewest_gaps.lengths import problems, table
from gapsched.algorithms.registry import find_solver
from gapsched.model import TooLargeError
from tests.gapsched_tests.algorithms.slot_search import (
    as_unit_jobs,
    least_energy,
    long_instance,
    nested_instance,
    stretched,
)
from tests.gapsched_tests.algorithms.test_energy_states import SWEEP, TABLE, WAKE_COSTS, traced
from tests.support import known_cases, scaled
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.certificates import check_certificate
from verification.checker.schedule import schedule_value


def proved(case):
    """The optimum of every method, with each schedule and the certificate checked; or None."""
    methods = [find_solver(case.name, "auto", certify=True)]
    methods += [find_solver(case.name, name) for name in ("auto", "second")]
    try:
        answers = [method(case.instance, **case.parameters) for method in methods]
    except Infeasible as why:
        check_certificate(case, None, json.loads(json.dumps(why.certificate)))
        return None
    optimum = answers[0].objective
    check_certificate(case, optimum, json.loads(json.dumps(answers[0].certificate)))
    for answer in answers:
        value = schedule_value(case, answer.times)
        assert (answer.objective, type(answer.objective), value) == (value, type(value), optimum)
        for pieces in answer.times:
            assert all(last + 1 < first for (_, last), (first, _) in pairwise(pieces))
    return optimum


def energy(instance, wake_cost):
    return proved(Case.of("preemptive-min-energy", instance, wake_cost=wake_cost))


def test_known_answers():
    cases = known_cases("preemptive-min-gaps", "preemptive-min-energy")
    assert cases
    for case, answer in cases:
        assert proved(case) == answer, case


def test_jobs_of_length_0_take_no_slot():
    assert energy(Instance([], []), 7) == energy(Instance([0, 9], [0, 9], length=[0, 0]), 7) == 0
    jobs = Instance([0, 50, 4], [1, 50, 4], length=[2, 0, 1])
    assert gapsched.solve("preemptive-min-gaps", jobs).times == (((0, 1),), (), ((4, 4),))


@pytest.mark.parametrize("wake_cost", WAKE_COSTS)
def test_it_matches_a_search_of_every_busy_set(wake_cost):
    for seed in range(60):
        instance = long_instance(seed, 6)
        assert energy(instance, wake_cost) == least_energy(instance, wake_cost), seed


def test_a_length_is_that_many_unit_jobs():
    for seed in range(150):
        rng = random.Random(seed)
        instance = long_instance(seed, 24, rng.choice([2, 7, 20]))
        wake_cost = rng.choice([1, 1, Fraction(5, 2), 6, 30])
        units = gapsched.min_energy(as_unit_jobs(instance), wake_cost=wake_cost)
        assert energy(instance, wake_cost) == units.objective, seed


def test_lengths_of_1_have_the_certificate_of_the_unit_problem():
    for seed in range(1, 60):
        instance = nested_instance(seed, 12)
        one, other = (
            gapsched.solve(name, instance, certify=True)
            for name in ("min-gaps", "preemptive-min-gaps")
        )
        assert one.objective == other.objective
        assert one.objective is None or one.certificate == other.certificate


@pytest.mark.parametrize("factor", [10**12, 2**53, 2**55, 2**57, 10**40])
def test_scaling_all_times_and_lengths_scales_the_energy(factor):
    for seed in range(60):
        instance, wake_cost = long_instance(seed, 8), random.Random(seed).choice(WAKE_COSTS[2:])
        small = gapsched.solve("preemptive-min-energy", instance, wake_cost=wake_cost).objective
        expected = None if small is None else small * factor
        assert energy(scaled(instance, factor), wake_cost * factor) == expected, seed


@pytest.mark.parametrize("distance", [10**9, 2**58, 2**62, 10**40])
def test_the_methods_agree_across_huge_distances(distance):
    found = []
    for seed in range(60):
        wake_cost = random.Random(seed).choice([*WAKE_COSTS, distance - 1, distance + 3])
        found.append(energy(stretched(long_instance(seed, 9), seed, distance), wake_cost))
    assert sum(map(bool, found)) > 30


def test_the_long_family_has_a_short_proof_whatever_the_lengths():
    instance = Instance(**family("long", 1500))
    for factor, wake_cost in product([1, 10**8], [1, 1800]):
        jobs = scaled(instance, factor)
        assert energy(jobs, wake_cost)
        answer = problems.preemptive_min_energy_certified(jobs, wake_cost=wake_cost)
        assert len(answer.certificate["fates"]) < 10 * len(jobs)
        assert sum(map(len, answer.times)) < 1.02 * len(jobs)


@pytest.mark.parametrize(
    ("jobs", "reason"),
    [
        (Instance([0, 5], [9, 7], length=[1, 4]), "has length 4, but only the 3 slot"),
        (Instance([0, 2, 40], [9, 8, 50], length=[6, 5, 1]), "2 jobs of total length 11"),
    ],
)
def test_an_overload_is_explained(jobs, reason):
    assert energy(jobs, 3) is None
    with pytest.raises(Infeasible, match=reason):
        problems.preemptive_min_gaps(jobs)


@pytest.mark.parametrize(
    ("release", "deadline", "length", "pieces"),
    [
        ([0, 7], [10, 7], [5, 1], 2),
        ([0, 100, 0], [0, 100, 105], [1, 1, 10], 3),
        ([0, 2], [20, 12], [8, 3], 2),
        ([0, 3], [6, 3], [6, 1], 3),
        # Only a split fills both gaps.
        ([0, 3, 6, 0], [0, 3, 6, 20], [1, 1, 1, 4], 5),
    ],
)
def test_a_job_is_split_only_if_it_has_to_be(release, deadline, length, pieces):
    for method in problems.preemptive_min_gaps, problems.preemptive_min_gaps_by_table:
        assert sum(map(len, method(Instance(release, deadline, length=length)).times)) == pieces


def blocks_of(times):
    """For each block, its start and a list of [job, amount]."""
    blocks, end = [], None
    for first, last, job in sorted((*p, job) for job, pieces in enumerate(times) for p in pieces):
        blocks += [(first, [])] * (first != end)
        blocks[-1][1].append([job, last + 1 - first])
        end = last + 1
    return blocks


def energies_after_sliding(jobs, blocks, moved, wake_cost):
    """That of each way to place the blocks in `moved`, with all blocks apart and in order."""
    choices = []
    for index, (start, pieces) in enumerate(blocks):
        units = [job for job, amount in pieces for _ in range(amount)]
        if not units:
            return
        low = max(jobs.release[job] - i for i, job in enumerate(units))
        high = min(jobs.deadline[job] - i for i, job in enumerate(units))
        starts = range(low, high + 1) if index in moved else [start]
        choices.append([(first, first + len(units)) for first in starts])
    for spans in product(*choices):
        gaps = [start - end for (_, end), (start, _) in pairwise(spans)]
        if all(gap > 0 for gap in gaps):
            yield sum(min(gap, wake_cost) for gap in gaps)


def test_no_two_pieces_can_be_joined_for_free():
    tried = 0
    for seed in range(500):
        jobs, wake_cost = long_instance(seed, 9, 7), [1, Fraction(7, 2), 6, 99][seed % 4]
        best = gapsched.solve("preemptive-min-energy", jobs, wake_cost=wake_cost)
        blocks = blocks_of(best.times or ())
        places = [(index, piece) for index, (_, pieces) in enumerate(blocks) for piece in pieces]
        places.sort(key=lambda place: place[1][0])
        for _, of_one_job in groupby(places, key=lambda place: place[1][0]):
            for (one, first), (other, second) in pairwise(of_one_job):
                amounts = first[1], second[1]
                for first[1], second[1] in (sum(amounts), 0), (0, sum(amounts)):
                    after = energies_after_sliding(jobs, blocks, {one, other}, wake_cost)
                    assert all(value > best.objective for value in after), seed
                    tried += 1
                first[1], second[1] = amounts
    assert tried > 100


def test_tables_that_start_tiny_give_the_same_proof(monkeypatch):
    instance = Instance(**family("long", 300))
    roomy = problems.preemptive_min_gaps_certified(instance)
    for name in "_FIRST_STATES", "_FIRST_ENTRIES", "_WORK_PER_CALL":
        monkeypatch.setattr(states, name, 1)
    assert problems.preemptive_min_gaps_certified(instance) == roomy


def test_the_table_takes_over_from_too_many_states_or_the_solve_is_refused(monkeypatch):
    instance = Instance(**family("long", 300))
    swept, stages = traced(problems.preemptive_min_energy, instance)
    assert stages == [SWEEP]
    monkeypatch.setattr(states, "_MOST_WORK", 10**4)
    monkeypatch.setattr(states, "_MOST_WORK_PER_JOB", 0)
    monkeypatch.setattr(states, "_WORK_PER_CALL", 10**3)
    filled, stages = traced(problems.preemptive_min_energy_certified, instance)
    assert (stages, filled.objective, filled.certificate) == ([SWEEP, TABLE], swept.objective, None)
    monkeypatch.setattr(table, "_MOST_STEPS", 100)
    with pytest.raises(TooLargeError, match=r"minutes or more.*fewer long windows"):
        problems.preemptive_min_gaps(instance)
