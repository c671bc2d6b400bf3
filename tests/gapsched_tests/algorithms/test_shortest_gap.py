"""The largest shortest gap."""

import math
from itertools import pairwise

import pytest

from gapsched import Instance
from gapsched.algorithms.common.edf import distinct_windows
from gapsched.algorithms.shortest_gap import probe
from gapsched.algorithms.shortest_gap.probe import GapProbe
from tests.gapsched_tests.algorithms.slot_search import (
    largest_shortest_gap,
    nested_instance,
    stretched,
)
from tests.support import audited
from verification.cases.families import family
from verification.checker.case import Case


def value(instance):
    return audited(Case.of("max-min-gap", instance)).objective


def test_a_schedule_without_gaps_is_infinitely_good():
    assert value(Instance([], [])) == value(Instance([3], [9])) == math.inf
    assert value(Instance([0, 0, 2], [0, 9, 2])) == math.inf
    assert value(Instance([0, 0, 3], [0, 9, 3])) == 2


@pytest.mark.parametrize(("jobs", "spacing"), [(11, (1, 2, 3, 3, 5)), (5, (8, 15))])
def test_matches_a_search_of_every_busy_set(jobs, spacing):
    for seed in range(300):
        instance = nested_instance(seed, jobs, spacing)
        assert value(instance) == largest_shortest_gap(instance), seed


def test_every_probe_is_right_and_not_only_those_of_the_search():
    for seed in range(1, 200, 2):
        jobs = distinct_windows(instance := nested_instance(seed, 9))
        best, question = largest_shortest_gap(instance), GapProbe(jobs)
        for gap in range(2, jobs.deadline.max() + 1):
            slots = question.schedule(gap)
            assert (slots is not None) == (gap <= best), (seed, gap)
            if slots is not None:
                assert (jobs.release <= slots).all()
                assert (slots <= jobs.deadline).all()
                assert all(b == a + 1 or b > a + gap for a, b in pairwise(sorted(slots)))


@pytest.mark.parametrize("far", [10**12, 2**62, 10**40])
def test_a_block_can_rest_far_from_every_release_and_deadline(far):
    instance = Instance([-far, -far // 2, far], [-far, far // 2 + 7, far])
    assert value(instance) == far - 1


def test_huge_times_change_nothing_but_the_long_gaps():
    for seed in range(60):
        instance = nested_instance(seed, 8)
        near, far = (value(stretched(instance, seed, d)) for d in (10**9, 10**30))
        assert near == far or 10**8 < near < 10**28 < far, seed


def test_the_probes_do_not_grow_with_the_digits_of_the_times(monkeypatch):
    probes = []
    schedule = GapProbe.schedule
    monkeypatch.setattr(GapProbe, "schedule", lambda *call: probes.append(1) or schedule(*call))
    columns = family("wide", 12)
    value(Instance(*([int(t) * 10**400 for t in columns[c]] for c in ("release", "deadline"))))
    assert 0 < len(probes) < 40


@pytest.mark.parametrize(("name", "n"), [("local", 20_000), ("wide", 250), ("sparse", 200)])
def test_the_value_is_the_same_backwards(name, n):
    columns = family(name, n)
    assert value(Instance(**columns)) == value(Instance(-columns["deadline"], -columns["release"]))


def test_pausing_after_every_row_changes_nothing(monkeypatch):
    # Only interpreted kernels see the patch, and times this far apart are interpreted.
    instances = [stretched(nested_instance(seed, 9), seed, 10**20) for seed in range(20)]
    expected = [value(instance) for instance in instances]
    monkeypatch.setattr(probe, "_WORK_PER_CALL", 0)
    assert [value(instance) for instance in instances] == expected
