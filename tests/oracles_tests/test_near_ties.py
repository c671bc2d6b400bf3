"""Floating point cannot tell these answers apart, so integers must."""

import itertools
import random

import pytest

import oracles
from gapsched import PROBLEMS, Instance
from oracles import task
from oracles.programs import branching, on_highs
from oracles.programs.linear import ZERO, total
from oracles.programs.program import Program
from oracles.programs.relaxation import Advice, Relaxation
from oracles.programs.search import Reply
from tests.oracles_tests.near_ties import heaviest_by_gaps, near_tie, sample, verdict
from tests.oracles_tests.support import ask, proved
from verification.checker.case import Case

SOLVERS = ("cpsat", "ilp")
ONCE_WRONG = (990, 1102, 1392, 2470)
"""Seeds on which HiGHS, given the weights digit by digit, proved a wrong answer."""
TIMED = [name for name, p in PROBLEMS.items() if not p.uses_deadlines or name == "min-energy"]


@pytest.mark.parametrize("careful", [False, True])
@pytest.mark.parametrize("oracle", SOLVERS)
def test_the_sample(oracle, careful):
    jobs, truth = Instance(*map(list, zip(*sample(), strict=True))), 36893488147419103231
    assert heaviest_by_gaps(sample())[1] == truth
    assert proved(Case.of("max-throughput", jobs, gaps=1), oracle, careful=careful) == truth
    for wanted, gaps in ((truth, 1), (truth + 1, 2)):
        case = Case.of("min-gaps-throughput", jobs, throughput=wanted)
        assert proved(case, oracle, careful=careful) == gaps


@pytest.mark.parametrize("seed", [*range(24), *ONCE_WRONG])
def test_nearly_tied_weights(seed):
    case, truth = near_tie(seed)
    assert [verdict(case, truth, oracle) for oracle in SOLVERS] == ["proved", "proved"]
    assert verdict(case, truth, "graph") != "wrong"


def test_the_tally_sees_a_wrong_optimum_and_a_wrong_bound():
    case = Case.of("max-throughput", Instance([0, 5], [0, 5], [2, 3]), gaps=0)
    assert [verdict(case, truth, "ilp") for truth in (3, 4)] == ["proved", "wrong"]
    assert [verdict(case, truth, "graph") for truth in (3, 6)] == ["withheld", "wrong"]


def nearly_tied_times(problem, seed, bits=(12, 19, 31, 62, 70)):
    """Jobs near multiples of a huge distance, with a parameter at or beside a tie."""
    rng = random.Random(f"{problem} {seed}")
    base, declared = 2 ** rng.choice(bits), PROBLEMS[problem]
    release = [base * rng.randrange(7) + rng.randint(0, 3) for _ in range(rng.randint(4, 9))]
    jobs = Instance(release, [r + rng.randint(1, 3) + base * rng.randint(0, 1) for r in release])
    parameter = rng.randint(1, 3)
    if declared.parameter in ("wake_cost", "point_cost", "min_gap", "max_gap"):
        parameter = base * parameter + rng.randint(-3, 3)
    elif declared.parameter in ("total_flow", "max_flow"):
        count = "points" if declared.continuous else "gaps"
        inverse = Case.of(problem.replace(f"{count}-", ""), jobs, **{count: parameter})
        parameter = max(proved(inverse, "graph") + rng.randint(-1, 1), 0)
    return Case.of(problem, jobs, **declared.parameters(parameter))


@pytest.mark.parametrize("problem", TIMED)
def test_nearly_tied_flows_and_wake_costs(problem):
    for seed in range(3):
        case = nearly_tied_times(problem, seed)
        answers = {proved(case, oracle) for oracle in SOLVERS}
        if problem != "min-energy" and "graph" in oracles.available(problem):
            answers.add(proved(case, "graph"))
        assert len(answers) == 1, case


def test_a_total_flow_on_which_highs_erred():
    big = 2**62
    release = [4 * big, big + 2, 4 * big, 6 * big + 2, 0, 4 * big + 1, 5 * big + 1, 2 * big]
    case = Case.of("min-total-flow", Instance(release), gaps=1)
    assert proved(case, "ilp") == proved(case, "graph") == 46116860184273879031


@pytest.mark.parametrize("seed", range(4))
def test_weights_past_the_range_of_a_float(seed):
    assert verdict(*near_tie(seed, bits=[1200]), "ilp") == "proved"


@pytest.mark.parametrize("seed", [*ONCE_WRONG[2:], 1, 3])
def test_a_bound_holds_wherever_time_runs_out(seed, monkeypatch):
    case, truth = near_tie(seed)
    clock = itertools.count()
    monkeypatch.setattr(task, "monotonic", clock.__next__)
    assert ask(case, "ilp", time_limit=10**6).objective == truth
    looks = next(clock)
    limits = [*range(0, looks, looks // 10), *range(looks - 12, looks + 1)]
    said = {verdict(case, truth, "ilp", time_limit=limit) for limit in limits}
    assert said == {"withheld", "proved"}


def _nonsense(rng):
    def advise(relaxation, costs, low, high):
        point = [rng.uniform(-1, 3) for _ in costs]
        multipliers = [rng.choice([0, -1e9, rng.uniform(-999, 999)]) for _ in costs[5:]]
        return rng.choice([None, Advice(None, multipliers), Advice(point, multipliers)])

    return advise


@pytest.mark.parametrize("misled", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_branching_is_right_whatever_highs_says(seed, misled, monkeypatch):
    rng = random.Random(seed)
    if misled:
        monkeypatch.setattr(Relaxation, "advise", _nonsense(rng))
        monkeypatch.setattr(on_highs, "minimise", lambda *_, **__: Reply(True, [0] * 5, 10**30))
    program = Program(on_highs.LIMITS, task.Clock(None))
    variables = [program.integer(0, 2) for _ in range(5)]

    def mix(base):
        return total(x * (base * rng.randint(-3, 3) + rng.randint(-2, 2)) for x in variables)

    program.at_most(mix(1), -1)
    program.equal(total(variables), rng.randint(1, 9))
    program.at_most(mix(2**62), rng.randint(-1, 1))
    points = [p for p in itertools.product(range(3), repeat=5) if program.accepts(p)]
    for cost in (mix(2**70) + 7, ZERO):
        reply = branching.minimise(program, cost, presolve=True)
        assert reply.proved
        if points:
            assert tuple(reply.values) in points
            assert cost.value(reply.values) == reply.floor == min(map(cost.value, points))
        else:
            assert reply.values is None


@pytest.mark.parametrize("problem", ["max-throughput", "min-gaps-throughput"])
def test_highs_proves_nothing_on_weights_past_its_limit(problem, monkeypatch):
    monkeypatch.setattr(on_highs, "minimise", lambda *_, **__: Reply(True))
    parameters = PROBLEMS[problem].parameters(0 if problem == "max-throughput" else 2)
    for heavy, status in ((512, "infeasible"), (513, "optimal")):
        jobs = Instance([0, 5], [1, 6], [1, heavy])
        assert oracles.solve(problem, jobs, oracle="ilp", **parameters).status == status
