"""Answers as people write them, from the file to the verdict."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

import gapsched
import verification
from gapsched import InputError, Instance
from tests.support import exit_code
from tests.verification_tests.processes import FIELD
from verification.cli import app

VERDICTS = FIELD.with_name("verdicts")
WEIGHTS = "max-throughput weights.csv --gaps 0"
LONG = "preemptive-min-gaps long-jobs.csv"
THREE = "min-gaps three.csv"
EXCLUSIVE = "--ends exclusive"


@pytest.fixture
def said(tmp_path, monkeypatch, capsys):
    """The output of ``check`` on an answer: a file of the field, or else this content."""
    shutil.copytree(VERDICTS, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)

    def check(question, answer):
        if not answer.endswith((".csv", ".json")):
            Path("answer").write_text(answer)
            answer = "answer"
        code = exit_code(app, ["check", *question.split(), answer])
        out, err = capsys.readouterr()
        assert code in (0, 1, 2, 3), err
        return f"refused: {err}" if code == 2 else out

    return check


@pytest.fixture
def verdict(said):
    return lambda question, answer: said(question, answer).partition(":")[0]


@pytest.mark.parametrize(
    ("question", "answer", "expected"),
    [
        (WEIGHTS, "comma-wrong.csv", "invalid"),
        ("max-throughput weights.csv --gaps 1", "comma-right.csv", "correct"),
        (WEIGHTS, "swallowed.csv", "invalid"),
        (LONG, "open-ends.csv", "invalid"),
        (f"{LONG} {EXCLUSIVE}", "open-ends.csv", "correct"),
        (f"{LONG} {EXCLUSIVE} --strict", "open-ends.csv", "correct"),
        (f"{LONG} --ends inclusive --strict", "open-ends.csv", "invalid"),
        (f"{LONG} --strict", "open-ends.csv", "refused"),
        (f"{LONG} --ends open", "open-ends.csv", "refused"),
        (f"{THREE} {EXCLUSIVE}", '{"objective": 1}', "refused"),
        (LONG, "start-duration.csv", "correct"),
    ],
)
def test_the_files_of_the_field(verdict, question, answer, expected):
    assert verdict(question, answer) == expected


TITLES = [
    "# objective: N",
    "# Objective value = N.",
    "# the objective function value is N",
    "# objective (weight): N",
    "# obj_val -> N",
    "# status: optimal, throughput: N",
    "# status=optimal runtime=3 throughput=N seed=7",
    "# objective: 2, optimum: N",
    "# objective: 2; objective: N",
    "# objective N in 0.5 s",
    "# objective: N, 1 job",
    "# objective: N (0.5 s)",
    "# total throughput: N",
    "# best_objective: N",
    "# solver=mine throughput=N",
    "# objective: N | 2024-03-14",
    "# " + "padding " * 500 + "objective: N",
    "Throughput:,N",
    "Objective:,N,,",
]
NOT_TWO = ["2,5", "2.5", "2/3", "2 / 3", "2e3", "2E-1", "2 000", "2\u202f000", "2'000", "2,000.5"]
NOT_TWO += ["2.000,5", "-2", "\u22122", "2k", "2 million", "2\u00bd", "2 1/2", "2%", "2-3", "2_000"]
NOT_TWO += ["2^3", "2 x 10^3", "2 to 3", "2 and a half", "2..3", "2:30", "inf", "NaN"]
NOT_TWO += ["2" + "0" * 600, "2." + "0" * 600 + "1"]


@pytest.mark.parametrize("title", TITLES, ids=lambda title: title[:40])
@pytest.mark.parametrize("delimiter", ",;")
def test_a_stated_objective_is_read_whole_or_refused(verdict, title, delimiter):
    title = title if title.startswith("#") else title.replace(",", delimiter)

    def stating(value):
        return verdict(WEIGHTS, f"{title.replace('N', value)}\nid{delimiter}time\na{delimiter}0\n")

    assert {stating(value) for value in ("2", "2.0", "4/2", "0.2e1", "+2")} == {"correct"}
    assert [value for value in NOT_TWO if stating(value) not in ("invalid", "refused")] == []


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("id,time,throughput\na,0,99\n", "invalid"),
        ("id,time,throughput\na,0,2\n", "correct"),
        ("id;time;objective\na;0;2,5\n", "invalid"),
        ("id,time,objective: 99\na,0\n", "invalid"),
        ("id,time,objective,99\na,0,,\n", "invalid"),
        ("id\ttime\na\t0\n# objective\t2\t500\n", "refused"),
        ("# objective: 2, 5\nid,time\na,0\n", "refused"),
        ("# objective: 2.000\nid;time\na;0\n", "refused"),
        ("# the status is INFEASIBLE\nid,time\na,0\n", "invalid"),
        ("# result: infeasible (0.1 s)\nid,time\na,0\n", "invalid"),
        ("# *** Infeasible! ***\nid,time\na,0\n", "invalid"),
        ("# status: optimal; status: unknown\nid,time\na,0\n", "inconclusive"),
        ("# infeasible jobs are dropped\n# objective: most weight\nid,time\na,0\n", "correct"),
    ],
)
def test_other_places_of_a_statement(verdict, table, expected):
    assert verdict(WEIGHTS, table) == expected


@pytest.mark.parametrize(
    "title",
    [
        "lower bound on gaps: 0",
        "greedy gaps: 2",
        "max-gaps=3",
        "min-gaps, 3 jobs",
        "min-gaps: 3 jobs",
        "min-gaps 2024-03-14",
    ],
)
def test_a_metric_within_another_name_is_not_the_objective(said, title):
    output = said(THREE, f"# {title}\nid,time\na,1\nb,2\nc,5\n")
    assert output.startswith("correct")
    assert "not checked" in output


@pytest.mark.parametrize(
    ("cell", "expected"), [("1", "correct"), ("yes", "correct"), ("3", "correct"), ("2", "invalid")]
)
def test_a_column_under_the_metrics_name_may_be_about_each_job(verdict, cell, expected):
    table = "id,time,throughput\na,1,X\nb,2,X\nc,5,X\n".replace("X", cell)
    assert verdict("max-throughput three.csv --gaps 1", table) == expected


def test_the_rest_of_a_line_is_named(said):
    assert "'profit: 99'" in said(WEIGHTS, "status: optimal, profit: 99\nid,time\na,0\n")


@pytest.mark.parametrize(
    "answer",
    [
        "id,slot\na,0\na,1\nb,2\nb,3\na,X\n",
        "time,job\n0,a\n1,a\n2,b\n3,b\nX,a\n",
        "id,start,length\na,0,2\nb,2,2\na,X,1\n",
        '{"times": [[0, 1, X], [2, 3]]}',
        '{"slots": [[0, 1, X], [2, 3]], "objective": 0}',
        '{"b": [3, 2], "a": [0, 1, X]}',
        '[{"id": "a", "slots": [0, 1, X]}, {"id": "b", "slots": [2, 3]}]',
        '{"id": ["a", "a", "b", "b", "a"], "slot": [0, 1, 2, 3, X]}',
        '{"jobs": [{"id": "a", "start": 0, "duration": 2}, {"id": "b", "start": 2, "duration": 2},'
        '{"id": "a", "start": X, "duration": 1}]}',
    ],
)
@pytest.mark.parametrize("flag", ["", EXCLUSIVE])
def test_layouts_without_ends(verdict, answer, flag):
    found = [verdict(f"{LONG} {flag}", answer.replace("X", slot)) for slot in "45317"]
    assert found[0] == "correct"
    assert found[1] in ("refuted", "invalid")
    assert found[2:] == ["invalid"] * 3


@pytest.mark.parametrize(
    "answer",
    [
        "open-ends.csv",
        '{"format": 1, "times": [[[0, 2], [4, 5]], [[2, 4]]]}',
        '{"times": {"b": [[2, 4]], "a": [[0, 2], [4, 5]]}}',
        '[{"id": "a", "pieces": [[0, 2], [4, 5]], "end": 5}, {"id": "b", "pieces": [[2, 4]]}]',
        "[[[0, 2], [4, 5], [6, 6]], [[2, 4]]]",
    ],
)
def test_exclusive_ends_get_a_hint(said, answer):
    assert said(LONG, answer).startswith("invalid")
    assert EXCLUSIVE in said(LONG, answer)
    assert said(f"{LONG} {EXCLUSIVE}", answer).startswith("correct")


def test_other_wrong_pieces_get_no_hint_and_no_pardon(said):
    assert "--ends" not in said(LONG, '{"times": [[[0, 1]], [[2, 3]]]}')
    closed = '{"times": [[[0, 1], [4, 4]], [[2, 3]]]}'
    assert said(f"{LONG} {EXCLUSIVE}", closed).startswith("invalid")


def test_pieces_and_their_slots_are_one_schedule(verdict):
    answer = '{"times": [[[0, 1], [4, 4]], [[2, 3]]], "slots": [[0, 1, X], [2, 3]]}'
    found = [verdict(LONG, answer.replace("X", slot)) for slot in "451"]
    assert found == ["correct", "invalid", "invalid"]


def test_two_numbers_are_slots_only_under_that_name():
    check = partial(verification.check, "preemptive-min-gaps", Instance([0], [4], length=[2]))
    assert check({"slots": [[0, 4]]}).verdict == "refuted"
    with pytest.raises(InputError, match='"slots"'):
        check({"times": [[0, 4]]})


def half_open(instance):
    best = gapsched.solve("preemptive-min-gaps", instance)
    times = best.times and [[(first, last + 1) for first, last in own] for own in best.times]
    return gapsched.Solution(best.status, best.objective, times)


def test_a_solver_with_exclusive_ends(tmp_path):
    jobs = gapsched.read(VERDICTS / "long-jobs.csv")
    assert verification.check("preemptive-min-gaps", jobs, half_open(jobs), ends="exclusive")
    run = partial(verification.run, "preemptive-min-gaps", instance=jobs, workers=1, shrink_time=0)
    (finding,) = run(solver=half_open, corpus=tmp_path).findings
    assert EXCLUSIVE in finding.reason
    line = ["replay", tmp_path, "--solver", f"{__file__}:half_open", "--workers", 1]
    assert exit_code(app, [*line, *EXCLUSIVE.split()]) == 0
    closed = json.dumps({"times": [[[0, 1], [4, 4]], [[2, 3]]]})
    (finding,) = run(command=["echo", closed], ends="exclusive").findings
    assert EXCLUSIVE in finding.reproduce
    with pytest.raises(InputError, match="--ends goes with --solver"):
        run(ends="exclusive")


def test_a_lone_number_is_an_objective_only_in_json(verdict):
    Path("one.json").write_text("1\n")
    assert (verdict(THREE, "one.json"), verdict(THREE, "1\n")) == ("correct", "refused")


BEST, WORSE, END = "times = [1, 2, 5];\n", "times = [1, 3, 5];\n", "----------\n"
SOLVED = "==========\n"


def stream(*messages):
    return "".join(json.dumps({"type": kind, **rest}) + "\n" for kind, rest in messages)


@pytest.mark.parametrize(
    ("output", "expected"),
    [
        (BEST, "correct"),
        (f"{BEST}_objective = 1;\n{END}{SOLVED}", "correct"),
        (f"{BEST}_objective = 0;\n{END}{SOLVED}", "invalid"),
        (f"_objective = 1;\n{END}{SOLVED}", "correct"),
        (f"{WORSE}{END}{BEST}{END}", "correct"),
        (f"{BEST}{END}{WORSE}{END}{SOLVED}", "refuted"),
        (f"times = array1d(1..3, [1, 2, 5]);\n{END}", "correct"),
        (f"times = [0: 1, 1: 2, 2: 5];\n{END}", "correct"),
        (f"times = [c: 5, a: 1, b: 2];\n{END}", "correct"),
        (f"times = ['c': 1, 'b': 2, 'a': 5];\n{END}", "invalid"),
        (f"times = [3: 1, 2: 2, 1: 5];\n{END}", "refused"),
        (f"times = [c: 1, c: 2, a: 5];\n{END}", "refused"),
        (f"times = [1, 2, 9: 5];\n{END}", "refused"),
        (f"times = array1d({{c, b, a}}, [1, 2, 5]);\n{END}", "refused"),
        (f"times = [1, 2, 5]\ngaps = 7\n{END}", "invalid"),
        (f"times = [1, <>, 5];\n{END}", "invalid"),
        (f"{BEST}x = \n[| 1, 0\n | 0, 1\n |];\ns = {{1,3}};\n{END}", "correct"),
        (f"%%%mzn-stat: paths=0\n{BEST}% time elapsed: 1 s\n{END}%%%mzn-stat-end\n", "correct"),
        (f'{{\n  "times" : [1, 2, 5],\n  "_objective" : 1\n}}\n{END}{SOLVED}', "correct"),
        ("=====UNSATISFIABLE=====\n", "refuted"),
        (f"{BEST}{END}=====UNSATISFIABLE=====\n", "invalid"),
        ("% a comment\n=====UNKNOWN=====\n", "inconclusive"),
        ("=====ERROR=====\n", "refused"),
        ("=====UNSATorUNBOUNDED=====\n", "refused"),
        (f"{BEST}{END}times = [1, 3", "refused"),
        (f"{BEST}{END}{SOLVED}{BEST}{END}", "refused"),
        (f"{WORSE}{BEST}{END}", "refused"),
        (f"times = [| 1, 2, 5 |];\n{END}", "refused"),
        (f"x = array2d(1..1, 1..2, [0, 1]);\n_objective = 1;\n{END}", "refused"),
        (f"slots = [1, 3, 5];\n_objective = 1;\n{END}", "refused"),
        (stream(("solution", {"output": {"dzn": BEST}})), "correct"),
        (stream(("solution", {"output": {"json": {"times": [1, 3, 5]}}})), "refuted"),
        (stream(("warning", {}), ("status", {"status": "UNSATISFIABLE"})), "refuted"),
        (
            stream(
                ("status", {"status": "UNSATISFIABLE"}), ("solution", {"output": {"dzn": BEST}})
            ),
            "refused",
        ),
        (stream(("statistics", {})), "inconclusive"),
        (stream(("solution", {"output": {"dzn": BEST}}), ("error", {"message": "x"})), "refused"),
        ("objective = 1;\nid;time\na;1\nb;2\nc;5\n", "correct"),
    ],
)
def test_minizinc_output(verdict, output, expected):
    assert verdict(THREE, output) == expected


def test_the_comments_of_a_minizinc_model_are_named(said):
    assert "not checked: 'comments'" in said(THREE, f"{BEST}% objective: 0\n{END}")
    assert "not checked" not in said(THREE, f"{BEST}% time elapsed: 1 s\n{END}%%%mzn-stat-end\n")


MODEL = """
array[1..3] of var 0..5: times;
constraint times[1] <= 1 /\\ times[2] <= 3 /\\ times[3] = 5 /\\ times[1] != times[2];
solve :: int_search(times, input_order, indomain_max)
  minimize sum(j in 1..3)(not exists(k in 1..3)(times[k] = times[j] + 1)) - 1;
"""


@pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")
@pytest.mark.parametrize(
    ("flags", "protocol"),
    [
        ("-a -s --output-time", "json"),
        ("", "text"),
        ("-a --output-mode json", "json"),
        ("-a -s --json-stream", "json"),
        ("--json-stream --output-mode json", "json"),
    ],
)
def test_minizinc_as_a_command(tmp_path, flags, protocol):
    (tmp_path / "model.mzn").write_text(MODEL)
    command = f"minizinc --solver gecode --output-objective {flags} {tmp_path / 'model.mzn'}"
    jobs = gapsched.read(VERDICTS / "three.csv")
    report = verification.run(
        "min-gaps", command=command, protocol=protocol, instance=jobs, workers=1, timeout=60
    )
    assert report.verdict == "pass"
