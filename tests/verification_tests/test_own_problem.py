"""Definitions as people write them: with caches, classes, negative values and any names."""

import subprocess
import sys

import pytest

import gapsched
import oracles
import verification
from tests.support import exit_code
from tests.verification_tests.own_problems import SQUARES
from verification.cli import app
from verification.cli.problems import load_problem

JOBS = gapsched.Instance([0, 0, 6], [0, 6, 6])

DEFINITIONS = """
import functools
import gapsched

@functools.cache
def square(gap):
    return gap and square(gap - 1) + 2 * gap - 1

def cost(s, factor):
    return factor * sum(map(square, s.gaps))

class Cost:
    def __call__(self, s):
        return cost(s, 1)

CACHE = gapsched.define("cache", minimize=lambda s: cost(s, 1))
PARTIAL = gapsched.define("partial", minimize=functools.partial(cost, factor=1))
OBJECT = gapsched.define("object", minimize=Cost())
METHOD = gapsched.define("method", minimize=Cost().__call__)
NAMES = gapsched.define("names", minimize=lambda s: 0, parameters={"jobs": [1], "path": [1]})
"""


@pytest.fixture
def file(tmp_path, monkeypatch):
    """Its name is that of a library, so no other process can import it."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    (path := tmp_path / "queue.py").write_text(DEFINITIONS)
    yield path
    sys.modules.pop("_definition_queue", None)


@pytest.mark.parametrize("name", ["CACHE", "PARTIAL", "OBJECT", "METHOD"])
def test_a_function_takes_along_what_it_uses_from_its_file(file, name):
    assert verification.solve(load_problem(f"{file}:{name}"), JOBS).objective == 8


def test_a_script_may_have_a_cache(tmp_path):
    solve = f"import verification; print(verification.solve(CACHE, gapsched.{JOBS!r}).objective)"
    (script := tmp_path / "script.py").write_text(DEFINITIONS + solve)
    assert subprocess.check_output([sys.executable, script], text=True) == "8\n"


def test_a_file_is_run_once(file):
    assert load_problem(f"{file}:CACHE") is load_problem(f"{file}:CACHE")


def test_a_parameter_may_be_named_like_an_argument_of_ours(file):
    (jobs := file.with_name("jobs.csv")).write_text("release,deadline\n0,1\n")
    (answer := file.with_name("answer.json")).write_text('{"times": [1]}')
    words = ["check", f"{file}:NAMES", jobs, answer, "--set", "jobs=1", "--set", "path=1"]
    assert exit_code(app, words) == 0


@pytest.mark.parametrize(("slot", "verdict"), [(2, "correct"), (3, "refuted"), (5, "refuted")])
def test_negative_values_have_the_ratio_of_their_sizes(slot, verdict):
    early = gapsched.define("early", minimize=lambda s: s.times[1] - 4)
    assert verification.check(early, JOBS, {"times": [0, slot, 6]}, ratio=1.5).verdict == verdict


def test_a_solver_may_refer_to_its_problem():
    def solver(jobs, **parameters):
        return oracles.solve(SQUARES, jobs, oracle="exhaustive", **parameters)

    verification.assert_correct(SQUARES, solver, cases=10, workers=1, timeout=60)
