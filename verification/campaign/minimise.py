"""A worker's other task: confirm a finding, and shrink its case."""

from dataclasses import replace

from verification.campaign.examination import SOLVER, Examination
from verification.campaign.examiner import Examiner
from verification.campaign.finding import Finding
from verification.campaign.settings import Item
from verification.case import Case
from verification.shrink import shrink

_RERUNS = 3
_FEW_JOBS = 8


def minimise(examiner: Examiner, finding: Finding) -> Finding:
    """The same failure on the simplest case that the time allows, or ``flaky`` if it wavers."""
    settings, theirs = examiner.settings, finding.culprit == SOLVER

    def examine(case: Case, *, fresh: bool = False) -> Examination:
        if fresh and examiner.runner:
            examiner.runner.restart()
        # A user's solver is held against gapsched while shrinking, and against the oracles at last.
        item = Item(case, "stored" if finding.kind == "lemma" else "excerpt", finding.index)
        return examiner.examine(item, ask_oracles=not theirs and finding.kind != "lemma")

    def same(exam: Examination) -> Finding | None:
        wanted = finding.kind, finding.culprit
        return next((f for f in exam.findings() if (f.kind, f.culprit) == wanted), None)

    if theirs and finding.kind != "timeout":
        for rerun in range(_RERUNS):
            if not same(examine(finding.case, fresh=rerun == 0)):
                reason = f"{finding.reason}; in a fresh process it does not always fail so"
                return replace(finding, kind="flaky", reason=reason)
    small = shrink(
        finding.case, lambda c: bool(same(examine(c))), settings.limits, settings.shrink_time
    )
    # State that the solver kept from other cases may have misled the shrinking, so start afresh.
    last = examine(small, fresh=True)
    examiner.settle(last)
    confirmed = same(last) or next(iter(last.findings()), finding)
    return _with_advice(replace(confirmed, index=finding.index, found_with=finding.found_with))


def _with_advice(finding: Finding) -> Finding:
    size = len(finding.case.instance)
    if finding.culprit != SOLVER or not (finding.kind == "timeout" or "--memory" in finding.reason):
        return finding
    if size > _FEW_JOBS:
        advice = f"if it is not meant for {size:,} jobs, cap the size with --max-jobs"
    else:
        advice = "if it is right but slow, cap the cases with --max-jobs or --max-time"
    return replace(finding, reason=f"{finding.reason}; {advice}")
