"""Try every time for every job, and keep the best schedule. Rules go to ``oracles.definition``."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations, islice, permutations
from operator import add, itemgetter
from typing import Any

from gapsched.model import Instance, Value, metrics
from gapsched.model.metrics import Metric
from oracles import candidates
from oracles.levels import Levels
from oracles.orders import Line
from oracles.task import GAP_LENGTHS, INFEASIBLE, Declined, Outcome, Task, require_size
from oracles.timeline import merged

MAX_JOBS = 64
MAX_JOBS_TO_PERMUTE = 8
MAX_BUSY_SETS = 500_000
MAX_CHOICES = 5_000
MAX_TRIES = 10_000_000
_STEPS_TO_MEASURE = 10
FEW_BUSY_SETS = 100_000
"""A flow problem with more busy sets than this is tried near the releases only."""

Times = tuple[Any, ...]

# The metrics that depend on which job runs when.
_TALLIES = (metrics.THROUGHPUT, metrics.TOTAL_FLOW, metrics.MAX_FLOW)
_NO_JOBS = Instance([])


def solve(task: Task) -> Outcome:
    """The best of all schedules, by the plain metrics."""
    problem = task.problem
    if problem.objective == metrics.LONGEST_DISTANCE:
        return _best_order(task)
    choices = _choices(task)
    _count_steps(task, choices)
    schedules: Iterable[tuple[int, Times]] = _schedules(task, choices)
    if (bounded := problem.bounded) is not None:
        limit = task.limit
        schedules = (
            s for s in schedules if problem.meets_bound(_measure(task, bounded, *s), limit)
        )
    if problem.objective in _TALLIES:
        schedules = islice(schedules, 1)  # The cheapest comes first.
    valued = ((_measure(task, problem.objective, cost, times), times) for cost, times in schedules)
    best = (min if problem.sense == "min" else max)(valued, key=itemgetter(0), default=None)
    return INFEASIBLE if best is None else Outcome("optimal", *best)


def steps(task: Task) -> int:
    """At least the work of ``solve``. It declines what that would."""
    if task.problem.objective == metrics.LONGEST_DISTANCE:
        require_size("jobs", len(task), MAX_JOBS_TO_PERMUTE)
        return math.factorial(len(task)) * _STEPS_TO_MEASURE
    return _count_steps(task, _choices(task))


def _schedules(task: Task, choices: list[Sequence[int]]) -> list[tuple[int, Times]]:
    """For every set of busy times that some schedule has, one of least cost; cheapest first.

    The cost is the weight left out, the total flow or the maximum flow, whichever the problem has.
    """
    problem = task.problem
    bit = {time: 1 << place for place, time in enumerate({t for ts in choices for t in ts})}
    by_maximum = metrics.MAX_FLOW in (problem.objective, problem.bounded)
    combine: Callable[[int, int], int] = max if by_maximum else add
    exclusive = not problem.continuous
    found: dict[int, tuple[int, Times]] = {0: (0, ())}
    for job, times in enumerate(choices):
        moves = list(_moves(task, job, times, bit))
        before, found = found, {}
        for busy, (cost, placed) in before.items():
            task.clock.left()
            for time, taken, price in moves:
                if exclusive and busy & taken:
                    continue
                total, rival = combine(cost, price), found.get(busy | taken)
                if rival is None or total < rival[0]:
                    found[busy | taken] = total, (*placed, time)
    return sorted(found.values(), key=itemgetter(0))


def _moves(
    task: Task, job: int, times: Sequence[int], bit: dict[int, int]
) -> Iterator[tuple[Any, int, int]]:
    """Each entry that a job can have in a schedule, with the times that it takes and its cost."""
    problem = task.problem
    if not problem.preemptive:
        for time in times:
            yield time, bit[time], 0 if problem.uses_deadlines else time - task.release[job]
    elif task.length[job] <= len(times):
        for slots in combinations(times, task.length[job]):
            task.clock.left()
            yield merged(zip(slots, slots, strict=True)), sum(bit[slot] for slot in slots), 0
    if problem.partial:
        yield None, 0, task.weight[job]


def _measure(task: Task, metric: Metric, cost: int, times: Times) -> Value:
    task.clock.left()
    if metric in _TALLIES:
        return sum(task.weight) - cost if metric == metrics.THROUGHPUT else cost
    if metric.facts.reads != "busy times":
        raise Declined(f"the metric {metric.name} may depend on more than the busy times")
    value = metric(task.problem.schedule(_NO_JOBS, times, task.parameter))
    return value * task.wake_cost.denominator if metric == metrics.ENERGY else value


def _choices(task: Task) -> list[Sequence[int]]:
    """The times to try for each job."""
    n = len(task)
    require_size("jobs", n, MAX_JOBS)
    if task.problem.continuous:
        choices = candidates.points(task, MAX_CHOICES)
    elif task.problem.uses_deadlines or task.lemma_free or _short(task):
        choices = candidates.every_slot(task, MAX_CHOICES)
    elif task.problem.takes in GAP_LENGTHS:
        levels = Levels(task)
        ranked = enumerate(levels.choices(MAX_CHOICES))
        slots = [[level + rank for level in options] for rank, options in ranked]
        choices = [times for _, times in sorted(zip(levels.order, slots, strict=True))]
    else:
        # A block can move left until one of its jobs runs at its release.
        task.use("left-shift")
        near = {r + step for r in task.release for step in range(1 - n, n)}
        choices = candidates.among(task, near, MAX_CHOICES)
    return choices


def _count_steps(task: Task, choices: list[Sequence[int]]) -> int:
    """Raises ``Declined`` if they are too many."""
    seen: set[int] = set()
    sets, tries, placed = 1, 0, 0
    for times, length in zip(choices, task.length, strict=True):
        seen.update(times)
        placed += length
        moves = math.comb(len(times), length) + task.problem.partial
        require_size("sets of busy times", moves, MAX_BUSY_SETS)
        tries += max(sets, 1) * moves
        fewest = 0 if task.problem.partial or task.problem.continuous else placed
        sets = min(sets * moves, sum(math.comb(len(seen), k) for k in range(fewest, placed + 1)))
        require_size("sets of busy times", sets, MAX_BUSY_SETS)
    require_size("steps", tries, MAX_TRIES)
    return tries + sets * _STEPS_TO_MEASURE


def _short(task: Task) -> bool:
    """Whether a flow problem can afford every slot."""
    slots = max(task.deadline, default=0) + 1
    sets = min(math.comb(slots, len(task)), math.prod(d - r + 1 for r, d in task.windows))
    return slots <= 3 * len(task) or sets <= FEW_BUSY_SETS


def _best_order(task: Task) -> Outcome:
    """Try every order of the jobs. In each, every pair of jobs forces some distance."""
    n, release, deadline = len(task), task.release, task.deadline
    require_size("jobs", n, MAX_JOBS_TO_PERMUTE)
    scale = math.lcm(*range(1, n))
    pairs = [(i, k, scale // (k - i)) for i, k in combinations(range(n), 2)]
    forced = []
    for order in permutations(range(n)):
        task.clock.left()
        if all(release[order[i]] <= deadline[order[k]] for i, k, _ in pairs):
            steps = ((release[order[k]] - deadline[order[i]]) * share for i, k, share in pairs)
            forced.append((max([0, *steps]), order))
    least, order = min(forced)
    distance = Fraction(least, scale)
    times = Line.of(task).earliest_times([[job] for job in order], distance)
    return Outcome("optimal", distance, times)
