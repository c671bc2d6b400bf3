"""The fewest gaps within a bound on the total flow (§8)."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import total
from gapsched.primitives.flow.arrivals import SLOTS, Arrivals


def auto(instance: Instance, *, total_flow: Number) -> Answer:
    """Search for the penalty at which the flow crosses the bound. Sorting and a few O(n) sweeps."""
    return total.least_budget(Arrivals.of(instance, SLOTS), total_flow)


def paper(instance: Instance, *, total_flow: Number) -> Answer:
    """The table of §7, stopped at the first γ that meets the bound. O(n log n + γn)."""
    return total.least_budget(Arrivals.of(instance, SLOTS), total_flow, paper=True)
