"""The integer-programming oracle: the strongest linear formulation that a task allows."""

from functools import partial

from gapsched.model import metrics
from oracles import candidates
from oracles.formulations.base import MAX_PAIRS, Formulation
from oracles.formulations.places import Places
from oracles.formulations.points import Batches, Points
from oracles.formulations.slots import Slots
from oracles.formulations.stretches import Stretches
from oracles.orders import off_the_grid
from oracles.programs.on_highs import LIMITS, minimise
from oracles.programs.search import optimise
from oracles.task import Outcome, Task

FEW_SLOTS = int(__import__("os").environ.get("FS", 100))
"""Past this total length of the windows, pairs of slots are too many to list."""
_LENGTHS = (metrics.LONGEST_GAP, metrics.SHORTEST_GAP, metrics.SEPARATION)


def solve(task: Task) -> Outcome:
    """Solve with HiGHS, and check the answer in exact arithmetic."""
    outcome = optimise(formulate(task), partial(minimise, presolve=not task.careful))
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        return off_the_grid(task, outcome)
    return outcome


def formulate(task: Task) -> Formulation:
    """The model that this oracle solves."""
    problem = task.problem
    if problem.objective == metrics.LONGEST_DISTANCE:
        return Places(task, LIMITS)
    if problem.continuous:
        return Points(task, LIMITS)
    if not task.lemma_free:
        if not problem.uses_deadlines:
            return Batches(task, LIMITS)
        if problem.partial or (problem.objective == metrics.GAPS and problem.sense == "min"):
            return Stretches(task, LIMITS)
        if problem.objective in (metrics.GAPS, metrics.ENERGY, metrics.LONGEST_BLOCK):
            return Slots(task, LIMITS, candidates.near_ends(task, MAX_PAIRS))
    if problem.objective in _LENGTHS and candidates.slot_count(task) > FEW_SLOTS:
        return Places(task, LIMITS)
    return Slots(task, LIMITS, candidates.every_slot(task, MAX_PAIRS))
