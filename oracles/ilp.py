"""The integer-programming oracle: the strongest linear formulation that a task allows."""

from functools import partial

from gapsched.model import metrics, parameters
from oracles import candidates
from oracles.coverage import has_fast_models
from oracles.formulations.base import MAX_PAIRS, Formulation
from oracles.formulations.loads import Amounts
from oracles.formulations.places import Places
from oracles.formulations.points import Batches, Points
from oracles.formulations.ranks import ByRelease, widest_rank
from oracles.formulations.slots import Slots
from oracles.formulations.stretches import Stretches
from oracles.orders import off_the_grid
from oracles.programs import branching, on_highs
from oracles.programs.linear import Linear, steepness
from oracles.programs.on_highs import LIMITS
from oracles.programs.program import Limits, Program
from oracles.programs.search import Reply, optimise
from oracles.task import LONG_WINDOW, Outcome, Task

FEW_SLOTS = 20
"""Past this total length of the windows, a row for each pair of slots is slower than ranks."""
_FINE_LIMITS = LIMITS._replace(width=2**28, big_m=2**28)
"""For the grid of a longest distance under rules. Past its own limits, HiGHS only advises."""
_LENGTHS = (metrics.LONGEST_BLOCK, metrics.LONGEST_GAP, metrics.SHORTEST_GAP, metrics.SEPARATION)


def solve(task: Task) -> Outcome:
    """Solve with HiGHS, and check the answer in exact arithmetic."""
    # On the rows for a greatest gap, presolve takes several times as long as the search.
    presolve = not task.careful and parameters.MAX_GAP not in task.question.settings
    is_fine = task.problem.objective == metrics.LONGEST_DISTANCE
    limits = _FINE_LIMITS if is_fine and task.question.rules else LIMITS
    outcome = optimise(formulate(task, limits), partial(_minimise, presolve=presolve))
    return off_the_grid(task, outcome) if is_fine else outcome


def formulate(task: Task, limits: Limits) -> Formulation:
    """The model that this oracle solves."""
    problem, objective = task.problem, task.problem.objective
    if problem.continuous:
        return (Places if objective == metrics.LONGEST_DISTANCE else Points)(task, limits)
    if not has_fast_models(task.question):
        return Slots(task, limits, candidates.under_rules(task, MAX_PAIRS))
    if not task.lemma_free:
        if problem.preemptive:
            return Amounts(task, limits)
        if not problem.uses_deadlines:
            # A greatest gap needs no big-M, as it bounds every step from one time to the next.
            plain = problem.takes == parameters.MAX_GAP and widest_rank(task) <= limits.width
            return (ByRelease if plain else Batches)(task, limits)
        if task.long_gap is not None:
            return Slots(task, limits, candidates.few_slots(task, MAX_PAIRS))
        if problem.partial or (objective == metrics.GAPS and problem.sense == "min"):
            return Stretches(task, limits)
        long_blocks = objective == metrics.LONGEST_BLOCK and task.has_long_window
        if objective in (metrics.GAPS, metrics.ENERGY) or long_blocks:
            return Slots(task, limits, candidates.near_ends(task, MAX_PAIRS))
    # In ranks, a shortest gap needs a big-M as large as the horizon.
    far_apart = objective == metrics.SHORTEST_GAP and task.is_scattered(LONG_WINDOW)
    if objective in _LENGTHS and candidates.slot_count(task) > FEW_SLOTS and not far_apart:
        return Places(task, limits)
    return Slots(task, limits, candidates.every_slot(task, MAX_PAIRS))


def _minimise(program: Program, cost: Linear, *, presolve: bool) -> Reply:
    """HiGHS's own proofs and bounds count only where all numbers are small."""
    steep = steepness(cost.terms) > program.limits.objective_coefficient or program.steep_rows()
    is_wide = program.rows and max(program.widths) > LIMITS.width
    minimise = branching.minimise if steep or is_wide else on_highs.minimise
    return minimise(program, cost, presolve=presolve)
