"""One reader takes every answer, and nothing that it states is dropped in silence."""

import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import gapsched
import verification
from gapsched import InputError, Instance, Solution
from gapsched.cli.options import FileOptions
from gapsched.files.answer.solutions import transcribe
from tests.release.test_promises import RELEASES
from tests.verification_tests.processes import FIELD, gapverify
from verification.campaign.render import describe
from verification.checker.case import Case
from verification.cli.answer_files import load_answer
from verification.solvers.answers import read_answer
from verification.solvers.protocols import PROTOCOLS

PROBLEM = "cont-min-points"
JOBS = Instance([0, 5], [1, 6], ids=["a", "b"])
CASE = Case.of(PROBLEM, JOBS)
FALSE = {"kind": "disjoint", "jobs": [0]}
ECHO = JOBS.to_json()["jobs"]


def verdict_of(answer):
    try:
        return verification.check(PROBLEM, JOBS, answer() if callable(answer) else answer).verdict
    except InputError:
        return "refused"


def from_file(path, content):
    path.write_text(content)
    return lambda: load_answer(CASE.problem, path, JOBS, FileOptions())


@pytest.mark.parametrize(
    ("document", "verdict"),
    [
        ({"objective": 2, "schedule": [2, 7]}, "invalid"),
        ({"objective": 2, "schedule": [1, 6]}, "correct"),
        ({"objective": 2, "Times": [2, 7]}, "invalid"),
        ({"objective": 2, "time": [2, 7]}, "invalid"),
        ({"objective": 2, "times": None, "schedule": [2, 7]}, "invalid"),
        ({"ids": ["b", "a"], "times": [1, 6]}, "invalid"),
        ({"ids": ["b", "a"], "times": [6, 1]}, "correct"),
        ({"ids": [], "times": [1, 6]}, "refused"),
        ({"ids": ["a"], "objective": 2}, "refused"),
        ({"ids": ["b", "a"], "times": {"a": 1, "b": 6}}, "refused"),
        ({"a": 1, "b": 7}, "invalid"),
        ({"times": [1, 6], "schedule": [2, 7]}, "invalid"),
        ({"times": [1, 6], "Times": [0, 5]}, "invalid"),
        ({"times": [1, 6], "schedule": {"b": 6, "a": 1}}, "correct"),
        ({"times": [1, 6], "slots": [2, 7]}, "refused"),
        ({"times": [1, 6], "pruned_schedule": [2, 7]}, "refused"),
        ({"times": [1, 6], "final_schedule": [2, 7]}, "refused"),
        ({"times": [1, 6], "run_at": [2, 7]}, "refused"),
        ({"times": [1, 6], "run_times": [0.2, 0.7], "runs": [1, 2]}, "correct"),
        ({"times": [1, 6], "obj": "2,5"}, "refused"),
        ({"times": [1, 6], "cost": "2 000"}, "refused"),
        ({"times": [1, 6], "obj": "infeasible"}, "invalid"),
        ({"objective": 2, "slots": "2 7"}, "refused"),
        ({"objective": 2, "assignment": {"a": 2, "b": 7}}, "refused"),
        ({"objective": 2, "solution": {"times": [2, 7]}}, "refused"),
        ({"objective": 2, "data": [{"id": "a", "time": 2}, {"id": "b", "time": 7}]}, "invalid"),
        ({"objective": 2, "proof": FALSE}, "refused"),
        ({"objective": 2, "points": [2, 7]}, "invalid"),
        ({"objective": 2, "points": [6, 1]}, "correct"),
        ({"objective": 2, "points": [1, 3, 6]}, "invalid"),
        ({"times": [1, 6], "points": [0, 6]}, "invalid"),
        ({"times": [1, 6], "points": 3}, "invalid"),
        ({"times": [1, 6], "Objective Value": 3}, "invalid"),
        ({"times": [1, 6], "objectve": 3}, "invalid"),
        ({"times": [1, 6], "cost": 3}, "invalid"),
        ({"times": [1, 6], "objective": 2, "OBJECTIVE": 3}, "invalid"),
        ({"times": [1, 6], "feasible": False}, "invalid"),
        ({"times": [1, 6], "state": "INFEASIBLE"}, "invalid"),
        ({"status": "optimal", "objective": "infeasible"}, "invalid"),
        ({"status": "unknown", "objective": 2}, "inconclusive"),
        ({"status": "unknown", "times": [2, 7]}, "invalid"),
        ({"id": ["a", "b"], "time": [1, 6], "certificate": FALSE}, "invalid"),
        ({"id": ["a", "b"], "time": [1, 6], "objective": [3, 3]}, "invalid"),
        ({"id": ["a", "b"], "time": [1, 6], "status": "infeasible"}, "invalid"),
        ({"schedule": [{"id": j, "time": t, "objective": 3} for j, t in ["a1", "b6"]]}, "invalid"),
        ({"start": [1, 6], "cert": FALSE}, "refused"),
        ({"id": ["a", "b"], "start": [1, 6], "objective": 2}, "correct"),
        ({"id": ["a", "b"], "slot": [1, 6], "infeasible": True}, "invalid"),
        ({"id": ["a", "b"], "time": [1, 6], "objective": [2, 2], "obj": 7}, "invalid"),
        ({"id": {"0": "b", "1": "a"}, "time": {"0": 6, "1": 1}}, "correct"),
        ({"columns": ["id", "time"], "data": [["a", 1], ["b", 6]], "obj": 7}, "invalid"),
        ({"objective": 2, "a": 2, "b": 7}, "invalid"),
        ({"a": {"time": 1}, "b": {"time": 6}}, "correct"),
        ({"a": 1, "b": 6, "c": 9}, "refused"),
        ({"times": [1, 6], "obj": float("nan")}, "refused"),
        ({"times": [1, 6], "order": [0, 1], "solver": {"kind": "x"}, "data": {"n": 2}}, "correct"),
        ({"times": [1, 6], "objective2": 17, "lp_status": "infeasible", "result": 0}, "correct"),
        ({"jobs": [job | {"name": "x"} for job in ECHO], "times": [1, 6]}, "correct"),
        ({"jobs": ECHO, "times": [1, 6]}, "correct"),
        ({"jobs": ECHO[::-1], "times": [6, 1]}, "invalid"),
        ({"objective": 2, "jobs": ECHO}, "correct"),
        ({"objective": 2, "jobs": [{"id": "a", "at": 9}, {"id": "b", "at": 9}]}, "refused"),
        ({"objective": 2, "jobs": [ECHO[0], ECHO[1] | {"time": 99}]}, "invalid"),
        ({"instance": [{"id": j, "time": t} for j, t in ["a1", "b6"]], "obj": 7}, "invalid"),
        ({"times": [1, 6], "time": {"a": 2, "b": 7}}, "refused"),
        ({"times": [1, 6], "time": {"wall": 0.1}, "scheduler": {"name": "edf"}}, "correct"),
        ({"times": [1, 6], "scheduled": ["a", "b"], "jobs": ["a", "b"]}, "correct"),
        ({"objective": 2, "time": 0.25, "solver": "mine", "stats": {"nodes": 3}}, "correct"),
        ({"objective": 2, "meta": {"history": [4, 3, 2]}, "warnings": ["slow"]}, "correct"),
    ],
    ids=str,
)
def test_every_way_in_gives_the_same_verdict(document, verdict, tmp_path):
    text = json.dumps(document)
    ways = document, from_file(tmp_path / "answer", text), lambda: PROTOCOLS["json"].read(text)
    assert list(map(verdict_of, ways)) == [verdict] * 3


