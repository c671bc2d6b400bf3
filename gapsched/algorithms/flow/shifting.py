"""The paper's algorithms for maximum flow: MinGapMaxFlow (§9), and its search in X + Y (§10)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.flow.arrivals import Arrivals, no_jobs
from gapsched.algorithms.flow.maximum import nothing_below, overload, pairs
from gapsched.algorithms.flow.selection import select_sum
from gapsched.model import Number
from gapsched.model.column import Integers


class Phases(NamedTuple):
    """What MinGapMaxFlow builds, one block a phase."""

    tentative: Integers
    """The schedule Q of the first stage."""
    cuts: NDArray[np.int64]
    ends: Integers
    """The time of each block's last job."""
    tightest: NDArray[np.int64]
    """For each block, a job whose flow equals the cap."""

    def times(self, jobs: Arrivals) -> list[Number]:
        return jobs.times(self.cuts, self.ends - jobs.step * (self.cuts[1:] - 1))


def least_budget(jobs: Arrivals, max_flow: Number) -> Answer:
    """The fewest gaps or points that keep every flow within a cap. O(n) after sorting."""
    if not jobs:
        return no_jobs()
    jobs = with_headroom(jobs)
    cap = min(jobs.units(max_flow), jobs.span)
    phases = min_gap_max_flow(jobs, cap)
    if phases is None:
        raise overload(jobs, cap)
    certificate = pairs(jobs, phases.tightest, phases.cuts)
    return Answer(jobs.budget(len(phases.ends)), phases.times(jobs), certificate)


def least_flow(jobs: Arrivals, budget: int) -> Answer:
    """The least maximum flow within a budget, by bisection on its rank in X + Y. O(n log n).

    Mended: the ranks run to n², a failed rank is left behind, and no budget takes a shortcut.
    """
    most = jobs.blocks(budget)
    if not jobs:
        return no_jobs()
    jobs = with_headroom(jobs)
    x, y = candidates(jobs)
    first, last = 1, len(jobs) ** 2
    steps = last.bit_length()
    while first < last:
        resources.report("selection", steps - (last - first).bit_length(), steps)
        middle = (first + last) // 2
        phases = min_gap_max_flow(jobs, select_sum(x, y, middle))
        if phases is not None and len(phases.ends) <= most:
            last = middle
        else:
            first = middle + 1
    flow = select_sum(x, y, first)
    best, below = min_gap_max_flow(jobs, flow), min_gap_max_flow(jobs, flow - 1)
    assert best is not None, "the largest candidate allows a single block"
    certificate = (
        nothing_below(jobs, flow) if below is None else pairs(jobs, below.tightest, below.cuts)
    )
    return Answer(jobs.flow(flow), best.times(jobs), certificate)


def with_headroom(jobs: Arrivals) -> Arrivals:
    """The jobs in a type that lets a block shift by any cap up to their span."""
    return jobs.from_zero(4 * jobs.span)


def candidates(jobs: Arrivals) -> tuple[Integers, Integers]:
    """X and Y = -X, both sorted. The least maximum flow is in X + Y."""
    x = np.sort(jobs.released)
    return x, -x[::-1]


def min_gap_max_flow(jobs: Arrivals, cap: int) -> Phases | None:
    """Run both stages, or return ``None`` if the first already passes the cap.

    With a step of 0 this is the paper's greedy for points: each lies a full cap after a release.
    """
    tentative, cuts, ends, tightest, size = _two_stages(jobs.release, jobs.step, cap)
    return Phases(tentative, cuts[: size + 1], ends[:size], tightest[:size]) if size else None


@kernel
def _two_stages(
    release: Integers, step: int, cap: int
) -> tuple[Integers, NDArray[np.int64], Integers, NDArray[np.int64], int]:
    n = len(release)
    tentative, ends = np.empty(n, release.dtype), np.empty(n, release.dtype)
    cuts, tightest = np.empty(n + 1, np.int64), np.empty(n, np.int64)
    free = release[0]
    for job in range(n):
        tentative[job] = max(free, release[job])
        free = tentative[job] + step
        if tentative[job] - release[job] > cap:
            return tentative, cuts, ends, tightest, 0
    size = flow = cuts[0] = tightest[0] = 0
    for job in range(1, n):
        # Shift the block right until it meets this job, if the cap allows that much.
        shift = tentative[job] - step - tentative[job - 1]
        if shift > cap - flow:
            ends[size] = tentative[job - 1] + cap - flow
            size += 1
            cuts[size] = tightest[size] = job
            flow = 0
        elif tentative[job] - release[job] > flow + shift:
            flow, tightest[size] = tentative[job] - release[job], job
        else:
            flow += shift
    ends[size], cuts[size + 1] = tentative[n - 1] + cap - flow, n
    return tentative, cuts, ends, tightest, size + 1
