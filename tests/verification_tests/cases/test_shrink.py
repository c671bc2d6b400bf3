from fractions import Fraction
from itertools import pairwise

import pytest

from gapsched import Instance
from tests.faults import FAULTS
from tests.faults.base import is_wrong
from tests.support import case_of
from verification.cases.drafts import Draft
from verification.cases.families import family
from verification.cases.limits import Limits
from verification.cases.shrink import shrink
from verification.checker.case import Case

FREE = Limits()
LONG = 600


def windows(case):
    return list(zip(case.instance.release, case.instance.deadline, strict=True))


def counted(test):
    def fails(case):
        fails.seen.append(case)
        return test(case)

    fails.seen = []
    return fails


def nests(case):
    jobs = sorted(windows(case))
    return any(a[0] < b[0] and b[1] < a[1] for a, b in pairwise(jobs))


def test_ten_thousand_jobs_shrink_to_the_two_that_matter_and_keep_their_ids():
    ids = [f"job-{number}" for number in range(10_000)]
    case = Case.of("min-gaps", Instance(**family("local", 10_000), ids=ids))
    fails = counted(lambda c: {"job-17", "job-9001"} <= set(c.instance.ids))
    small = shrink(case, fails, FREE, LONG)
    assert small.instance == Instance([0, 0], [0, 0], ids=["job-17", "job-9001"])
    assert len(fails.seen) < 600


def test_a_threshold_of_size_is_found_in_a_few_dozen_calls():
    case = Case.of("min-total-flow", Instance(**family("arrivals", 5000)), gaps=70)
    fails = counted(lambda c: len(c.instance) > 1024)
    assert shrink(case, fails, FREE, LONG) == case_of(case.name, Instance([0] * 1025), 0)
    assert [len(tried.instance) for tried in fails.seen].index(1025) < 50
    assert len(fails.seen) < 700


@pytest.mark.parametrize(
    ("fails", "smallest"),
    [
        (nests, [(0, 2), (1, 1)]),
        (lambda c: any(r < 0 for r, _ in windows(c)), [(-1, 0)]),
        (lambda c: any(r >= 2**31 for r, _ in windows(c)), [(2**31, 2**31)]),
        (lambda c: any(d - r > 12_345 for r, d in windows(c)), [(0, 12_346)]),
        (lambda c: any(float(d) != d for _, d in windows(c) if d == int(d)), [(0, 2**53 + 1)]),
        (lambda c: any(d != int(d) for _, d in windows(c)), [(0, Fraction(1, 2))]),
    ],
)
def test_huge_times_and_fractions_shrink_to_the_true_minimum(fails, smallest):
    release = [-(2**62), Fraction(-22, 7), 2**61 + 5, 3]
    deadline = [2**62 - 1, Fraction(10**18 + 1, 10**9), 2**62, 4]
    case = Case.of("cont-min-points", Instance(release, deadline))
    assert windows(shrink(case, fails, FREE, LONG)) == smallest


def test_jobs_and_a_tight_parameter_shrink_together():
    def exactly_all(case):
        return len(case.instance) > 1 and case.parameter == sum(case.instance.weight) > 0

    jobs = Instance(**family("local", 30))
    case = Case.of("min-gaps-throughput", jobs, throughput=sum(jobs.weight))
    small = shrink(case, exactly_all, FREE, LONG)
    assert (small.instance.weight, small.parameter) == ((0, 1), 1)


def test_a_real_fault_shrinks_alike_twice_and_to_its_known_minimum():
    (fault,) = (f for f in FAULTS if f.solver.__name__ == "collinear_flows")
    case = Case.of(fault.problem, Instance(range(10**9, 10**9 + 700, 35)), gaps=14)
    assert is_wrong(fault, case)
    first, second = (shrink(case, lambda c: is_wrong(fault, c), FREE, LONG) for _ in range(2))
    assert first == second == case_of(fault.problem, Instance([0, 2, 4, 6]), 2)


def test_a_local_minimum_is_left_for_a_tiny_case():
    start = Case.of("min-gaps", Instance([5, 50, 500], [7, 70, 700]))
    tiny = Case.of("min-gaps", Instance([0, 1], [2, 2]))
    assert shrink(start, lambda c: c in (start, tiny), FREE, LONG) == tiny


def test_only_admitted_cases_are_tried_and_none_twice():
    limits = Limits.of(
        "feasible,sorted,distinct,unweighted,nonnegative,integer", max_jobs=9, max_time=100
    )
    case = Case.of("max-throughput", Instance([3, 9, 20, 21], [40, 41, 90, 50]), gaps=2)
    fails = counted(nests)
    assert windows(shrink(case, fails, limits, LONG)) == [(0, 2), (1, 1)]
    assert all(map(limits.admits, fails.seen))
    passed = [Draft.of(tried) for tried in fails.seen if not nests(tried)]
    assert len(set(passed)) == len(passed)


def test_no_time_means_no_calls():
    case = Case.of("min-gaps", Instance([3, 4], [9, 9]))
    fails = counted(lambda _: True)
    assert shrink(case, fails, FREE, 0) is case
    assert not fails.seen


def test_what_always_fails_shrinks_to_no_jobs():
    case = Case.of("cont-max-hit", Instance([3, 4], [9, 9], ids=["a", "b"]), points=5)
    assert shrink(case, lambda _: True, FREE, LONG) == case_of(case.name, Instance([], [], []), 0)
