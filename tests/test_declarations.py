"""A new problem gets its flag and its cases, and no proof that it has not earned."""

import json
import subprocess
import sys
import textwrap
from operator import mul

import pytest

from gapsched import PROBLEMS, Instance
from gapsched.model import Problem, Question, metrics, parameters, prepare
from gapsched.model.catalogue import declare
from gapsched.model.problem import measured
from oracles import cpsat, definition
from oracles.coverage import COVERED
from oracles.task import Clock, Task
from tests.support import question_of, random_case, valid_schedules
from tests.verification_tests.processes import gapverify, patched
from verification.cases.limits import Limits
from verification.checker.case import Case
from verification.checker.certificates import KINDS

BOUNDED = "cont-min-gaps-max-flow"


@pytest.fixture
def declared(tmp_path):
    """An environment in which every Python process has the throwaway problems."""
    return patched(tmp_path, "import tests.throwaway")


def run_in(environment, code):
    imports = "import gapsched, oracles, pytest, verification\nfrom gapsched import Instance\n"
    command = [sys.executable, "-c", imports + textwrap.dedent(code)]
    result = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr


def test_it_gets_its_flag(declared, tmp_path):
    (tmp_path / "jobs.csv").write_text("release,deadline\n0,0\n2,9\n")
    (tmp_path / "answer.json").write_text('{"times": [0, 3]}')
    line = "check", BOUNDED, tmp_path / "jobs.csv", tmp_path / "answer.json", "--last-slot"
    codes = [gapverify(*line, slot, env=declared).returncode for slot in ("3", "2", "5/2")]
    assert codes == [0, 1, 2]


def test_it_gets_its_cases_and_their_shrinking(declared):
    def campaign(solver):
        limits = ["--max-jobs", 4, "--max-time", 6, "--cases", 50, "--seed", 1, "--jobs", 1]
        limits += ["--oracle-time", 20]
        line = ["run", BOUNDED, "--solver", f"tests.throwaway:{solver}", *limits, "--json"]
        return json.loads(gapverify(*line, env=declared).stdout)

    right, wrong = campaign("right"), campaign("wrong")
    tally = right["problems"][BOUNDED]
    assert (right["verdict"], tally["compared"]) == ("pass", {"exhaustive": 50})
    finding = wrong["findings"][0]
    assert (finding["kind"], len(finding["instance"]["jobs"])) == ("refuted", 3)
    assert finding["parameters"]["last_slot"] <= 2


def test_it_gets_no_proof_by_its_name(declared):
    run_in(
        declared,
        """
        jobs, problem = Instance([0, 3], [3, 3]), "min-max-gap-max-flow"
        pairs = {"kind": "flow-pairs", "before": [0], "after": [1]}
        answer = {"times": [1, 3], "certificate": pairs}
        verdict = verification.check(problem, jobs, answer, max_flow=2)
        assert "proves nothing about" in verdict.reason, verdict
        assert verification.check(problem, jobs, {"times": [1, 3]}, max_flow=2).verdict == "refuted"
        assert oracles.available(problem) == ("exhaustive",)
        for refused in (
            lambda: oracles.solve(problem, jobs, oracle="cpsat", max_flow=2),
            lambda: oracles.export(problem, jobs, format="lp", max_flow=2),
            lambda: gapsched.solve(problem, jobs, max_flow=2),
        ):
            pytest.raises(gapsched.InputError, refused)
        """,
    )


def test_nothing_is_assumed_of_its_metric(declared):
    run_in(
        declared,
        """
        from oracles.coverage import COVERED
        from verification.cases.limits import Limits
        from verification.cases.relations import related
        from verification.checker.case import Case
        import random
        problem, jobs = "min-finish-total-flow", Instance([-9, -7], [0, 0])
        assert oracles.solve(problem, jobs, oracle="exhaustive").objective == -7
        assert verification.check(problem, jobs, {"times": [-1, 0]}).verdict == "refuted"
        beyond = Instance([0], [10**9])  # No plain schedule beats 0, and nothing proves it.
        assert verification.check(problem, beyond, {"times": [0]}).verdict == "inconclusive"
        assert list(related(Case.of(problem, jobs), -7, random.Random(0), Limits())) == []
        for oracle in "exhaustive", "cpsat", "ilp":  # Even if someone lists it by mistake.
            COVERED[oracle].add(problem)
            assert oracles.solve(problem, jobs, oracle=oracle).declined
        """,
    )


