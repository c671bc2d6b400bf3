"""Fewest gaps and least energy."""

from fractions import Fraction

import numpy as np
import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common.resources import listening
from gapsched.algorithms.fewest_gaps import live_table
from gapsched.algorithms.fewest_gaps.problems import min_energy, min_energy_by_table
from gapsched.algorithms.fewest_gaps.short_windows import short_windows
from gapsched.model import TooLargeError
from tests.gapsched_tests.algorithms.slot_search import least_energy, nested_instance, stretched
from tests.support import audited
from verification.cases.families import family
from verification.checker.case import Case


def gaps(instance, method="auto"):
    found = audited(Case.of("min-gaps", instance), method).objective
    return found if method == "paper" else by_table_too(found, instance, 1)


def energy(instance, wake_cost):
    found = audited(Case.of("min-energy", instance, wake_cost=wake_cost)).objective
    return by_table_too(found, instance, wake_cost)


def by_table_too(found, instance, wake_cost):
    if found is not None:
        assert min_energy_by_table(instance, wake_cost=wake_cost).objective == found
    return found


def test_no_jobs_and_one_job_cost_nothing():
    for instance in Instance([], []), Instance([-4], [9]):
        assert gaps(instance) == gaps(instance, "paper") == energy(instance, 7) == 0


def test_both_methods_match_a_search_of_every_busy_set():
    for seed in range(400):
        instance = nested_instance(seed, 11)
        assert gaps(instance) == gaps(instance, "paper") == least_energy(instance, 1), seed


@pytest.mark.parametrize(
    "wake_cost",
    [0, Fraction(2, 3), Fraction(3, 2), 2, Fraction(10, 3), 6, 10**30, 3 + Fraction(1, 10**30)],
)
def test_energy_matches_a_search_of_every_busy_set(wake_cost):
    for seed in range(150):
        instance = nested_instance(seed, 10)
        assert energy(instance, wake_cost) == least_energy(instance, wake_cost), seed


@pytest.mark.parametrize("name", ["local", "wide", "dense", "sparse"])
def test_auto_matches_the_whole_table(name):
    for seed in range(4):
        instance = Instance(**family(name, 150, seed))
        assert gaps(instance) == gaps(instance, "paper")


@pytest.mark.parametrize("name", ["local", "wide", "sparse"])
def test_energy_is_the_same_backwards(name):
    columns = family(name, 400)
    mirrored = Instance(-columns["deadline"], -columns["release"])
    for wake_cost in Fraction(5, 2), 9, 10**9:
        assert energy(Instance(**columns), wake_cost) == energy(mirrored, wake_cost)


@pytest.mark.parametrize("distance", [10**9, 2**62, 10**40])
def test_a_long_stretch_is_like_a_short_one(distance):
    for seed in range(100):
        instance = nested_instance(seed, 7)
        near, far = stretched(instance, seed, 16), stretched(instance, seed, distance)
        assert gaps(far) == gaps(far, "paper") == least_energy(near, 1), seed
        assert energy(far, Fraction(9, 2)) == least_energy(near, Fraction(9, 2)), seed


def test_huge_gaps_are_priced_exactly():
    instance = Instance([-(2**62), 0, 2**62], [-(2**62), 5, 2**62])
    assert energy(instance, 10**30) == 2**63 - 2
    assert energy(instance, 2**62 - 1) == 2**63 - 7


def test_huge_times_stay_compiled():
    instance = Instance([-(2**62), 0, 2**62 - 1], [0, 2**62, 2**62])
    assert short_windows(instance, spare=10**6).jobs.release.dtype == np.int64


def test_a_long_chain_takes_linear_room(monkeypatch):
    sizes = []
    monkeypatch.setattr(live_table, "reserve", lambda size, advice: sizes.append(size))
    n = 50_000
    release = 3 * np.arange(n)
    instance = Instance(release, release + np.random.default_rng(0).integers(4, 20, n))
    assert gaps(instance) == gaps(Instance(-np.array(instance.deadline), -release))
    assert max(sizes) < 700 * n


@pytest.mark.parametrize("method", [min_energy, min_energy_by_table])
def test_a_long_solve_comes_back_to_python_and_reports_progress(method):
    done = []
    with listening(lambda stage, step, total: done.append(step / total)):
        method(Instance(**family("wide", 1000)), wake_cost=1)
    assert done == sorted(done)
    assert len(set(done)) > 3


def test_a_table_past_the_memory_is_refused():
    with pytest.raises(TooLargeError, match="--method auto"):
        gapsched.solve("min-gaps", Instance(**family("local", 50_000)), method="paper")
