"""The kind ``throughput-least-gap``: each inequality is needed, and no forgery gets past them."""

import random
from fractions import Fraction
from itertools import pairwise

import pytest

import gapsched
from gapsched import Instance
from tests.support import brute_force, case_of, proves, random_case
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate

PROBLEM = "max-throughput-min-gap"
NO_SPARES = {"kind": "throughput-least-gap", "spare": [], "homes": [], "owners": [], "rents": []}


def certified(case):
    return gapsched.solve(PROBLEM, case.instance, certify=True, **case.parameters)


def cases_with_rows(seeds):
    for seed in seeds:
        jobs = random_case(PROBLEM, seed, jobs=7, horizon=12, length=1 + seed % 5).instance
        case = case_of(PROBLEM, jobs, 2 + seed % 7)
        if (best := certified(case)).certificate["offsets"]:
            yield case, best


def neighbours(case, rng):
    """Cases that differ a little, so that the same rows nearly fit."""
    jobs = case.instance
    for _ in range(6):
        release, deadline, weight = list(jobs.release), list(jobs.deadline), list(jobs.weight)
        job, change = rng.randrange(len(jobs)), rng.randrange(4)
        release[job] -= change == 0
        deadline[job] += change == 1
        weight[job] += change == 2
        yield case_of(PROBLEM, Instance(release, deadline, weight), case.parameter - (change == 3))


def test_no_bound_can_be_lowered():
    tried = 0
    for case, best in cases_with_rows(range(300)):
        bounds = best.certificate["bounds"]
        for i in (i for i, bound in enumerate(bounds) if bound >= 0):
            lowered = [*bounds[:i], bounds[i] - 1, *bounds[i + 1 :]]
            assert not proves(case, best.objective, best.certificate | {"bounds": lowered})
            tried += 1
    assert tried > 500


def test_no_step_can_be_moved():
    tried = 0
    for case, best in cases_with_rows(range(300)):
        offsets, bounds = best.certificate["offsets"], best.certificate["bounds"]
        for i, (left, right) in enumerate(pairwise(bounds), 1):
            if offsets[i] and left != right:
                # The lower of the two steps takes a slot from the higher.
                moved = [*offsets[:i], offsets[i] + (1 if left < right else -1), *offsets[i + 1 :]]
                assert not proves(case, best.objective, best.certificate | {"offsets": moved})
                tried += 1
    assert tried > 500


def test_the_rows_of_a_neighbour_prove_nothing_false():
    rng, beaten = random.Random(0), 0
    for case, best in cases_with_rows(range(60)):
        for other in neighbours(case, rng):
            if certified(other).objective > best.objective:
                assert not proves(other, best.objective, best.certificate), other
                beaten += 1
    assert beaten > 30


def test_capped_rows_prove_nothing_false():
    for case, best in cases_with_rows(range(40)):
        claim = brute_force(case) - 1
        capped = [min(bound, claim) for bound in best.certificate["bounds"]]
        assert not proves(case, claim, best.certificate | {"bounds": capped})
        assert not proves(case, claim + Fraction(1, 2), best.certificate)
        assert not proves(case, claim, best.certificate | {"offsets": [], "bounds": []})


def test_no_job_that_counts_can_be_called_spare():
    tried = 0
    for case, best in cases_with_rows(range(60)):
        jobs = case.instance
        for job in (job for job, slot in enumerate(best.times) if slot is not None):
            others = [i for i in range(len(jobs)) if i != job]
            columns = ([c[i] for i in others] for c in (jobs.release, jobs.deadline, jobs.weight))
            without = certified(case_of(PROBLEM, Instance(*columns), case.parameter))
            if without.objective < best.objective:
                proof = dict(without.certificate)
                proof["owners"] = [others[i] for i in proof["owners"]]
                proof["spare"] = [job, *(others[i] for i in proof["spare"])]
                assert not proves(case, without.objective, proof), case
                tried += 1
    assert tried > 30


TWO_JOBS = Case.of(PROBLEM, Instance([0, 2], [0, 2], [3, 2]), min_gap=2)
TIGHT = NO_SPARES | {"offsets": [0, 1, 0, 1], "bounds": [3, -1, 2, -1]}


def test_rows_need_not_be_tight():
    assert proves(TWO_JOBS, 3, TIGHT)
    assert proves(TWO_JOBS, 4, TIGHT | {"offsets": [0, 1, 0], "bounds": [4, -7, 3]})


@pytest.mark.parametrize(
    ("offsets", "bounds", "fault"),
    [
        ([0, 1, 0, 1], [3, -1, 2], "not one bound for each offset"),
        ([1, 0, 1], [-1, 2, -1], "first offset"),
        ([0, 2, 1, 0], [3, -1, -1, 2], "do not rise"),
        ([0, -1, 0], [3, -1, 2], "do not rise"),
        ([0, 1], [3, -1], "end before the jobs"),
        ([0, 1, 0, 0], [3, -1, 2, 2], "left over"),
        ([0, 1, 2, 0], [3, -1, 3, 2], "leaving a job out"),
        ([0, 1, 2, 0], [3, 0, -1, 1], "extends a block"),
        ([0, 1, 0], [3, -1, 1], "after a gap"),
        ([0, 0], [3, 5], "above the objective"),
    ],
)
def test_each_fault_is_named(offsets, bounds, fault):
    with pytest.raises(Rejected, match=fault):
        check_certificate(TWO_JOBS, 3, TIGHT | {"offsets": offsets, "bounds": bounds})


@pytest.mark.parametrize("field", [*TIGHT])
def test_garbage_is_rejected(field):
    assert not proves(TWO_JOBS, 3, {key: TIGHT[key] for key in TIGHT if key != field})
    for garbage in None, 3, "0", {}, [None], [[0]], [True], ["1/2"], [float("nan")], [10**400]:
        assert not proves(TWO_JOBS, 3, TIGHT | {field: garbage}), garbage


def test_a_job_that_joins_two_blocks_is_counted():
    # Only the last job, in slot 1, lets the first two run together.
    case = Case.of(PROBLEM, Instance([0, 2, 1], [0, 2, 3], [5, 5, 0]), min_gap=3)
    rows = {"offsets": [0, 1] * 3 + [0], "bounds": [5, -1] * 3 + [5]}
    with pytest.raises(Rejected, match="before a release"):
        check_certificate(case, 5, NO_SPARES | rows)
