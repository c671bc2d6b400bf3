"""Total flow against gaps or points (§7, §8).

A schedule is a path through the cuts between ranks, with one edge a block, and the edge costs are
Monge. The fast methods search for a penalty on blocks; the paper's fill a table, block by block.
"""

import numpy as np

from gapsched.algorithms.common import lagrangian, resources
from gapsched.algorithms.common.answer import Answer, Infeasible
from gapsched.algorithms.common.lagrangian import Path
from gapsched.algorithms.flow.arrivals import Arrivals, no_jobs
from gapsched.algorithms.flow.hull import Hull
from gapsched.algorithms.flow.smawk import Matrix, layers
from gapsched.model import Certificate, Number
from gapsched.model.numbers import readable


def least_flow(jobs: Arrivals, budget: int, *, paper: bool = False) -> Answer:
    """The least total flow within a budget of gaps or points."""
    blocks = jobs.blocks(budget)
    if not jobs:
        return no_jobs()
    hull = Hull(jobs)
    few, many = hull.ends()
    if paper:
        blocks = min(blocks, many.edges)
        _reserve_table(jobs, blocks)
        path = _from_table(jobs, blocks, 0)
    else:
        path = lagrangian.least_cost(hull.relax, few, many, blocks)
    flow = jobs.flow(path.cost + jobs.queueing)
    # Once the cost is 0 no block is worth anything, and the budget may be larger than the path.
    certificate = hull.certificate(path.cost and path.penalty) if flow else {"kind": "limit"}
    return Answer(flow, jobs.times(path.nodes), certificate)


def least_budget(jobs: Arrivals, total_flow: Number, *, paper: bool = False) -> Answer:
    """The fewest gaps or points within a bound on the total flow."""
    if not jobs:
        return no_jobs()
    cap = jobs.units(total_flow) - jobs.queueing
    if cap < 0:
        raise Infeasible(
            f"even the earliest schedule has total flow {jobs.queueing}, "
            f"above the bound of {readable(total_flow)}",
            {"kind": "earliest-flow"},
        )
    hull = Hull(jobs)
    if paper:
        path = _from_table(jobs, len(jobs), cap)
    else:
        path = lagrangian.fewest_edges(hull.relax, *hull.ends(), cap)
    certificate: Certificate = {"kind": "limit" if jobs.step else "one-point"}
    if path.edges > jobs.fewest_blocks:
        certificate = hull.certificate(path.penalty)
    return Answer(jobs.budget(path.edges), jobs.times(path.nodes), certificate)


def trade_off(jobs: Arrivals) -> list[tuple[int, Number]]:
    """The least total flow for every budget that makes a difference."""
    if not jobs:
        return [(0, 0)]
    hull = Hull(jobs)
    costs = lagrangian.least_costs(hull.relax, *hull.ends())
    return [
        (jobs.budget(blocks), jobs.flow(cost + jobs.queueing))
        for blocks, cost in enumerate(costs, jobs.fewest_blocks)
    ]


def _from_table(jobs: Arrivals, most: int, cap: int) -> Path:
    """Add layers until there are ``most`` or the cost is within ``cap``, then walk back.

    The path's penalty is what its last layer saved, at which it is optimal by convexity.
    """
    block_starts, costs = [], []
    for blocks, layer in enumerate(layers(Matrix.of(jobs)), 1):
        block_starts.append(layer.block_start)
        costs.append(int(layer.flow[-1]))
        if blocks == most or costs[-1] <= cap:
            break
        resources.report("blocks", blocks, most)
        if blocks.bit_count() == 1:
            _reserve_table(jobs, blocks)
    cuts = [len(jobs)]
    while cuts[-1]:
        cuts.append(int(block_starts.pop()[cuts[-1] - 1]))
    saving = costs[-2] - costs[-1] if len(costs) > 1 else costs[0]
    return Path(np.array(cuts[::-1]), costs[-1], saving)


def _reserve_table(jobs: Arrivals, blocks: int) -> None:
    resources.reserve(4 * len(jobs) * blocks, "the method auto, which needs no table")
