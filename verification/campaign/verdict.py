"""The rule that turns the tallies of a run into a verdict.

The exit code, the JSON, JUnit and ``assert_correct`` all show what ``judge`` returns, and decide
nothing themselves.
"""

from collections.abc import Collection, Mapping
from typing import Literal, NamedTuple, TypeAlias

from verification.campaign.tally import Tally

Grade: TypeAlias = Literal["pass", "fail", "inconclusive"]

WHOLE_RUN = "the run"


class Plan(NamedTuple):
    """What a problem needs for a pass."""

    cases: int | None = None
    """How many were asked for, if the time does not decide."""
    jobs: int = 2
    """A proved case must have this many jobs: 2, unless the limits allow no such case."""


class Course(NamedTuple):
    """How the run went. The first three are those of its ``Report``."""

    mode: Literal["generated", "input", "replay"]
    interrupted: bool
    stopped: str
    failed: Collection[str]
    """The problems that have a finding."""


class Part(NamedTuple):
    """The verdict on one problem, or on the run as such."""

    grade: Grade
    shortfall: str = ""
    """Why it could not have passed even without findings."""


class Judgement(NamedTuple):
    grade: Grade
    parts: Mapping[str, Part]

    @property
    def reasons(self) -> list[str]:
        return [f"{name}: {p.shortfall}" for name, p in self.parts.items() if p.shortfall]


def judge(course: Course, tallies: Mapping[str, Tally], plans: Mapping[str, Plan]) -> Judgement:
    """A pass only if every part is one. Then every case was run, answered and proved."""
    parts = {}
    for problem, tally in tallies.items():
        shortfall = _shortfall(course, tally, plans.get(problem, Plan()))
        if problem in course.failed or tally.counts["failed"]:
            parts[problem] = Part("fail", shortfall)
        else:
            parts[problem] = Part("inconclusive" if shortfall else "pass", shortfall)
    if course.stopped or not parts:
        parts[WHOLE_RUN] = Part("inconclusive", course.stopped or "there are no cases")
    grades = {part.grade for part in parts.values()}
    if course.failed or "fail" in grades:
        return Judgement("fail", parts)
    return Judgement("pass" if grades == {"pass"} else "inconclusive", parts)


def _shortfall(course: Course, tally: Tally, plan: Plan) -> str:
    counts = tally.counts
    cases, reached = counts["cases"], counts["cases"] + counts["skipped"]
    if course.interrupted:
        return "the run was interrupted"
    if plan.cases == 0:
        return "the corpus has no case of it"
    if not reached:
        return "no case was run"
    if counts["unanswered"]:
        return f"the solver gave no answer on {counts['unanswered']:,} of {cases:,} cases"
    if counts["skipped"]:
        return f"{counts['skipped']:,} of {reached:,} cases were skipped"
    # The end of --time is the end that was asked for. Any other leaves cases unrun.
    cut_short = course.stopped or course.failed or course.mode == "replay"
    if cut_short and plan.cases is not None and reached < plan.cases:
        return f"only {reached:,} of {plan.cases:,} cases were run"
    if course.stopped:
        return "the run ended early"
    if course.mode == "input" and not (tally._whole_proved or counts["failed"]):
        return "no certificate or oracle proves the whole instance"
    if counts["undecided"]:
        return f"no certificate or oracle settles {counts['undecided']:,} of {cases:,} cases"
    is_telling = any(count and jobs >= plan.jobs for jobs, count in tally._telling.items())
    if course.mode == "generated" and not (is_telling or counts["failed"]):
        size = f" of {plan.jobs} jobs or more" if plan.jobs > 1 else ""
        return f"no oracle proved a case{size}, and no certificate the optimum of one"
    return ""