@pytest.mark.parametrize(
    ("table", "verdict"),
    [
        ("id,time,objective\na,1,2\nb,6,2\n", "correct"),
        ("id,time,objective\na,1,2\nb,6,\n", "correct"),
        ("id,time,objective\na,1,3\nb,6,3\n", "invalid"),
        ("id,time,objective\na,1,2\nb,6,3\n", "invalid"),
        ("id,time,objective\na,1,inf\nb,6,\n", "invalid"),
        ("id,time,objective\na,1,two\nb,6,\n", "refused"),
        ("time,objective\n1,3\n6,3\n", "invalid"),
        ("# objective: 3\nid,time\na,1\nb,6\n", "invalid"),
        ("Objective:,3\n\nid,time\na,1\nb,6\n", "invalid"),
        ("id,time\na,1\nb,6\n# Objective = 2\n", "correct"),
        ("id,time\na,1\nb,6\n# status: infeasible\n", "invalid"),
        ("id,time,status\na,1,unknown\nb,6,unknown\n", "inconclusive"),
        ("id,time,status\n,,unknown\n", "inconclusive"),
        ("id,time,status,objective\n,,infeasible,2\n", "invalid"),
        ("# objective: 7, status: optimal\nid,time\na,1\nb,6\n", "invalid"),
        ("# status=optimal objective=7\nid,time\na,1\nb,6\n", "invalid"),
        ("# infeasible\nid,time\na,1\nb,6\n", "invalid"),
        ("Optimum schedule\n# objective: minimise\nid,time,slot\na,1,0\nb,6,1\n", "correct"),
        ("# 2 points, 0.01 s\nid,time,scheduled\na,1,1\nb,6,1\n", "correct"),
        ("id,time,certificate\na,1,x\nb,6,\n", "refused"),
        ("id,time,start\na,1,1\nb,6,7\n", "invalid"),
        ("id,time,start,status\na,1,1,done\nb,6,6,done\n", "correct"),
    ],
)
def test_a_table_is_checked_whole(table, verdict, tmp_path):
    assert verdict_of(from_file(tmp_path / "answer.csv", table)) == verdict


