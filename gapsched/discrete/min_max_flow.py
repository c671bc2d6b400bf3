"""The least maximum flow within a budget of gaps (§10)."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import maximum, shifting
from gapsched.primitives.flow.arrivals import SLOTS, Arrivals


def auto(instance: Instance, *, gaps: int) -> Answer:
    """Bisect on the cap with the greedy of §9. Sorting, and O(γ log(n / γ)) for each step."""
    return maximum.least_flow(Arrivals.of(instance, SLOTS), gaps)


def paper(instance: Instance, *, gaps: int) -> Answer:
    """Bisect on the optimum's rank in X + Y, with linear-time selection. O(n log n)."""
    return shifting.least_flow(Arrivals.of(instance, SLOTS), gaps)


def frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The optimum for every budget, from one bisection that they all share."""
    return maximum.trade_off(Arrivals.of(instance, SLOTS))
