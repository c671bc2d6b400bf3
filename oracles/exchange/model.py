"""The program that is exported. It is built again, the same, to read a solution of it."""

import hashlib
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from gapsched.model import Instance, Number, Question, metrics
from oracles.exchange.names import Names
from oracles.formulations.base import Formulation
from oracles.formulations.places import RealPlaces
from oracles.ilp import formulate
from oracles.programs import on_highs
from oracles.task import Clock, Declined, Task

Format: TypeAlias = Literal["lp", "mps"]

EXACT_IN_FLOAT = 2**53
LIMITS = on_highs.LIMITS._replace(coefficient=2**14, splits_rows=True)
"""A file is read as floating-point numbers, so huge coefficients of a row go in as digits."""
REAL_LIMITS = LIMITS._replace(coefficient=2**30, width=2**30, big_m=2**16)
"""Rows over real variables cannot be split into digits."""

OBJECTIVE = "objective"
ONE = "one"
"""Readers disagree about a constant in the objective, so a variable fixed at 1 carries it."""


class Column(NamedTuple):
    name: str
    low: int
    high: int
    whole: bool


class Row(NamedTuple):
    """The sum of the terms is at most ``high``, or equal to it."""

    name: str
    terms: Mapping[str, int]
    equal: bool
    high: int


class Sheet(NamedTuple):
    """All that one file holds, by name."""

    sign: int
    """The file's objective is the problem's, in the user's units, times this."""
    costs: Mapping[str, Number]
    columns: list[Column]
    rows: list[Row]
    stamp: str


class Model:
    """One program whose optimum is the problem's. Raises ``Declined`` if there is none to trust."""

    def __init__(self, question: Question, jobs: Instance) -> None:
        self.jobs, problem = jobs, question.problem
        self.task = task = Task.of(question, jobs, Clock(None))
        self.formulation: Formulation = (
            RealPlaces(task, REAL_LIMITS)
            if problem.objective == metrics.LONGEST_DISTANCE
            else formulate(task, LIMITS)
        )
        self.objective = self.formulation.pose()
        self.unit = unit = task.unit(problem.objective)
        largest = max(map(abs, self.formulation.program.span(self.objective)))
        if max(largest, largest * unit) > EXACT_IN_FLOAT or unit * EXACT_IN_FLOAT < 1:
            raise Declined("unsafe magnitudes: the objective does not fit a floating-point number")
        self.names = Names(self.formulation.program, task, jobs.ids)
        self._digest = _digest(task)

    def stamp(self, form: Format) -> str:
        """The name of a variable fixed at 1, by which a solution file tells what it is for.

        Some solvers list only the variables that are not 0, so a file that is cut short could pass
        for a whole one. The stamp is real and is mentioned last, so they list it at the end.
        """
        return f"model_{form}_{self._digest}"

    def sheet(self, form: Format) -> Sheet:
        """MPS has no standard way to ask for a maximum, so there it is negated."""
        program, reals = self.formulation.program, self.formulation.reals
        names, stamp = self.names.variables, self.stamp(form)
        sign = -1 if form == "mps" and self.task.problem.sense == "max" else 1
        costs = {names[v]: c * self.unit * sign for v, c in self.objective.terms.items()}
        costs[ONE] = self.objective.constant * self.unit * sign
        columns = [
            Column(names[v], 0, high, v not in reals) for v, high in enumerate(program.widths)
        ]
        columns += [Column(ONE, 1, 1, True), Column(stamp, 1, 1, False)]
        rows = [
            Row(name, {names[v]: c for v, c in row.terms.items()}, row.low == row.high, row.high)
            for name, row in zip(self.names.rows, program.rows, strict=True)
        ]
        rows.append(Row("possible", {ONE: 1, stamp: 1}, True, 0 if program.contradictory else 2))
        return Sheet(sign, costs, columns, rows, stamp)


def _digest(task: Task) -> str:
    """Of the question, and not of the program, whose names and rows are checked one by one."""
    numbers = [task.parameter or 0, task.origin, task.tick, task.weight_unit]
    numbers += task.release + task.deadline + task.weight
    if task.problem.preemptive:
        numbers += [*task.length, *task.places, len(task.omitted)]
    text = " ".join(map(_in_hex, numbers))
    rules = "".join(f" {rule.name} {_in_hex(value)}" for rule, value in task.question.rules.items())
    return hashlib.sha256(f"{task.problem.name} {text}{rules}".encode()).hexdigest()[:12]


def _in_hex(number: Number) -> str:
    return f"{number.numerator:x}/{number.denominator:x}"