@pytest.mark.parametrize("needs", [(), (parameters.GAPS,), (parameters.SPAN,)])
def test_a_declaration_without_the_parameter_that_its_metric_reads_is_refused(needs):
    with pytest.raises(TypeError, match="that a metric reads"):
        Problem("new", "", "", "min", metrics.ENERGY, needs=needs)


def test_a_metric_of_slots_is_refused_in_continuous_time():
    with pytest.raises(TypeError, match="needs whole slots"):
        Problem("new", "", "", "min", metrics.LONGEST_GAP, continuous=True)


def test_a_metric_that_declares_nothing_sees_the_weights():
    def weighted_flow(schedule):
        return sum(map(mul, schedule.weights, schedule.flows))

    problem = Problem("new", "", "", "min", metrics.Metric("new", "new", weighted_flow))
    jobs = prepare(problem, Instance([0, 0], [1, 1], [1, 100]))
    assert definition.solve(Question(problem), jobs, Clock(None)).times == (1, 0)


def test_the_horizon_is_not_compressed_under_a_bound_that_can_tell():
    floor = parameters.Parameter("new", "", "at least", metrics.TOTAL_FLOW)
    problem = Problem("new", "", "", "min", metrics.GAPS, needs=(floor,))
    task = Task.of(Question.of(problem, {"new": 1500}), Instance([0, 0], [1000, 1000]), Clock(60))
    assert cpsat.solve(task).value == 0


def test_feasibility_under_a_new_bound_is_found_and_not_assumed():
    floor = parameters.Parameter("new", "", "at least", metrics.TOTAL_FLOW)
    problem = Problem("new", "", "", "min", metrics.GAPS, needs=(floor,))
    cases = [Case.of(problem, Instance([0, 0], [3, 3]), new=flow) for flow in (5, 6)]
    assert list(map(Limits.of("feasible").admits, cases)) == [True, False]


def test_a_name_or_a_flag_cannot_be_taken_twice():
    other = parameters.Parameter("gaps", "", "at least", metrics.GAPS)
    for problem in (
        PROBLEMS["min-gaps"],
        Problem("new", "", "", "min", metrics.GAPS, needs=(other,)),
    ):
        with pytest.raises(TypeError):
            declare(problem)
    assert "new" not in PROBLEMS


def test_the_lists_name_only_declared_problems():
    listed = [*(kind.problems for kind in KINDS.values()), *COVERED.values()]
    variants = {variant for variants in listed for variant in variants}
    assert variants >= set(PROBLEMS)
    assert {question_of(variant).variant for variant in variants} == variants


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_metrics_keep_what_they_declare(name):
    problem, tried = PROBLEMS[name], 0

    def value(metric, release, times):
        jobs = type(case.instance)(release, weight=case.instance.weight)
        return metric(problem.schedule(jobs, times, case.parameter))

    def moved(times, change):
        return [moved_entry(entry, change) for entry in times]

    def moved_entry(entry, change):
        if isinstance(entry, tuple):
            return [sorted(map(change, piece)) for piece in entry]
        return None if entry is None else change(entry)

    for seed in range(30):
        case = random_case(name, seed, jobs=3, horizon=6, length=3)
        release = case.instance.release
        for times, _ in list(valid_schedules(case))[:20]:
            for metric in measured(problem):
                facts, own, tried = metric.facts, value(metric, release, times), tried + 1
                assert own >= facts.least
                assert facts.may_be_infinite or not isinstance(own, float)
                scales = problem.continuous and facts.unit is not None
                for holds, change, factor in [
                    (facts.survives_shift, lambda t: t - 50, 1),
                    (facts.survives_mirror, lambda t: -t, 1),
                    (scales, lambda t: 3 * t, 3 if facts.unit == "time" else 1),
                ]:
                    changed = value(metric, moved(release, change), moved(times, change))
                    assert not holds or changed == own * factor
    assert tried
