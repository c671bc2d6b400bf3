"""A problem of the user's own, as the checker and the exhaustive oracle see it."""

import math
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

import gapsched
import oracles
from gapsched import InputError, Instance, define
from gapsched.model.definition import spec_of
from gapsched.model.errors import DefinitionError
from tests.support import brute_force, random_case
from tests.verification_tests.own_problems import SQUARES
from verification.checker.case import Case
from verification.checker.schedule import schedule_value

JOBS = Instance([0, 0, 6], [0, 6, 6], [1, 2, 3])


def value(times, jobs=JOBS, rules=None, **definition):
    return schedule_value(Case.of(define("mine", **definition), jobs, **rules or {}), times)


@pytest.mark.parametrize(
    ("name", "rules", "definition"),
    [
        ("min-gaps", {}, {"minimize": lambda s: len(s.gaps)}),
        ("min-gaps", {"machines": 2}, {"minimize": lambda s: len(s.gaps)}),
        ("max-min-gap", {"max_block": 2}, {"maximize": lambda s: min(s.gaps, default=math.inf)}),
        (
            "preemptive-min-gaps",
            {"max_pieces": 1},
            {"minimize": lambda s: len(s.gaps), "lengths": True},
        ),
        (
            "max-throughput",
            {"min_gap": 2},
            {
                "maximize": lambda s: sum(s.weights),
                "where": lambda s, gaps: len(s.gaps) <= gaps,
                "parameters": {"gaps": range(3)},
                "partial": True,
            },
        ),
    ],
)
def test_a_problem_of_the_catalogue_can_be_defined(name, rules, definition):
    twin = define("twin", **definition)
    for seed in range(25):
        case = random_case(name, seed, jobs=4, horizon=6, length=4)
        given = case.parameters | rules
        best = oracles.solve(twin, case.instance, oracle="exhaustive", **given)
        assert best.objective == brute_force(Case.of(name, case.instance, **given)), case


def test_the_schedule_that_a_function_sees():
    seen = []
    value([0, None, 6], minimize=lambda s: seen.append(s) or 0, partial=True)
    jobs = Instance([0, 0, 1], [9, 9, 1], [1, 2, 3], length=[3, 2, 0])
    pieces = [[[5, 5], [2, 2], [1, 1]], [], None]
    value(pieces, jobs, minimize=lambda s: seen.append(s) or 0, partial=True, lengths=True)
    names = "times", "busy", "blocks", "gaps", "flows", "weights"
    assert [[getattr(s, name) for name in names] for s in seen] == [
        [(0, None, 6), [0, 6], [(0, 0), (6, 6)], [5], [0, 0], [1, 3]],
        [(((1, 2), (5, 5)), None, ()), [1, 2, 5], [(1, 2), (5, 5)], [2], [3, 0], [1, 3]],
    ]


def test_one_function_cannot_spoil_the_schedule_for_the_next():
    assert value([0, 1, 6], where=lambda s: not s.busy.clear(), minimize=lambda s: len(s.busy)) == 3


@pytest.mark.parametrize("returned", [Fraction(7, 2), np.int64(3), -4])
def test_an_exact_number_is_an_objective(returned):
    assert value([0, 1, 6], minimize=lambda s: returned) == returned


@pytest.mark.parametrize(
    ("definition", "message"),
    [
        ({"minimize": lambda s: 1 / 0}, "`minimize` raised ZeroDivisionError"),
        ({"minimize": lambda s: sys.exit(0)}, "raised SystemExit"),
        *(
            ({"maximize": lambda s, x=x: x}, "not an exact number")
            for x in (0.5, 2.0, None, "3", True)
        ),
        ({"minimize": lambda s: math.inf}, "not an exact number"),
        ({"minimize": lambda s: 0, "where": lambda s: None}, "`where` returned None"),
        ({"minimize": lambda s: 0, "where": lambda s: [g > 9 for g in s.gaps]}, "put all"),
        (
            {"minimize": lambda s: 0, "where": lambda s: (g > 9 for g in s.gaps)},
            "not True or False",
        ),
    ],
)
def test_a_function_that_fails_is_the_fault_of_the_definition(definition, message):
    with pytest.raises(DefinitionError, match=f"definition of mine is at fault: .*{message}"):
        value([0, 1, 6], **definition)


@pytest.mark.parametrize(
    ("name", "definition", "message"),
    [
        ("min-gaps", {"minimize": len}, "name of a problem of gapsched"),
        ("../up", {"minimize": len}, "letters, digits"),
        ("min-gaps+machines", {"minimize": len}, "letters, digits"),
        ("mine", {}, "either minimize or maximize"),
        ("mine", {"minimize": len, "maximize": len}, "either minimize or maximize"),
        ("mine", {"minimize": 3}, "not a function"),
        ("mine", {"minimize": lambda s, k: k, "parameters": {"j": [1]}}, r"of \(schedule, j\)"),
        ("mine", {"minimize": len, "parameters": {"k": 3}}, "values to draw"),
        ("mine", {"minimize": len, "parameters": {"k": []}}, "values to draw"),
        ("mine", {"minimize": len, "parameters": {"k": ["a"]}}, "not a number"),
        ("mine", {"minimize": len, "parameters": {"ratio": [1]}}, "cannot be the name"),
    ],
)
def test_a_bad_definition_is_refused_at_once(name, definition, message):
    with pytest.raises(InputError, match=message):
        define(name, **definition)


def test_gapsched_names_the_command_that_solves_it():
    with pytest.raises(InputError, match=r"gapverify solve .*own_problems.py:SQUARES FILE --set"):
        gapsched.solve(SQUARES, JOBS, most=1)


def test_another_process_gets_a_copy_and_sends_the_same_problem_back(tmp_path):
    program = """
import pickle, sys
case = pickle.load(sys.stdin.buffer)
value = case.problem.objective(case.question.schedule(case.instance, [0, 2, 6]))
imported = "tests.verification_tests.own_problems" in sys.modules
pickle.dump((value, case, imported), sys.stdout.buffer)
"""
    case = Case.of(SQUARES, JOBS, most=2)
    reply = subprocess.check_output([sys.executable, "-c", program], input=pickle.dumps(case))
    assert pickle.loads(reply) == (10, case, False)


def test_a_stored_case_names_its_definition_and_never_loads_it():
    case = Case.of(SQUARES, JOBS, most=2, min_gap=1)
    document = case.to_json()
    assert document["definition"] == spec_of(SQUARES)
    assert Case.from_json(document, SQUARES) == case
    with pytest.raises(InputError, match="is run only if you give it"):
        Case.from_json(document)
    with pytest.raises(InputError, match="unknown problem"):
        Case.from_json({"problem": spec_of(SQUARES), "instance": document["instance"]})
