"""Each model, and each way to shorten the timeline, under bounds on gaps, spans and lengths.

The oracles choose a model by size, so here every one is put to the same small cases directly.
"""

import random
from fractions import Fraction
from functools import partial

import pytest

from gapsched import PROBLEMS, Instance
from gapsched.model import prepare
from oracles import candidates
from oracles.formulations.base import MAX_PAIRS
from oracles.formulations.loads import Amounts, Totals
from oracles.formulations.points import Batches
from oracles.formulations.ranks import Assigned, ByRelease, Counted
from oracles.formulations.slots import Slots
from oracles.programs.on_cpsat import LIMITS, minimise
from oracles.programs.search import optimise
from oracles.task import Clock, Task
from oracles.timeline import Compression
from tests.oracles_tests.support import PROVED, ask, proved
from tests.support import case_of, scaled
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.schedule import schedule_value

WINDOWED = ("min-max-density", "max-throughput-min-gap", "max-throughput-max-gap")
FLOW = [f"min-{flow}-flow-{end}-gap" for flow in ("total", "max") for end in ("min", "max")]
PREEMPTIVE = ("preemptive-min-gaps", "preemptive-min-energy")


def on(choose):
    return lambda task, limits: Slots(task, limits, choose(task, MAX_PAIRS))


def models(problem):
    if problem in PREEMPTIVE:
        return [Amounts, Totals, on(candidates.every_slot)]
    if problem in FLOW:
        return [Assigned, ByRelease, Batches, on(candidates.every_slot)]
    ranks = [Assigned] if PROBLEMS[problem].partial else [Assigned, Counted]
    return [*ranks, on(candidates.near_ends), on(candidates.chained)]


def task_of(case):
    jobs = prepare(case.problem, case.instance)
    return Task.of(case.question, jobs, Clock(None))


def optimum(case, model, compression=None):
    """The model's proved optimum, once its schedule is seen to have that value."""
    task = compression.task if compression else task_of(case)
    solver = partial(minimise, settings={"cp_model_presolve": False, "linearization_level": 2})
    outcome = optimise(model(task, LIMITS), solver)
    assert outcome.status in PROVED, case
    value = task.user_value(outcome.value)
    if outcome.times is not None:
        times = compression.expand(outcome.times) if compression else outcome.times
        assert schedule_value(case, task.user_times(times)) == value, case
    return value


def random_case(problem, seed, most, unit=1):
    """Windows both tight and loose. All numbers are near multiples of the unit, so ties abound."""
    rng, declared = random.Random(f"{problem} {seed}"), PROBLEMS[problem]

    def number(multiples):
        return rng.choice(multiples) * unit + rng.randrange(2 if unit == 1 else 3)

    n = rng.randint(2, most)
    release = [number(range(3 * n)) for _ in range(n)]
    widths = [number((0, 0, 1, 3, 3 * n)) for _ in range(n)]
    length = [min(number(range(3)), width + 1) for width in widths]
    jobs = Instance(
        release,
        [r + width for r, width in zip(release, widths, strict=True)],
        [rng.randrange(7) for _ in range(n)],
        length=length if declared.preemptive else None,
    )
    parameter = number(range(5))
    if declared.parameter == "wake_cost":
        parameter += rng.choice([0, Fraction(1, 3)])
    return Case.of(problem, jobs, **declared.parameters(parameter))


@pytest.mark.parametrize("problem", [*WINDOWED, *FLOW, *PREEMPTIVE])
def test_every_model_agrees_with_enumeration(problem):
    for seed in range(25):
        case = random_case(problem, seed, 4)
        truth = proved(case, "exhaustive", lemma_free=True)
        for model in models(problem):
            assert optimum(case, model) == truth, (seed, model)
        assert proved(case, "ilp", lemma_free=True) == proved(case, "ilp") == truth, seed


@pytest.mark.parametrize("problem", WINDOWED)
def test_a_shorter_timeline_keeps_the_optimum(problem):
    used = set()
    for seed in range(20):
        case = case_of(problem, random_case(problem, seed, 4, unit=6).instance, seed % 7)
        truth = optimum(case, Assigned)
        for model in on(candidates.near_ends), on(candidates.chained):
            assert optimum(case, model) == truth, seed
        task = task_of(case)
        assert optimum(case, Assigned, Compression(task, task.long_gap)) == truth, seed
        used.update(task.lemmas)
    assert "horizon-compression" in used


@pytest.mark.parametrize("problem", [*WINDOWED, *FLOW])
@pytest.mark.parametrize("unit", [7, 10**12])
def test_long_gaps_need_only_their_chains(problem, unit):
    for seed in range(10):
        case = random_case(problem, seed, 5, unit)
        truth = proved(case, "cpsat", lemma_free=True)
        assert optimum(case, Batches if problem in FLOW else on(candidates.chained)) == truth, seed
        assert proved(case, "ilp") == truth, seed


@pytest.mark.parametrize("problem", [*WINDOWED, *FLOW])
def test_gaps_past_64_bits(problem):
    for seed in range(3):
        case = random_case(problem, seed, 8, 2**70)
        assert proved(case, "cpsat") == proved(case, "ilp"), seed


@pytest.mark.parametrize("problem", PREEMPTIVE)
@pytest.mark.parametrize(("oracle", "factor"), [("ilp", 1), ("ilp", 9_001), ("cpsat", 10**12)])
def test_long_jobs_are_as_easy_as_short_ones(problem, oracle, factor):
    for seed in range(15):
        case = random_case(problem, seed, 7)
        truth = proved(case, "cpsat", lemma_free=True)
        if truth and problem == "preemptive-min-energy":
            truth *= factor
        parameters = {name: value * factor for name, value in case.parameters.items()}
        longer = Case.of(problem, scaled(case.instance, factor), **parameters)
        assert proved(longer, oracle) == truth, seed


@pytest.mark.parametrize("problem", PREEMPTIVE)
def test_one_slot_tells_among_thousands(problem):
    for seed in range(15):
        case = random_case(problem, seed, 7, 5_000)
        assert proved(case, "cpsat") == proved(case, "ilp"), seed


@pytest.mark.parametrize(
    ("oracle", "length"), [("exhaustive", 10**4), ("ilp", 2**17), ("cpsat", 2**51)]
)
def test_lengths_past_an_oracles_range_are_declined(oracle, length):
    jobs = Instance([0, length], [3 * length, 4 * length], length=[length, length])
    assert ask(Case.of("preemptive-min-gaps", jobs), oracle).declined


@pytest.mark.parametrize("oracle", ["exhaustive", "cpsat", "ilp"])
def test_only_a_preemptive_problem_reads_lengths(oracle):
    jobs = Instance([0, 0, 4, 9], [0, 4, 4, 9], length=[1, 3, 1, 0])
    assert proved(Case.of("preemptive-min-gaps", jobs), oracle) == 0
    assert proved(Case.of("min-gaps", jobs), oracle) == 2


@pytest.mark.parametrize(("problem", "parameter"), [(PREEMPTIVE[0], None), (PREEMPTIVE[1], 2_000)])
def test_twenty_long_jobs_are_within_reach(problem, parameter):
    jobs = Instance(**family("long", 20))
    case = Case.of(problem, jobs, **PROBLEMS[problem].parameters(parameter))
    assert proved(case, "cpsat") == proved(case, "ilp")
