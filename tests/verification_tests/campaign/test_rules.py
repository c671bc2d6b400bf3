"""Campaigns under rules, and on a problem of the user's own."""

import json
import subprocess
import sys
from functools import partial
from xml.etree import ElementTree

import pytest

import gapsched
import oracles
import verification
from gapsched import InputError, Instance
from tests.verification_tests import own_problems
from tests.verification_tests.own_problems import BROKEN, SQUARES
from tests.verification_tests.processes import gapverify
from verification.campaign.choice import problems_within
from verification.cases.limits import Limits
from verification.checker.case import Case
from verification.solvers.protocols import PROTOCOLS

FILE = own_problems.__file__
QUICK = {"seed": 1, "workers": 1, "timeout": 120}  # A solver may have to compile kernels first.
TAKERS = {
    "gaps": "min-max-gap",
    "min_gap": "min-gaps",
    "max_gap": "min-gaps",
    "min_block": "max-gaps",
    "max_block": "min-gaps",
    "max_flow": "min-gaps",
    "total_flow": "min-gaps",
    "machines": "min-max-flow",
    "capacity": "min-gaps",
    "points": "cont-max-gaps",
    "min_distance": "cont-max-gaps",
    "max_pieces": "preemptive-min-gaps",
}


def ignoring(rule, problem, jobs, **given):
    del given[rule]
    best = gapsched.solve(problem, jobs, **given)
    return "infeasible" if best.status == "infeasible" else {"times": best.times}


@pytest.mark.parametrize(("rule", "problem"), TAKERS.items())
def test_a_solver_that_ignores_a_rule_is_caught_and_shrunk(rule, problem):
    solver = partial(ignoring, rule, problem)
    report = verification.run(
        problem, solver=solver, rules=[rule], cases=50, fail_fast=True, **QUICK
    )
    finding = report.findings[0]
    assert finding.kind in ("invalid", "refuted")
    assert len(finding.case.instance) <= 2
    assert finding.case.parameters[rule] <= 2


def test_a_right_solver_passes_under_a_drawn_and_a_fixed_rule():
    solver = partial(oracles.solve, "min-energy")
    report = verification.run(
        "min-energy", solver=solver, rules="min-block", min_gap=2, cases=25, **QUICK
    )
    tally = report.to_json()["problems"]["min-energy"]
    assert (report.verdict, tally["with_rules"], tally["lemmas"]) == ("pass", 25, {})


def test_the_default_campaign_holds_the_oracles_against_each_other_under_rules():
    report = verification.run("min-gaps", cases=50, **QUICK)
    assert (report.verdict, report.problems["min-gaps"].counts["with_rules"] > 0) == ("pass", True)


def test_a_solver_must_take_the_rule():
    with pytest.raises(InputError, match=r"for min-gaps\+min_gap, .*min_gap"):
        verification.run("min-gaps", solver=lambda jobs: 0, rules=["min_gap"], **QUICK)


def test_the_protocols_send_the_rules_after_the_parameter():
    case = Case.of("min-energy", Instance([0], [1]), min_gap=3, capacity=2, wake_cost="1/2")
    assert PROTOCOLS["text"].write(case) == "1 1/2 2 3\n0 1\n"
    sent = json.loads(PROTOCOLS["json"].write(case))["parameters"]
    assert sent == {"wake_cost": "1/2", "capacity": 2, "min_gap": 3}


def test_a_value_that_one_problem_needs_is_no_rule_for_the_others():
    report = verification.run(["min-gaps", "max-throughput"], gaps=1, max_jobs=3, cases=5, **QUICK)
    assert [tally.counts["with_rules"] for tally in report.problems.values()] == [0, 0]
    assert {p.parameter for p in problems_within(Limits.of(gaps=1), [])} == {"gaps"}
    assert all(p.preemptive for p in problems_within(Limits.of(max_pieces=1), []))


def test_a_right_solver_of_a_defined_problem_passes():
    verification.assert_correct(SQUARES, own_problems.every_schedule, cases=40, workers=1)
    report = verification.run(SQUARES, solver=own_problems.every_schedule, most=1, cases=5, **QUICK)
    assert report.problems["squared-gaps"].compared == {"exhaustive": 5}


def test_a_finding_of_a_defined_problem_is_stored_reproduced_and_replayed(tmp_path):
    corpus, junit, plot = tmp_path / "corpus", tmp_path / "junit.xml", tmp_path / "plot.svg"
    wrong, right = (["--solver", f"{FILE}:{name}"] for name in ("fewest_gaps", "every_schedule"))
    outputs = "--corpus", corpus, "--junit", junit, "--plot", plot, "--json"
    result = gapverify(
        "run", f"{FILE}:SQUARES", *wrong, "--seed", 1, "--fail-fast", "--workers", 1, *outputs
    )
    finding = json.loads(result.stdout)["findings"][0]
    assert (result.returncode, finding["definition"]) == (1, f"{FILE}:SQUARES")
    assert len(finding["instance"]["jobs"]) <= 3
    assert ElementTree.parse(junit).find(".//failure") is not None
    assert plot.exists()
    again = finding["reproduce"].replace("gapverify", f"{sys.executable} -m verification")
    assert subprocess.run(again, shell=True, capture_output=True).returncode == 1

    unnamed = gapverify("replay", corpus, *right)
    assert (unnamed.returncode, "is run only if you give it" in unnamed.stderr) == (2, True)
    named = "replay", corpus, "--problem", f"{FILE}:SQUARES"
    assert [gapverify(*named, *solver).returncode for solver in (wrong, right)] == [1, 0]
    case = verification.stored_cases(corpus, SQUARES)[0]
    assert case.check(own_problems.every_schedule(case.instance, **case.parameters))
    with pytest.raises(InputError, match="no case of min-gaps"):
        verification.stored_cases(corpus, "min-gaps")


def test_a_definition_that_fails_is_never_the_fault_of_the_solver():
    for solver in lambda jobs: "infeasible", partial(oracles.solve, BROKEN, oracle="exhaustive"):
        with pytest.raises(InputError, match="the definition of broken is at fault"):
            verification.run(BROKEN, solver=solver, cases=25, **QUICK)


def test_a_reference_refutes_on_cases_that_nothing_proves():
    gaps = gapsched.define("own-gaps", minimize=lambda s: len(s.gaps))

    def right(jobs):
        best = gapsched.min_gaps(jobs)
        return "infeasible" if best.status == "infeasible" else {"times": best.times}

    def wrong_when_large(jobs):
        best = gapsched.min_gaps(jobs)
        return best.objective + 1 if len(jobs) > 30 and best.times else right(jobs)

    options = {"cases": 50, "shrink_time": 1, **QUICK}
    passed = verification.run(gaps, solver=right, reference=right, **options)
    counts = passed.problems["own-gaps"].counts
    assert (passed.verdict, counts["proved"] + counts["unrefuted"]) == ("pass", 50)
    assert counts["unrefuted"] > 0
    failed = verification.run(gaps, solver=wrong_when_large, reference=right, **options)
    finding = failed.findings[0]
    assert (finding.kind, finding.found_with > 30) == ("refuted", True)
    assert "--reference" in finding.reproduce
    idle = verification.run(gaps, solver=right, reference=lambda jobs: "infeasible", **options)
    assert idle.verdict == "inconclusive"
    silent = verification.run(gaps, solver=right, reference=lambda jobs: 0, **options)
    assert (silent.verdict, silent.problems["own-gaps"].counts["unrefuted"]) == ("inconclusive", 0)
