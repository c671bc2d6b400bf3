"""No schedule exists, because an interval holds more windows than slots."""

from gapsched.model import Number, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, require


def require_overload(case: Case, fields: Fields, max_flow: Number | None) -> None:
    """The listed jobs need more slots than they have. A flow cap stands in for the deadlines."""
    start, end = fields.integer("start"), fields.integer("end")
    jobs = set(fields.indexes("jobs", len(case.instance)))
    release, deadline = case.instance.release, case.instance.deadline
    for job in jobs:
        last = deadline[job] if max_flow is None else (release[job] + max_flow) // 1
        require(start <= release[job] and last <= end, "a job can run outside the interval")
    needed = sum(case.instance.length[job] for job in jobs)
    room = max(end - start + 1, 0) * case.question.jobs_per_slot
    require(needed > room, "the interval has room for each of its jobs")


def _check(case: Case, claim: Value, fields: Fields) -> None:
    require_overload(case, fields, None if case.problem.uses_deadlines else case.parameter)


_EVERY_JOB_HAS_A_WINDOW = [
    "min-gaps",
    "max-gaps",
    "min-max-gap",
    "min-gaps-max-flow",
    "min-energy",
    "max-min-gap",
    "max-min-separation",
    "min-max-block",
    "min-max-density",
    "preemptive-min-gaps",
    "preemptive-min-energy",
    "min-active-time",
    "min-gaps+machines",
    "min-energy+machines",
]

KINDS = [Kind("overload", _EVERY_JOB_HAS_A_WINDOW, _check, proves_infeasible=True)]
