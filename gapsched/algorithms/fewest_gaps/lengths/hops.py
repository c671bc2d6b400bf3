"""Replace pieces of a job by one piece in idle slots, wherever that is free and nothing else moves.

``joins`` keeps the blocks, and a hop may split or merge them. It is tried for a whole job, and then
for each two consecutive pieces. Only the idle slots near those pieces are searched, so that a round
takes O(n log n) however long the windows are.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine, widen
from gapsched.algorithms.fewest_gaps.lengths.bands import Blocks, LongJobs, blocks_of
from gapsched.algorithms.fewest_gaps.lengths.joins import Lineup, ends_of, split_pieces
from gapsched.algorithms.fewest_gaps.wake_costs import stand_in
from gapsched.model import Number
from gapsched.model.column import Integers

_PIECES_AROUND = 32


class _Chain(NamedTuple):
    """The pieces as a linked list in order of time, with one more far out on either side."""

    job: Integers
    start: Integers
    end: Integers
    """The slot after the piece. It equals the start once the piece has gone into another."""
    before: Integers
    after: Integers
    release: Integers
    due: Integers
    """The slot after each job's deadline."""
    gap_cost: int
    slot_cost: int


def hopped(
    pieces: Lineup, blocks: Blocks, jobs: LongJobs, wake_cost: Number
) -> tuple[Lineup, Blocks] | None:
    """A schedule with fewer pieces and no more energy, or ``None`` if no hop is free."""
    if not len(split := split_pieces(pieces)):
        return None
    chain = _chained(pieces, blocks, jobs, wake_cost)
    if not _hop_round(chain, split + 1):
        return None
    kept = np.flatnonzero(chain.start < chain.end)
    kept = kept[chain.start[kept].argsort(kind="stable")]
    start, end = chain.start[kept], chain.end[kept]
    blocks = blocks_of(start, end)
    block = blocks.start.searchsorted(start, side="right") - 1
    return Lineup(chain.job[kept], block, end - start), blocks


def _chained(pieces: Lineup, blocks: Blocks, jobs: LongJobs, wake_cost: Number) -> _Chain:
    horizon = int(jobs.deadline.max()) + 1
    # Each piece that leaves, and the one that comes, changes the number of gaps by one at most.
    most_gaps = int(np.bincount(pieces.job).max()) + 1
    gap_cost, slot_cost = stand_in(min(wake_cost, horizon), most_gaps).as_integer_ratio()
    magnitude = 8 * (horizon + 1) * slot_cost
    end = ends_of(pieces, blocks)
    start, end, release, deadline = (
        widen(x, magnitude) for x in (end - pieces.amount, end, jobs.release, jobs.deadline)
    )
    far = np.array([-horizon - 1, 2 * horizon + 1], start.dtype)
    start, end = (np.concatenate((far[:1], x, far[1:])) for x in (start, end))
    place = np.arange(len(start))
    job = np.pad(pieces.job, 1)
    return _Chain(job, start, end, place - 1, place + 1, release, deadline + 1, gap_cost, slot_cost)


@in_place_kernel
def _hop_round(chain: _Chain, split: Integers) -> bool:
    """``split`` lists the pieces by job and then by time. Return whether any hop was made."""
    changed, low = False, 0
    while low < len(split):
        high = low + 1
        while high < len(split) and chain.job[split[high]] == chain.job[split[low]]:
            high += 1
        first, count = low, high - low
        while first + count <= high:
            if _hop(chain, split, first, first + count):
                changed = True
                first += count
            elif count == 2:
                first += 1
            count = 2
        low = high
    return changed


@subroutine
def _hop(chain: _Chain, split: Integers, low: int, high: int) -> bool:
    """Make one piece of ``split[low:high]`` if that is free, and otherwise change nothing."""
    start, end, before, after = chain.start, chain.end, chain.before, chain.after
    saved = work = 0
    for index in range(low, high):
        piece = split[index]
        saved += _added_energy(chain, before[piece], after[piece], start[piece], end[piece])
        work += end[piece] - start[piece]
        after[before[piece]], before[after[piece]] = after[piece], before[piece]
    for index in range(low, high):
        left, first = _place_near(chain, split[index], work, saved)
        if left >= 0:
            for gone in range(low, high):
                end[split[gone]] = start[split[gone]]
            piece = split[low]
            start[piece], end[piece] = first, first + work
            before[piece], after[piece] = left, after[left]
            before[after[piece]] = after[left] = piece
            return True
    for index in range(high - 1, low - 1, -1):
        piece = split[index]
        after[before[piece]] = before[after[piece]] = piece
    return False


@subroutine
def _place_near(chain: _Chain, piece: int, work: int, allowed: int) -> tuple[int, int]:
    """The piece to follow and the first slot for ``work``, at no more than ``allowed``; or -1.

    The energy is concave in the first slot, so only the ends of its range in a gap are tried.
    """
    release, due = chain.release[chain.job[piece]], chain.due[chain.job[piece]]
    left, back = chain.before[piece], 0
    while back < _PIECES_AROUND and chain.start[left] > release:
        left, back = chain.before[left], back + 1
    for _ in range(back + 1 + _PIECES_AROUND):
        if chain.end[left] >= due:
            break
        right = chain.after[left]
        low, high = max(chain.end[left], release), min(chain.start[right], due) - work
        if low <= high:
            for first in low, high:
                if _added_energy(chain, left, right, first, first + work) <= allowed:
                    return left, first
        left = right
    return -1, release


@subroutine
def _added_energy(chain: _Chain, left: int, right: int, start: int, end: int) -> int:
    """What it costs to have a piece in the gap between two others. It is often below 0."""
    low, high = chain.end[left], chain.start[right]
    return _gap(chain, start - low) + _gap(chain, high - end) - _gap(chain, high - low)


@subroutine
def _gap(chain: _Chain, slots: int) -> int:
    return min(chain.slot_cost * slots, chain.gap_cost)
