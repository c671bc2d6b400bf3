"""The register of faults, and the parts that they share.

Each fault returns a bare objective, so that no schedule gives it away. Many damage the input or
the result of a right solver in just the way that the real mistake would.
"""

from collections.abc import Callable
from typing import NamedTuple

import gapsched
from gapsched import Instance


class Fault(NamedTuple):
    problem: str
    solver: Callable
    rules: tuple[str, ...] = ()


FAULTS = []


def fault(problem, *rules):
    """Register a wrong solver. Its docstring says what is wrong with it."""

    def register(solver):
        FAULTS.append(Fault(problem, solver, rules))
        return solver

    return register


def rows(instance):
    return list(zip(instance.release, instance.deadline, instance.weight, strict=True))


def right(problem, jobs, **parameters):
    """The true answer for rows of release, deadline and weight."""
    instance = Instance(*([job[column] for job in jobs] for column in range(3)))
    return solved(problem, instance, **parameters)


def solved(problem, instance, **parameters):
    objective = gapsched.solve(problem, instance, **parameters).objective
    return "infeasible" if objective is None else objective


def is_wrong(fault, case):
    truth = solved(case.name, case.instance, **case.parameters)
    return fault.solver(case.instance, **case.parameters) != truth


def retimed(instance, change):
    return [(change(r), None if d is None else change(d), w) for r, d, w in rows(instance)]


def wrapped(value, bits):
    """What a signed integer of that width would hold."""
    if not isinstance(value, int):
        return value
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)
