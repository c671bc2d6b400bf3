"""No certificate, however it is changed or wherever it comes from, proves a false claim."""

import copy
import math
import random
from fractions import Fraction
from functools import cache
from itertools import islice

import pytest

import gapsched
from gapsched import PROBLEMS, Instance, Solution
from tests.support import case_of, random_case, valid_schedules
from verification.checker.case import Case
from verification.checker.certificates import KINDS, Rejected, check_certificate
from verification.checker.evidence import Evidence

JUNK = [None, True, 0.5, math.nan, "x", "1/0", "1e999999999", [], [[]], {}, -1, 0, 10**30, 10**5000]


@cache
def solved(problem):
    cases = [
        random_case(problem, seed, jobs=5, horizon=horizon, length=length)
        for seed in range(25)
        for horizon, length in [(3, 2), (7, 3), (14, 4)]
    ]
    return [
        (case, gapsched.solve(problem, case.instance, certify=True, **case.parameters))
        for case in cases
    ]


def tampered(value, rng):
    """A copy with one thing changed, dropped, repeated or retyped, at any depth."""
    if isinstance(value, dict | list) and value and rng.random() < 0.93:
        value = copy.copy(value)
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        move = rng.random()
        if move < 0.15:
            del value[key]
        elif move < 0.35 and isinstance(value, list):
            value.insert(rng.choice([key, len(value)]), value[key])
        elif move < 0.4 and isinstance(value, list):
            value.reverse()
        else:
            value[key] = tampered(value[key], rng)
        return value
    if type(value) is int and abs(value) < 10**40 and rng.random() < 0.8:
        near = [value + rng.randint(-3, 3), -value, 2 * value, f"{2 * value + 1}/2", str(value)]
        return rng.choice(near)
    return rng.choice([*JUNK, *KINDS] if isinstance(value, str) else JUNK)


def false_claims(case, optimum):
    """Bounds that the optimum beats. With no schedule at all, every bound is true."""
    if optimum is None:
        return []
    step = 1 if case.problem.sense == "min" else -1
    worse = (
        [optimum + step * by for by in (1, Fraction(1, 2), 3)] if optimum < math.inf else [0, 50]
    )
    return [None, *worse, *([math.inf] if step == 1 else [])]


def forgeries(problem, genuine, rng):
    others = [solution.certificate for _, solution in solved(problem)]
    yield genuine
    yield from rng.sample(others, 6)
    for _ in range(40):
        forged = genuine if genuine and rng.random() < 0.7 else rng.choice(others)
        for _ in range(rng.randint(1, 3)):
            forged = tampered(forged, rng)
        yield forged


@pytest.mark.parametrize("problem", PROBLEMS)
def test_no_forgery_proves_a_false_bound(problem):
    rng = random.Random(problem)
    for case, solution in solved(problem):
        for forged in forgeries(problem, solution.certificate, rng):
            for claim in false_claims(case, solution.objective):
                with pytest.raises(Rejected):
                    check_certificate(case, claim, forged)


@pytest.mark.parametrize("problem", [name for name, p in PROBLEMS.items() if p.bounded])
def test_a_certificate_for_a_tighter_bound_does_not_carry_over(problem):
    tried = 0
    for case, solution in solved(problem):
        for parameter in range(8):
            other = case_of(problem, case.instance, parameter)
            theirs = gapsched.solve(problem, other.instance, certify=True, **other.parameters)
            evidence = Evidence(case)
            evidence.submit("gapsched", solution)
            if evidence.beats(theirs.objective):
                tried += 1
                assert evidence.submit("forger", theirs).fault
    assert tried


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_suboptimal_schedule_is_never_correct(problem):
    rng, tried = random.Random(problem), 0
    for case, solution in solved(problem):
        poor = (s for s in islice(valid_schedules(case), 30) if s[1] != solution.objective)
        for times, value in islice(poor, 1) if len(case.instance) <= 3 else ():
            for forged in forgeries(problem, solution.certificate, rng):
                evidence = Evidence(case)
                tried += 1
                assert not evidence.judge(
                    evidence.submit("", Solution("optimal", value, times, forged))
                )
    assert tried


def test_the_forgeries_start_from_every_kind():
    made = {s.certificate["kind"] for p in PROBLEMS for _, s in solved(p) if s.certificate}
    # Only large instances get this kind. test_shortest_gap_certificates.py forges it.
    made.add("too-few-jobs")
    # Only a distance gets this one. test_cost_certificates.py forges it.
    made.add("cost-states")
    # Only several machines get this one. test_machine_certificates.py forges it.
    made.add("machine-states")
    assert made == set(KINDS)


def test_a_job_listed_twice_does_not_overload_a_slot():
    case = Case.of("min-gaps", Instance([0], [0]))
    with pytest.raises(Rejected):
        check_certificate(case, None, {"kind": "overload", "start": 0, "end": 0, "jobs": [0, 0]})
