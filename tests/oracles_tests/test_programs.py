"""Programs keep their meaning when their numbers are cut down, and solvers are not believed."""

import itertools
import random

import pytest

from gapsched import Instance
from gapsched.model import Question
from oracles.formulations.ranks import Assigned
from oracles.programs import on_cpsat
from oracles.programs.linear import total
from oracles.programs.program import Limits, Program
from oracles.programs.search import Reply, optimise
from oracles.task import Clock, Declined, Task

TINY = Limits(4, 100, 4, 100, big_m=200)


@pytest.mark.parametrize("seed", range(20))
def test_digits_and_big_m_allow_the_same_points(seed):
    rng = random.Random(seed)
    program = Program(TINY, Clock(None))
    switch, *variables = (program.boolean() for _ in range(4))
    left = total(x * rng.randint(-40, 40) for x in variables)
    right = rng.randint(-20, 20)
    program.at_most(left, right, when=switch)
    assert all(abs(c) <= 4 for row in program.rows for c in row.terms.values())
    points = itertools.product(*(range(width + 1) for width in program.widths))
    allowed = {point[:4] for point in points if program.accepts(point)}
    corners = itertools.product((0, 1), repeat=4)
    assert allowed == {p for p in corners if not p[0] or left.value(p) <= right}


def test_an_offset_is_free_but_a_wide_range_is_declined():
    program = Program(TINY, Clock(None))
    assert program.span(program.integer(10**40, 10**40 + 3)) == (10**40, 10**40 + 3)
    with pytest.raises(Declined, match="unsafe magnitudes"):
        program.integer(0, 101)


def outcome_with(solver):
    task = Task.of(Question.of("min-gaps", {}), Instance([0, 1], [1, 4]), Clock(None))
    return optimise(Assigned(task, on_cpsat.LIMITS), solver)


def test_an_answer_that_breaks_a_row_is_dropped():
    outcome = outcome_with(lambda program, cost: Reply(True, [0] * len(program.widths), 0))
    assert (outcome.status, outcome.times) == ("unknown", None)


def test_an_optimum_without_its_bound_is_only_feasible():
    def loose(program, cost):
        return on_cpsat.minimise(program, cost, {})._replace(floor=-1)

    assert outcome_with(loose).status == "feasible"


def test_an_odd_status_proves_nothing():
    outcome = outcome_with(lambda p, cost: on_cpsat.minimise(p, cost, {"num_workers": -1}))
    assert outcome.status == "unknown"
    assert "MODEL_INVALID" in outcome.reason
