"""From a formulation to a proved optimum. No number that a solver reports is taken unchecked."""

from collections.abc import Callable, Sequence
from itertools import cycle
from typing import NamedTuple

from oracles.formulations.base import Formulation
from oracles.programs.linear import ZERO, Linear
from oracles.programs.program import Program
from oracles.task import INFEASIBLE, OUT_OF_TIME, Outcome, OutOfTime


class Reply(NamedTuple):
    """What is known of the least cost. If ``proved``, ``values`` has it, or nothing is feasible."""

    proved: bool
    values: Sequence[int] | None = None
    floor: int | None = None
    reason: str = ""


Solver = Callable[[Program, Linear], Reply]
"""Minimises a cost over a program."""


def optimise(model: Formulation, solver: Solver) -> Outcome:
    """Pose the task's problem and solve it."""
    sign = 1 if model.task.problem.sense == "min" else -1
    cost = model.pose() * sign
    program, limits = model.program, model.program.limits
    if any(program.widths[variable] > limits.objective_width for variable in cost.terms):
        reply = _bisect(solver, program, cost, few_values=False)
    elif any(abs(c) > limits.objective_coefficient for c in cost.terms.values()):
        reply = _bisect(solver, program, cost, few_values=True)
    else:
        reply = _ask(solver, program, cost)
    floor = program.span(cost)[0] if reply.floor is None else reply.floor
    bound = model.decode(sign * floor)
    if reply.values is None:
        return INFEASIBLE if reply.proved else Outcome("unknown", None, None, bound, reply.reason)
    times = model.times(reply.values)
    if reply.proved:
        return Outcome("optimal", model.decode(sign * cost.value(reply.values)), times)
    return Outcome("feasible", None, times, bound, reply.reason)


def _ask(solver: Solver, program: Program, cost: Linear) -> Reply:
    if program.contradictory:
        return Reply(True)
    if not program.widths:
        return Reply(True, [])
    reply = solver(program, cost)
    if reply.values is None:
        return reply
    if not program.accepts(reply.values):
        return Reply(False, reason="the solver's answer fails in exact arithmetic")
    if reply.proved and cost.terms and reply.floor != cost.value(reply.values):
        return Reply(False, reply.values, reason="the solver's bound does not meet its answer")
    return reply


def _bisect(solver: Solver, program: Program, cost: Linear, *, few_values: bool) -> Reply:
    """Minimise a cost that is too large for the solver, by asking only whether a cap can be met.

    Where the cost takes few values far apart, every other cap is just under the best so far.
    """
    first = _ask(solver, program, ZERO)
    if first.values is None:
        return first._replace(floor=None)
    values, floor = first.values, program.span(cost)[0]
    just_under = cycle((few_values, False))
    try:
        while floor < (ceiling := cost.value(values)):
            cap = ceiling - 1 if next(just_under) else (floor + ceiling - 1) // 2
            capped = program.fork()
            capped.at_most(cost, cap)
            reply = _ask(solver, capped, ZERO)
            if reply.values is not None:
                values = reply.values
            elif reply.proved:
                floor = cap + 1
            else:
                return Reply(False, values, floor, reply.reason)
    except OutOfTime:
        return Reply(False, values, floor, OUT_OF_TIME)
    return Reply(True, values, floor)
