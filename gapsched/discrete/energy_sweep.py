"""Least energy in one sweep over the deadlines. Fewest gaps is the case of wake cost 1.

This is the table of Baptiste, Chrobak and Dürr (§1), with only the entries that can matter. The
row of a release is kept while a job released earlier is still to come, and only if some schedule
can end near it. Then it retires into one frontier of (cost, end) pairs, which also pays for short
gaps by their length. docs/algorithms/min-gaps.md has the argument.
"""

import math

import numpy as np

from gapsched.discrete.energy_step import (
    AFTER_DEADLINE,
    COST,
    DEADLINE,
    END,
    HIGH,
    JOIN,
    LAST_STEP,
    LOW,
    NEXT,
    NO_GAPS,
    RANK,
    RELEASE,
    ROW,
    STEP,
    TRAIL,
    advance,
)
from gapsched.model import Number
from gapsched.model.column import Integers
from gapsched.model.numbers import ratio
from gapsched.primitives.compiled import kernel
from gapsched.primitives.growth import Growth
from gapsched.primitives.resources import cell_bytes, report, reserve
from gapsched.primitives.windows import Windows

_ADVICE = "shorter windows, or fewer jobs"
_MOST_TRAILS_PER_UPDATE = 8


def least_energy(jobs: Windows, wake_cost: Number) -> tuple[Number, Integers]:
    """The optimum and its busy slots, for one or more distinct windows and ``wake_cost >= 1``."""
    n = len(jobs.release)
    # No gap is as long as the horizon, so a higher wake cost changes nothing.
    wake_cost = min(wake_cost, int(jobs.deadline.max()) + 1)
    gap_cost, slot_cost = wake_cost.numerator, wake_cost.denominator
    release, deadline = jobs.release, jobs.deadline
    if deadline.dtype.hasobject or (n + 4) * gap_cost > 2**62:
        release, deadline = release.astype(object), deadline.astype(object)
    # The stable sort is the faster one on windows that are nearly in order.
    orders = release.argsort(kind="stable"), deadline.argsort(kind="stable")
    ranked, order, rows, capacity = _plan(release, deadline, *orders, math.ceil(wake_cost) - 1)
    # A row gets an entry and a trail for each job that it takes, and more trails for bridges.
    trail_count = 2 * capacity + 4 * n + 256
    reserve(3 * cell_bytes(release) * (capacity + trail_count), _ADVICE)
    growth = Growth(lambda: _updates(ranked, order, rows), _MOST_TRAILS_PER_UPDATE, _ADVICE)
    entries = np.empty((capacity, 3), release.dtype)
    entries[rows[:, LOW], TRAIL] = NO_GAPS
    entries[rows[:, LOW], END] = ranked[rows[:, RANK], RELEASE]
    entries[rows[:, LOW], NEXT] = rows[:, RANK] + 1
    frontier, scratch = np.zeros((2, 512, 4), release.dtype)
    trails = np.empty((trail_count, 3), release.dtype)
    # The empty schedule ends well before the first release. The gap after it is refunded below.
    frontier[0, END] = -2
    step, oldest, top_rank, size, used = 0, 0, 0, 1, NO_GAPS + 1
    while step < n:
        report("adding jobs", step, n)
        growth.look_ahead(trails, used, step)
        step, oldest, top_rank, size, used, room = advance(
            ranked, order, rows, entries, frontier, scratch, trails, gap_cost, slot_cost,
            step, oldest, top_rank, size, used,
        )  # fmt: skip
        frontier = growth.with_room(frontier, size, room)
        scratch = growth.with_room(scratch, size, room)
        trails = growth.with_room(trails, used, room)

    best = frontier[frontier[:size, END].searchsorted(ranked[n - 1, RELEASE] + 1)]
    busy = _busy_slots(trails, best[TRAIL], best[END], n)
    return ratio(int(best[COST]) - gap_cost, slot_cost), busy


def _updates(jobs: Integers, order: Integers, rows: Integers) -> Integers:
    """How often a row or the frontier has taken a job, up to each step."""
    retired = rows[:, LAST_STEP].searchsorted(np.arange(len(order)))
    updates: Integers = (jobs[order + 1, ROW] - retired + 1).cumsum()
    return updates


@kernel
def _plan(
    release: Integers,
    deadline: Integers,
    by_release: Integers,
    by_deadline: Integers,
    longest_short_gap: int,
) -> tuple[Integers, Integers, Integers, int]:
    """The jobs by rank, their ranks in deadline order, the rows worth keeping and their room."""
    n = len(release)
    jobs = np.empty((n + 2, 5), release.dtype)
    rank_of = np.empty(n, np.int64)
    for rank in range(n):
        rank_of[by_release[rank]] = rank
        jobs[rank, RELEASE] = release[by_release[rank]]
        jobs[rank, DEADLINE] = deadline[by_release[rank]]
    jobs[n, RELEASE] = deadline[by_deadline[n - 1]] + 2
    order = np.empty(n, np.int64)
    following = 0
    for step in range(n):
        order[step] = job = rank_of[by_deadline[step]]
        while jobs[following, RELEASE] <= jobs[job, DEADLINE] + 1:
            following += 1
        jobs[job, STEP] = step
        jobs[job, AFTER_DEADLINE] = following

    rows = np.empty((n, 4), np.int64)
    count = capacity = expired = last_step = 0
    jobs[0, ROW] = 0
    for rank in range(1, n):
        jobs[rank, ROW] = count
        start, event = jobs[rank, RELEASE], jobs[rank - 1, RELEASE]
        last_step = max(last_step, jobs[rank - 1, STEP])
        while jobs[order[expired], DEADLINE] < start:
            event = max(event, jobs[order[expired], DEADLINE])
            expired += 1
        # After the last event before this release, only the windows still open can fill slots.
        least_idle = start - event - 1 - (rank - expired)
        nested = jobs[rank, STEP] < last_step
        if least_idle <= longest_short_gap and (nested or longest_short_gap > 0):
            rows[count, RANK] = rank
            rows[count, LOW] = capacity
            rows[count, HIGH] = capacity + 1
            rows[count, LAST_STEP] = last_step
            capacity += last_step - rank + 2
            count += 1
    jobs[n, ROW] = jobs[n + 1, ROW] = count
    return jobs, order, rows[:count], capacity


@kernel
def _busy_slots(trails: Integers, trail: int, end: int, n: int) -> Integers:
    """Read a trail from its last gap to its first, and list the slots in between."""
    busy = np.empty(n, trails.dtype)
    postponed = np.empty(n + 1, np.int64)
    depth = 0
    while n > 0:
        if trail == NO_GAPS:
            depth -= 1
            trail = postponed[depth]
        elif trails[trail, 2] == JOIN:
            postponed[depth] = trails[trail, 0]
            depth += 1
            trail = trails[trail, 1]
        else:
            while end > trails[trail, 2]:
                end -= 1
                n -= 1
                busy[n] = end
            end = trails[trail, 1]
            trail = trails[trail, 0]
    return busy
