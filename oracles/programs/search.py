"""From a formulation to a proved optimum. No number that a solver reports is taken unchecked."""

from collections.abc import Callable, Sequence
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
    safe = all(
        abs(coefficient) <= limits.objective_coefficient
        and program.widths[variable] <= limits.objective_width
        for variable, coefficient in cost.terms.items()
    )
    reply = (_ask if safe and not model.stepped else _bisect)(solver, program, cost)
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


def _bisect(solver: Solver, program: Program, cost: Linear) -> Reply:
    """Minimise a cost that is too large for the solver, by asking only whether a cap can be met.

    Each halving that succeeds is followed by a cap just under the new cost, which ends the search
    early where there are few solutions.
    """
    best = _ask(solver, program, ZERO)
    if best.values is None:
        return best._replace(floor=None)
    values, floor, halve = best.values, program.span(cost)[0], False
    try:
        while floor < (ceiling := cost.value(values)):
            cap = (floor + ceiling - 1) // 2 if halve else ceiling - 1
            capped = program.fork()
            capped.at_most(cost, cap)
            reply = _ask(solver, capped, ZERO)
            if reply.values is not None:
                values, halve = reply.values, not halve
            elif reply.proved:
                floor = cap + 1
            else:
                return Reply(False, values, floor, reply.reason)
    except OutOfTime:
        return Reply(False, values, floor, OUT_OF_TIME)
    return Reply(True, values, floor)
