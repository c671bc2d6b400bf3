"""The optimum of each real input, by the command and by the library."""

import json
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest

import gapsched
from gapsched.algorithms.registry import find_solver
from gapsched.cli.commands import app
from tests.support import audited, exit_code
from verification.checker.case import Case
from verification.checker.schedule import schedule_value

DATA = Path(__file__).parents[3] / "shared" / "data"

# The options to read each file with.
AZURE = {"release": "TIMESTAMP", "slot": "10ms"}
DSN = {"release": "time_window_start", "deadline": "time_window_end", "weight": "duration"}
MACHINE = {"length": "run_time", "slack": 3600}
BATCHES = {"max_flow": 2000, "capacity": 8}

ANSWERS = [
    ("min-total-flow", "azure-llm-code.csv", AZURE, {"gaps": 50}, 8133811),
    ("min-max-flow", "azure-llm-code.csv", AZURE, {"gaps": 50}, 3657),
    ("min-gaps-max-flow", "azure-llm-code.csv", AZURE, {"max_flow": 500}, 196),
    ("min-total-flow", "nasa-ipsc-1993.swf", {}, {"gaps": 100}, 23160184),
    ("min-gaps-max-flow", "nasa-ipsc-1993.swf", {}, {"max_flow": 3600}, 347),
    ("min-gaps", "orders-100.csv", {}, {}, 8),
    ("min-energy", "orders-100.csv", {}, {"wake_cost": 1}, 8),
    ("max-throughput", "orders-100.csv", {}, {"gaps": 2}, 634),
    ("max-throughput", "dsn-week10.csv", DSN | {"slot": "1h"}, {"gaps": 0}, 1097),
    ("max-throughput", "dsn-week10.csv", DSN, {"gaps": 2}, Fraction(8787, 10)),
    ("preemptive-min-gaps", "nasa-whole-machine.csv", MACHINE, {}, 42),
    ("preemptive-min-energy", "nasa-whole-machine.csv", MACHINE, {"wake_cost": 1800}, 72687),
    ("cont-min-points-max-flow", "azure-llm-code.csv", AZURE | {"slot": "1ms"}, BATCHES, 1149),
]
WITHOUT_PAPER = {"max-throughput"}
BY_TABLE_TOO = {"min-energy", "preemptive-min-gaps", "preemptive-min-energy"}

pytestmark = [
    pytest.mark.skipif(not DATA.is_dir(), reason="the real inputs are not part of the repository"),
    pytest.mark.parametrize(("problem", "file", "options", "parameters", "answer"), ANSWERS),
]


def test_the_command(problem, file, options, parameters, answer, capsys):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in (options | parameters).items()]
    assert exit_code(app, ["solve", problem, DATA / file, *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)["objective"]
    assert printed == (answer if isinstance(answer, int) else str(answer))


def test_the_library(problem, file, options, parameters, answer):
    case = Case.of(problem, gapsched.read(DATA / file, **options), **parameters)
    methods = ["auto"] if problem in WITHOUT_PAPER or case.question.rules else case.problem.methods
    found = [audited(case, method) for method in methods] + [audited(case, certify=True)]
    if problem in BY_TABLE_TOO:
        found.append(find_solver(problem, "second")(case.instance, **case.parameters))
    for best in found:
        assert best.objective == schedule_value(case, tuple(best.times)) == answer
        assert type(best.objective) is type(answer)
        for pieces in best.times if case.problem.preemptive else ():
            assert all(last + 1 < first for (_, last), (first, _) in pairwise(pieces))
