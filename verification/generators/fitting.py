"""Bend a layout until it meets the limits, so that no case is ever drawn and thrown away.

Later steps only stretch and shift time, which keeps everything that is arranged here.
"""

from verification.drafts import Draft, Job, earliest_slots
from verification.generators.dice import Dice
from verification.limits import Limits


def fitted(draft: Draft, limits: Limits, *, feasible: bool, room: int | None) -> Draft:
    """Jobs on whole times from 0 to ``room`` that meet the requirements on windows."""
    draft = draft.shifted(-draft.first)
    if room is not None and (span := draft.last) > room:
        draft = draft.retimed(lambda time: time * room // span)
    if "agreeable" in limits.require:
        draft = _agreeable(draft)
    if "distinct" in limits.require:
        draft = _distinct(draft)
    if feasible:
        slots = earliest_slots(draft.jobs)
        draft = draft.with_jobs(
            job if slot <= job.deadline else Job(job.release, slot)
            for job, slot in zip(draft.jobs, slots, strict=True)
        )
    if room is not None and draft.last > room:
        draft = draft.with_jobs(job for job in draft.jobs if job.deadline <= room)
    return draft


def just_overloaded(dice: Dice, draft: Draft) -> Draft:
    """A run of jobs squeezed into one slot too few, with every other window left alone."""
    slots = earliest_slots(draft.jobs)
    by_slot = sorted(range(len(slots)), key=slots.__getitem__)
    size = dice.magnitude(2, min(len(slots), 12))
    start = dice.integer(0, len(slots) - size)
    first = slots[by_slot[start]]
    last = first + size - 2
    jobs = list(draft.jobs)
    for job in by_slot[start : start + size]:
        release, deadline = (min(max(time, first), last) for time in jobs[job][:2])
        jobs[job] = Job(release, deadline)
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
