"""Checking and solving under rules, and for a problem of the user's own."""

import json
from pathlib import Path

import pytest

import gapsched
import verification
from gapsched import InputError, Instance, Solution
from gapsched.cli.commands import app as gapsched_app
from tests.support import exit_code
from tests.verification_tests import own_problems
from tests.verification_tests.own_problems import BROKEN, SQUARES
from verification.cases.families import family
from verification.cli import app

JOBS = Instance([0, 0, 6], [0, 6, 6])
DEFINED = f"{own_problems.__file__}:SQUARES"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("jobs.json").write_text(json.dumps(JOBS.to_json()))


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [
        ({"times": [0, 3, 6]}, "correct"),
        ({"times": [0, 1, 6]}, "invalid"),
        (1, "invalid"),
        ("infeasible", "refuted"),
    ],
)
def test_an_answer_is_held_to_the_rule(answer, verdict):
    assert verification.check("min-gaps", JOBS, answer, max_gap=3).verdict == verdict


def test_the_plain_certificate_proves_a_large_answer_that_reaches_the_plain_optimum():
    jobs = Instance(**family("local", 3000))
    best = gapsched.min_gaps(jobs)
    rules = {"max_flow": max(map(int.__sub__, best.times, jobs.release)), "min_gap": 1}
    verdict = verification.check("min-gaps", jobs, {"times": best.times}, time_limit=0, **rules)
    assert (verdict.verdict, verdict.evidence) == ("correct", "certificate")
    too_good = verification.check("min-gaps", jobs, best.objective - 1, time_limit=0, min_gap=99)
    assert (too_good.verdict, too_good.evidence) == ("invalid", "certificate")
    unproved = verification.check("min-gaps", jobs, best.objective, time_limit=0, min_gap=99)
    assert unproved.verdict == "inconclusive"


def test_a_solution_cannot_grant_itself_a_rule(folder, capsys):
    crowded = {"times": [0, 0, 6], "parameters": {"capacity": 2}}
    assert verification.check("min-gaps", JOBS, crowded, capacity=2)
    with pytest.raises(InputError, match="cannot grant itself"):
        verification.check("min-gaps", JOBS, crowded)
    Path("answer.json").write_text(json.dumps(crowded))
    line = ["check", "min-gaps", "jobs.json", "answer.json"]
    flags = [], ["--capacity", 1], ["--capacity", 2]
    assert [exit_code(app, [*line, *given]) for given in flags] == [2, 1, 0]
    assert "is for --capacity 2, but is judged with 1" in capsys.readouterr().err


def test_the_parameter_of_the_problem_that_a_solution_names_is_no_rule():
    answer = {"problem": "max-throughput", "parameters": {"gaps": 1}, "times": [0, 1, 6]}
    assert verification.check("min-gaps", JOBS, answer)


def test_listed_points_keep_the_rules_too():
    def verdict(problem, listed, **given):
        return verification.check(problem, JOBS, {"points": listed}, **given).verdict

    assert verdict("cont-min-points", [0, 6], min_distance=6) == "correct"
    assert verdict("cont-max-hit", [0, 5, 6], points=3, min_distance=2) == "invalid"
    assert verdict("cont-max-gaps", [0, 3, 6], points=2) == "invalid"
    with pytest.raises(InputError, match="matters which job"):
        verdict("cont-min-points", [0, 6], capacity=1)


def test_a_stated_bound_is_checked():
    def verdict(bound):
        answer = Solution("feasible", times=[0, 1, 6], bound=bound)
        return verification.check("min-gaps", JOBS, answer.to_json()).verdict

    assert [verdict(0), verdict(1), verdict(2)] == ["correct", "correct", "invalid"]


def test_a_defined_problem_is_checked_and_solved(folder, capsys):
    assert verification.check(SQUARES, JOBS, {"times": [0, 3, 6]}, most=2)
    assert verification.check(SQUARES, JOBS, {"times": [0, 3, 6]}, most=1).verdict == "invalid"
    line = [DEFINED, "jobs.json", "--set", "most=1"]
    assert exit_code(app, ["solve", *line, "--output", "best.csv", "--plot", "best.svg"]) == 0
    assert "squared-gaps --set most=1" in capsys.readouterr().out
    assert exit_code(app, ["check", *line[:2], "best.csv", *line[2:]]) == 0
    assert exit_code(app, ["check", *line[:2], "best.csv", "--set", "most=2"]) == 1


def test_no_certificate_holds_for_a_defined_problem():
    answer = {"times": [0, 1, 6], "certificate": {"kind": "limit"}}
    assert "proves nothing about" in verification.check(SQUARES, JOBS, answer, most=2).reason


def test_a_definition_that_fails_is_no_verdict_on_the_answer():
    for call in verification.solve, lambda *given: verification.check(*given, {"times": [0, 2]}):
        with pytest.raises(InputError, match="the definition of broken is at fault"):
            call(BROKEN, Instance([0, 0], [2, 2]))


@pytest.mark.parametrize("deadlines", [[0, 6, 6], [0, 0, 6]])
def test_both_commands_solve_a_plain_problem_alike(folder, capsys, deadlines):
    Path("jobs.json").write_text(json.dumps(Instance(JOBS.release, deadlines).to_json()))
    outputs = []
    for program, flags in (gapsched_app, ["--certify"]), (app, []):
        for form in [], ["--json"]:
            assert exit_code(program, ["solve", "min-gaps", "jobs.json", *flags, *form]) == 0
            outputs.append(capsys.readouterr().out)
    assert outputs[:2] == outputs[2:]


def test_gapsched_names_the_command_that_takes_a_rule(folder, capsys):
    line = ["solve", "min-gaps", "jobs.json", "--max-gap", 3]
    assert exit_code(gapsched_app, line) == 2
    assert "gapverify solve min-gaps FILE --max-gap 3" in capsys.readouterr().err
    assert exit_code(app, [*line, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == 2


def test_short_of_a_proof_it_gives_its_best_schedule_and_bound(folder, capsys):
    """First come, first served keeps this rule, and has a gap more than the plain optimum."""
    Path("jobs.json").write_text(json.dumps(Instance([0, 2, 2, 9], [0, 8, 8, 9]).to_json()))
    line = ["solve", "min-gaps", "jobs.json", "--max-block", 2, "--timeout", 0]
    assert exit_code(app, [*line, "--json", "--output", "best.csv"]) == 3
    best = json.loads(capsys.readouterr().out)
    assert (best["status"], best["objective"], best["bound"]) == ("feasible", 2, 1)
    assert gapsched.files.read_solution("best.csv", gapsched.read("jobs.json")).status == "feasible"


@pytest.mark.parametrize("rule", ["max_flow", "total_flow"])
def test_points_do_not_say_which_jobs_are_left_out_to_keep_a_flow(rule):
    jobs, asked = Instance([0, 5], [5, 5]), {"points": 1, rule: 1}
    assert verification.check("cont-max-hit", jobs, {"times": [None, 5]}, **asked)
    with pytest.raises(InputError, match="'points' is not enough"):
        verification.check("cont-max-hit", jobs, {"points": [5]}, **asked)
