"""The least total flow within a budget of gaps (§7)."""

from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer
from gapsched.primitives.flow import total
from gapsched.primitives.flow.arrivals import SLOTS, Arrivals


def auto(instance: Instance, *, gaps: int) -> Answer:
    """Search for a penalty on blocks. Sorting and a few O(n) sweeps, whatever the budget."""
    return total.least_flow(Arrivals.of(instance, SLOTS), gaps)


def paper(instance: Instance, *, gaps: int) -> Answer:
    """The table of §7, with SMAWK for each number of gaps. O(n log n + γn)."""
    return total.least_flow(Arrivals.of(instance, SLOTS), gaps, paper=True)


def frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The optimum for every budget, with at most two O(n) sweeps for each corner of the curve."""
    return total.trade_off(Arrivals.of(instance, SLOTS))
