"""Every tiny case, in rounds of growing range. No seed plays a part."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement, product
from typing import NamedTuple

from gapsched.model import Number, Question
from gapsched.model.parameters import Parameter
from gapsched.model.problem import uses_weights
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, Job, distance
from verification.cases.generators.parameters import batch_flow
from verification.cases.limits import Limits
from verification.cases.requirements import feasibility_is_known
from verification.cases.samples import measured_values


class Round(NamedTuple):
    """Up to that many jobs on the times ``range(slots)``, with weights from 1 to ``weight``.

    Where jobs have lengths, they run from 0 to ``length``, as far as the window allows.
    """

    jobs: int
    slots: int
    weight: int = 1
    length: int = 1

    def holds(self, jobs: Sequence[Job]) -> bool:
        return len(jobs) <= self.jobs and all(
            job.deadline < self.slots and job.weight <= self.weight and job.length <= self.length
            for job in jobs
        )


_MOST_UNSCALED = 8
_MOST_CHOICES = 4
# For one set of jobs, where several parameters or rules multiply.
_MOST_COMBINATIONS = 16
_WINDOW_ROUNDS = (Round(2, 3), Round(3, 3), Round(3, 4), Round(3, 4, 2), Round(4, 5))
_LENGTH_ROUNDS = (Round(2, 3, length=2), Round(2, 4, length=3), Round(3, 4, length=3))
_RELEASE_ROUNDS = (Round(3, 4), Round(4, 5), Round(4, 7), Round(5, 8))


def swept(question: Question, position: int, limits: Limits) -> Draft | None:
    """The case at that position of the sweep, or ``None`` when the sweep is over."""
    for number in range(len(_rounds(question, limits))):
        drafts = sweep_round(question, number, limits)
        if position < len(drafts):
            return drafts[position]
        position -= len(drafts)
    return None


def _rounds(question: Question, limits: Limits) -> tuple[Round, ...]:
    problem = question.problem
    rounds: tuple[Round, ...] = _WINDOW_ROUNDS if problem.uses_deadlines else _RELEASE_ROUNDS
    rounds = _LENGTH_ROUNDS if problem.preemptive else rounds
    # A round is listed whole, which is dear if each case needs a search for a schedule.
    is_dear = "feasible" in limits.require and not feasibility_is_known(question)
    return rounds[:1] if is_dear else rounds


@lru_cache(maxsize=256)
def sweep_round(question: Question, number: int, limits: Limits) -> tuple[Draft, ...]:
    """The admitted cases of a round that no earlier round has.

    They are sorted jobs that start at 0, or as near to it as the limits allow.
    """
    problem, rounds = question.problem, _rounds(question, limits)
    if number >= len(rounds):
        return ()
    *earlier, this = rounds[: number + 1]
    kinds = [
        Job(release, deadline, weight, length)
        for release in range(this.slots)
        for deadline in (range(release, this.slots) if problem.uses_deadlines else [release])
        for weight in range(1, (this.weight if uses_weights(problem) else 1) + 1)
        for length in (
            range(min(this.length, deadline - release + 1) + 1) if problem.preemptive else [1]
        )
    ]
    drafts = (
        limits.nearest(draft)
        for n in range(this.jobs + 1)
        if limits.fewest_jobs(problem) <= n <= limits.most_jobs(problem)
        for jobs in combinations_with_replacement(kinds, n)
        if not (jobs and jobs[0].release) and not any(done.holds(jobs) for done in earlier)
        for draft in _with_each_value(Draft(question, jobs), limits)
    )
    return tuple(filter(limits.admits, dict.fromkeys(drafts)))


def _with_each_value(draft: Draft, limits: Limits) -> Iterator[Draft]:
    """Every combination of values, or a sample if several parameters make them too many."""
    options = [_values(draft, parameter, limits) for parameter in draft.settings]
    combinations: Iterable[Sequence[Number]] = product(*options)
    if len(options) > 1 and math.prod(map(len, options)) > _MOST_COMBINATIONS:
        dice = Dice.seeded(str(draft.jobs))
        combinations = sorted(list(map(dice.pick, options)) for _ in range(_MOST_COMBINATIONS))
    for values in combinations:
        yield draft.with_values(dict(zip(draft.settings, values, strict=True)))


def _values(draft: Draft, parameter: Parameter, limits: Limits) -> Sequence[Number]:
    """Each whole value from the least to where the answer stops changing."""
    if parameter.choices or limits.is_fixed(parameter):
        return simplest_choices(limits, parameter)
    problem, n, span = draft.problem, len(draft.jobs), int(draft.last)
    most: Number
    match parameter.scale:
        case "blocks" if draft.question.rules:
            most = n
        case "blocks":
            most = min(n, span + 1) if problem.continuous else min(max(n - 1, 0), span // 2)
        case "weight":
            most = draft.total_weight + 1
        case "idle":
            # A floor must pass the longest gap, and without deadlines also the wait that would
            # close it. A setting may have to cover every slot.
            floor = span if problem.uses_deadlines else 2 * span
            most = {"at least": floor, "setting": span + 1}.get(parameter.role, max(span - 1, 0))
        case "flow":
            most = batch_flow(draft, parameter, [])
        case _ if parameter.role == "sharing":
            most = max(n, 1)
        case _:
            beyond = parameter.role != "at most"
            most = min(max(measured_values(draft, parameter)) + beyond, _MOST_UNSCALED)
    return range(int(parameter.least or 0), int(most) + 1)


def simplest_choices(limits: Limits, parameter: Parameter) -> Sequence[Number]:
    """The few nearest to 0."""
    if not parameter.choices:
        return [limits.nearest_value(parameter, 0)]
    choices = limits.choices(parameter)
    zero = bisect_left(choices, 0)
    near = choices[max(zero - _MOST_CHOICES, 0) : zero + _MOST_CHOICES]
    return sorted(near, key=distance)[:_MOST_CHOICES]
