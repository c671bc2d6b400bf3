"""The fast method for the most gaps (§5): match jobs to block starts, and bound their number.

If the schedule misses the bound, a circulation finishes it. O(n log n) when a round or two of
matching do, and O(n³) at worst, in O(n) slots whatever the times. docs/algorithms/spreading.md has
the proof.
"""

from typing import NamedTuple, cast

import numpy as np

from gapsched.algorithms.common import resources
from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.common.edf import earliest_slots_in_order, overload
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.algorithms.spreading import circulation
from gapsched.algorithms.spreading.block_starts import (
    Mask,
    cover,
    match,
    most_blocks,
    pack,
    seat_leaders,
    stand_ins,
    useful_starts,
)
from gapsched.model import Certificate, Instance
from gapsched.model.column import Integers

# By Lemma 3 three slots a job are enough. With four, no proof needs a cut-off deadline.
_ROOM = 4
_BYTES_PER_JOB = 300


def certified_optimum(instance: Instance) -> Answer:
    """A schedule with the most gaps, and the crowded and tight intervals that prove it."""
    if not len(instance):
        return Answer(0, (), _certificate([], []))
    resources.reserve(_BYTES_PER_JOB * len(instance), "fewer jobs")
    jobs = _shorten(windows(instance, 2 * _ROOM))
    found = _by_matching(jobs)
    if found.blocks != jobs.most_blocks(found.crowded, found.tight):
        found = _by_circulation(jobs, found.slots)
    intervals = jobs.user_intervals(np.concatenate((found.crowded, found.tight)))
    certificate = _certificate(intervals[: len(found.crowded)], intervals[len(found.crowded) :])
    return Answer(found.blocks - 1, jobs.user_times(found.slots), certificate)


def _certificate(crowded: list[list[int]], tight: list[list[int]]) -> Certificate:
    return {"kind": "block-starts", "crowded": crowded, "tight": tight}


