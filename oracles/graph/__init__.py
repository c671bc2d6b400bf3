"""The graph oracle: the problems that are a path, a matching or a circulation, on networkx."""

from dataclasses import replace

from gapsched.model import metrics
from oracles.coverage import has_fast_models
from oracles.graph import counts, matching, paths
from oracles.task import Declined, Outcome, OutOfTime, Task

_BY_COUNTS = {
    (metrics.GAPS, "max"): counts.most_gaps,
    (metrics.LONGEST_BLOCK, "min"): counts.shortest_blocks,
    (metrics.DENSITY, "min"): counts.least_density,
    (metrics.SEPARATION, "max"): counts.widest_separation,
}


def solve(task: Task) -> Outcome:
    """Solve the task if it is a graph problem. Otherwise say only whether a schedule exists."""
    problem = task.problem
    if not has_fast_models(task.question):
        raise Declined("its graphs hold only under no rule")
    if not problem.uses_deadlines:
        return paths.flow(task)
    if problem.objective == metrics.POINT_GAPS:
        return matching.most_points(task)
    if problem.continuous:
        return paths.hitting(task)
    if problem.partial:
        return matching.throughput(task)
    any_schedule = matching.feasibility(task)
    method = _BY_COUNTS.get((problem.objective, problem.sense))
    if method is None or any_schedule.status == "infeasible":
        return any_schedule
    try:
        return method(task)
    except (Declined, OutOfTime) as why:
        task.lemmas.clear()
        return replace(any_schedule, reason=str(why))
