"""Bend a layout until it meets the limits, so that no case is ever drawn and thrown away.

Later steps only stretch and shift time, which keeps everything that is arranged here.
"""

import math
from typing import NamedTuple

from gapsched.model import metrics
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, Job, earliest_slots
from verification.cases.limits import Limits
from verification.cases.requirements import feasible_values


class Frame(NamedTuple):
    """What a layout is bent to."""

    limits: Limits
    room: int | None
    """Times run from 0 to this."""
    kept: int
    """Jobs that find no room are dropped, down to this many."""


def fitted(draft: Draft, frame: Frame, *, feasible: bool) -> Draft:
    """Jobs on whole times in the frame that meet the requirements on windows."""
    limits, room = frame.limits, frame.room
    draft = draft.shifted(-draft.first)
    if room is not None and (span := draft.last) > room:
        draft = draft.retimed(lambda time: time * room // span)
    if "same-release" in limits.require:
        has_windows = draft.problem.uses_deadlines
        draft = draft.with_jobs(Job(0, job.deadline * has_windows) for job in draft.jobs)
    if "agreeable" in limits.require:
        draft = _agreeable(draft)
    if "distinct" in limits.require:
        draft = _distinct(draft)
    if feasible:
        slots = earliest_slots(draft.jobs, draft.per_slot)
        draft = draft.with_jobs(
            job if slot <= job.deadline else Job(job.release, slot)
            for job, slot in zip(draft.jobs, slots, strict=True)
        )
    if room is None or draft.last <= room:
        return draft
    inside = [job for job in draft.jobs if job.deadline <= room]
    if len(inside) >= frame.kept:
        return draft.with_jobs(inside)
    earliest = draft.with_jobs(draft.in_order().jobs[: frame.kept])
    return _pulled_back(earliest, room, distinct="distinct" in limits.require)


def _pulled_back(draft: Draft, room: int, *, distinct: bool) -> Draft:
    """Jobs that fit, moved so that they do by ``room``: each leaves a slot for each later one."""
    per_slot = 1 if distinct else draft.per_slot
    latest = [room - later // per_slot for later in reversed(range(len(draft.jobs)))]
    if distinct:
        ranked = zip(_agreeable(draft).jobs, latest, strict=True)
        return draft.with_jobs(Job(min(r, last), min(d, last)) for (r, d, *_), last in ranked)
    by_slot = sorted(zip(earliest_slots(draft.jobs, per_slot), draft.jobs, strict=True))
    return draft.with_jobs(
        Job(min(job.release, last), min(job.deadline, room))
        for (_, job), last in zip(by_slot, latest, strict=True)
    )


def within_flow(draft: Draft, frame: Frame) -> Draft:
    """Where cases must be feasible, part the releases until the largest bound on flow is met."""
    (bound, (_, most)), room = frame.limits.own_bound(draft.problem, "flow"), frame.room
    if "feasible" not in frame.limits.require or bound is None or most is None or room is None:
        return draft
    plain = draft.posed_as(draft.problem, *draft.question.own.values())
    if feasible_values(plain, bound)[0] <= most:
        return draft
    jobs, spare, releases = draft.in_order().jobs, math.floor(most), []
    for job, slot in zip(jobs, earliest_slots(jobs), strict=True):
        wait = min(int(slot - job.release), spare)
        spare -= wait if bound.metric == metrics.TOTAL_FLOW else 0
        releases.append(slot - wait)
    if max(releases) > room:
        releases = [min(rank, room) for rank in range(len(jobs))]
    return draft.with_jobs(Job(release, release) for release in releases)


def squeezed(dice: Dice, draft: Draft, spare: int) -> Draft:
    """A run of jobs confined to just enough slots, plus ``spare``, which may be -1."""
    slots = earliest_slots(draft.jobs, draft.per_slot)
    by_slot = sorted(range(len(slots)), key=slots.__getitem__)
    size = dice.integer(2, min(len(slots), 16))
    start = dice.integer(0, len(slots) - size)
    run = by_slot[start : start + size]
    first = slots[run[0]]
    last = first + (size - 1 + spare) // draft.per_slot
    jobs = list(draft.jobs)
    for rank, job in enumerate(run):
        # The windows overlap in a chain, so only the run as a whole is short of room.
        own = first + rank // draft.per_slot
        release = first if dice.chance(50) else max(own - dice.integer(1, 2), first)
        jobs[job] = Job(release, min(own + dice.integer(1, size), last))
    return draft.with_jobs(jobs)


def _agreeable(draft: Draft) -> Draft:
    releases = sorted(job.release for job in draft.jobs)
    return draft.with_jobs(map(Job, releases, sorted(job.deadline for job in draft.jobs)))


def _distinct(draft: Draft) -> Draft:
    """Push ties later, first among releases and then among deadlines."""
    pushed: list[Job] = []
    for job in draft.in_order().jobs:
        release = max(job.release, pushed[-1].release + 1) if pushed else job.release
        pushed.append(Job(release, max(job.deadline, release)))
    jobs: list[Job] = []
    for job in sorted(pushed, key=lambda job: (job.deadline, job.release)):
        jobs.append(Job(job.release, max(job.deadline, jobs[-1].deadline + 1)) if jobs else job)
    return draft.with_jobs(jobs)