def test_a_date_time_that_was_left_behind_is_a_contradiction(tmp_path):
    jobs = Instance([0], [60], slot="1min")
    (tmp_path / "answer.csv").write_text("id,time,datetime\n1,1,1970-01-01T00:02:00Z\n")
    assert "differ" in transcribe(tmp_path / "answer.csv", jobs, None).contradiction


def test_what_is_not_checked_is_named(tmp_path):
    assert "'runtime'" in verification.check(PROBLEM, JOBS, {"objective": 2, "runtime": 1}).reason
    table = from_file(tmp_path / "answer.csv", "Night run\nid,time,machine\na,1,x\nb,6,x\n")
    assert table().unchecked == ("Night run", "machine")
    other = gapsched.min_gaps(JOBS)
    assert "judged as" in read_answer(other, CASE).remarks[0]
    solver = lambda jobs: {"objective": 2, "runtime": 1}  # noqa: E731
    report = verification.run(PROBLEM, solver=solver, instance=JOBS, jobs=1)
    assert (report.verdict, report.notes) == (
        "pass",
        [f"{PROBLEM}: not checked: 'runtime' (1 case)"],
    )


def test_a_repeated_key_in_a_programs_output_is_refused():
    with pytest.raises(InputError, match="twice"):
        PROTOCOLS["json"].read('{"times": [2, 7], "times": [1, 6]}')


@pytest.mark.parametrize("key", ["format", "parameters", "status"])
def test_an_array_where_none_belongs_is_refused(key):
    assert verdict_of({"objective": 2, key: np.array([1, 2])}) == "refused"


def test_the_index_of_a_series_counts():
    assert verdict_of({"times": pd.Series({"b": 1, "a": 6})}) == "invalid"
    assert verdict_of({"times": pd.Series({"b": 6, "a": 1})}) == "correct"
    assert verdict_of({"times": pd.Series({1: 1, 0: 6})}) == "refused"


def test_points_count_against_the_budget():
    answer = {"points": [1, 3, 4]}
    assert verification.check("cont-max-hit", JOBS, answer, points=1).verdict == "invalid"
    assert verification.check("cont-max-hit", JOBS, {"points": [1]}, points=1)


def narrow(number):
    return np.int32(number) if abs(number) < 2**31 else np.int64(number)


def retyped(value, number, sequence):
    if isinstance(value, dict):
        return {k: v if k == "kind" else retyped(v, number, sequence) for k, v in value.items()}
    if isinstance(value, list):
        return sequence([retyped(item, number, sequence) for item in value])
    return number(value) if isinstance(value, int) else Fraction(value)


@pytest.mark.parametrize(
    ("number", "sequence"),
    [(int, tuple), (np.int64, list), (narrow, np.array), (Fraction, list), (str, tuple)],
)
def test_true_certificates_are_accepted_in_any_types(number, sequence):
    for path in (RELEASES[0] / "solutions").glob("*.jobs.json"):
        stored = Solution.from_json(
            json.loads(path.with_suffix("").with_suffix(".json").read_text())
        )
        if stored.certificate is not None:
            answer = stored.to_json() | {
                "certificate": retyped(stored.certificate, number, sequence)
            }
            verdict = verification.check(
                stored.problem, gapsched.read(path), answer, **stored.parameters
            )
            assert (verdict.verdict, verdict.evidence) == ("correct", "certificate"), path.name


def test_a_late_schedule_under_another_key_fails():
    report = verification.run(PROBLEM, solver=f"{FIELD}:late_schedule", cases=5, jobs=1)
    assert (report.verdict, "after its deadline" in report.findings[0].reason) == ("fail", True)


def test_a_finding_shows_what_the_solver_gave():
    (finding,) = verification.run(PROBLEM, solver=f"{FIELD}:late_times", cases=5, jobs=1).findings
    assert "infeasible" not in describe(finding)
    assert "the solver gave: {'times': [1]}" in describe(finding)
    (junk,) = verification.run(PROBLEM, command="echo 'Case 1: 0'", cases=1, jobs=1).findings
    assert junk.to_json()["output"] == "Case 1: 0"


def test_the_command_agrees_with_the_function(tmp_path):
    (tmp_path / "answer.json").write_text('{"objective": 2, "schedule": [2, 7]}')
    result = gapverify("check", PROBLEM, FIELD.with_name("two.csv"), tmp_path / "answer.json")
    assert (result.returncode, result.stdout[:8]) == (1, "invalid:")
