"""No pieces of a job could be one piece in idle slots, at no more energy."""

from fractions import Fraction
from itertools import pairwise

import pytest

from gapsched import Instance
from tests.gapsched_tests.algorithms.slot_search import long_instance
from tests.support import audited
from verification.checker.case import Case

NAME = "preemptive-min-energy"


def slots_of(pieces):
    return {slot for first, last in pieces for slot in range(first, last + 1)}


def energy(busy, wake_cost):
    return sum(min(b - a - 1, wake_cost) for a, b in pairwise(sorted(busy)))


@pytest.mark.parametrize("shift", [0, 2**70])
@pytest.mark.parametrize(
    ("release", "deadline", "length", "wake_cost"),
    [
        ([8, 5, 0, 4], [8, 5, 3, 7], [1, 1, 1, 2], 1),
        ([0, 0, 2], [0, 4, 2], [1, 2, 1], 0),
        ([0, 2, 4, 0], [0, 2, 4, 10], [1, 1, 1, 2], 0),
    ],
)
def test_a_job_that_can_run_whole_elsewhere_does(release, deadline, length, wake_cost, shift):
    # With the shift, a job far ahead puts the kernels on Python integers.
    ahead = [-shift - 5]
    jobs = Instance(release + ahead, deadline + ahead, length=[*length, 1])
    best = audited(Case.of(NAME, jobs, wake_cost=wake_cost))
    assert [len(pieces) for pieces in best.times] == [1] * len(jobs)


@pytest.mark.parametrize("wake_cost", [0, 1, 2, Fraction(2 * 10**9 + 1, 10**9), 99])
def test_no_hop_is_free(wake_cost):
    tried = 0
    for seed in range(400):
        jobs = long_instance(seed, 9, 7)
        best = audited(Case.of(NAME, jobs, wake_cost=wake_cost))
        if best.times is None:
            continue
        busy = set().union(*map(slots_of, best.times))
        for job, pieces in enumerate(best.times):
            for group in [pieces, *pairwise(pieces)] if len(pieces) > 1 else []:
                others, work = busy - slots_of(group), len(slots_of(group))
                for first in range(jobs.release[job], jobs.deadline[job] - work + 2):
                    if others.isdisjoint(run := range(first, first + work)):
                        assert energy({*others, *run}, wake_cost) > best.objective, seed
                tried += 1
    assert tried > 10
