"""Exported models through real solvers and back.

``python -m tests.oracles_tests.outside 20`` does so for 20 random cases of each problem.
"""

import random
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import pytest

import oracles
import verification
from gapsched import PROBLEMS, InputError, Instance, TooLargeError
from tests.oracles_tests.support import varied_case
from tests.support import case_of
from verification.checker.case import Case

INSTALLED = {
    "glpk": shutil.which("glpsol"),
    "cbc": shutil.which("cbc"),
    "highs": find_spec("highspy"),
    "scip": find_spec("pyscipopt"),
    "gurobi": find_spec("gurobipy"),
    "cplex": find_spec("cplex"),
}
EXPORTED = [name for name in PROBLEMS if "ilp" in oracles.available(name)]


def needs(solver):
    return pytest.mark.skipif(not INSTALLED[solver], reason=f"{solver} is not installed")


def write_model(case, path):
    form = path.suffix[1:]
    path.write_text(oracles.export(case.name, case.instance, format=form, **case.parameters))
    return path


def run(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True, timeout=600).stdout


def solve(solver, models):
    """For each model file, the text of its solution in each of the solver's styles."""
    if solver in ("highs", "scip", "gurobi", "cplex"):
        run(sys.executable, Path(__file__).with_name("python_solvers.py"), solver, *models)
    for model in models:
        if solver == "glpk":
            reader = "--lp" if model.suffix == ".lp" else "--freemps"
            run("glpsol", reader, model, "--output", f"{model}.glpk-report")
        elif solver == "cbc":
            every = ["printingOptions", "all", "solution", f"{model}.cbc-all"]
            log = run("cbc", model, "solve", "solution", f"{model}.cbc-normal", *every)
            assert "###" not in log, log  # Its mark for a name or line that it does not like.
    return [
        {
            path.suffix[1:]: path.read_text()
            for path in model.parent.glob(f"{model.name}.{solver}-*")
        }
        for model in models
    ]


def read(case, text):
    return oracles.import_solution(case.name, case.instance, text, **case.parameters)


def judge(case, text):
    return verification.check(case.name, case.instance, read(case, text), **case.parameters)


def awkward_case(problem, seed):
    """Up to 7 jobs, with odd ids and numbers that may be negative, fractional or huge."""
    rng = random.Random(f"{problem} {seed} awkward")
    offsets = rng.choice([(0,), (0,), (0, 40)])
    lengths = rng.choice([(0, 1), (0, 1, 2, 3), (0, 2, 9)])
    weights = rng.choice([range(7), (1, Fraction(1, 3), Fraction(5, 2)), (3, 20_011, 50_021)])
    case = varied_case(problem, seed, seed % 8, offsets=offsets, lengths=lengths, weights=weights)
    if (case.parameter or 0) > 10**6:
        case = case_of(problem, case.instance, 3)
    jobs = case.instance
    scale = rng.choice([1, Fraction(2, 7)]) if case.problem.continuous else 1
    shift = rng.choice([0, -9, -(10**30)])
    release, deadline = (
        [None if time is None else time * scale + shift for time in times]
        for times in (jobs.release, jobs.deadline)
    )
    ids = map(rng.choice(["{}", "e{}_at_1", "é {}:"]).format, range(len(jobs)))
    scaled = Instance(release, deadline, jobs.weight, list(ids), length=jobs.length)
    return Case.of(problem, scaled, **case.parameters)


def survey(count, folder):
    """How many files of each format and style get each verdict."""
    tally = Counter()
    for form in "lp", "mps":
        cases = {}
        for problem in EXPORTED:
            for seed in range(count):
                case = awkward_case(problem, seed)
                try:
                    cases[write_model(case, folder / f"{problem}-{seed}.{form}")] = case
                except TooLargeError:
                    tally[form, "export", "declined"] += 1
        for solver in filter(INSTALLED.get, INSTALLED):
            for (model, case), texts in zip(cases.items(), solve(solver, [*cases]), strict=True):
                for style, text in texts.items():
                    try:
                        verdict = judge(case, text)
                        outcome, reason = verdict.verdict, verdict.reason
                    except InputError as error:
                        outcome, reason = "refused", error
                    tally[form, style, outcome] += 1
                    if outcome != "correct" and text != "no solution available\n":
                        print(model.name, style, outcome, reason)
    return tally


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for key, files in sorted(survey(int(sys.argv[1]), Path(scratch)).items()):
            print(*key, files)
