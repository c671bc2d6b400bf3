"""The strict reader stands alone, and the readers that guess lead to the same verdicts."""

import json
import random
import subprocess
import sys
from fractions import Fraction

import pytest

import gapsched
import verification
from gapsched import PROBLEMS, InputError, Instance, Solution
from gapsched.files.answer.solutions import transcribe
from tests.support import random_case
from verification.checker.statement import MAX_DEPTH, parse_json, read_statement
from verification.solvers.answers import statement_of

JOBS = Instance([0, 5], [1, 6], ids=["a", "b"])
HIT = PROBLEMS["cont-min-points"]
REPORT = "\nprint(sorted(name for name in sys.modules if name.startswith({!r})))"


def modules_after(code, prefix, folder):
    script = f"import sys\n{code}{REPORT.format(prefix)}"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=folder)
    assert run.returncode == 0, run.stderr
    return run.stdout.splitlines()


def test_the_function_imports_no_reader_for_the_strict_forms(tmp_path):
    code = """
import gapsched, verification
jobs = gapsched.Instance([0, 5], [1, 6])
best = gapsched.Solution("optimal", 2, [1, 6])
for answer in best, best.to_json(), {"points": [1, 6]}, 2, "infeasible", {"times": [1, 6.5]}:
    print(verification.check("cont-min-points", jobs, answer, tolerance=1e-6).verdict)
"""
    assert modules_after(code, "gapsched.files", tmp_path) == [
        *["correct"] * 4,
        "refuted",
        "invalid",
        "[]",
    ]


@pytest.mark.parametrize(("key", "is_strict"), [("times", True), ("schedule", False)])
def test_the_command_imports_the_readers_of_answers_only_on_need(tmp_path, key, is_strict):
    (tmp_path / "jobs.json").write_text(json.dumps(JOBS.to_json()))
    (tmp_path / "answer.json").write_text(json.dumps({"format": 1, key: [1, 6.0], "objective": 2}))
    code = """
from tests.support import exit_code
from verification.cli import app
assert exit_code(app, ["check", "cont-min-points", "jobs.json", "answer.json"]) == 0
"""
    code = f"sys.path[:0] = {sys.path!r}{code}"
    assert (modules_after(code, "gapsched.files.answer", tmp_path)[-1] == "[]") == is_strict


def spoiled(rng, case):
    """A document of format 1, which may be wrong in a few of its keys."""
    document = gapsched.solve(case.name, case.instance, certify=True, **case.parameters).to_json()
    times = document["times"] or []
    used = [] if case.problem.preemptive else [time for time in times if time is not None]
    stray = rng.choice([None, 0, 3, "7/2", [[1, 2]]])
    faults = {
        "times": rng.choice([None, times[::-1], [stray, *times[1:]], times[1:]]),
        "objective": rng.choice([None, 0, 1, "inf", "infeasible"]),
        "status": rng.choice([None, "feasible", "unknown", "infeasible"]),
        "certificate": rng.choice([None, {"kind": "limit"}]),
        "points": rng.choice([sorted({*map(Fraction, used)}), [*used, 99], []]),
    }
    return document | dict(rng.sample(sorted(faults.items()), rng.choice([0, 1, 2, 2, 3])))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_both_ways_give_one_verdict(problem):
    rng, seen = random.Random(problem), set()
    for seed in range(30):
        case = random_case(problem, seed, jobs=5)
        document, question = spoiled(rng, case), (case.instance, case.problem)
        try:
            strict = read_statement(document, *question)
        except InputError:
            continue
        shouted = {key.upper(): value for key, value in document.items()}
        guessed = statement_of(transcribe(shouted, *question), *question)
        first, second = (
            verification.check(problem, case.instance, statement, **case.parameters)
            for statement in (strict, guessed)
        )
        assert (first.verdict, first.objective) == (second.verdict, second.objective), document
        seen.add(first.verdict)
    assert seen >= {"correct", "invalid"}


@pytest.mark.parametrize(
    "given",
    [
        {"Times": [1, 6]},
        {"times": [1, 6], "runtime": 1},
        {"times": {"a": 1, "b": 6}},
        {"times": [1, "-"]},
        {"times": [1, True]},
        {"times": [[[1, 1]], 6]},
        {"times": [1, 6], "format": 2},
        {"times": [1, 6], "format": "1"},
        {"times": [1, 6], "points": 2},
        {"objective": float("nan")},
        {"objective": "2,5"},
        {"status": "optimal"},
        {"status": "solved", "objective": 2},
        Solution(times="16"),
        {},
        [1, 6],
        None,
    ],
    ids=repr,
)
def test_it_guesses_nothing(given):
    with pytest.raises(InputError):
        read_statement(given, JOBS, HIT)


def test_json_is_read_exactly():
    document = parse_json('{"objective": Infinity, "times": [0.1, 1.00000000000000000001e2]}')
    solution = read_statement(document, JOBS, HIT).solution
    assert solution.times == (Fraction(1, 10), 100 + Fraction(1, 10**18))
    assert solution.objective == float("inf")
    assert parse_json("[" * MAX_DEPTH + "]" * MAX_DEPTH)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"objective": 1, "objective": 2}', "twice"),
        ('{"objective": 2, "certificate": {"kind": "a", "kind": "b"}}', "twice"),
        ('{"objective": 2} {"objective": 3}', "not valid JSON"),
        ('{"objective": NaN}', "not a number"),
        ('{"times": [1, Infinity]}', "not a number"),
        ('{"objective": 1e99999}', "digits"),
        ("9" * 5000, "digits"),
        ("[" * (MAX_DEPTH + 1) + "]" * (MAX_DEPTH + 1), "nesting"),
        ("[" * 10**6, "nesting"),
    ],
    ids=lambda text: text[:30],
)
def test_bad_json_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read_statement(parse_json(text), JOBS, HIT)
