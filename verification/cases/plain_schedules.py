"""Schedules that take no solver, to hold against a claim that nothing else settles.

Whenever a case has a schedule at all, one of these is valid. So a false "infeasible" is refuted
even where gapsched and the oracles give up. They are only proposals: each counts through the
checker, and one that breaks a rule is dropped.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from gapsched.model import Number, Solution
from verification.cases.drafts import Draft, Job, earliest_pieces, earliest_slots
from verification.checker.evidence import Evidence

# A few seconds. Long windows can make the search for the heaviest jobs quadratic.
_MOST_STEPS = 10**7


def submit_plain_schedules(evidence: Evidence) -> None:
    """Enter the valid ones, unless a certificate shows that none can be better. O(n log n)."""
    if evidence.best is None or not evidence.certified:
        for rule, times in _proposals(Draft.of(evidence.case)):
            evidence.submit(f"the rule '{rule}'", Solution("feasible", None, tuple(times)))


def _proposals(draft: Draft) -> Iterator[tuple[str, Sequence[Any]]]:
    problem, jobs = draft.problem, draft.jobs
    if problem.partial:
        yield "no job runs", [None] * len(jobs)
    if problem.preemptive:
        yield "earliest deadline first", _in_pieces(jobs)
    elif problem.continuous:
        yield "each at its release", [job.release for job in jobs]
        yield "as few points as will do", _at_few_points(jobs, problem.uses_deadlines)
    else:
        yield "earliest deadline first", (slots := earliest_slots(jobs))
        yield "one block", _in_one_block(slots)
        if problem.partial:
            yield "heaviest first", _heaviest_that_fit(jobs)


def _in_pieces(jobs: Sequence[Job]) -> list[tuple[tuple[Number, Number], ...]]:
    pieces: list[list[tuple[Number, Number]]] = [[] for _ in jobs]
    for start, stop, job in earliest_pieces(jobs):
        pieces[job].append((start, stop - 1))
    return list(map(tuple, pieces))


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
    ranks = {slot: rank for rank, slot in enumerate(sorted(slots))}
    start = max(slots, default=0) - len(slots) + 1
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
