"""``max-gaps``: the most gaps (§5)."""

from typing import NamedTuple, cast

import numpy as np

from gapsched.discrete import max_gaps_table
from gapsched.discrete.block_starts import (
    Mask,
    count_outside,
    cover,
    match,
    pack,
    seat_leaders,
    stand_ins,
    useful_starts,
)
from gapsched.model import Certificate, Instance
from gapsched.model.column import Integers
from gapsched.primitives import resources
from gapsched.primitives.answer import Answer
from gapsched.primitives.compiled import kernel
from gapsched.primitives.edf import distinct_windows, earliest_slots, overload
from gapsched.primitives.windows import Windows, windows

# By Lemma 3 three slots a job are enough. With four, no cut-off deadline is ever tight.
_ROOM = 4
_BYTES_PER_JOB = 300


def auto(instance: Instance) -> Answer:
    """Match jobs to block starts, in O(n) memory and rounds of O(n log n), whatever the times.

    The k-th start of a largest packing (see ``block_starts``) lies in a cell between those of the
    earliest and the latest one. A matching of jobs to cells picks the packing to use, and its
    crowded intervals bound every schedule. A round that misses the bound finds a new core, so there
    are O(n) of them, and nearly always one. docs/algorithms/spreading.md has the argument.
    """
    if not len(instance):
        return Answer(0, (), _certificate([], []))
    resources.reserve(_BYTES_PER_JOB * len(instance), "fewer jobs")
    jobs = _shorten(windows(instance, 2 * _ROOM))
    early, late, tight = _cells(jobs)
    in_core, cores = cover(tight, jobs.horizon)
    while True:
        first, last = stand_ins(jobs.release, jobs.deadline, cores, jobs.pack(in_core)[0])
        leader, crowded = match(first, last, early, late)
        matched = len(first) - len(crowded)
        starts, tight, slots = jobs.pack(useful_starts(first, last, early, late, leader))
        blocks = seat_leaders(slots, starts, match(jobs.release, jobs.deadline, starts, starts)[0])
        if blocks >= matched:
            break
        resources.report("matching jobs to blocks", blocks, matched)
        known = cores
        in_core, cores = cover(np.concatenate((known, tight)), jobs.horizon)
        if np.array_equal(cores, known):
            raise AssertionError("a packing lost a start, but not to a new core")
    certificate = _bound(jobs, np.concatenate((crowded, cores)), blocks)
    return Answer(blocks - 1, jobs.user_times(slots), certificate)


def paper(instance: Instance) -> Answer:
    """MaxGaps, in O(n⁵). Its table gives no short proof, so the certificate is ``auto``'s."""
    if not len(instance):
        return auto(instance)
    jobs = distinct_windows(instance)
    gaps, slots = max_gaps_table.most_gaps(jobs.release.tolist(), jobs.deadline.tolist())
    return Answer(gaps, [slot + jobs.origin for slot in slots], auto(instance).certificate)


def _certificate(crowded: list[list[int]], tight: list[list[int]]) -> Certificate:
    return {"kind": "block-starts", "crowded": crowded, "tight": tight}


class _Short(NamedTuple):
    """The jobs in release order on a short horizon, and the way back."""

    release: Integers
    deadline: Integers
    due: Integers
    """The deadlines, made distinct."""
    mirrored: tuple[Integers, Integers]
    """``release`` and ``due`` with time reversed."""
    horizon: int
    order: Integers
    shift: Integers
    """Slot t stands for the user's time ``t + shift[t // _ROOM - 1]``."""

    def pack(self, allowed: Mask) -> tuple[Integers, Integers, Integers]:
        return pack(self.release, self.due, allowed)

    def user_times(self, slots: Integers) -> list[int]:
        times = np.empty_like(self.shift)
        times[self.order] = slots + self.shift
        return cast(list[int], times.tolist())

    def user_intervals(self, intervals: Integers) -> list[list[int]]:
        shift = self.shift[intervals[:, 1:] // _ROOM - 1]
        return cast(list[list[int]], (intervals + shift).tolist())


def _cells(jobs: _Short) -> tuple[Integers, Integers, Integers]:
    """The earliest and the latest largest packing, and the cores that they meet on their way."""
    horizon = jobs.horizon
    everywhere = np.ones(horizon + 1, np.bool_)
    early, early_tight, _ = jobs.pack(everywhere)
    mirrored_late, mirrored_tight, _ = pack(*jobs.mirrored, everywhere)
    late = horizon + 1 - mirrored_late[::-1]
    only_late = np.zeros(horizon + 1, np.bool_)
    only_late[late] = True
    tight = early_tight, horizon - 1 - mirrored_tight[:, ::-1], jobs.pack(only_late)[1]
    return early, late, np.concatenate(tight)


def _bound(jobs: _Short, bottlenecks: Integers, blocks: int) -> Certificate:
    """Prove that no schedule has more blocks: few start in the bottlenecks, and few jobs leave."""
    region, crowded = cover(bottlenecks, jobs.horizon)
    starts, tight, _ = jobs.pack(region)
    if blocks != len(starts) + count_outside(jobs.release, jobs.deadline, crowded):
        raise AssertionError("the schedule does not reach its bound")
    intervals = jobs.user_intervals(np.concatenate((crowded, cover(tight, jobs.horizon)[1])))
    return _certificate(intervals[: len(crowded)], intervals[len(crowded) :])


def _shorten(jobs: Windows) -> _Short:
    """Cut the horizon to O(n) slots and make the windows distinct, or raise ``Infeasible``."""
    order = jobs.release.argsort()
    release, deadline, shift, horizon = _close_up(jobs.release[order], jobs.deadline[order])
    first = earliest_slots(release, deadline)
    if (first > deadline).any():
        raise overload(jobs, earliest_slots(jobs.release, jobs.deadline))
    mirrored_release, mirrored_due = horizon - 1 - deadline, horizon - 1 - first
    due = horizon - 1 - earliest_slots(mirrored_release, mirrored_due)
    backwards = mirrored_release.argsort()
    mirrored = mirrored_release[backwards], mirrored_due[backwards]
    if abs(jobs.origin) >= 2**61:
        shift = shift.astype(object)
    return _Short(release, deadline, due, mirrored, horizon, order, shift + jobs.origin)


@kernel
def _close_up(release: Integers, deadline: Integers) -> tuple[Integers, Integers, Integers, int]:
    """Give each job ``_ROOM`` slots as early as it can take them, and delete all other slots.

    Returns the windows, each job's shift, and a horizon with ``_ROOM`` free slots at both ends.
    """
    n = len(release)
    first, last = np.empty(n, np.int64), np.empty(n, np.int64)
    shift = np.empty(n, release.dtype)
    for job in range(n):
        shift[job] = release[job] - _ROOM * (job + 1)
        if job > 0:
            shift[job] = max(shift[job], shift[job - 1])
    end = horizon = 0
    for job in range(n - 1, -1, -1):
        if job == n - 1 or shift[job] < shift[job + 1]:
            end = _ROOM * (job + 2) - 1
        first[job], last[job] = release[job] - shift[job], min(deadline[job] - shift[job], end)
        horizon = max(horizon, last[job] + 1 + _ROOM)
    return first, last, shift, horizon
