"""The least cost when points keep a distance: one sweep over the times at which a batch can leave.

A *state* is what some batches leave behind: the jobs served, the time from which the next batch is
free to leave, and what has been paid. The next batch leaves in one of two ways:

- *at once*, with as many waiting jobs as fit;
- at a later release, with all the jobs up to that one, if they fit.

Only the cheapest batch at each release matters. So each release starts one chain of states, a
distance apart. A state is kept only if it is cheaper than every earlier one with as many jobs
served. States are made in order of time, so their table is also the queue of those not yet free.

A free state is a line in the time of the next batch, and Li Chao trees hold those lines.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.growth import Growth, zero_table
from gapsched.algorithms.flow.arrivals import Arrivals
from gapsched.model import Certificate, TooLargeError
from gapsched.model.column import Integers, affine

# States to make between two chances for Ctrl-C.
_STATES_AT_ONCE = 2**14
# Compiled, their table takes 4 GB. On Python integers they take some minutes.
_MOST_STATES, _MOST_INTERPRETED_STATES = 2**27, 2**23
# A smaller part of those says too little about the rest of a sweep.
_PART_TO_JUDGE_BY = 32
_LONGEST_CERTIFICATE = 2**22
_ADVICE = "fewer jobs, or times rounded to a coarser unit"


class _Shuttle(NamedTuple):
    """The question, in whole units from the first release."""

    release: Integers
    point_cost: int
    capacity: int
    distance: int


class _States(NamedTuple):
    """In order of time. State 0 is the start, before any batch."""

    served: Integers
    free: Integers
    paid: Integers
    """The sum of the served jobs' times and of their points' costs."""
    parent: Integers


class _Cursor(NamedTuple):
    """How far the sweep has come."""

    released: int = 0
    freed: int = 0
    size: int = 1


def least_cost(jobs: Arrivals, point_cost: int, distance: int, *, certify: bool) -> Answer:
    """The cost and the distance are in the jobs' units.

    For m states this takes O((n + m) log capacity) time and O(n + m) memory.
    """
    n = len(jobs)
    # After the last release every batch but the last is full.
    horizon = jobs.span + (jobs.fewest_blocks + 1) * distance
    # Above any sum of times all costs rank schedules alike, so the sweep charges no more.
    charge = min(point_cost, n * horizon + 1)
    too_dear = n * horizon + jobs.fewest_blocks * charge + 1
    jobs = jobs.from_zero(too_dear + charge + jobs.capacity * horizon)
    states = _sweep(_Shuttle(jobs.release, charge, jobs.capacity, distance), too_dear)
    last = int(np.flatnonzero(states.served == n)[-1])
    path = np.empty(n + 1, np.int64)
    path = path[_trace_back(states.parent, last, path) :]
    times = jobs.times(states.served[path].astype(np.int64), states.free[path[1:]] - distance)
    if charge < point_cost:
        paid = states.paid.astype(object)
        states = states._replace(paid=paid + paid // charge * (point_cost - charge))
    cost = int(states.paid[last]) - int(jobs.release.sum())
    return Answer(jobs.flow(cost), times, _certificate(jobs, states) if certify else None)


def _sweep(shuttle: _Shuttle, too_dear: int) -> _States:
    """The states that are kept. ``too_dear`` is more than a schedule of full batches pays."""
    n, dtype = len(shuttle.release), shuttle.release.dtype
    states = zero_table(_States, 2 * n + 2, dtype)
    cheapest, trees = np.full(n + 1, too_dear, dtype), np.zeros(n, np.int64)
    growth = Growth(lambda: np.arange(1, n + 1), n, _ADVICE)
    cursor = _Cursor()
    while cursor.released < n or cursor.freed < cursor.size:
        served = int(states.served[cursor.size - 1])
        _refuse_if_past_reach(cursor.size, served, shuttle)
        resources.report("jobs", served, n)
        states = growth.with_room(states, cursor.size, 1)
        limit = min(cursor.size + _STATES_AT_ONCE, len(states.served))
        cursor = _Cursor(*_advance(shuttle, states, cheapest, trees, cursor, limit))
    return _States(*(column[: cursor.size] for column in states))


def _refuse_if_past_reach(size: int, served: int, shuttle: _Shuttle) -> None:
    most = _MOST_INTERPRETED_STATES if shuttle.release.dtype.hasobject else _MOST_STATES
    if size > most // _PART_TO_JUDGE_BY:
        forecast = size * len(shuttle.release) // served
        if forecast > most:
            raise TooLargeError(
                f"at its rate so far this solve would keep {forecast:,} states, and {most:,} are "
                f"within reach; try {_ADVICE}"
            )


def _certificate(jobs: Arrivals, states: _States) -> Certificate | None:
    """The states that have jobs left, if they are few enough."""
    if len(states.served) > _LONGEST_CERTIFICATE:
        return None
    unfinished = states.served < len(jobs)
    served, free, paid, _ = (column[unfinished] for column in states)
    releases = np.append(0, jobs.release.cumsum())[served.astype(np.int64)]
    return {
        "kind": "cost-states",
        "capacity": jobs.capacity,
        "served": served.tolist(),
        "free": affine(free, offset=jobs.origin).tolist(),
        "cost": (paid - releases).tolist(),
    }


@in_place_kernel
def _advance(
    shuttle: _Shuttle,
    states: _States,
    cheapest: Integers,
    trees: NDArray[np.int64],
    cursor: _Cursor,
    limit: int,
) -> tuple[int, int, int]:
    """Take releases and free states in order of time, until there are ``limit`` states.

    ``cheapest`` has the least paid so far for each count of jobs. Returns the cursor's fields.
    """
    release, point_cost, capacity, distance = shuttle
    released, freed, size = cursor
    n = len(release)
    while size < limit:
        if freed < size and (released == n or states.free[freed] < release[released]):
            parent, time = freed, states.free[freed]
            freed += 1
            room = min(states.served[parent] + capacity, n)
            served = min(room, released)
            if room > released:
                for first in range(released - released % capacity, room, capacity):
                    _insert(shuttle, states, trees, first, parent, released)
        elif released < n:
            parent, time = _best_before(shuttle, states, trees, released), release[released]
            released += 1
            served = released
        else:
            break
        batch = served - states.served[parent]
        if 0 < batch <= capacity:
            paid = states.paid[parent] + point_cost + batch * time
            if paid < cheapest[served]:
                cheapest[served] = states.paid[size] = paid
                states.served[size], states.free[size] = served, time + distance
                states.parent[size] = parent
                size += 1
    return released, freed, size


@subroutine
def _insert(
    shuttle: _Shuttle, states: _States, trees: NDArray[np.int64], first: int, state: int, now: int
) -> None:
    """Add a state to the tree of the ``capacity`` jobs from ``first``, for those from ``now`` on.

    The node of a range of jobs is its middle one, and holds the better state there. The other can
    win only on one side: the later one if it has served more.
    """
    low, high = first, min(first + shuttle.capacity, len(trees))
    while low < high and now < high:
        middle = (low + high) >> 1
        if middle < now:
            low = middle + 1
            continue
        if _beats(shuttle, states, state, trees[middle], middle):
            state, trees[middle] = int(trees[middle]), state
        if states.served[state] > states.served[trees[middle]]:
            low = middle + 1
        else:
            high = middle


@subroutine
def _best_before(shuttle: _Shuttle, states: _States, trees: NDArray[np.int64], job: int) -> int:
    """The best free state for a batch that ends with this job. It has room, if any state has."""
    low = job - job % shuttle.capacity
    high, best = min(low + shuttle.capacity, len(trees)), 0
    while low <= job < high:
        middle = (low + high) >> 1
        if _beats(shuttle, states, trees[middle], best, job):
            best = int(trees[middle])
        low, high = (middle + 1, high) if middle < job else (low, middle)
    return best


@subroutine
def _beats(shuttle: _Shuttle, states: _States, one: int, other: int, job: int) -> bool:
    """Whether one state is the better before a batch that ends with this job, at its release.

    If either lacks the room, the one that has served more is. So that one never loses a lead.
    """
    ahead = states.served[one] - states.served[other]
    if min(states.served[one], states.served[other]) + shuttle.capacity <= job:
        return bool(ahead > 0)
    return bool(states.paid[one] - states.paid[other] < ahead * shuttle.release[job])


@in_place_kernel
def _trace_back(parent: Integers, state: int, path: NDArray[np.int64]) -> int:
    """Put the states up to this one at the end of ``path``, and return where they start."""
    first = len(path) - 1
    path[first] = state
    while state:
        first -= 1
        path[first] = state = parent[state]
    return first
