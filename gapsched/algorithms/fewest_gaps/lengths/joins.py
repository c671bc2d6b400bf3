"""Join two pieces of a job wherever sliding their blocks makes that free.

An optimal set of busy slots can force a preemption that another would not. So one piece is moved to
the side of the other, all else keeps its order, and the one or two blocks slide as wholes. A try
takes O(log n), and the rounds of tries go on until one joins nothing.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine, widen
from gapsched.algorithms.common.growth import zero_table
from gapsched.algorithms.fewest_gaps.lengths.bands import Blocks, LongJobs
from gapsched.algorithms.fewest_gaps.wake_costs import stand_in
from gapsched.model import Number
from gapsched.model.column import Integers

_GAPS_PER_JOIN = 4


class Lineup(NamedTuple):
    """The pieces that fill some blocks, in order of time."""

    job: Integers
    block: Integers
    amount: Integers


def ends_of(pieces: Lineup, blocks: Blocks) -> Integers:
    """The slot after each piece."""
    idle_before = blocks.end - (blocks.end - blocks.start).cumsum()
    ends: Integers = pieces.amount.cumsum() + idle_before[pieces.block]
    return ends


def split_pieces(pieces: Lineup) -> Integers:
    """The pieces of the jobs that have several, by job and then by time."""
    split = np.flatnonzero(np.bincount(pieces.job)[pieces.job] > 1)
    return split[pieces.job[split].argsort(kind="stable")]


class _Tree(NamedTuple):
    """The root is at 1, and the leaves are the pieces. A node runs its pieces back to back."""

    work: Integers
    earliest: Integers
    latest: Integers
    """With ``earliest``, the range of starts that keeps each piece in its window."""


class _Layout(NamedTuple):
    pieces: Lineup
    release: Integers
    due: Integers
    """The slot after each job's deadline."""
    blocks: Blocks
    """With one more far out on either side, so that each real block lies between two gaps."""
    first_piece: Integers
    tree: _Tree
    horizon: int
    gap_cost: int
    slot_cost: int


def joined(
    pieces: Lineup, blocks: Blocks, jobs: LongJobs, wake_cost: Number
) -> tuple[Lineup, Blocks]:
    """A schedule with no more energy, in which no join is free."""
    if not len(split := split_pieces(pieces)):
        return pieces, blocks
    layout = _laid_out(pieces, blocks, jobs, wake_cost)
    _fill(layout)
    while _join_round(layout, split):
        pass
    kept = layout.pieces.amount > 0
    return (
        Lineup(pieces.job[kept], pieces.block[kept], layout.pieces.amount[kept]),
        Blocks(layout.blocks.start[1:-1], layout.blocks.end[1:-1]),
    )


def _laid_out(pieces: Lineup, blocks: Blocks, jobs: LongJobs, wake_cost: Number) -> _Layout:
    horizon = int(jobs.deadline.max()) + 1
    gap_cost, slot_cost = stand_in(min(wake_cost, horizon), _GAPS_PER_JOIN).as_integer_ratio()
    magnitude = _GAPS_PER_JOIN * (horizon + 1) * slot_cost
    amount, release, deadline = (
        widen(x, magnitude) for x in (pieces.amount, jobs.release, jobs.deadline)
    )
    far = np.array([-horizon - 1, 2 * horizon + 1], amount.dtype)
    start, end = (np.concatenate((far[:1], widen(x, magnitude), far[1:])) for x in blocks)
    block = pieces.block + 1
    return _Layout(
        Lineup(pieces.job, block, amount.copy()),
        release,
        deadline + 1,
        Blocks(start, end),
        block.searchsorted(np.arange(len(start))),
        zero_table(_Tree, 2 << (len(block) - 1).bit_length(), amount.dtype),
        horizon,
        gap_cost,
        slot_cost,
    )


@in_place_kernel
def _fill(layout: _Layout) -> None:
    for piece in range(len(layout.pieces.job)):
        _enter(layout, piece)


