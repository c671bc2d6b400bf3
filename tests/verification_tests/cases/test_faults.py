from functools import cache

import pytest

import verification
from gapsched import PROBLEMS
from tests.faults import FAULTS, gap_bounds, lengths
from tests.faults.base import is_wrong
from verification.cases.generators import DEFAULT_CASES, generate
from verification.cases.limits import Limits
from verification.cases.shrink import shrink


@cache
def generated(problem, rules, index):
    return generate(problem, 1, index, Limits.of(rules=rules)).case


def default_cases(fault):
    return (generated(fault.problem, fault.rules, index) for index in range(DEFAULT_CASES))


def test_every_problem_has_a_planted_fault():
    assert {fault.problem for fault in FAULTS} == set(PROBLEMS)


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: fault.solver.__name__)
def test_the_default_cases_expose_the_fault(fault):
    assert any(is_wrong(fault, case) for case in default_cases(fault))


def test_a_campaign_catches_a_fault_and_shrinks_it():
    solver = "tests.faults.assumptions:minus_one_as_sentinel"
    report = verification.run("cont-min-points", solver=solver, seed=1, cases=25, jobs=1)
    (finding,) = report.findings
    assert (finding.case.instance.release, finding.expected, finding.got) == ((-1,), 1, 0)


@pytest.mark.parametrize(
    "fault",
    [f for f in FAULTS if f.solver.__module__ in (gap_bounds.__name__, lengths.__name__)],
    ids=lambda fault: fault.solver.__name__,
)
def test_a_fault_with_lengths_or_the_size_of_gaps_shrinks_to_a_few_jobs(fault):
    cases = default_cases(fault)
    start = next(case for case in cases if len(case.instance) > 4 and is_wrong(fault, case))
    small = shrink(start, lambda case: is_wrong(fault, case), Limits(), seconds=600)
    assert is_wrong(fault, small)
    assert len(small.instance) <= 4
