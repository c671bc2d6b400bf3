"""A case that is unanswered or undecided prevents a pass, is named, and can be run again."""

import json
import shlex
import subprocess
from xml.etree import ElementTree

import pytest

import gapsched
import verification
from gapsched import Instance
from tests.verification_tests import sample_solvers as solvers
from tests.verification_tests.processes import FIELD, GAPVERIFY, SOLVERS, gapverify, patched
from verification.campaign.unsettled import MOST_LISTED

PROBLEM = "cont-min-points"


@pytest.fixture
def hard(tmp_path, monkeypatch):
    """gapsched declines the cases of so many jobs, and the oracles need so many seconds."""

    def harden(jobs, seconds):
        code = f"""
import gapsched.dispatch, oracles
from gapsched.model import TooLargeError
run, solve = gapsched.dispatch.run, oracles.solve
def decline(solver, question, jobs):
    if len(jobs) == {jobs}:
        raise TooLargeError("no memory")
    return run(solver, question, jobs)
def slow(problem, jobs, *, oracle, time_limit, **named):
    if len(jobs) == {jobs} and time_limit < {seconds}:
        return oracles.OracleSolution("unknown", oracle=oracle)
    return solve(problem, jobs, oracle=oracle, time_limit=time_limit, **named)
gapsched.dispatch.run, oracles.solve = decline, slow
"""
        monkeypatch.setenv("PYTHONPATH", patched(tmp_path, code)["PYTHONPATH"])

    return harden


GENERATED = {"cases": 25, "max_jobs": 4, "seed": 1, "workers": 1}
GIVEN = {"instance": Instance(range(0, 42, 2), range(1, 43, 2)), "cases": 3, "workers": 1}


@pytest.mark.parametrize("options", [GENERATED, GIVEN], ids=["generated", "excerpt"])
def test_an_undecided_case_prevents_a_pass_also_in_replay(options, hard, tmp_path):
    hard(4, 10**6)
    corpus = tmp_path / "corpus"
    report = verification.run(PROBLEM, solver=solvers.right, corpus=corpus, **options).to_json()
    undecided, first = report["problems"][PROBLEM]["undecided"], report["unsettled"][0]
    assert (report["verdict"], first["kind"], first["jobs"]) == ("inconclusive", "undecided", 4)
    assert f"settles {undecided} of {options['cases']} cases" in report["shortfalls"][0]
    assert "gapsched declined" in first["reason"]
    assert len(verification.stored_cases(corpus)) == undecided
    assert gapverify("replay", corpus, "--solver", f"{SOLVERS}:right").returncode == 3


@pytest.mark.parametrize("options", [GENERATED, GIVEN], ids=["generated", "excerpt"])
def test_the_oracles_get_a_longer_turn_first(options, hard):
    hard(4, 10)
    assert verification.run(PROBLEM, solver=solvers.right, **options).verdict == "pass"


def test_a_solver_that_calls_a_refusal_infeasible_fails_without_any_proof(hard):
    def gives_up(jobs, min_gap):
        try:
            if len(jobs) == 4:
                raise ValueError
            return gapsched.solve("max-throughput-min-gap", jobs, min_gap=min_gap).objective
        except ValueError:
            return "infeasible"

    hard(4, 10**6)
    options = GENERATED | {"shrink_time": 0, "fail_fast": True}
    (finding,) = verification.run("max-throughput-min-gap", solver=gives_up, **options).findings
    assert (finding.kind, finding.got, finding.truth.status) == (
        "refuted",
        "infeasible",
        "feasible",
    )


def test_unanswered_cases_are_named_in_every_output_and_saved(tmp_path):
    corpus, junit = tmp_path / "corpus", tmp_path / "report.xml"
    flags = ["--solver", f"{FIELD}:gives_up", "--workers", 1]
    line = ["run", PROBLEM, *flags, "--cases", 25, "--seed", 1]
    report = json.loads(gapverify(*line, "--json", "--corpus", corpus, "--junit", junit).stdout)
    count, listed = report["problems"][PROBLEM]["unanswered"], report["unsettled"]
    assert count > len(listed) == MOST_LISTED
    with pytest.raises(AssertionError) as failure:
        verification.assert_correct(PROBLEM, f"{FIELD}:gives_up", cases=25, seed=1, workers=1)
    error = ElementTree.parse(junit).find(".//error").text
    for text in gapverify(*line).stdout, error, str(failure.value):
        assert f"{PROBLEM}: unanswered (case 2, 1 job): the solver: it gives no answer" in text
        assert all(case["reproduce"] in text for case in listed)
        assert f"and {count - MOST_LISTED} more unanswered" in text
    again = listed[-1]["reproduce"].replace("gapverify", shlex.join(GAPVERIFY))
    assert subprocess.run(again, shell=True, capture_output=True).returncode == 3
    replayed = json.loads(gapverify("replay", corpus, *flags, "--json").stdout)
    assert replayed["problems"][PROBLEM]["unanswered"] == count
    assert gapverify("replay", corpus, "--solver", f"{FIELD}:right").returncode == 0
