"""The eight flow problems: four in slots with γ gaps, and the same four with k points.

- §7: the least total flow within a budget. With points, this is k medians on a directed line.
- §8: the least budget within a bound on the total flow.
- §9: the least budget that keeps every flow within a cap.
- §10: the least maximum flow within a budget. With points, this is k centres on a directed line.

Points may have a capacity, which the paper does not consider.
"""

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.flow import maximum, shifting, total
from gapsched.algorithms.flow.arrivals import POINTS, SLOTS, Arrivals
from gapsched.model import Instance, Number


def min_total_flow(instance: Instance, *, gaps: int) -> Answer:
    """Search for a penalty on blocks. Sorting and a few O(n) sweeps, whatever the budget."""
    return total.least_flow(Arrivals.of(instance, SLOTS), gaps)


def min_total_flow_paper(instance: Instance, *, gaps: int) -> Answer:
    """The table of §7, with SMAWK for each number of gaps. O(n log n + γn)."""
    return total.least_flow(Arrivals.of(instance, SLOTS), gaps, paper=True)


def min_total_flow_frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The optimum for every budget, with at most two O(n) sweeps for each corner of the curve."""
    return total.trade_off(Arrivals.of(instance, SLOTS))


def min_gaps_total_flow(instance: Instance, *, total_flow: Number) -> Answer:
    """Search for the penalty at which the flow crosses the bound. Sorting and a few O(n) sweeps."""
    return total.least_budget(Arrivals.of(instance, SLOTS), total_flow)


def min_gaps_total_flow_paper(instance: Instance, *, total_flow: Number) -> Answer:
    """The table of §7, stopped at the first γ that meets the bound. O(n log n + γn)."""
    return total.least_budget(Arrivals.of(instance, SLOTS), total_flow, paper=True)


def min_gaps_max_flow(instance: Instance, *, max_flow: Number) -> Answer:
    """Give each block as many jobs as the cap allows, by a doubling search. O(n log n)."""
    return maximum.least_budget(Arrivals.of(instance, SLOTS), max_flow)


def min_gaps_max_flow_paper(instance: Instance, *, max_flow: Number) -> Answer:
    """MinGapMaxFlow: shift the blocks of the earliest schedule to the right. O(n log n)."""
    return shifting.least_budget(Arrivals.of(instance, SLOTS), max_flow)


def min_max_flow(instance: Instance, *, gaps: int) -> Answer:
    """Bisect on the cap with the greedy of §9. Sorting, and O(γ log(n / γ)) for each step."""
    return maximum.least_flow(Arrivals.of(instance, SLOTS), gaps)


def min_max_flow_paper(instance: Instance, *, gaps: int) -> Answer:
    """Bisect on the optimum's rank in X + Y, with linear-time selection. O(n log n)."""
    return shifting.least_flow(Arrivals.of(instance, SLOTS), gaps)


def min_max_flow_frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The optimum for every budget, from one bisection that they all share."""
    return maximum.trade_off(Arrivals.of(instance, SLOTS))


def cont_min_total_flow(instance: Instance, *, points: int, capacity: int | None = None) -> Answer:
    """Search for a penalty on points. Sorting and a few O(n) sweeps, whatever the budget."""
    return total.least_flow(Arrivals.of(instance, POINTS, capacity), points)


def cont_min_total_flow_paper(instance: Instance, *, points: int) -> Answer:
    """The table of §7, with SMAWK for each number of points. O(n log n + kn)."""
    return total.least_flow(Arrivals.of(instance, POINTS), points, paper=True)


def cont_min_total_flow_frontier(
    instance: Instance, *, capacity: int | None = None
) -> list[tuple[int, Number]]:
    """The optimum for every budget, with at most two O(n) sweeps for each corner of the curve."""
    return total.trade_off(Arrivals.of(instance, POINTS, capacity))


def cont_min_points_total_flow(
    instance: Instance, *, total_flow: Number, capacity: int | None = None
) -> Answer:
    """Search for the penalty at which the flow crosses the bound. Sorting and a few O(n) sweeps."""
    return total.least_budget(Arrivals.of(instance, POINTS, capacity), total_flow)


def cont_min_points_total_flow_paper(instance: Instance, *, total_flow: Number) -> Answer:
    """The table of §7, stopped at the first k that meets the bound. O(n log n + kn)."""
    return total.least_budget(Arrivals.of(instance, POINTS), total_flow, paper=True)


def cont_min_points_max_flow(
    instance: Instance, *, max_flow: Number, capacity: int | None = None
) -> Answer:
    """Give each point as many jobs as the cap allows, by a doubling search. O(n log n)."""
    return maximum.least_budget(Arrivals.of(instance, POINTS, capacity), max_flow)


def cont_min_points_max_flow_paper(instance: Instance, *, max_flow: Number) -> Answer:
    """One scan, which puts each point a full cap after the first release left. O(n log n)."""
    return shifting.least_budget(Arrivals.of(instance, POINTS), max_flow)


def cont_min_max_flow(instance: Instance, *, points: int, capacity: int | None = None) -> Answer:
    """Bisect on the cap with the greedy of §9. Sorting, and O(k log(n / k)) for each step."""
    return maximum.least_flow(Arrivals.of(instance, POINTS, capacity), points)


def cont_min_max_flow_paper(instance: Instance, *, points: int) -> Answer:
    """Bisect on the optimum's rank in X + Y, with linear-time selection. O(n log n)."""
    return shifting.least_flow(Arrivals.of(instance, POINTS), points)


def cont_min_max_flow_frontier(
    instance: Instance, *, capacity: int | None = None
) -> list[tuple[int, Number]]:
    """The optimum for every budget, from one bisection that they all share."""
    return maximum.trade_off(Arrivals.of(instance, POINTS, capacity))
