"""The least total flow within a budget of points (§7): k medians on a directed line."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import total
from gapsched.primitives.flow.arrivals import POINTS, Arrivals


def auto(instance: Instance, *, points: int) -> Answer:
    """Search for a penalty on points. Sorting and a few O(n) sweeps, whatever the budget."""
    return total.least_flow(Arrivals.of(instance, POINTS), points)


def paper(instance: Instance, *, points: int) -> Answer:
    """The table of §7, with SMAWK for each number of points. O(n log n + kn)."""
    return total.least_flow(Arrivals.of(instance, POINTS), points, paper=True)


def frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The optimum for every budget, with at most two O(n) sweeps for each corner of the curve."""
    return total.trade_off(Arrivals.of(instance, POINTS))
