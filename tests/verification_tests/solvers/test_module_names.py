"""A solver's own modules may have any name."""

import os
import subprocess
import sys

import pytest

import verification
from gapsched import InputError, Instance
from tests.verification_tests.processes import ROOT

JOBS = Instance([0, 5], [1, 6])
OURS = ["verification", "oracles", "gapsched"]
NAMES = [*OURS, "random", "select", "numbers", "psutil", "fractions", "numpy"]
HELPER = "def count(jobs): return len(jobs)"
EACH = ", ".join(NAMES)
ANSWER = f"{{'times': [0, 5], 'objective': min(module.count(jobs) for module in [{EACH}])}}"
EARLY = f"import {EACH}\ndef solve(jobs): return {ANSWER}"
LATE = f"def solve(jobs):\n import {EACH}\n return {ANSWER}"
SCRIPT = """
import gapsched, verification
jobs = gapsched.Instance([0, 5], [1, 6])
"""


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


def run(solver):
    options = {"instance": JOBS, "workers": 1, "shrink_time": 0, "timeout": 120}
    return verification.run("cont-min-points", solver=solver, **options)


def python(*arguments, path=(ROOT,)):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, path))}
    return subprocess.run(
        [sys.executable, *arguments], capture_output=True, text=True, env=environment
    )


@pytest.mark.parametrize("target", ["mine.py:solve", "mine:solve"])
@pytest.mark.parametrize("source", [EARLY, LATE], ids=["early", "late"])
def test_the_solver_gets_its_own_modules(write, source, target):
    write({f"{name}.py": HELPER for name in NAMES} | {"mine.py": source})
    assert run(target).verdict == "pass"


def test_a_wrong_solver_is_still_found_out(write):
    write({f"{name}.py": f"{HELPER} + 1" for name in NAMES} | {"mine.py": LATE})
    assert [finding.kind for finding in run("mine.py:solve").findings] == ["invalid"]


@pytest.mark.parametrize(
    "files",
    [
        {
            "verification/__init__.py": "",
            "verification/checker/__init__.py": "from .case import count",
            "verification/checker/case.py": HELPER,
            "mine.py": "import pickle\nfrom verification.checker import count\n"
            "def solve(jobs): return pickle.loads(pickle.dumps(count))(jobs)",
        },
        {"oracles/graph.py": HELPER, "mine.py": "from oracles.graph import count as solve"},
        {
            "lib/verification.py": HELPER,
            "mine.py": "import importlib, sys\nsys.path.append('lib')\n"
            "def solve(jobs): return importlib.import_module('verification').count(jobs)",
        },
        {
            "verification.py": HELPER,
            "mine.py": "import multiprocessing, verification\ndef solve(jobs):\n"
            " with multiprocessing.get_context('spawn').Pool(1) as pool:\n"
            "  return pool.apply(verification.count, ([0, 0],))",
        },
        {
            "random.py": HELPER,
            "numbers.py": "import numpy",
            "secrets.py": "raise SystemExit",
            "mine.py": "import numbers, random, gapsched\ndef solve(jobs):\n"
            " import numpy.random\n"
            " return random.count(jobs) and gapsched.cont_min_points(jobs)",
        },
        {
            "gapsched/__init__.py": "raise SystemExit",
            "verification/solvers/runner.py": "",
            "mine.py": "from gapsched import cont_min_points as solve",
        },
    ],
    ids=["package", "namespace", "later path", "spawn", "libraries", "checkout"],
)
def test_each_kind_of_module_works(write, files):
    write(files)
    assert run("mine.py:solve").verdict == "pass"


@pytest.mark.parametrize("file", ["bisect.py", "far/mine.py"])
def test_a_standard_module_is_hidden_only_by_a_neighbour(write, file):
    solver = "import bisect\ndef solve(jobs): return bisect.bisect([0, 0], 0)"
    write({"bisect.py": "", file: solver})
    assert run(f"{file}:solve").verdict == "pass"


def test_a_solver_that_gets_the_wrong_module_is_refused(write):
    write({"random.py": "", "mine.py": "import random\ndef solve(jobs): random.seed(1)"})
    with pytest.raises(InputError, match=r"both .*random.py and .* are called random"):
        run("mine.py:solve")
    write({"mine.py": "import json\ndef solve(jobs): json.seed(1)"})
    assert [finding.kind for finding in run("mine.py:solve").findings] == ["crash"]


@pytest.mark.parametrize("solver", ["mine.solve", "'mine:solve'", "None, command='echo 2'"])
def test_a_folder_on_the_callers_path_hides_nothing_from_the_children(write, solver):
    write({f"far/{name}.py": HELPER for name in [*NAMES, "networkx", "wave"]})
    write({"far/mine.py": "import wave\ndef solve(jobs): return wave.count(jobs)"})
    code = f"""{SCRIPT}
from verification import assert_correct
import sys; sys.path.insert(0, "far"); import mine
assert_correct("cont-min-points", {solver}, instance=jobs, workers=1)"""
    done = python("-c", code)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("on_the_path", [False, True])
def test_the_command_runs_among_such_modules(write, tmp_path, on_the_path):
    names = ["oracles", "gapsched"] + ([] if on_the_path else ["random", "numbers", "psutil"])
    solver = f"import {', '.join(names)}\nsolve = oracles.count and gapsched.count"
    write({f"{name}.py": HELPER for name in names} | {"mine.py": solver})
    write({"jobs.csv": "release,deadline\n0,1\n5,6\n"})
    command = "-m verification run cont-min-points --input jobs.csv --solver mine:solve --workers 1"
    done = python(*command.split(), path=[tmp_path] * on_the_path + [ROOT])
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("name", "first"),
    [("oracles", ""), ("oracles", "import oracles"), ("select", ""), ("psutil", "")],
)
def test_a_script_is_told_which_module_is_in_the_way(write, name, first):
    check = "verification.check('cont-min-points', jobs, 2)"
    write({f"{name}.py": HELPER, "script.py": f"{first}{SCRIPT}{check}"})
    last = python("script.py").stderr.splitlines()[-1]
    assert f"InputError: {os.getcwd()}/{name}.py hides the module {name}" in last
