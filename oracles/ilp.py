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
from oracles.task import LONG_WINDOW, Outcome, Task

FEW_SLOTS = 20
"""Past this total length of the windows, a row for each pair of slots is slower than ranks."""
_LENGTHS = (metrics.LONGEST_BLOCK, metrics.LONGEST_GAP, metrics.SHORTEST_GAP, metrics.SEPARATION)


def solve(task: Task) -> Outcome:
    """Solve with HiGHS, and check the answer in exact arithmetic."""
    outcome = optimise(formulate(task), partial(minimise, presolve=not task.careful))
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        return off_the_grid(task, outcome)
    return outcome


def formulate(task: Task) -> Formulation:
    """The model that this oracle solves."""
    problem, objective = task.problem, task.problem.objective
    if problem.continuous:
        return (Places if objective == metrics.LONGEST_DISTANCE else Points)(task, LIMITS)
    if not task.lemma_free:
        if not problem.uses_deadlines:
            return Batches(task, LIMITS)
        if problem.partial or (objective == metrics.GAPS and problem.sense == "min"):
            return Stretches(task, LIMITS)
        long_blocks = objective == metrics.LONGEST_BLOCK and task.has_long_window
        if objective in (metrics.GAPS, metrics.ENERGY) or long_blocks:
            return Slots(task, LIMITS, candidates.near_ends(task, MAX_PAIRS))
    # In ranks, a shortest gap needs a big-M as large as the horizon.
    far_apart = objective == metrics.SHORTEST_GAP and task.is_scattered(LONG_WINDOW)
    if objective in _LENGTHS and candidates.slot_count(task) > FEW_SLOTS and not far_apart:
        return Places(task, LIMITS)
    return Slots(task, LIMITS, candidates.every_slot(task, MAX_PAIRS))
