"""Schedules that take no solver, to hold against a claim that nothing else settles.

If a case of a listed problem under no rule has a schedule at all, one of these is valid. So a false
"infeasible" is refuted even where gapsched and the oracles give up. Under rules, and for a defined
problem, none may be. They are only proposals: the checker drops any that is invalid.
"""

import heapq
from collections.abc import Iterator, Sequence
from typing import Any

from gapsched.model import Number, Problem, Solution, parameters
from gapsched.model.schedule import Run, merged
from verification.cases.drafts import Draft, Job, earliest_pieces, earliest_slots
from verification.checker.evidence import Evidence

# A few seconds. Long windows can make the search for the heaviest jobs quadratic.
_MOST_STEPS = 10**7


def submit_plain_schedules(evidence: Evidence) -> None:
    """Enter the valid ones, unless a certificate shows that none can be better. O(n log n)."""
    if evidence.best is None or not evidence.certified:
        for rule, times in proposals(Draft.of(evidence.case)):
            evidence.submit(f"the rule '{rule}'", Solution("feasible", None, tuple(times)))


def proposals(draft: Draft) -> Iterator[tuple[str, Sequence[Any]]]:
    """Each with its name. None overfills a slot, but a job that cannot be left out may be late."""
    problem, jobs, per_slot = draft.problem, draft.jobs, draft.per_slot
    if problem.partial:
        yield "no job runs", [None] * len(jobs)
    if problem.preemptive:
        yield "earliest deadline first", without_late(draft, in_pieces(jobs, per_slot))
        if draft.question.rules or problem.condition:
            yield "no interruptions", without_late(draft, uninterrupted(jobs, per_slot))
    elif problem.continuous:
        yield "each at its release", spaced(draft, [job.release for job in jobs])
        yield (
            "as few points as will do",
            spaced(draft, _at_few_points(jobs, problem.uses_deadlines)),
        )
    else:
        slots = earliest_slots(jobs, per_slot)
        yield "earliest deadline first", without_late(draft, slots)
        yield "one block", without_late(draft, _in_one_block(slots))
        if problem.partial:
            yield "heaviest first", _heaviest_that_fit(jobs)


def is_late(problem: Problem, job: Job, entry: Any) -> bool:
    """Whether the job's entry in a schedule ends after its deadline."""
    if entry in (None, ()) or not problem.uses_deadlines:
        return False
    return bool((entry[-1][1] if problem.preemptive else entry) > job.deadline)


def without_late(draft: Draft, times: Sequence[Any]) -> Sequence[Any]:
    """The schedule less its late jobs, where jobs may be left out."""
    if not (problem := draft.problem).partial:
        return times
    entries = zip(draft.jobs, times, strict=True)
    return [None if is_late(problem, job, entry) else entry for job, entry in entries]


def in_pieces(jobs: Sequence[Job], per_slot: int) -> list[tuple[Run, ...]]:
    """Earliest deadline first, as each job's pieces."""
    pieces: list[list[Run]] = [[] for _ in jobs]
    for start, stop, job in earliest_pieces(jobs, per_slot):
        pieces[job].append((start, stop - 1))
    return [tuple(merged(own)) for own in pieces]


def uninterrupted(jobs: Sequence[Job], per_slot: int) -> list[tuple[Run, ...]]:
    """Each job in one piece, in order of deadline, on the machine that is free first."""
    pieces: list[tuple[Run, ...]] = [() for _ in jobs]
    free = [min((job.release for job in jobs), default=0)] * min(per_slot, len(jobs))
    for place, job in sorted(enumerate(jobs), key=lambda pair: (pair[1].deadline, pair[1].release)):
        if job.length:
            start = max(free[0], job.release)
            heapq.heapreplace(free, start + job.length)
            pieces[place] = ((start, start + job.length - 1),)
    return pieces


def spaced(draft: Draft, times: Sequence[Number]) -> Sequence[Any]:
    """Under a least distance, each job waits for a point that is far enough and not yet full."""
    if not (distance := draft.settings.get(parameters.MIN_DISTANCE)):
        return times
    capacity = draft.settings.get(parameters.CAPACITY, len(times))
    moved, point, load = list(times), min(times, default=0), 0
    for job in sorted(range(len(times)), key=lambda job: (times[job], draft.jobs[job].deadline)):
        if times[job] > point or load == capacity:
            point, load = max(times[job], point + distance), 0
        moved[job], load = point, load + 1
    return without_late(draft, moved)


def _at_few_points(jobs: Sequence[Job], has_deadlines: bool) -> list[Number]:
    """Each at the last release that its window holds, of those taken from right to left."""
    times = [job.release for job in jobs]
    point = max(times, default=0)
    for job in sorted(range(len(jobs)), key=times.__getitem__, reverse=True):
        if has_deadlines and jobs[job].deadline < point:
            point = jobs[job].release
        times[job] = point
    return times


def _in_one_block(slots: Sequence[Number]) -> list[Number]:
    """The same order, with each job delayed until no gap is left."""
    ranks = {slot: rank for rank, slot in enumerate(sorted(set(slots)))}
    start = max(slots, default=0) - len(ranks) + 1
    return [start + ranks[slot] for slot in slots]


def _heaviest_that_fit(jobs: Sequence[Job]) -> list[Number | None]:
    """The most weight that can run, unless the steps run out: the jobs that fit form a matroid.

    A new job starts at its release. Where two want a slot, the one that is due later moves on.
    """
    holder: dict[Number, int] = {}
    steps = 0
    for new in sorted(range(len(jobs)), key=lambda job: -jobs[job].weight):
        moving, slot, changes = new, jobs[new].release, {}
        while slot <= jobs[moving].deadline and slot in holder:
            if jobs[holder[slot]].deadline > jobs[moving].deadline:
                changes[slot], moving = moving, holder[slot]
            slot, steps = slot + 1, steps + 1
        if slot <= jobs[moving].deadline:
            holder |= {**changes, slot: moving}
        if steps > _MOST_STEPS:
            break
    slots = {job: slot for slot, job in holder.items()}
    return [slots.get(job) for job in range(len(jobs))]
