"""The routines of networkx, made to watch the clock. All costs and capacities are integers."""

from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx

from oracles.task import Clock

MAX_ARCS = 400_000
MAX_FLOW_ARCS = 40_000

Arc = tuple[int, int, int]
"""Tail, head and cost."""


def digraph(arcs: Iterable[Arc], clock: Clock) -> "nx.DiGraph[int]":
    """The graph that has node 0 and, of parallel arcs, the cheapest."""
    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_node(0)
    for tail, head, cost in arcs:
        clock.left()
        if not graph.has_edge(tail, head) or cost < graph[tail][head]["weight"]:
            graph.add_edge(tail, head, weight=cost)
    return graph


def timed_weight(clock: Clock) -> Callable[[int, int, Any], int]:
    """A weight function for shortest paths that stops the search when time is up."""

    def weight(tail: int, head: int, data: Any) -> int:
        clock.left()
        cost: int = data["weight"]
        return cost

    return weight


def cheapest_circulation(arcs: list[tuple[Arc, int]], clock: Clock) -> tuple[int, list[int]]:
    """The least cost, and the flow on each arc. Every arc comes with a finite capacity."""

    class TimedCost(int):
        """The simplex has no callback, but each round of pricing subtracts from every cost."""

        def __sub__(self, other: int) -> int:
            clock.left()
            return int(self) - other

    graph: nx.MultiDiGraph[int] = nx.MultiDiGraph()
    for key, ((tail, head, cost), capacity) in enumerate(arcs):
        clock.left()
        weight = cost if key % 64 else TimedCost(cost)
        graph.add_edge(tail, head, key, weight=weight, capacity=capacity)
    least, flow = nx.network_simplex(graph)
    return least, [flow[tail][head][key] for key, ((tail, head, _), _) in enumerate(arcs)]


def least_that_works(low: int, high: int, works: Callable[[int], bool]) -> int:
    """Bisect for the least value that works, given that ``high`` does."""
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle) else (middle + 1, high)
    return low
