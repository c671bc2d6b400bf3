"""A type checker catches mistakes, and the types say what the code does."""

import inspect
import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import gapsched
import oracles
from gapsched import PROBLEMS, Instance, Solution
from gapsched.files.options import _DECIMAL_MARKS, DATE_STYLES, FORMATS
from gapsched.model.catalogue import PARAMETERS
from gapsched.model.keywords import Amount, Count, Method, Parameters
from oracles.coverage import COVERED, Oracle
from tests.release.surface import MODULES
from tests.support import solved_rules
from verification.campaign.options import CampaignOptions, Options
from verification.solvers.protocols import PROTOCOLS

ROOT = Path(__file__).parents[1]
USES = ROOT / "tests" / "data" / "typed_uses.py"

NARROWING = """

def narrow_{number}() -> object:
    best = {call}
    best.objective + 1  # error: operator
    best.times[0]  # error: index
    if best.status == "optimal":
        print(best.objective + 1, best.times[0])
    if best.status == "infeasible":
        return best.reason
    return best.objective + 1, best.times[0]
"""


def function_of(problem):
    return getattr(gapsched, problem.name.replace("-", "_"))


def test_mypy_rejects_the_wrong_uses_and_no_others(tmp_path):
    pytest.importorskip("mypy")
    calls = ['gapsched.solve("min-gaps", jobs)'] + [
        f"gapsched.{function_of(problem).__name__}(jobs, {given})"
        for problem in PROBLEMS.values()
        for given in [f"{problem.parameter}=1" if problem.parameter else ""]
    ]
    source = USES.read_text()
    source += "".join(NARROWING.format(number=k, call=call) for k, call in enumerate(calls))
    (tmp_path / "uses.py").write_text(source)
    # As for an installed package, errors inside ours are not shown: they may be missing stubs.
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "uses.py"]
    environment = os.environ | {"MYPYPATH": str(ROOT)}
    result = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    found = re.findall(r"^uses.py:(\d+): error: .*\[([a-z-]+)\]$", result.stdout, re.MULTILINE)
    expected = {
        (str(number), line.partition("# error: ")[2])
        for number, line in enumerate(source.splitlines(), 1)
        if "# error: " in line
    }
    assert set(found) == expected, result.stdout + result.stderr


def test_the_keywords_are_the_declared_parameters():
    declared = {name: (Count if p.whole else Amount) | None for name, p in PARAMETERS.items()}
    assert get_type_hints(Parameters) == declared


def test_the_keywords_are_the_options_of_a_campaign():
    options = get_type_hints(Options)
    del options["solver"], options["fixed"]
    assert get_type_hints(CampaignOptions) == options | get_type_hints(Parameters)


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=list(PROBLEMS))
def test_a_problem_s_function_has_its_types(problem):
    hints = get_type_hints(function_of(problem))
    assert get_args(hints.pop("method")) == problem.methods
    takes = problem.takes
    parameter = {takes.name: Count if takes.whole else Amount} if takes else {}
    parameter |= {rule: get_type_hints(Parameters)[rule] for rule in solved_rules(problem.name)}
    assert hints == {"instance": Instance, "certify": bool, "return": Solution, **parameter}


def test_the_literals_are_the_choices():
    assert set(get_args(Method)) == {name for p in PROBLEMS.values() for name in p.methods}
    assert get_args(Oracle) == tuple(COVERED)
    assert get_args(get_type_hints(Options)["protocol"]) == tuple(PROTOCOLS)
    hints = get_type_hints(gapsched.read)
    for name, choices in ("format", FORMATS), ("decimal", _DECIMAL_MARKS), ("dates", DATE_STYLES):
        assert get_args(get_args(hints[name])[0]) == tuple(choices)


@pytest.mark.parametrize("module", list(map(import_module, MODULES)), ids=MODULES)
def test_annotations_resolve(module):
    for thing in (getattr(module, name) for name in module.__all__):
        if inspect.isfunction(thing):
            assert get_type_hints(thing).keys() == {*inspect.signature(thing).parameters, "return"}


def test_results_are_plain_and_have_what_their_status_promises():
    seen = set()
    for jobs in Instance([], []), Instance([0, 0, 5], [1, 3, 5]), Instance([0, 0], [0, 0]):
        answers = [(Solution, gapsched.min_gaps(jobs))] + [
            (oracles.OracleSolution, oracles.solve("min-gaps", jobs, oracle=oracle, **options))
            for oracle in oracles.available("min-gaps")
            for options in ({}, {"lemma_free": True}, {"time_limit": 0})
        ]
        for cls, answer in answers:
            scheduled = answer.status in ("optimal", "feasible")
            assert type(answer) is cls
            assert (answer.objective is not None, answer.times is not None) == (scheduled,) * 2
            seen.add(answer.status)
    assert seen == {"optimal", "feasible", "infeasible", "unknown"}
