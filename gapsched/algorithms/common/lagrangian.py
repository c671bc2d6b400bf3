"""Cheapest paths with a given number of edges, when the edge costs are Monge integers.

Nodes are increasing integers, and all paths share their two ends. Monge costs make the least cost
convex in the number of edges. So charge a penalty for each edge, let the caller solve that relaxed
problem with no limit on edges, and search for the penalty at which the wanted number is optimal.
The slopes of the frontier are integers, so integer penalties are enough.

Every search starts from the two ends of the frontier. ``few`` has the fewest edges of all, and any
penalty at which it is optimal: ``few.cost - many.cost`` always is one. ``many`` is ``relax(0)``.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.secant import Secant

_GUESSES = 12
_NARROW = 4


class Path(NamedTuple):
    """A path that minimises ``cost + penalty * edges``. The cost leaves out the penalties."""

    nodes: NDArray[np.int64]
    cost: int
    penalty: int

    @property
    def edges(self) -> int:
        return len(self.nodes) - 1


Relaxation: TypeAlias = Callable[[int], Path]
"""The optimal path for a penalty; of several, one with the fewest edges."""


def least_cost(relax: Relaxation, few: Path, many: Path, edges: int) -> Path:
    """The cheapest path with at most ``edges`` edges, which must be ``few.edges`` or more.

    No such path costs less than the relaxed optimum at its penalty, less ``penalty * edges``.
    """
    if edges >= many.edges:
        return many
    guess = (few.cost - many.cost) * few.edges // edges**2
    secant = Secant(few.edges, many.edges, edges, guess)
    return _search(relax, few, many, lambda _: edges, lambda path: path.edges, secant)


def fewest_edges(relax: Relaxation, few: Path, many: Path, cost: int) -> Path:
    """The path with the fewest edges that costs at most ``cost``, which ``many`` must do.

    Unless it is ``few``, its own cost plus its penalty is above ``cost``: one edge less fails.
    """
    if few.cost <= cost:
        return few
    guess = (cost - many.cost) ** 2 // ((few.cost - many.cost) * few.edges)
    return _search(
        relax,
        few,
        many,
        lambda path: path.edges - (cost - path.cost) // path.penalty,
        lambda path: path.cost,
        Secant(few.cost, many.cost, cost, guess),
    )


def least_costs(relax: Relaxation, few: Path, many: Path) -> list[int]:
    """The least cost for each number of edges from ``few``'s to ``many``'s.

    The slope of a chord finds a corner of the frontier below it, or shows that there is none.
    That takes at most two relaxations a corner.
    """
    costs = [few.cost]
    corners = [(many.edges, many.cost)] if many.edges > few.edges else []
    while corners:
        resources.report("frontier", len(costs), many.edges - few.edges + 1)
        edges = few.edges + len(costs) - 1
        width = corners[-1][0] - edges
        slope = (costs[-1] - corners[-1][1]) // width
        if width > 1 and (path := relax(slope)).edges > edges:
            corners.append((path.edges, path.cost))
        else:
            costs.extend([costs[-1] - slope * extra for extra in range(1, width + 1)])
            corners.pop()
    return costs


def splice(few: Path, many: Path, edges: int) -> Path:
    """A path with a number of edges in between, from two that are optimal at ``few.penalty``.

    Some edge of ``many`` lies inside the edge of ``few`` that is ``extra`` places earlier. Swap
    the tails there. By Monge the two new paths cost no more together, so both are optimal.
    """
    extra = edges - few.edges
    nested = int((many.nodes[extra + 1 : edges + 1] <= few.nodes[1:]).argmax())
    nodes = np.concatenate((many.nodes[: nested + extra + 1], few.nodes[nested + 1 :]))
    return Path(nodes, few.cost - few.penalty * extra, few.penalty)


def _search(
    relax: Relaxation,
    few: Path,
    many: Path,
    wanted: Callable[[Path], int],
    measure: Callable[[Path], int],
    secant: Secant,
) -> Path:
    """Narrow the two paths until one is the answer, or the frontier between them is straight.

    ``wanted`` is the number of edges to take if the frontier went on straight from a path.
    ``measure`` is what the secant aims at, and only steers the first few guesses.
    After them the penalty is the chord's slope, which bounds the steps by O(log(edges * cost)).
    """
    path, guesses = few, _GUESSES
    while wanted(path) != path.edges:
        saving, width = few.cost - many.cost, many.edges - few.edges
        if saving == few.penalty * width:
            return splice(few, many, wanted(few))
        penalty = saving // width
        if guesses and width > _NARROW and many.penalty < secant.guess < few.penalty:
            penalty = secant.guess
        path = relax(penalty)
        few, many = (path, many) if wanted(path) > path.edges else (few, path)
        if guesses:
            secant.learn(penalty, measure(path))
            guesses -= 1
    return path
