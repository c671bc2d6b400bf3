"""The integer program of a problem, as an LP or MPS file for other solvers."""

from typing import Any

from ortools.linear_solver.python.model_builder_helper import ModelBuilderHelper

from gapsched.model import metrics
from oracles.formulations.places import Places
from oracles.ilp import formulate
from oracles.programs.on_highs import LIMITS
from oracles.task import Declined, Task

EXACT_IN_FLOAT = 2**53


def model_text(task: Task, file_format: str) -> str:
    """One program whose optimum is the problem's, in the user's units."""
    problem = task.problem
    real: set[int] = set()
    if problem.objective == metrics.LONGEST_DISTANCE:
        # With real times there is no grid to round to. Rows can then not be split into digits.
        model: Any = Places(task, LIMITS._replace(coefficient=2**30, width=2**30))
        objective = model.pose()
        real = {variable for part in (*model.time, objective) for variable in part.terms}
    else:
        model = formulate(task)
        objective = model.pose()
    program, unit = model.program, task.unit(problem.objective)
    largest = max(map(abs, program.span(objective)))
    if max(largest, largest * unit, 1 / unit) > EXACT_IN_FLOAT:
        raise Declined("unsafe magnitudes: the objective does not fit a floating-point number")

    file: Any = ModelBuilderHelper()
    file.set_name(problem.name)
    file.set_maximize(problem.sense == "max")
    for variable, width in enumerate(program.widths):
        _add_variable(file, f"x{variable}", 0, width, whole=variable not in real)
    # Readers disagree about a constant in the objective, so a fixed variable carries it.
    one = _add_variable(file, "one", 1, 1, whole=False)
    for variable, coefficient in (*objective.terms.items(), (one, objective.constant)):
        file.set_var_objective_coefficient(variable, float(coefficient * unit))
    _add_row(file, "possible", {one: 1}, *[0 if program.contradictory else 1] * 2)
    for number, row in enumerate(program.rows):
        low = row.low if row.low == row.high else float("-inf")
        _add_row(file, f"r{number}", row.terms, low, row.high)

    notes = [f"{problem.name}: {problem.summary}"]
    if task.lemmas:
        notes.append(f"Lemmas: {', '.join(task.lemmas)}")
    if model.may_be_infinite:
        notes.append(f"An optimum of {model.infinity} stands for inf")
    if file_format == "lp":
        return "".join(f"\\ {note}\n" for note in notes) + str(file.export_to_lp_string())
    return "".join(f"* {note}\n" for note in notes) + str(file.export_to_mps_string())


def _add_variable(file: Any, name: str, low: int, high: int, *, whole: bool) -> int:
    variable: int = file.add_var()
    file.set_var_name(variable, name)
    file.set_var_lower_bound(variable, low)
    file.set_var_upper_bound(variable, high)
    file.set_var_integrality(variable, whole)
    return variable


def _add_row(file: Any, name: str, terms: dict[int, int], low: float, high: float) -> None:
    row = file.add_linear_constraint()
    file.set_constraint_name(row, name)
    file.set_constraint_lower_bound(row, low)
    file.set_constraint_upper_bound(row, high)
    for variable, coefficient in terms.items():
        file.add_term_to_constraint(row, variable, coefficient)
