"""The fewest gaps that keep every flow within a cap (§9)."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import maximum, shifting
from gapsched.primitives.flow.arrivals import SLOTS, Arrivals


def auto(instance: Instance, *, max_flow: Number) -> Answer:
    """Give each block as many jobs as the cap allows, by a doubling search. O(n log n)."""
    return maximum.least_budget(Arrivals.of(instance, SLOTS), max_flow)


def paper(instance: Instance, *, max_flow: Number) -> Answer:
    """MinGapMaxFlow: shift the blocks of the earliest schedule to the right. O(n log n)."""
    return shifting.least_budget(Arrivals.of(instance, SLOTS), max_flow)
