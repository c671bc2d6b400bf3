"""``max-min-separation``: the most idle slots between any two jobs in a row (left open in §11)."""

import math

from gapsched.discrete.barriers import Cycle, Spacer
from gapsched.model import Instance
from gapsched.primitives.answer import Answer


def auto(instance: Instance) -> Answer:
    """Search for the largest period p at which any p slots in a row hold at most one job.

    A failed attempt lowers the ceiling to one of O(n³) values ⌊(d - r) / k⌋. Attempts at the
    ceiling alternate with bisection, so their number is polynomial in n whatever the times, and
    also at most twice the number of bits in the horizon.
    """
    n = len(instance)
    if n < 2:
        return Answer(math.inf, instance.release, {"kind": "limit"})
    spacer = Spacer(instance)
    proof = spacer.whole_horizon()
    reached, ceiling = 1, (proof.hops()[0] - 1) // (n - 1)
    bisect = True
    while reached < ceiling:
        period = (reached + ceiling + 1) // 2 if bisect else ceiling
        if cycle := spacer.attempt(1, period):
            ceiling, proof = _ceiling(cycle, period), cycle
        else:
            reached = period
        bisect = not bisect
    return Answer(reached - 1, spacer.times(), spacer.certificate(proof))


def _ceiling(cycle: Cycle, period: int) -> int:
    """The largest period at which some hop of the cycle has room for one job more than now."""
    return max((slots - 1) // -(-slots // period) for slots in cycle.hops() if slots > 0)
