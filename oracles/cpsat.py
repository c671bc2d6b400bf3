"""The constraint-programming oracle: picks a formulation and the settings that suit it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from gapsched.model import metrics
from oracles import candidates
from oracles.formulations.base import MAX_PAIRS, Formulation
from oracles.formulations.ranks import Assigned, ByRelease, Counted, Ranks
from oracles.formulations.slots import Slots
from oracles.formulations.stretches import Stretches
from oracles.orders import off_the_grid
from oracles.programs.on_cpsat import LIMITS, minimise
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
    problem = task.problem
    if _by_definition(task):
        return Assigned(task, LIMITS)
    if not problem.uses_deadlines:
        return ByRelease(task, LIMITS)
    if metrics.POINTS in (problem.objective, problem.bounded):
        return Stretches(task, LIMITS)
    if problem.partial:
        return Slots(task, LIMITS, candidates.near_ends(task, MAX_PAIRS))
    return Counted(task, LIMITS)


def _by_definition(task: Task) -> bool:
    return len(task) <= FEW_JOBS or task.lemma_free


def _settings(model: Formulation) -> dict[str, Any]:
    """Ranks are decided by propagation alone. The other formulations need their relaxation."""
    task = model.task
    if not isinstance(model, Ranks):
        return {"cp_model_presolve": not task.careful, "linearization_level": 2}
    counts = (metrics.GAPS, metrics.POINTS, metrics.POINT_GAPS, metrics.ENERGY)
    return {
        "cp_model_presolve": False,
        "cp_model_probing_level": 0,
        "linearization_level": 0,
        "symmetry_level": 0,
        "optimize_with_core": len(task) > FEW_JOBS and task.problem.objective in counts,
    } | __import__("json").loads(__import__("os").environ.get("SAT", "{}"))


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
