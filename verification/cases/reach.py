"""Which cases the oracles prove quickly. Where gapsched has no algorithm, nothing else can."""

import math

from gapsched.model import Number, Problem, Question, metrics, parameters
from gapsched.model.parameters import Parameter
from oracles import available
from oracles.dispatch import exhaustive_steps
from verification.cases.drafts import Draft

MOST_PROVED_JOBS = 24
"""No case with more counts as provable."""

# Some tens of milliseconds of the exhaustive oracle, at worst.
_FEW_STEPS = 60_000
# For CP-SAT: pairs of a job and a slot, and the size of any number in units of the data.
_FEW_PAIRS = 120
_SMALL_NUMBER = 10_000
_MOST_SPACED_JOBS = 11


def is_provable(draft: Draft) -> bool:
    """Nothing is solved: the size of the case decides."""
    return len(draft.jobs) <= MOST_PROVED_JOBS and (_suits_cpsat(draft) or can_be_listed(draft))


def can_be_listed(draft: Draft) -> bool:
    """Whether the exhaustive oracle is quick."""
    if len(draft.jobs) > MOST_PROVED_JOBS:
        return False
    case = draft.case()
    steps = exhaustive_steps(case.question, case.instance)
    return steps is not None and steps <= _FEW_STEPS


def has_solver_oracles(problem: Problem) -> bool:
    """Whether more than the smallest cases can be proved."""
    return "cpsat" in available(problem) and problem.objective is not metrics.LONGEST_DISTANCE


def most_proved_jobs(question: Question) -> int:
    """A least distance gives each job many more points to choose from."""
    return _MOST_SPACED_JOBS if parameters.MIN_DISTANCE in question.settings else MOST_PROVED_JOBS


def jobs_to_feel(rule: Parameter, value: Number) -> int:
    """How many unit jobs it takes to go past a rule that counts."""
    if rule.metric is metrics.GAPS:
        return int(value) + 2
    return int(value) + 1 if rule.metric is None or rule.metric.facts.unit == "count" else 0


def _suits_cpsat(draft: Draft) -> bool:
    problem, jobs, first = draft.problem, draft.jobs, draft.first
    if not has_solver_oracles(problem) or len(jobs) > most_proved_jobs(draft.question):
        return False
    amounts = [*(time - first for time in draft.times), *draft.settings.values()]
    if not _are_small(amounts) or not _are_small([job.weight for job in jobs]):
        return False
    if problem.continuous:
        return True
    if problem.uses_deadlines:
        return sum(job.deadline - job.release + 1 for job in jobs) <= _FEW_PAIRS
    end = draft.last + len(jobs) + draft.settings.get(parameters.MIN_GAP, 0)
    return sum(end - job.release for job in jobs) <= 2 * _FEW_PAIRS


def _are_small(numbers: list[Number]) -> bool:
    parts = math.lcm(*(number.denominator for number in numbers))
    return max(numbers, default=0) * parts <= _SMALL_NUMBER
