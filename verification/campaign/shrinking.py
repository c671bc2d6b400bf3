"""A worker's task: confirm a failure, shrink it, and say what may be behind it."""

from dataclasses import replace
from typing import Literal

from verification.campaign.examination import SOLVER, Examination
from verification.campaign.examine import Examiner
from verification.campaign.faults import Lead, Mark, Shrunk, extremes_of, is_costly, is_known
from verification.campaign.finding import Finding
from verification.campaign.plan import Item
from verification.cases.drafts import Draft
from verification.cases.extremes import OFFSETS, advice, without_zeros
from verification.cases.shrink import shrink
from verification.cases.shrink.search import FEW_JOBS
from verification.checker.case import Case

_RERUNS = 3
_FEW_JOBS = 8
_HANG_SECONDS = 0.5


def shrink_finding(examiner: Examiner, lead: Lead) -> Shrunk:
    """The same failure on the simplest case that the time allows, or ``flaky`` if it wavers."""
    return _Shrinking(examiner, lead).result()


def tried_at_zero(examiner: Examiner, finding: Finding) -> Finding:
    """The finding, which now knows whether the solver fails in the same way without its offset."""
    if finding.culprit != SOLVER or is_costly(finding) or len(finding.case.instance) > FEW_JOBS:
        return finding
    draft = Draft.of(finding.case)
    moved, limits = draft.shifted(-draft.first), examiner.settings.limits_for(draft.problem)
    if OFFSETS.isdisjoint(extremes_of(finding)) or not limits.admits(moved):
        return finding
    exam = examiner.examine(Item(moved.case(), "excerpt", finding.index), ask_oracles=False)
    return replace(finding, _needs_offset=all(f.kind != finding.kind for f in exam.findings()))


class _Shrinking:
    def __init__(self, examiner: Examiner, lead: Lead) -> None:
        self._examiner, self._settings = examiner, examiner.settings
        self._first, self._known = lead
        self._limits = self._settings.limits_for(self._first.case.problem)
        self._is_theirs = self._first.culprit == SOLVER
        is_unproved = self._first.truth is None or self._first.truth.status == "feasible"
        by_reference = is_unproved and self._settings.reference is not None
        self._tier: Literal["compared", "excerpt"] = "compared" if by_reference else "excerpt"
        self._near_miss = ""

    def result(self) -> Shrunk:
        first = self._first
        if self._is_theirs and first.kind == "timeout":
            return self._explained(self._shrunk_hang() or first)
        for rerun in range(_RERUNS if self._is_theirs else 0):
            if not self._same(self._examine(first.case, fresh=rerun == 0)):
                reason = f"{first.reason}; in a fresh process it does not always fail so"
                flaky = replace(first, kind="flaky", reason=reason)
                return Shrunk(flaky, Mark.of(flaky))
        return self._explained(self._confirmed(self._shrunk(self._settings.shrink_time)) or first)

    def _shrunk_hang(self) -> Finding | None:
        """An endless loop shows in a fraction of the limit. A slow solver needs all of it."""
        for timeout in min(_HANG_SECONDS, self._settings.timeout), self._settings.timeout:
            small = self._shrunk(self._settings.shrink_time / 2, timeout)
            if small is self._first.case:
                break
            if (found := self._confirmed(small)) and found.kind == "timeout":
                return found
        return None

    def _examine(
        self, case: Case, *, fresh: bool = False, timeout: float | None = None
    ) -> Examination:
        if fresh and self._examiner.runner:
            self._examiner.runner.restart()
        is_lemma = self._first.kind == "lemma"
        item = Item(case, "stored" if is_lemma else self._tier, self._first.index)
        # A user's solver is held against gapsched while shrinking, and against the oracles at last.
        ask_oracles = not self._is_theirs and not is_lemma
        # An oracle that is slow this time must not make the solver look flaky.
        patient = case is self._first.case
        return self._examiner.examine(
            item, ask_oracles=ask_oracles, patient=patient, timeout=timeout
        )

    def _same(self, exam: Examination) -> Finding | None:
        wanted = self._first.kind, self._first.culprit
        return next((f for f in exam.findings() if (f.kind, f.culprit) == wanted), None)

    def _shrunk(self, seconds: float, timeout: float | None = None) -> Case:
        def fails(case: Case) -> bool:
            found = self._same(self._examine(case, timeout=timeout))
            if found is None or not is_known(found, self._known):
                return found is not None
            may_differ = self._first._needs_offset
            return may_differ and not is_known(tried_at_zero(self._examiner, found), self._known)

        return shrink(self._first.case, fails, self._limits, seconds)

    def _confirmed(self, small: Case) -> Finding | None:
        """State that the solver kept from other cases may have misled the shrinking."""
        last = self._examine(small, fresh=True)
        self._examiner.settle(last)
        found = self._same(last) or next(iter(last.findings()), None)
        if found is None:
            return None
        self._near_miss = last.near_miss(found)
        return replace(found, index=self._first.index, found_with=self._first.found_with)

    def _explained(self, finding: Finding) -> Shrunk:
        """With its mark, and with hints on what the solver may never have claimed."""
        mark = Mark.of(tried_at_zero(self._examiner, finding))
        mark = mark._replace(traits=mark.traits - self._needless_zeros(finding, mark))
        if finding.culprit != SOLVER:
            return Shrunk(finding, mark)
        found = {words: how for words, how in extremes_of(finding).items() if words in mark.traits}
        hints = advice(found, finding.case.problem, self._limits)
        return Shrunk(with_advice(finding, [self._near_miss, *hints, _on_size(finding)]), mark)

    def _needless_zeros(self, finding: Finding, mark: Mark) -> set[str]:
        """Those without which it fails in the same way."""
        if is_costly(finding):
            return set()
        needless = set()
        for trait, draft in without_zeros(Draft.of(finding.case)).items():
            if trait in mark.traits and self._limits.admits(draft):
                again = self._same(self._examine(draft.case()))
                if again and Mark.of(again).symptom == mark.symptom:
                    needless.add(trait)
        return needless


def _on_size(finding: Finding) -> str:
    size = len(finding.case.instance)
    if not is_costly(finding) or size > FEW_JOBS:  # Many jobs are an extreme, with its own hint.
        return ""
    if size > _FEW_JOBS:
        return f"if it is not meant for {size:,} jobs, cap the size with --max-jobs"
    return "if it is right but slow, cap the cases with --max-jobs or --max-time"


def with_advice(finding: Finding, hints: list[str]) -> Finding:
    return replace(finding, reason="; ".join(filter(None, [finding.reason, *hints])))
