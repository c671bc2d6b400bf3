"""Maximum flow against gaps or points (§9, §10): the fast methods, and the proofs of all."""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.answer import Answer, Infeasible
from gapsched.algorithms.flow.arrivals import Arrivals, no_jobs
from gapsched.algorithms.flow.greedy import Greedy
from gapsched.model import Certificate, Number


def least_budget(jobs: Arrivals, max_flow: Number) -> Answer:
    """The fewest gaps or points that keep every flow within a cap."""
    if not jobs:
        return no_jobs()
    greedy, cap = Greedy(jobs), jobs.units(max_flow)
    if cap < greedy.least_cap:
        raise overload(jobs, cap)
    blocks = greedy.blocks(cap, len(jobs))
    certificate = pairs(jobs, greedy.tightest(blocks), blocks.cuts)
    return Answer(jobs.budget(blocks.size), jobs.times(blocks.cuts), certificate)


def least_flow(jobs: Arrivals, budget: int) -> Answer:
    """The least maximum flow within a budget, by bisection on the cap.

    Each step moves a bound to the end of the range of caps for which the greedy acts alike. So the
    steps number at most the bits of the span, and far fewer where few flows are possible.
    """
    most = jobs.blocks(budget)
    if not jobs:
        return no_jobs()
    greedy = Greedy(jobs)
    # Each block that this cap cuts short covers over one of that many parts of the way.
    parts = most - jobs.fewest_blocks + 1
    best = greedy.blocks(greedy.least_cap + greedy.single_block_cap // parts, most)
    least, too_many = greedy.least_cap, None
    while least < best.flow:
        blocks = greedy.blocks((least + best.flow - 1) // 2, most)
        if blocks.size <= most:
            best = blocks
        else:
            least, too_many = blocks.next_cap, blocks
    if too_many is not None:
        certificate = pairs(jobs, greedy.tightest(too_many), too_many.cuts)
    else:
        certificate = nothing_below(jobs, best.flow)
    return Answer(jobs.flow(best.flow), jobs.times(best.cuts), certificate)


def trade_off(jobs: Arrivals) -> list[tuple[int, Number]]:
    """The least maximum flow for every budget that can make a difference.

    One bisection serves all budgets: it leaves a range of caps once both sides need equal blocks.
    """
    if not jobs:
        return [(0, 0)]
    greedy, n = Greedy(jobs), len(jobs)
    tight, loose = greedy.blocks(greedy.least_cap, n), greedy.blocks(greedy.single_block_cap, n)
    flows = [loose.flow] * tight.size
    flows[-1] = tight.flow
    ranges = [(tight.next_cap, tight.size, loose.flow, loose.size)]
    while ranges:
        low, blocks_below, high, blocks_at_high = ranges.pop()
        if low < high and blocks_below > blocks_at_high:
            resources.report("frontier", blocks_at_high, tight.size)
            blocks = greedy.blocks((low + high - 1) // 2, n)
            flows[blocks.size - 1] = min(flows[blocks.size - 1], blocks.flow)
            ranges.append((low, blocks_below, blocks.flow, blocks.size))
            ranges.append((blocks.next_cap, blocks.size, high, blocks_at_high))
    least = accumulate(flows[loose.size - 1 :], min)
    return [(jobs.budget(size), jobs.flow(flow)) for size, flow in enumerate(least, loose.size)]


def pairs(jobs: Arrivals, tightest: NDArray[np.int64], cuts: NDArray[np.int64]) -> Certificate:
    """A gap lies between the job that waits longest in a block and the first job of the next.

    A full block gives no pair, since the cap did not end it.
    """
    cut_short = cuts[1:-1] - cuts[:-2] < jobs.capacity
    before, after = tightest[:-1][cut_short], cuts[1:-1][cut_short]
    return {"kind": "flow-pairs", "before": before.tolist(), "after": after.tolist()}


def nothing_below(jobs: Arrivals, flow: int) -> Certificate:
    """The proof that no budget beats the maximum flow of the earliest schedule."""
    if flow == 0:
        return {"kind": "limit"}
    return overload(jobs, flow - 1).certificate | {"kind": "flow-overload"}


def overload(jobs: Arrivals, cap: int) -> Infeasible:
    """Explain why the earliest schedule passes a cap: its first late job and the queue ahead."""
    late = int((jobs.earliest - jobs.released > cap).argmax())
    first = int(np.flatnonzero(jobs.released[:late] == jobs.earliest[late])[-1])
    start = int(jobs.release[first]) + jobs.origin
    end = int(jobs.release[late]) + jobs.origin + cap
    inside = np.sort(jobs.order[first : late + 1]).tolist()
    return Infeasible(
        f"with no flow above {cap}, {len(inside)} jobs must run in the "
        f"{end - start + 1} slot(s) from {start} to {end}",
        {"kind": "overload", "start": start, "end": end, "jobs": inside},
    )
