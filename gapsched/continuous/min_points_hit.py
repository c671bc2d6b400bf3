"""Fewest points that hit at least a given weight (§4)."""

from gapsched.continuous.hit_paths import HitPaths
from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.lagrangian import Path, fewest_edges


def auto(instance: Instance, *, throughput: Number) -> Answer:
    """Search for the price at which the best points just reach the weight. Near-linear."""
    graph = HitPaths(instance)
    spare = graph.weights.total - graph.weights.units_for(throughput)
    path = fewest_edges(graph.relax, graph.no_points(), graph.relax(0), spare)
    return _answer(graph, path, path.penalty)


def paper(instance: Instance, *, throughput: Number) -> Answer:
    """The recurrence of §3, stopped at the first number of points ξ that is enough. O(ξn²)."""
    graph = HitPaths(instance)
    spare = graph.weights.total - graph.weights.units_for(throughput)
    last_gain = 0
    for path in graph.layers():
        if path.cost <= spare:
            break
        last_gain = path.penalty
    return _answer(graph, path, last_gain)


def _answer(graph: HitPaths, path: Path, price: int) -> Answer:
    """At ``price`` the path is optimal, and the bound for one point less falls short."""
    points = path.edges - 1
    certificate = graph.certificate(price) if points else {"kind": "limit"}
    return Answer(points, graph.times(path), certificate)
