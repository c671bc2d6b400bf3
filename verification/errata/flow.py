"""The algorithms of §7 to §10 as printed, in the paper's own letters."""

import math
from itertools import accumulate

from gapsched.model import Instance, Number
from verification.errata.faults import Fault, Faults, NoAnswer


def min_gaps_total_flow(
    instance: Instance, *, total_flow: Number, faults: Faults = ()
) -> int | str:
    """§8, on the recurrence of §7. SMAWK would change its speed and none of its values."""
    given = sorted(map(int, instance.release))
    r = _earliest(given)
    if Fault.BOUND_NOT_LOWERED not in faults:
        total_flow -= sum(r) - sum(given)
    n = len(r)

    def block(i: int, j: int) -> int:
        return sum(r[j] - j + h - r[h] for h in range(i, j))

    flow = [0] + [block(0, j) for j in range(n)]
    for g in range(n + 1):
        if flow[n] <= total_flow:
            return g
        flow = [0] + [min(flow[i] + block(i, j) for i in range(j + 1)) for j in range(n)]
    return "infeasible"


def min_max_flow(instance: Instance, *, gaps: int, faults: Faults = ()) -> int:
    """§10. Sorting all of X + Y stands in for the selection algorithm."""
    r = sorted(map(int, instance.release))
    n = len(r)
    if n == 0 or (Fault.ZERO_FLOW_SHORTCUT in faults and gaps >= n - 2):
        return 0
    x = [release - j for j, release in enumerate(r)]
    sums = sorted(a - b for a in x for b in x)
    p, q = 1, n if Fault.SEARCH_RANGE in faults else n * n
    while p < q:
        middle = (p + q) // 2
        if _fewest_gaps(r, sums[middle - 1]) <= gaps:
            q = middle
        elif Fault.SEARCH_STEP not in faults:
            p = middle + 1
        elif p < middle:
            p = middle
        else:
            raise NoAnswer("never ends")  # p and q are as they were, and so they will stay
    return sums[p - 1]


def _fewest_gaps(r: list[int], f: int) -> float:
    """MinGapMaxFlow (§9), which is right as printed. Failure counts as infinitely many gaps."""
    tentative = _earliest(r)
    flows = [slot - release for slot, release in zip(tentative, r, strict=True)]
    if max(flows) > f:
        return math.inf
    gaps, v, block_flow = 0, tentative[0], 0
    for slot, flow in zip(tentative[1:], flows[1:], strict=True):
        shift = min(slot - v - 1, f - block_flow)
        if v + shift + 1 == slot:
            block_flow = max(block_flow + shift, flow)
        else:
            gaps, block_flow = gaps + 1, 0
        v = slot
    return gaps


def _earliest(releases: list[int]) -> list[int]:
    return list(accumulate(releases, lambda previous, release: max(previous + 1, release)))
