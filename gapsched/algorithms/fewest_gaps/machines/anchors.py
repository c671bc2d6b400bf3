"""Where each machine is needed.

Number the machines from 0. An interval *needs* machine k if it holds more windows than k machines
have slots there. The least such intervals are that machine's *anchors*. They begin and end in the
same order, and those of machine 0 are the windows that contain no other.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.growth import empty_table, zero_table
from gapsched.algorithms.common.resources import report
from gapsched.algorithms.common.windows import Windows
from gapsched.model.column import Integers


class Intervals(NamedTuple):
    first: Integers
    last: Integers
    jobs: Integers
    """How many windows lie inside."""


class Anchors(NamedTuple):
    """Machine k has those from ``low[k]`` up to ``high[k]``. Machines may share a range."""

    first: Integers
    last: Integers
    low: Integers
    high: Integers


class Tree(NamedTuple):
    """A segment tree over the distinct releases, which holds the jobs that are due so far."""

    jobs: Integers
    crowding: Integers
    """The most, over a node's releases r that have a job, of k·r plus its jobs from r on; or 0."""


class Demand:
    """Finds the anchors of one or more jobs, in O(n log n) for a machine."""

    def __init__(self, jobs: Windows) -> None:
        by_deadline = jobs.deadline.argsort(kind="stable")
        self._deadline = jobs.deadline[by_deadline]
        self._releases, self._leaf = np.unique(jobs.release[by_deadline], return_inverse=True)

    def anchors_of(self, machine: int) -> Intervals:
        count, dtype = len(self._releases), self._releases.dtype
        tree = zero_table(Tree, 2 << (count - 1).bit_length(), dtype)
        found = empty_table(Intervals, count, dtype)
        count = _find(self._releases, self._leaf, self._deadline, machine, tree, found)
        return Intervals(*[column[:count].copy() for column in found])

    def anchors(self, machines: int) -> Anchors:
        """Those of each machine that is needed, which must be at most so many."""
        lists: list[Intervals] = []
        sharing: list[int] = []
        needed = 0
        while needed < machines and len((found := self.anchors_of(needed)).first):
            report("finding anchors", needed, machines)
            # If all of these need further machines too, they are the anchors of those as well.
            most = int(((found.jobs - 1) // (found.last - found.first + 1)).min()) + 1
            lists.append(found)
            sharing.append(most - needed)
            needed = most
        first, last, _ = map(np.concatenate, zip(*lists, strict=True))
        bounds = np.cumsum([0] + [len(found.first) for found in lists])
        return Anchors(first, last, bounds[:-1].repeat(sharing), bounds[1:].repeat(sharing))


@in_place_kernel
def _find(
    releases: Integers,
    leaf: Integers,
    deadline: Integers,
    machine: int,
    tree: Tree,
    found: Intervals,
) -> int:
    """For each deadline, find the latest release from which the interval needs the machine."""
    leaves, count = len(tree.jobs) // 2, 0
    for job in range(len(deadline)):
        _add(tree, leaves + leaf[job], machine * releases[leaf[job]])
        is_last = job + 1 == len(deadline) or deadline[job + 1] > deadline[job]
        slots = machine * (deadline[job] + 1)
        if is_last and tree.crowding[1] > slots:
            node, inside = _last_above(tree, slots)
            if count == 0 or releases[node - leaves] > found.first[count - 1]:
                found.first[count] = releases[node - leaves]
                found.last[count] = deadline[job]
                found.jobs[count] = inside
                count += 1
    return count


@subroutine
def _add(tree: Tree, node: int, slots_before: int) -> None:
    jobs, crowding = tree
    jobs[node] += 1
    crowding[node] = slots_before + jobs[node]
    while node > 1:
        node >>= 1
        left, right = 2 * node, 2 * node + 1
        jobs[node] += 1
        crowding[node] = max(crowding[right], crowding[left] + jobs[right] if jobs[left] else 0)


@subroutine
def _last_above(tree: Tree, slots: int) -> tuple[int, int]:
    """The last leaf whose crowding, with all later jobs, passes ``slots``, and the jobs from it."""
    jobs, crowding = tree
    node, later = 1, 0
    while 2 * node < len(jobs):
        node = 2 * node + 1
        if jobs[node] == 0 or crowding[node] + later <= slots:
            later += jobs[node]
            node -= 1
    return node, later + jobs[node]
