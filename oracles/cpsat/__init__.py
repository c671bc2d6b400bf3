"""The constraint-programming oracle: picks a formulation and the settings that suit it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from gapsched.model import metrics
from oracles.cpsat.backend import LIMITS, minimise
from oracles.cpsat.ranks import Assigned, ByRelease, Counted
from oracles.orders import off_the_grid
from oracles.programs.formulation import Formulation
from oracles.programs.search import optimise
from oracles.task import Outcome, Task
from oracles.timeline import Compression

FEW_JOBS = 6
"""Up to this many jobs, the model is the definition."""
LONG_WINDOW = 1000


def solve(task: Task) -> Outcome:
    """Solve by ranks, on a shorter horizon if it is long and the metrics allow."""
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        return off_the_grid(task, _solve(task))
    long_gap = _long_gap(task)
    if long_gap is None or task.lemma_free or _longest_range(task) <= LONG_WINDOW:
        return _solve(task)
    compression = Compression(task, long_gap)
    outcome = _solve(compression.task)
    if outcome.times is None:
        return outcome
    return replace(outcome, times=compression.expand(outcome.times))


def _solve(task: Task) -> Outcome:
    model = _formulate(task)
    return optimise(model, partial(minimise, settings=_settings(model)))


def _formulate(task: Task) -> Formulation:
    if len(task) <= FEW_JOBS or task.lemma_free or task.problem.partial:
        return Assigned(task, LIMITS)
    return Counted(task, LIMITS) if task.problem.uses_deadlines else ByRelease(task, LIMITS)


def _settings(model: Formulation) -> dict[str, Any]:
    return {
        "cp_model_presolve": False,
        "linearization_level": 0,
        "cp_model_probing_level": 0,
        "symmetry_level": 0,
    }


def _long_gap(task: Task) -> int | None:
    """The length past which the problem does not care how long a gap is, if there is one."""
    problem = task.problem
    if problem.continuous or not problem.uses_deadlines:
        return None
    if problem.objective == metrics.ENERGY:
        return max(math.ceil(task.wake_cost), 1)
    blind = (metrics.GAPS, metrics.THROUGHPUT, metrics.LONGEST_BLOCK)
    return 1 if problem.objective in blind else None


def _longest_range(task: Task) -> int:
    if task.problem.partial:
        return max(task.deadline, default=0)
    return max((d - r for r, d in task.windows), default=0)
