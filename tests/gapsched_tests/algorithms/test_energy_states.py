"""The sweep of states: its optimum and certificate, and when `auto` uses it, the table or none."""

import json
import random
from fractions import Fraction

import numpy as np
import pytest

from gapsched import Instance
from gapsched.algorithms.common import resources
from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.resources import listening
from gapsched.algorithms.fewest_gaps import problems, states, wake_costs
from gapsched.model import TooLargeError
from tests.gapsched_tests.algorithms.instances import under_long_windows
from tests.gapsched_tests.algorithms.slot_search import least_energy, nested_instance, stretched
from tests.support import known_cases
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.certificates import check_certificate
from verification.checker.schedule import schedule_value

SWEEP, TABLE = "sweeping states", "adding jobs"
WAKE_COSTS = [0, Fraction(2, 3), 1, Fraction(3, 2), 2, Fraction(10, 3), 6, 2**62, 10**30]
WAKE_COSTS += [3 + Fraction(1, 10**30), Fraction(5, 2) - Fraction(1, 10**30)]


def proved(case):
    """The optimum, after checking its schedule and certificate; None if there is no schedule."""
    method = problems.min_energy_certified if case.parameters else problems.min_gaps_certified
    try:
        answer = method(case.instance, **case.parameters)
    except Infeasible as why:
        check_certificate(case, None, why.certificate)
        return None
    value = schedule_value(case, answer.times)
    assert (answer.objective, type(answer.objective)) == (value, type(value))
    check_certificate(case, value, json.loads(json.dumps(answer.certificate)))
    return value


def energy(instance, wake_cost):
    return proved(Case.of("min-energy", instance, wake_cost=wake_cost))


def by_table(instance, wake_cost):
    return problems.min_energy_by_table(instance, wake_cost=wake_cost).objective


def traced(method, instance, wake_cost=1):
    """The answer, and the methods that ran, in order."""
    stages = []
    with listening(lambda stage, *_: stages.append(stage) if stages[-1:] != [stage] else None):
        return method(instance, wake_cost=wake_cost), stages


def test_known_answers():
    for case, answer in known_cases("min-gaps", "min-energy"):
        assert proved(case) == answer, case


def test_no_jobs_and_one_job_are_proved():
    assert energy(Instance([], []), 7) == energy(Instance([-4], [9]), 7) == 0


@pytest.mark.parametrize("wake_cost", WAKE_COSTS)
def test_it_matches_a_search_of_every_busy_set(wake_cost):
    for seed in range(120):
        instance = nested_instance(seed, 10)
        assert energy(instance, wake_cost) == least_energy(instance, wake_cost), seed


@pytest.mark.parametrize("name", ["local", "wide", "dense", "sparse"])
def test_it_matches_the_table(name):
    instance = Instance(**family(name, 600))
    for wake_cost in 1, Fraction(5, 2), 9, 10**9:
        assert energy(instance, wake_cost) == by_table(instance, wake_cost)


@pytest.mark.parametrize("distance", [10**9, 2**62, 10**40])
def test_the_certificate_holds_for_huge_times(distance):
    for seed in range(1, 150):
        instance = stretched(nested_instance(seed, 14), seed, distance)
        wake_cost = random.Random(seed).choice([*WAKE_COSTS, distance - 1, distance + 3])
        if (found := energy(instance, wake_cost)) is not None:
            auto = problems.min_energy(instance, wake_cost=wake_cost)
            assert found == auto.objective == by_table(instance, wake_cost), seed


def test_a_stand_in_is_on_the_same_side_of_every_fraction_that_counts():
    rng = random.Random(0)
    for _ in range(300):
        sleeps = rng.randint(1, 8)
        near = Fraction(rng.randint(12, 40), rng.randint(1, 11))
        wake_cost = near + Fraction(rng.choice([-1, 1]), 10**20)
        stand_in = wake_costs.stand_in(wake_cost, sleeps)
        assert stand_in.denominator <= (sleeps + 1) ** 2
        for count in range(1, sleeps + 1):
            assert count * stand_in // 1 == count * wake_cost // 1 != count * stand_in


