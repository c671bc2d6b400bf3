"""Share given busy slots among the jobs, and interrupt none that could go on. O(n log n).

Time is counted in busy slots here, so the machine is never idle. It starts the waiting job that is
due first, and keeps to it until it ends or the jobs that are due earlier have no slot to spare.
``joins`` and ``hops`` then move the busy slots where that saves a preemption.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.growth import empty_table, zero_table
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.fewest_gaps.lengths.bands import Blocks, LongJobs, deadline_ranks
from gapsched.algorithms.fewest_gaps.lengths.hops import hopped
from gapsched.algorithms.fewest_gaps.lengths.joins import Lineup, ends_of, joined
from gapsched.model import Number
from gapsched.model.column import Integers, affine, integers
from gapsched.model.solution import Pieces


class _Backlog(NamedTuple):
    """A binary tree with the root at 1, whose leaves are the jobs in deadline order."""

    work: Integers
    """What is left of the jobs below a node, released or not."""
    latest: Integers
    """The last time at which to start on those, if all are to be on time."""


def pieces_in(blocks: Blocks, jobs: LongJobs, wake_cost: Number) -> tuple[Pieces, ...]:
    """The pieces of each job of the instance, given the blocks of an optimal schedule."""
    pieces, blocks = joined(_lineup(blocks, jobs), blocks, jobs, wake_cost)
    while fewer := hopped(pieces, blocks, jobs, wake_cost):
        pieces, blocks = joined(*fewer, jobs, wake_cost)
    end = ends_of(pieces, blocks)
    owner = jobs.position[pieces.job]
    order = owner.argsort(kind="stable")
    first = affine((end - pieces.amount)[order], offset=jobs.origin).tolist()
    last = affine(end[order], offset=jobs.origin - 1).tolist()
    pairs = tuple(zip(first, last, strict=True))
    bounds = [0, *np.bincount(owner, minlength=jobs.listed).cumsum().tolist()]
    return tuple([pairs[low:high] for low, high in pairwise(bounds)])


def _lineup(blocks: Blocks, jobs: LongJobs) -> Lineup:
    n, dtype = len(jobs.release), jobs.release.dtype
    blocks = Blocks(blocks.start.astype(dtype), blocks.end.astype(dtype))
    leaves = 1 << (n - 1).bit_length()
    leaf = leaves + deadline_ranks(jobs.deadline)
    backlog = zero_table(_Backlog, 2 * leaves, dtype)
    backlog.work[leaf] = jobs.length
    backlog.latest[:] = total = jobs.length.sum()
    backlog.latest[leaf] = _busy_before(blocks, jobs.deadline + 1) - jobs.length
    # A piece ends with its job, with its block, or for a job that was released while it ran.
    pieces = empty_table(Lineup, 2 * n + len(blocks.start), dtype)
    release = _busy_before(blocks, jobs.release)
    made = _share(blocks, release, leaf, total, backlog, np.empty(n, np.int64), pieces)
    return Lineup(integers(pieces.job[:made]), integers(pieces.block[:made]), pieces.amount[:made])


def _busy_before(blocks: Blocks, times: Integers) -> Integers:
    block = np.maximum(blocks.start.searchsorted(times) - 1, 0)
    start, end = blocks.start[block], blocks.end[block]
    through = (blocks.end - blocks.start).cumsum()[block]
    busy: Integers = through - (end - np.minimum(np.maximum(times, start), end))
    return busy


@in_place_kernel
def _share(
    blocks: Blocks,
    release: Integers,
    leaf: Integers,
    total: int,
    backlog: _Backlog,
    waiting: Integers,
    pieces: Lineup,
) -> int:
    for node in range(len(backlog.work) // 2 - 1, 0, -1):
        _combine(backlog, node)
    count = size = released = done = block = 0
    now = blocks.start[0]
    while done < total:
        while released < len(release) and release[released] <= done:
            size = push(waiting, size, leaf, released)
            released += 1
        if size == 0:
            raise AssertionError("a busy slot has no job to run")
        job = waiting[0]
        node = leaf[job]
        slots = min(backlog.work[node], _latest_before(backlog, node, total) - done)
        if slots <= 0:
            raise AssertionError("the busy slots leave a job late")
        done += slots
        backlog.work[node] -= slots
        backlog.latest[node] += slots
        if backlog.work[node] == 0:
            backlog.latest[node] = total
            size = pop(waiting, size, leaf)
        while node > 1:
            node >>= 1
            _combine(backlog, node)

        while slots > 0:
            if now == blocks.end[block]:
                block += 1
                now = blocks.start[block]
            run = min(slots, blocks.end[block] - now)
            pieces.job[count], pieces.block[count], pieces.amount[count] = job, block, run
            count += 1
            now += run
            slots -= run
    return count


@subroutine
def _combine(backlog: _Backlog, node: int) -> None:
    work, latest = backlog.work, backlog.latest
    work[node] = work[2 * node] + work[2 * node + 1]
    latest[node] = min(latest[2 * node], latest[2 * node + 1] - work[2 * node])


@subroutine
def _latest_before(backlog: _Backlog, node: int, total: int) -> int:
    """The last time at which to start on the jobs to the left of a leaf."""
    latest = total
    while node > 1:
        if node & 1:
            latest = min(backlog.latest[node - 1], latest - backlog.work[node - 1])
        node >>= 1
    return latest
