"""What an oracle says when it has no proof, and what it promises besides its answer."""

import itertools
import math
import signal
import subprocess
import sys

import numpy as np
import pytest

import gapsched
import oracles
from gapsched import PROBLEMS, InputError, Instance
from oracles import task
from tests.oracles_tests.support import PROVED, ask, proved, varied_case
from verification.cases.families import family
from verification.checker.case import Case

ORACLES = ("exhaustive", "cpsat", "ilp", "graph")


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("n", [0, 3])
def test_no_time_gives_no_answer(oracle, n):
    solution = ask(varied_case("max-gaps", 0, n), oracle, time_limit=0)
    assert (solution.status, solution.times, solution.declined) == ("unknown", None, False)
    assert "time limit" in solution.reason


@pytest.mark.parametrize("oracle", ORACLES)
@pytest.mark.parametrize("problem", ["max-gaps", "cont-max-hit", "min-max-gap", "min-max-density"])
def test_running_out_at_any_point_claims_nothing_false(oracle, problem, monkeypatch):
    """Each look at the clock takes a second, so the limit falls at ever later steps."""
    lengths = (1, 10**9) if (oracle, problem) == ("cpsat", "min-max-gap") else (1, 2)
    weights = (10**30, 10**30 + 1, 5)
    case = varied_case(problem, 1, 4, offsets=(0, 10**9), lengths=lengths, weights=weights)
    answer = proved(case, "cpsat")
    statuses = set()
    for limit in (*(int(1.7**k) for k in range(14)), 10**6):
        monkeypatch.setattr(task, "monotonic", itertools.count().__next__)
        solution = ask(case, oracle, time_limit=limit)
        statuses.add(solution.status)
        if solution.status in PROVED:
            assert solution.objective == solution.bound == answer
        elif solution.bound is not None:
            assert not case.problem.better(answer, solution.bound)
    assert {"unknown"} < statuses


def test_the_simplex_watches_the_clock():
    from oracles.graph.network import cheapest_circulation

    class ExpiresAfterBuilding:
        looks = 0

        def left(self):
            self.looks += 1
            if self.looks > 2:
                raise task.OutOfTime

    with pytest.raises(task.OutOfTime):
        cheapest_circulation([((0, 1, -1), 1), ((1, 0, 0), 1)], ExpiresAfterBuilding())


@pytest.mark.parametrize("oracle", ORACLES)
def test_a_million_jobs_are_declined(oracle):
    jobs = Instance(np.arange(10**6))
    solution = oracles.solve("min-total-flow", jobs, oracle=oracle, gaps=3)
    assert (solution.status, solution.declined) == ("unknown", True)
    assert "too large" in solution.reason


def test_lemmas_are_named_or_refused():
    case = Case.of("min-gaps", Instance([0, 5, 2**62], [0, 2**62, 2**62]))
    assert ask(case, "cpsat").lemmas == ("horizon-compression",)
    assert ask(case, "ilp").lemmas == ("one-piece-per-stretch", "window-meets-block")
    for oracle in ("exhaustive", "cpsat", "ilp"):
        assert ask(case, oracle, lemma_free=True).declined
    flow = Case.of("min-total-flow", Instance([0, 10**9]), gaps=0)
    assert ask(flow, "exhaustive").lemmas == ("left-shift",)
    assert ask(flow, "graph").lemmas == ("release-order", "left-shift")
    assert ask(flow, "graph", lemma_free=True).declined


@pytest.mark.parametrize(
    "problem",
    [p for p in PROBLEMS if not PROBLEMS[p].uses_deadlines and "graph" in oracles.available(p)],
)
def test_every_path_for_flow_rests_on_release_order(problem):
    case = varied_case(problem, 0, 4)
    assert "release-order" in ask(case, "graph").lemmas
    assert ask(case, "graph", lemma_free=True).declined


@pytest.mark.parametrize("problem", PROBLEMS)
def test_lemma_free_answers_name_no_lemma(problem):
    case = varied_case(problem, 0, 4)
    for oracle in oracles.available(problem):
        assert ask(case, oracle, lemma_free=True).lemmas == ()


def test_the_graph_oracle_proves_only_what_a_matching_can():
    jobs = Instance([0, 0, 5], [0, 0, 5], [2, 3, 4])
    assert ask(Case.of("min-gaps", jobs), "graph").status == "infeasible"
    assert ask(Case.of("min-gaps", jobs.take([1, 2])), "graph").status == "feasible"
    assert proved(Case.of("max-throughput", jobs, gaps=1), "graph") == 7
    bound_only = ask(Case.of("max-throughput", jobs, gaps=0), "graph")
    assert (bound_only.status, bound_only.bound) == ("unknown", 7)
    assert proved(Case.of("min-gaps-throughput", jobs, throughput=8), "graph") is None


@pytest.mark.parametrize("oracle", ORACLES)
def test_calls_are_quiet_repeatable_and_leave_signals_alone(oracle, capfd):
    handler = signal.getsignal(signal.SIGINT)
    case = varied_case("min-total-flow", 0, 5)
    first = ask(case, oracle, time_limit=None)
    assert first == ask(case, oracle, time_limit=math.inf)
    assert isinstance(first, gapsched.Solution)
    assert (first.oracle, first.problem, first.parameters) == (oracle, case.name, case.parameters)
    assert capfd.readouterr() == ("", "")
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("min-gaps", {"oracle": "guess"}, "no oracle 'guess'"),
        ("cont-min-max-gap", {"oracle": "graph"}, "no oracle 'graph'"),
        ("preemptive-min-gaps", {"oracle": "graph"}, "no oracle 'graph'"),
        ("min-gaps", {"time_limit": -1}, "time_limit"),
        ("min-gaps", {"time_limit": math.nan}, "time_limit"),
        ("min-gaps", {"span": 1}, "no parameter"),
        ("min-gap", {}, "did you mean"),
    ],
)
def test_bad_usage(problem, options, message):
    with pytest.raises(InputError, match=message):
        oracles.solve(problem, Instance([0], [1]), **options)


def test_every_problem_has_the_general_oracles():
    assert all(oracles.available(problem)[:3] == ORACLES[:3] for problem in PROBLEMS)


def test_libraries_load_late():
    script = """
import sys, gapsched, oracles
assert not {"ortools", "networkx"} & set(sys.modules)
for oracle in ("cpsat", "ilp"):
    oracles.solve("min-gaps", gapsched.Instance([0, 1], [3, 4]), oracle=oracle)
assert not {"pandas", "numba", "networkx"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", ["local", "sparse"])
def test_fifty_jobs_are_within_reach(name):
    case = Case.of("min-gaps", Instance(**family(name, 50)))
    assert proved(case, "cpsat") == proved(case, "ilp")
