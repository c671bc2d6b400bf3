"""A few schedules of a draft, found with no search. They show where a bound starts to bind.

They keep the windows and the room in a slot, but need not keep any bound. No function of a defined
problem is called here.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import chain
from typing import Any

from gapsched.model import Number, Value
from gapsched.model.metrics import Metric
from gapsched.model.numbers import simplest
from gapsched.model.parameters import Parameter
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, Job, earliest_slots
from verification.cases.plain_schedules import (
    in_pieces,
    is_late,
    proposals,
    spaced,
    uninterrupted,
    without_late,
)

_RANDOM_SCHEDULES_PER_JOB = 6
_MOST_RANDOM_SCHEDULES = 30
# For all the random schedules together, so that a large case gets few or none.
_MOST_PLACED_JOBS = 1200


def sampled_times(draft: Draft) -> Iterator[Sequence[Any]]:
    """The plain schedules and then random ones, which depend on nothing but the draft."""
    n, dice = len(draft.jobs), Dice.seeded("sample")
    count = min(
        _RANDOM_SCHEDULES_PER_JOB * n, _MOST_RANDOM_SCHEDULES, _MOST_PLACED_JOBS // (n or 1)
    )
    plain = (times for _, times in proposals(draft))
    for times in chain(plain, (_random_times(dice, draft) for _ in range(count))):
        if not any(map(partial(is_late, draft.problem), draft.jobs, times)):
            yield times


def _random_times(dice: Dice, draft: Draft) -> Sequence[Any]:
    """Some jobs are left out and some held back. The rest then run as early as they can."""
    problem, per_slot = draft.problem, draft.per_slot
    left_out = dice.pick([0, 0, 20, 50]) if problem.partial else 0
    places = [place for place in range(len(draft.jobs)) if not dice.chance(left_out)]
    jobs = _held_back(dice, draft.with_jobs(draft.jobs[place] for place in places))
    if per_slot > 1 and dice.chance(25):
        per_slot = dice.integer(1, min(per_slot, len(draft.jobs)))
    entries: Sequence[Any]
    if problem.continuous:
        entries = spaced(draft.with_jobs(jobs), [job.release for job in jobs])
    elif problem.preemptive:
        entries = dice.pick([in_pieces, in_pieces, uninterrupted])(jobs, per_slot)
    else:
        entries = earliest_slots(jobs, per_slot)
    running = dict(zip(places, entries, strict=True))
    return without_late(draft, [running.get(place) for place in range(len(draft.jobs))])


def _held_back(dice: Dice, draft: Draft) -> list[Job]:
    """Jobs wait together for one of a few times, or each for a time of its own."""
    problem, times = draft.problem, draft.times
    meetings = sorted(dice.pick(times) for _ in range(dice.integer(0, len(draft.jobs))))
    alone, jobs = dice.pick([0, 30, 60, 100]), []
    for job in draft.jobs:
        latest = job.deadline - max(job.length - 1, 0) if problem.uses_deadlines else times[-1] + 3
        start = job.release
        if latest > start and dice.chance(alone):
            start = _between(dice, start, latest, whole=not problem.continuous)
        elif (place := bisect_left(meetings, start)) < len(meetings) and meetings[place] <= latest:
            start = max(meetings[place] - (not problem.continuous) * dice.integer(0, 2), start)
        jobs.append(job._replace(release=start))
    return jobs


def _between(dice: Dice, first: Number, last: Number, *, whole: bool) -> Number:
    if whole:
        return dice.pick([dice.integer, dice.magnitude])(int(first), int(last))
    return simplest(first + (last - first) * Fraction(dice.pick([2, 2, 1]), 2))


class Sample:
    """Schedules of the same jobs, each known by its number, and measured when that is asked."""

    def __init__(self, draft: Draft, further: Iterable[Sequence[Any]] = ()) -> None:
        instance = draft.instance()
        distinct = dict.fromkeys(map(tuple, chain(further, sampled_times(draft))))
        self._schedules = [draft.question.schedule(instance, times) for times in distinct]
        self._measures: dict[Metric, list[Value]] = {}

    def measures(self, metric: Metric) -> list[Value]:
        if metric not in self._measures:
            self._measures[metric] = list(map(metric, self._schedules))
        return self._measures[metric]

    def keeping(self, settings: Mapping[Parameter, Number]) -> list[int]:
        """Those that keep every bound among the settings."""
        kept = list(range(len(self._schedules)))
        for bound, value in settings.items():
            if bound.metric is not None:
                measures = self.measures(bound.metric)
                kept = [number for number in kept if bound.allows(measures[number], value)]
        return kept


def measured_values(draft: Draft, parameter: Parameter) -> list[Number]:
    """The values of a bound's metric in the sample, in order.

    A parameter that bounds nothing gets a few small numbers and the horizon.
    """
    if parameter.metric is None:
        return sorted({1, 2, 3, draft.last - draft.first})
    measures = Sample(draft).measures(parameter.metric)
    return sorted({max(value, 0) for value in measures if not isinstance(value, float)}) or [0]