def test_a_float_wake_cost_stays_compiled(monkeypatch):
    kinds, advance = set(), states.advance

    def watched(search, *rest):
        kinds.add(search.states.cost.dtype)
        return advance(search, *rest)

    monkeypatch.setattr(states, "advance", watched)
    assert energy(under_long_windows(2000, 3), 7 / 3)
    assert kinds == {np.dtype(np.int64)}


def test_tables_that_start_tiny_give_the_same_proof(monkeypatch):
    instance = Instance(**family("wide", 400))
    roomy = problems.min_gaps_certified(instance)
    monkeypatch.setattr(states, "_FIRST_STATES", 1)
    monkeypatch.setattr(states, "_FIRST_ENTRIES", 1)
    monkeypatch.setattr(states, "_WORK_PER_CALL", 1)
    assert problems.min_gaps_certified(instance) == roomy


def test_the_queue_does_not_grow_with_the_length_of_the_run(monkeypatch):
    lengths, advance = [], states.advance

    def watched(search, *rest):
        lengths.append((len(search.states.cost), len(search.lasting.reach)))
        return advance(search, *rest)

    monkeypatch.setattr(states, "advance", watched)
    problems.min_gaps(under_long_windows(100_000, 3))
    assert len(lengths) > 10
    assert set(lengths) == {lengths[0]}


def test_short_windows_go_to_the_table():
    assert traced(problems.min_energy, Instance(**family("local", 2000)))[1] == [TABLE]


def test_a_few_long_windows_go_to_the_sweep_and_its_certificate_is_linear():
    instance = under_long_windows(20_000, 3)
    answer, stages = traced(problems.min_energy, instance)
    certified = problems.min_gaps_certified(instance)
    assert stages == [SWEEP]
    assert answer.objective == certified.objective == proved(Case.of("min-gaps", instance))
    assert len(certified.certificate["fates"]) < 3 * len(instance)


def test_a_large_wake_cost_goes_to_the_sweep():
    release = np.random.default_rng(0).choice(15_000, 5000, replace=False)
    assert traced(problems.min_energy, Instance(release, release + 2000), 10**6)[1] == [SWEEP]


@pytest.mark.parametrize("method", [problems.min_energy, problems.min_energy_certified])
def test_the_table_takes_over_from_too_many_states(method, monkeypatch):
    instance = Instance(**family("wide", 600))
    monkeypatch.setattr(states, "_MOST_WORK", 10**4)
    monkeypatch.setattr(states, "_MOST_WORK_PER_JOB", 0)
    monkeypatch.setattr(states, "_WORK_PER_CALL", 10**3)
    answer, stages = traced(method, instance)
    assert stages == [SWEEP, TABLE]
    assert (answer.objective, answer.certificate) == (by_table(instance, 1), None)


def test_the_sweep_resumes_if_the_table_does_not_fit(monkeypatch):
    instance = under_long_windows(5000, 3)
    expected = problems.min_gaps(instance)
    asked = []
    monkeypatch.setattr(problems, "_work_to_fill", lambda layout: 1)
    monkeypatch.setattr(resources, "available_memory", lambda: asked.append(True) or 0)
    assert (problems.min_gaps(instance), asked) == (expected, [True])


def test_what_neither_method_reaches_is_refused_early(monkeypatch):
    monkeypatch.setattr(states, "_MOST_WORK", 10**7)
    monkeypatch.setattr(states, "_MOST_WORK_PER_JOB", 0)
    monkeypatch.setattr(resources, "available_memory", lambda: 10**8)
    done = []
    with (
        listening(lambda stage, step, total: done.append(step / total)),
        pytest.raises(TooLargeError, match=r"minutes or more.*fewer long windows"),
    ):
        problems.min_gaps(Instance(**family("wide", 10_000)))
    assert max(done) < 0.2


@pytest.mark.parametrize("cap", ["_MOST_FATES", "_MOST_CERTIFIED_WORK", "_MOST_CERTIFIED_ENTRIES"])
def test_a_certificate_too_large_to_check_is_left_out(cap, monkeypatch):
    instance = Instance(**family("wide", 300))
    monkeypatch.setattr(states, cap, 100)
    answer = problems.min_gaps_certified(instance)
    assert (answer.objective, answer.certificate) == (by_table(instance, 1), None)
