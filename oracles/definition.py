"""Every schedule, in the user's own times, measured by the plain metrics. It assumes nothing."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

from gapsched.model import Instance, Problem, Question
from oracles.task import INFEASIBLE, Clock, Outcome, require_size
from oracles.timeline import merged

MAX_SCHEDULES = 200_000
_MAX_JOBS = 200


class _Choice(NamedTuple):
    """One way to run a job: its entry in a schedule, and the slots that it takes."""

    entry: Any
    slots: Sequence[int]


def solve(question: Question, jobs: Instance, clock: Clock) -> Outcome:
    """The best schedule of jobs in slots, with deadlines. Exponential in the jobs."""
    problem, best = question.problem, INFEASIBLE
    require_size("jobs", len(jobs), _MAX_JOBS)
    require_size("schedules", count_schedules(problem, jobs), MAX_SCHEDULES)
    windows = zip(jobs.release, jobs.deadline, jobs.length, strict=True)
    choices = [_choices(problem, range(int(r), d + 1), length) for r, d, length in windows]
    for times in _with_room(choices, question.jobs_per_slot, Counter()):
        clock.left()
        schedule = question.schedule(jobs, times)
        if question.broken_bound(schedule) or (
            problem.condition and not problem.condition(schedule)
        ):
            continue
        value = problem.objective(schedule)
        if best.value is None or problem.better(value, best.value):
            best = Outcome("optimal", value, times)
    return best


def count_schedules(problem: Problem, jobs: Instance) -> int:
    """The ways to run each job on its own, multiplied. It stops counting past the limit."""
    count = 1
    for release, deadline, length in zip(jobs.release, jobs.deadline, jobs.length, strict=True):
        slots = int(deadline - release + 1)
        if length and slots > MAX_SCHEDULES:
            return slots
        count *= max(math.comb(slots, length) + (problem.partial and length > 0), 1)
        if count > MAX_SCHEDULES:
            break
    return count


def _choices(problem: Problem, window: range, length: int) -> list[_Choice]:
    if not length:
        return [_Choice((), ())]
    left_out = [_Choice(None, ())] * problem.partial
    if not problem.preemptive:
        return [_Choice(slot, (slot,)) for slot in window] + left_out
    subsets = combinations(window, min(length, len(window) + 1))
    return [_Choice(merged(zip(own, own, strict=True)), own) for own in subsets] + left_out


def _with_room(
    choices: Sequence[Sequence[_Choice]], room: int, load: Counter[int]
) -> Iterator[tuple[Any, ...]]:
    """Each way to take one choice for every job, with no more than ``room`` jobs in a slot."""
    if not choices:
        yield ()
        return
    for entry, slots in choices[0]:
        if all(load[slot] < room for slot in slots):
            load.update(slots)
            yield from ((entry, *rest) for rest in _with_room(choices[1:], room, load))
            load.subtract(slots)