@in_place_kernel
def _join_round(layout: _Layout, split: Integers) -> bool:
    """Try each piece of ``split`` with its job's previous one. Return whether any were joined."""
    job, amount = layout.pieces.job, layout.pieces.amount
    previous, changed = -1, False
    for piece in split:
        if amount[piece] == 0:
            continue
        if previous >= 0 and job[previous] == job[piece]:
            for source, target in (piece, previous), (previous, piece):
                if _join(layout, source, target):
                    changed = True
                    break
        if amount[piece] > 0:
            previous = piece
    return changed


@subroutine
def _join(layout: _Layout, source: int, target: int) -> bool:
    """Move the work of one piece to another if that is free, and otherwise change nothing."""
    block, amount = layout.pieces.block, layout.pieces.amount
    start, end = layout.blocks
    one, other = block[min(source, target)], block[max(source, target)]
    allowed, moved = _energy_around(layout, one, other), amount[source]
    before = start[one], end[one], start[other], end[other]
    _move(layout, source, target, moved)
    if _slide(layout, one, other, allowed):
        return True
    _move(layout, target, source, moved)
    start[one], end[one], start[other], end[other] = before
    return False


@subroutine
def _slide(layout: _Layout, one: int, other: int, allowed: int) -> bool:
    """Place the blocks ``one <= other`` between their neighbours, for no more energy than allowed.

    The energy is concave in the two starts, so only the corners of their range are tried.
    """
    start, end = layout.blocks
    work, low, high = _starts(layout, one)
    other_work, other_low, other_high = _starts(layout, other)
    other_high = min(other_high, start[other + 1] - 1 - other_work)
    low = max(low, end[one - 1] + 1)
    high = min(high, (other_high if other == one + 1 else start[one + 1]) - 1 - work)
    if work == 0 or other_work == 0 or low > high:
        return False
    for first in low, high, min(max(other_low - 1 - work, low), high):
        start[one], end[one] = first, first + work
        least = max(other_low, end[other - 1] + 1)
        for second in least, other_high:
            start[other], end[other] = second, second + other_work
            if least <= other_high and _energy_around(layout, one, other) <= allowed:
                return True
    return False


@subroutine
def _energy_around(layout: _Layout, one: int, other: int) -> int:
    """That of the gaps next to either block."""
    start, end = layout.blocks
    energy = counted = 0
    for after in one, one + 1, other, other + 1:
        if after > counted:
            energy += min(layout.slot_cost * (start[after] - end[after - 1]), layout.gap_cost)
            counted = after
    return energy


@subroutine
def _starts(layout: _Layout, block: int) -> tuple[int, int, int]:
    """A block's work, and its earliest and latest start."""
    tree, piece, stop = layout.tree, layout.first_piece[block], layout.first_piece[block + 1]
    work, earliest, latest = 0, 0, layout.horizon
    node, span = len(tree.work) // 2 + piece, 1
    while piece < stop:
        while node & 1 == 0 and piece + 2 * span <= stop:
            node, span = node >> 1, 2 * span
        while piece + span > stop:
            node, span = 2 * node, span >> 1
        earliest = max(earliest, tree.earliest[node] - work)
        latest = min(latest, tree.latest[node] - work)
        work += tree.work[node]
        node, piece = node + 1, piece + span
    return work, earliest, latest


@subroutine
def _move(layout: _Layout, source: int, target: int, units: int) -> None:
    layout.pieces.amount[source] -= units
    layout.pieces.amount[target] += units
    for piece in source, target:
        _enter(layout, piece)


@subroutine
def _enter(layout: _Layout, piece: int) -> None:
    """Bring the tree up to date with a piece's amount. An empty piece can be anywhere."""
    work, earliest, latest = layout.tree
    job, amount = layout.pieces.job[piece], layout.pieces.amount[piece]
    node = len(work) // 2 + piece
    work[node] = amount
    earliest[node] = layout.release[job] if amount else 0
    latest[node] = layout.due[job] - amount if amount else layout.horizon
    while node > 1:
        node >>= 1
        left, right = 2 * node, 2 * node + 1
        work[node] = work[left] + work[right]
        earliest[node] = max(earliest[left], earliest[right] - work[left])
        latest[node] = min(latest[left], latest[right] - work[left])
