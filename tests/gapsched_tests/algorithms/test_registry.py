"""The table from a problem to its functions."""

import inspect
import subprocess
import sys
from dataclasses import replace

import pytest

import gapsched
from gapsched import PROBLEMS, InputError, Instance
from gapsched.algorithms.registry import ALGORITHMS, find_solver, find_trade_off
from gapsched.model.errors import NoAlgorithm
from tests.support import question_of


def test_the_table_lists_the_declared_problems():
    assert set(ALGORITHMS) >= set(PROBLEMS)
    assert [question_of(variant).variant for variant in ALGORITHMS] == list(ALGORITHMS)


@pytest.mark.parametrize("variant", ALGORITHMS)
def test_each_row_has_the_functions_that_its_question_declares(variant):
    question, row = question_of(variant), ALGORITHMS[variant]()
    problem = question.problem
    assert (row.paper is not None) == (problem.in_paper and not question.rules)
    assert (row.frontier is not None) == problem.counts
    for solver in filter(None, (row.auto, row.paper, row.certified, row.second)):
        inspect.signature(solver).bind("instance", **question.parameters)
    if row.frontier is not None:
        inspect.signature(row.frontier).bind("instance", **{r.name: 1 for r in question.rules})


@pytest.mark.parametrize("variant", [variant for variant in ALGORITHMS if "+" in variant])
def test_the_paper_knows_no_rules(variant):
    question = question_of(variant)
    with pytest.raises(InputError, match=r"paper.*; use (the method )?auto$"):
        gapsched.solve(question.problem, Instance([0], [1]), method="paper", **question.parameters)


def test_a_declared_problem_that_is_not_in_the_table_is_declined():
    declared = replace(PROBLEMS["min-gaps"], name="min-gaps-again")
    with pytest.raises(NoAlgorithm, match="no algorithm for min-gaps-again"):
        gapsched.solve(declared, Instance([0], [1]))


def test_a_function_that_a_row_lacks_is_declined():
    with pytest.raises(NoAlgorithm, match="no paper algorithm for min-energy"):
        find_solver("min-energy", "paper")
    with pytest.raises(NoAlgorithm, match="frontier of min-gaps"):
        find_trade_off("min-gaps")


def test_a_solve_loads_its_own_family_and_no_other():
    program = """
import sys, gapsched
assert "numba" not in sys.modules
gapsched.cont_min_points(gapsched.Instance([0], [1]), method="paper")
print(*sorted({name.split(".")[2] for name in sys.modules if "gapsched.algorithms." in name}))
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert loaded.split() == ["common", "hitting", "registry"]