class _ShortHorizon(NamedTuple):
    """The jobs in release order on a short horizon, and the way back."""

    release: Integers
    deadline: Integers
    due: Integers
    """The deadlines, made distinct."""
    mirrored: tuple[Integers, Integers]
    """``release`` and ``due`` with time reversed."""
    horizon: int
    is_end: Mask
    """The slots after which time may have been deleted, and at which deadlines were cut."""
    order: Integers
    shift: Integers
    """Slot t stands for the user's time ``t + shift[t // _ROOM - 1]``."""

    def pack(self, allowed: Mask) -> tuple[Integers, Integers, Integers]:
        return pack(self.release, self.due, allowed)

    def most_blocks(self, crowded: Integers, tight: Integers) -> int:
        return most_blocks(self.release, self.deadline, crowded, tight, self.is_end)

    def user_times(self, slots: Integers) -> list[int]:
        times = np.empty_like(self.shift)
        times[self.order] = slots + self.shift
        return cast(list[int], times.tolist())

    def user_intervals(self, intervals: Integers) -> list[list[int]]:
        shift = self.shift[intervals[:, 1:] // _ROOM - 1]
        return cast(list[list[int]], (intervals + shift).tolist())


class _Found(NamedTuple):
    """A schedule with at least so many blocks, and the intervals that bound every schedule."""

    slots: Integers
    blocks: int
    crowded: Integers
    tight: Integers


def _by_matching(jobs: _ShortHorizon) -> _Found:
    """A valid schedule and a valid bound, which are not proved to meet, in rounds of O(n log n).

    The k-th start of a largest packing (see ``block_starts``) lies in a cell between those of the
    earliest and the latest one. A matching of jobs to cells picks the packing to use, and its
    crowded intervals give the bound. A round is repeated only if the cores have grown.
    """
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
            break
    region, crowded = cover(np.concatenate((crowded, cores)), jobs.horizon)
    return _Found(slots, blocks, crowded, cover(jobs.pack(region)[1], jobs.horizon)[1])


def _by_circulation(jobs: _ShortHorizon, slots: Integers) -> _Found:
    """An optimum, from any schedule. The flow spans crowded slots once, and tight ones twice."""
    busy, depth = circulation.spread(jobs.release, jobs.deadline, slots, jobs.horizon)
    job = match(jobs.release, jobs.deadline, busy, busy)[0]
    slots = np.empty_like(slots)
    slots[job[job >= 0]] = busy[job >= 0]
    # Few jobs are released just before an end, so the bound is as good without those slots.
    for slot in np.flatnonzero(jobs.is_end):
        while slot >= 0 and depth[slot]:
            depth[slot] = 0
            slot -= 1
    crowded, tight = (
        cover(np.argwhere(depth >= level).repeat(2, axis=1), jobs.horizon)[1] for level in (1, 2)
    )
    return _Found(slots, jobs.most_blocks(crowded, tight), crowded, tight)


def _cells(jobs: _ShortHorizon) -> tuple[Integers, Integers, Integers]:
    """The earliest and the latest largest packing, and the cores they meet from either end."""
    horizon = jobs.horizon
    everywhere = np.ones(horizon + 1, np.bool_)
    early, early_forwards, _ = jobs.pack(everywhere)
    mirrored_late, late_backwards, _ = pack(*jobs.mirrored, everywhere)
    late = horizon + 1 - mirrored_late[::-1]
    only_late, only_early = np.zeros((2, horizon + 1), np.bool_)
    only_late[late] = only_early[horizon + 1 - early] = True
    backwards = np.concatenate((late_backwards, pack(*jobs.mirrored, only_early)[1]))
    tight = early_forwards, jobs.pack(only_late)[1], horizon - 1 - backwards[:, ::-1]
    return early, late, np.concatenate(tight)


def _shorten(jobs: Windows) -> _ShortHorizon:
    """Cut the horizon to O(n) slots and make the windows distinct, or raise ``Infeasible``."""
    order = jobs.release.argsort()
    release, deadline, shift, is_end = _close_up(jobs.release[order], jobs.deadline[order])
    horizon = len(is_end) - 1
    first = earliest_slots_in_order(release, deadline)
    if np.count_nonzero(first > deadline):
        raise overload(jobs)
    # Short windows leave the deadlines nearly sorted, which the stable sort exploits.
    backwards = deadline.argsort(kind="stable")[::-1]
    mirrored = horizon - 1 - deadline[backwards], horizon - 1 - first[backwards]
    due = np.empty_like(deadline)
    due[backwards] = horizon - 1 - earliest_slots_in_order(*mirrored)
    if abs(jobs.origin) >= 2**61:
        shift = shift.astype(object)
    return _ShortHorizon(
        release, deadline, due, mirrored, horizon, is_end, order, shift + jobs.origin
    )


@kernel
def _close_up(release: Integers, deadline: Integers) -> tuple[Integers, Integers, Integers, Mask]:
    """Give each job ``_ROOM`` slots as early as it can take them, and delete all other slots.

    Returns the windows, each job's shift, and the ends of the stretches of slots that are kept, as
    a mask of a horizon with ``_ROOM`` free slots on both sides.
    """
    n = len(release)
    first, last = np.empty(n, np.int64), np.empty(n, np.int64)
    shift = np.empty(n, release.dtype)
    for job in range(n):
        shift[job] = release[job] - _ROOM * (job + 1)
        if job > 0:
            shift[job] = max(shift[job], shift[job - 1])
    is_end = np.zeros(_ROOM * (n + 2) + 1, np.bool_)
    is_end[_ROOM - 1] = True
    end = horizon = 0
    for job in range(n - 1, -1, -1):
        if job == n - 1 or shift[job] < shift[job + 1]:
            end = _ROOM * (job + 2) - 1
            is_end[end] = True
        first[job], last[job] = release[job] - shift[job], min(deadline[job] - shift[job], end)
        horizon = max(horizon, last[job] + 1 + _ROOM)
    return first, last, shift, is_end[: horizon + 1]
