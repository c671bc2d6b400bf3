"""The fewest points that keep every flow within a cap (§9)."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import maximum, shifting
from gapsched.primitives.flow.arrivals import POINTS, Arrivals


def auto(instance: Instance, *, max_flow: Number) -> Answer:
    """Give each point as many jobs as the cap allows, by a doubling search. O(n log n)."""
    return maximum.least_budget(Arrivals.of(instance, POINTS), max_flow)


def paper(instance: Instance, *, max_flow: Number) -> Answer:
    """One scan, which puts each point a full cap after the first release left. O(n log n)."""
    return shifting.least_budget(Arrivals.of(instance, POINTS), max_flow)
