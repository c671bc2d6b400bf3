"""Most weight hit by at most a given number of points (§3)."""

from gapsched.continuous.hit_paths import HitPaths
from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.lagrangian import Path, least_cost, least_costs


def auto(instance: Instance, *, points: int) -> Answer:
    """Search for the price at which that many points are best. Near-linear, whatever the budget."""
    graph = HitPaths(instance)
    return _answer(graph, least_cost(graph.relax, graph.no_points(), graph.relax(0), points + 1))


def paper(instance: Instance, *, points: int) -> Answer:
    """The paper's recurrence over the last point and the number of points. O(ξn²)."""
    graph = HitPaths(instance)
    layers = enumerate(graph.layers())
    return _answer(graph, next(path for used, path in layers if used == points or not path.cost))


def frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The most weight for each number of points, up to the first that hits all of it."""
    graph = HitPaths(instance)
    costs = least_costs(graph.relax, graph.no_points(), graph.relax(0))
    return list(enumerate(map(graph.hit_weight, costs)))


def _answer(graph: HitPaths, path: Path) -> Answer:
    return Answer(graph.hit_weight(path.cost), graph.times(path), graph.certificate(path.penalty))
