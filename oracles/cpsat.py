"""The constraint-programming oracle: the definition for a few jobs, and stronger models past it."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from gapsched.model import metrics, parameters
from gapsched.model.problem import measured
from oracles import candidates
from oracles.coverage import has_fast_models
from oracles.formulations.base import MAX_PAIRS, Formulation
from oracles.formulations.crowds import Crowds, Placed, Unnamed
from oracles.formulations.loads import Totals
from oracles.formulations.points import Batches, Points
from oracles.formulations.ranks import (
    MAX_COUNTED_JOBS,
    Assigned,
    ByRelease,
    Counted,
    Ranks,
    widest_rank,
)
from oracles.formulations.slots import Slots
from oracles.formulations.stretches import Stretches
from oracles.formulations.successors import Successors, count_steps
from oracles.formulations.whole import Whole
from oracles.orders import off_the_grid
from oracles.programs.on_cpsat import LIMITS, minimise
from oracles.programs.search import optimise
from oracles.task import LONG_WINDOW, Outcome, Task
from oracles.timeline import Compression

FEW_JOBS = 6
"""Up to this many jobs, the model is the definition."""
FEW_SLOTS = 100
"""So it is for jobs with lengths, up to this total length of the windows."""
MANY_SLOTS = 10_000
"""For the energy of whole jobs, a model of slots is the faster one up to this total length."""
MAX_STEPS = 20_000
"""Past this many pairs of busy slots in a row, ``Successors`` gives way to the model of ``ilp``."""
_AS_GIVEN = {"cp_model_presolve": False, "cp_model_probing_level": 0, "symmetry_level": 0}
_COUNTS = (metrics.GAPS, metrics.POINTS, metrics.POINT_GAPS, metrics.ENERGY)


def solve(task: Task) -> Outcome:
    """Solve with CP-SAT, on a shorter horizon if it is long and the metrics allow."""
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        return off_the_grid(task, _solve(task))
    long_gap = _long_gap(task)
    if long_gap is None or task.lemma_free or widest_rank(task) < LONG_WINDOW:
        return _solve(task)
    compression = Compression(task, long_gap)
    outcome = _solve(compression.task)
    if outcome.times is None:
        return outcome
    return replace(outcome, times=compression.expand(outcome.times))


def _solve(task: Task) -> Outcome:
    model = formulate(task)
    return optimise(model, partial(minimise, settings=_settings(model)))


def formulate(task: Task) -> Formulation:
    problem = task.problem
    if not has_fast_models(task.question):
        return _general(task)
    if problem.preemptive:
        return _with_lengths(task)
    if problem.objective == metrics.SHORTEST_GAP and task.is_scattered(LIMITS.width):
        return Slots(task, LIMITS, candidates.every_slot(task, MAX_PAIRS))
    # Propagation crawls on a sum of long gaps, and differences of times must fit as well as times.
    long_costs = problem.objective == metrics.ENERGY and _long_gap(task) is None
    ranks_fit = widest_rank(task) <= (LONG_WINDOW if long_costs else LIMITS.width // 2)
    if task.lemma_free or (len(task) <= FEW_JOBS and ranks_fit):
        return Assigned(task, LIMITS)
    if not problem.uses_deadlines:
        if ranks_fit:
            return ByRelease(task, LIMITS)
        return (Points if problem.continuous else Batches)(task, LIMITS)
    if metrics.POINTS in (problem.objective, problem.bounded):
        return Stretches(task, LIMITS)
    if problem.objective == metrics.POINT_GAPS and not ranks_fit:
        return Points(task, LIMITS)
    if problem.partial or (not ranks_fit and (long_costs or problem.objective == metrics.DENSITY)):
        return Slots(task, LIMITS, candidates.few_slots(task, MAX_PAIRS))
    return Counted(task, LIMITS)


def _general(task: Task) -> Formulation:
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        return (Assigned if task.lemma_free or len(task) <= FEW_JOBS else Counted)(task, LIMITS)
    if task.problem.continuous:
        return Crowds(task, LIMITS, candidates.points(task, MAX_PAIRS))
    if task.question.rules == {parameters.MAX_PIECES: 1}:
        most = FEW_SLOTS if task.problem.objective == metrics.GAPS else MANY_SLOTS
        if candidates.slot_count(task) > most:
            return Whole(task, LIMITS)
    choices = candidates.under_rules(task, MAX_PAIRS)
    if count_steps(task, choices, MAX_STEPS) > MAX_STEPS:
        return Slots(task, LIMITS, choices)
    only_loads_count = task.reads_only_loads and not task.problem.preemptive
    if only_loads_count and not task.lemma_free and FEW_JOBS < len(task) <= MAX_COUNTED_JOBS:
        return Unnamed(task, LIMITS, choices)
    return Placed(task, LIMITS, choices)


def _with_lengths(task: Task) -> Formulation:
    if task.lemma_free or candidates.slot_count(task) <= FEW_SLOTS:
        return Slots(replace(task, lemma_free=True), LIMITS, candidates.every_slot(task, MAX_PAIRS))
    # The relaxation of this model is tight, so its objective does not creep and is not bisected.
    return Totals(task, LIMITS._replace(objective_width=LIMITS.width))


def _settings(model: Formulation) -> dict[str, Any]:
    """Ranks are decided by propagation alone. The other formulations need their relaxation."""
    task = model.task
    if parameters.MAX_PIECES in task.bounds:
        # The relaxation is slow or weak, and each gap is forced by the few jobs around it.
        presolve = not task.careful
        return {"cp_model_presolve": presolve, "linearization_level": 0, "optimize_with_core": True}
    if isinstance(model, Successors):
        # The relaxation of a path is nearly tight, but only once it is whole and solved to the end.
        whole = {"add_lp_constraints_lazily": False, "root_lp_iterations": 100_000}
        return {**_AS_GIVEN, **whole, "linearization_level": 2}
    if not isinstance(model, Ranks):
        presolve = not task.careful and not isinstance(model, Totals)
        return {"cp_model_presolve": presolve, "linearization_level": 2}
    return {
        **_AS_GIVEN,
        "linearization_level": 0,
        "optimize_with_core": len(task) > FEW_JOBS and task.problem.objective in _COUNTS,
    }


def _long_gap(task: Task) -> int | None:
    """A modest length past which the problem does not care how long a gap is, if there is one."""
    problem = task.problem
    if not has_fast_models(task.question):
        return None
    if problem.continuous or problem.preemptive or not problem.uses_deadlines:
        return None
    if task.long_gap is not None:
        return task.long_gap
    if problem.objective == metrics.ENERGY:
        return max(math.ceil(task.wake_cost), 1) if task.wake_cost < LONG_WINDOW else None
    blind = (metrics.GAPS, metrics.THROUGHPUT, metrics.LONGEST_BLOCK)
    return 1 if all(metric in blind for metric in measured(problem)) else None
