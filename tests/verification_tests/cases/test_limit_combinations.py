"""Whatever limits are combined, every case keeps them and some go right up to them."""

import itertools
import random
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings

import gapsched
from gapsched import PROBLEMS, InputError, Instance
from verification.cases.generators import BLOCK, generate
from verification.cases.limits import Limits
from verification.cases.requirements import REQUIREMENTS
from verification.cases.shrink import shrink
from verification.checker.case import Case
from verification.strategies import cases

CHOICES = {
    "min_jobs": [0, 1, 2, 5, 12, 45],
    "max_jobs": [1, 3, 10, 60],
    "min_time": [-(2**63), -(2**31), -7, 0, 1, 28, 10**9 - 3, 2**70],
    "max_time": [-2, 0, 1, 5, 30, 1000, 10**9, 10**30],
    "min_weight": [0, 1, 7],
    "max_weight": [0, 1, 7, 100, 2**53, 2**80],
    "min_length": [0, 1, 2, 7, 10**12, 2**64],
    "max_length": [0, 1, 3, 1000, 2**70],
    "min_parameter": [0, 1, 9, 100],
    "max_parameter": [0, 1, 9, 2**31],
}


def draw_options(rng, problem):
    options = {name: rng.choice(values) for name, values in CHOICES.items() if rng.random() < 0.3}
    if problem.parameter and rng.random() < 0.25:
        fractions = [] if problem.takes.whole else [Fraction(7, 2)]
        options[problem.parameter] = rng.choice([0, 1, 2, 9, 40, *fractions])
    shares = {name: 0.5 if name == "feasible" else 0.25 for name in REQUIREMENTS}
    return options | {"require": [name for name in shares if rng.random() < shares[name]]}


def possible_options(problem, count):
    rng = random.Random(problem.name)
    while count:
        options = draw_options(rng, problem)
        try:
            Limits.of(**options).require_possible(problem)
        except InputError:
            continue
        count -= 1
        yield rng, options


def broken(case, options):
    """The limits that the case breaks, straight from their definitions in the manual."""
    problem, jobs, parameter = case.problem, case.instance, case.parameter
    release = list(jobs.release)
    deadline = list(jobs.deadline) if problem.uses_deadlines else release
    windows = list(zip(release, deadline, strict=True))
    amounts = {
        "jobs": [len(jobs)],
        "time": release + deadline,
        "weight": list(jobs.weight) * problem.partial,
        "length": list(jobs.length) * problem.preemptive,
        "parameter": [parameter] * (parameter is not None),
    }
    checks = {
        "feasible": lambda: is_feasible(case),
        "agreeable": lambda: not any(a < c and d < b for a, b in windows for c, d in windows),
        "unweighted": lambda: set(jobs.weight) <= {1},
        "distinct": lambda: len(set(release)) == len(set(deadline)) == len(jobs),
        "sorted": lambda: windows == sorted(windows),
        "nonnegative": lambda: all(time >= 0 for time in release),
        "integer": lambda: all(x == int(x) for values in amounts.values() for x in values),
        "same-release": lambda: len(set(release)) <= 1,
    }
    found = [name for name in options.get("require", ()) if not checks[name]()]
    bounds = ({"min_time": -options["max_time"]} if "max_time" in options else {}) | options
    for name, values in amounts.items():
        found += [name for x in values if x < bounds.get(f"min_{name}", x)]
        found += [name for x in values if x > bounds.get(f"max_{name}", x)]
    return found + ["fixed"] * (options.get(problem.parameter, parameter) != parameter)


def is_feasible(case):
    answers = [gapsched.solve(case.name, case.instance, **case.parameters)]
    if case.problem.partial and not case.problem.continuous:
        answers.append(gapsched.solve("min-max-block", case.instance))
    return all(answer.status == "optimal" for answer in answers)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_every_generated_case_keeps_the_limits(problem):
    for rng, options in possible_options(problem, 40):
        limits = Limits.of(**options)
        for index in rng.randrange(5), rng.randrange(5, BLOCK - 1), rng.choice([10, 2 * BLOCK - 1]):
            case = generate(problem.name, rng.randrange(99), index, limits).case
            assert not broken(case, options), (options, case)
            assert limits.admits(case)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_every_case_tried_in_shrinking_keeps_the_limits(problem):
    tried = 0
    for rng, options in possible_options(problem, 4):

        def fails(case, options=options, rng=rng):
            nonlocal tried
            tried += 1
            assert not broken(case, options), (options, case)
            return rng.random() < 0.5

        limits = Limits.of(**options)
        start = generate(problem.name, 1, 10, limits).case
        assert not broken(shrink(start, fails, limits, seconds=0.2), options)
    assert tried


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_every_drawn_case_keeps_the_limits(problem):
    for _, options in possible_options(problem, 2):

        @settings(
            max_examples=6,
            derandomize=True,
            database=None,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(cases(problem.name, **options))
        def check(case):
            assert case.name == problem.name
            assert not broken(case, options), options  # noqa: B023

        check()


@pytest.mark.parametrize("problem", ["min-gaps", "min-gaps-total-flow", "min-gaps-max-flow"])
@pytest.mark.parametrize("require", ["feasible", "feasible,same-release", "feasible,distinct"])
def test_limits_are_refused_exactly_if_no_case_keeps_them(problem, require):
    declared = PROBLEMS[problem]
    for jobs, last, bound in itertools.product(range(2, 6), range(3), range(4)):
        options = {"min_jobs": jobs, "min_time": 0, "max_time": last, "max_parameter": bound}
        options["require"] = require.split(",")
        windows = itertools.combinations_with_replacement(range(last + 1), 2)
        windows = [w for w in windows if declared.uses_deadlines or w[0] == w[1]]
        every = (
            Case.of(problem, Instance(*zip(*chosen, strict=True)), **declared.parameters(bound))
            for chosen in itertools.combinations_with_replacement(windows, jobs)
        )
        if any(not broken(case, options) for case in every):
            assert not broken(generate(problem, 1, 7, Limits.of(**options)).case, options)
        else:
            with pytest.raises(InputError, match="contradict"):
                generate(problem, 1, 7, Limits.of(**options))


@pytest.mark.parametrize("problem", ["max-throughput", "cont-min-points-hit", "min-max-flow"])
@pytest.mark.parametrize(
    ("first", "last"), [(-(2**31), 2**31 - 1), (1, 12345), (-(2**63), 2**63 - 1), (-900, -3)]
)
def test_cases_go_right_up_to_each_limit(problem, first, last):
    options = {"min_time": first, "max_time": last, "min_jobs": 2, "max_jobs": 77}
    options |= {"min_weight": 3, "max_weight": 54321, "min_parameter": 1, "max_parameter": 4321}
    drawn = [generate(problem, 1, index, Limits.of(**options)).case for index in range(100)]
    ends = [(min(c.instance.release), max(filter(None, times(c)), default=0)) for c in drawn]
    assert (first, last) in ends
    assert {2, 77} <= {len(case.instance) for case in drawn}
    assert {1, 4321} <= {case.parameter for case in drawn}
    if PROBLEMS[problem].partial:
        assert {3, 54321} <= {weight for case in drawn for weight in case.instance.weight}


def times(case):
    return case.instance.deadline if case.problem.uses_deadlines else case.instance.release


def test_a_case_has_as_many_jobs_as_are_allowed_also_past_the_usual_sizes():
    case = generate("cont-min-points", 1, 2 * BLOCK - 1, Limits.of(max_jobs="2e4")).case
    assert len(case.instance) == 20_000
