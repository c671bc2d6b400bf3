"""Which jobs can run together: a matching of jobs to times."""

from itertools import count

import networkx as nx

from gapsched.model import metrics
from oracles import candidates
from oracles.graph.network import MAX_ARCS, MAX_FLOW_ARCS, Arc, cheapest_circulation
from oracles.task import INFEASIBLE, Outcome, Task, require_size
from oracles.timeline import stretches, within

_IGNORES_GAPS = "a matching takes no account of gaps"


def feasibility(task: Task) -> Outcome:
    """Some schedule of all the jobs, or a proof that there is none."""
    placed, times = _heaviest(task, [1] * len(task))
    if placed < len(task):
        return INFEASIBLE
    return Outcome("feasible", times=times, reason=_IGNORES_GAPS)


def throughput(task: Task) -> Outcome:
    """No schedule outweighs the heaviest matching, so that is optimal if it has few enough gaps."""
    weight, times = _heaviest(task, task.weight)
    if task.problem.bounded == metrics.THROUGHPUT:
        if weight < task.limit:
            return INFEASIBLE
        return Outcome("feasible", times=times, bound=0, reason=_IGNORES_GAPS)
    busy = {time for time in times if time is not None}
    if sum(time - 1 not in busy for time in busy) - 1 <= task.limit:
        return Outcome("optimal", weight, times)
    return Outcome("unknown", bound=weight, reason=_IGNORES_GAPS)


def most_points(task: Task) -> Outcome:
    """The largest matching of jobs to distinct points. The other jobs run anywhere."""
    n = len(task)
    choices = candidates.points(task, MAX_ARCS)
    graph: nx.Graph[int] = nx.Graph(
        (job, n + point) for job, points in enumerate(choices) for point in points
    )
    mate = nx.bipartite.hopcroft_karp_matching(graph, range(n))
    times = [mate[job] - n if job in mate else task.release[job] for job in range(n)]
    return Outcome("optimal", max(len(mate) // 2 - 1, 0), times)


def _heaviest(task: Task, weights: list[int]) -> tuple[int, list[int | None]]:
    """A circulation from a hub through a job and a stretch in its window, and back."""
    parts = stretches(task)
    require_size("arcs", sum(part.cover for part in parts), MAX_FLOW_ARCS)
    n, hub, starts = len(task), -1, [part.start for part in parts]
    pairs = [(job, s) for job, (r, d) in enumerate(task.windows) for s in within(starts, r, d)]
    arcs: list[tuple[Arc, int]] = [((job, n + s, 0), 1) for job, s in pairs]
    arcs += [((hub, job, -weight), 1) for job, weight in enumerate(weights)]
    arcs += [((n + s, hub, 0), min(part.length, part.cover)) for s, part in enumerate(parts)]
    cost, flows = cheapest_circulation(arcs, task.clock) if arcs else (0, [])
    free = [count(start) for start in starts]
    times: list[int | None] = [None] * n
    for (job, s), flow in zip(pairs, flows, strict=False):
        if flow:
            times[job] = next(free[s])
    return -cost, times
