"""What ``--require`` can ask of a case."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise

import oracles
from gapsched.model import Number, Question, metrics, parameters
from gapsched.model.parameters import Parameter
from verification.cases.drafts import Draft, all_fit, earliest_slots
from verification.cases.ranges import Range
from verification.cases.reach import can_be_listed
from verification.cases.samples import sampled_times
from verification.checker.schedule import BrokenRule, schedule_value

# In continuous time they always do: points may share a time, or else wait without end.
_FEASIBLE_IF_THE_JOBS_FIT = {
    "min-gaps+machines",
    "min-energy+machines",
    "cont-min-points+capacity",
    "cont-min-points-total-flow+capacity",
    "cont-min-points-max-flow+capacity",
    "cont-min-cost+capacity",
    "cont-min-cost+min_distance",
    "cont-min-cost+capacity+min_distance",
}


def feasible_values(draft: Draft, bound: Parameter) -> tuple[Number, Number | None]:
    """The least and the greatest value that can be met, given that all the jobs fit.

    Where that is not known, it is every value.
    """
    problem, jobs = draft.problem, draft.jobs
    if bound.metric is None or not feasibility_is_known(draft.question):
        return bound.least or 0, None
    if bound.scale == "weight":
        return 0, draft.total_weight
    if bound.scale == "blocks" and problem.continuous and not problem.partial:
        return min(len(jobs), 1), None
    if bound.scale == "flow" and not problem.continuous:
        flows = [slot - job.release for slot, job in zip(earliest_slots(jobs), jobs, strict=True)]
        return sum(flows) if bound.metric == metrics.TOTAL_FLOW else max(flows, default=0), None
    return 0, None


def feasibility_is_known(question: Question) -> bool:
    """Whether ``feasible_values`` is the whole truth. Otherwise a schedule must be found."""
    problem = question.problem
    bounds, free = [p for p in problem.needs if p.metric], not problem.uses_deadlines
    if question.rules:
        return question.variant in _FEASIBLE_IF_THE_JOBS_FIT
    if problem.condition or (bounds and len(problem.needs) > 1):
        return False
    if not bounds:
        return True
    budget = parameters.POINTS if problem.continuous else parameters.GAPS
    if bounds[0] in (budget, parameters.MIN_GAP, parameters.MAX_GAP):
        # One block or point meets these: it may be empty, or may wait for the last release.
        return problem.partial or free
    if bounds[0] in (parameters.TOTAL_FLOW, parameters.MAX_FLOW):
        return free and not problem.partial
    return bounds[0] is parameters.THROUGHPUT


def _feasible(draft: Draft) -> bool:
    problem, is_known = draft.problem, feasibility_is_known(draft.question)
    must_fit = problem.uses_deadlines and not problem.continuous and (is_known or problem.partial)
    if must_fit and not all_fit(draft.jobs, draft.per_slot):
        return False
    if not is_known:
        return _has_a_schedule(draft)
    bounds = ((p, value) for p, value in draft.settings.items() if p.metric is not None)
    return all(Range(*feasible_values(draft, bound)).holds(value) for bound, value in bounds)


def _has_a_schedule(draft: Draft) -> bool:
    """Whether one is found: in the sample, or among all those of a small case."""
    case = draft.case()
    for times in sampled_times(draft):
        with suppress(BrokenRule):
            schedule_value(case, tuple(times))
            return True
    if not can_be_listed(draft):
        return False
    best = oracles.solve(
        case.problem, case.instance, oracle="exhaustive", time_limit=None, **case.parameters
    )
    return best.times is not None


def _distinct(draft: Draft) -> bool:
    releases = {job.release for job in draft.jobs}
    return len(releases) == len({job.deadline for job in draft.jobs}) == len(draft.jobs)


def _integer(draft: Draft) -> bool:
    numbers = [*draft.settings.values(), *(number for job in draft.jobs for number in job[:3])]
    return all(number.denominator == 1 for number in numbers)


REQUIREMENTS: dict[str, Callable[[Draft], bool]] = {
    "feasible": _feasible,
    "agreeable": lambda d: all(a.deadline <= b.deadline for a, b in pairwise(d.in_order().jobs)),
    "unweighted": lambda d: all(job.weight == 1 for job in d.jobs),
    "distinct": _distinct,
    "sorted": lambda d: all(a[:2] <= b[:2] for a, b in pairwise(d.jobs)),
    "nonnegative": lambda d: d.first >= 0,
    "integer": _integer,
    "same-release": lambda d: len({job.release for job in d.jobs}) <= 1,
}
