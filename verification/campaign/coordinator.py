"""Hand out shards, and take the results back in order.

A problem's results are entered by case number, not by arrival. So the findings come from the
earliest cases that show them, whatever the number of workers.
"""

import math
import time
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from gapsched.model import InputError
from gapsched.model.errors import DefinitionError
from verification.campaign.corpus import Corpus
from verification.campaign.faults import Inquiry, Lead, Shrunk
from verification.campaign.finding import Finding
from verification.campaign.plan import Shard
from verification.campaign.report import Report
from verification.campaign.shrinking import shrink_finding
from verification.campaign.tasks import ShardResult, run_shard
from verification.campaign.unsettled import MOST_LISTED, MOST_SAVED, Unsettled
from verification.campaign.workers import Workers, WorkLost

_TICK_SECONDS = 0.2
# A solver that runs into a limit on this many cases, and on no others, is not worth the wait.
_HOPELESS_CASES = 4
# A problem with this many undecided cases cannot pass, and more long turns would only cost time.
_MOST_VAIN_TURNS = 3

Entry = TypeVar("Entry", Finding, Unsettled)


@dataclass
class _Ledger:
    """One problem's progress."""

    entered: int = 0
    waiting: dict[int, ShardResult] = field(default_factory=dict)
    inquiries: defaultdict[str, Inquiry] = field(default_factory=lambda: defaultdict(Inquiry))
    costly_sizes: list[int] = field(default_factory=list)
    unsettled: Counter[str] = field(default_factory=Counter)
    """How many of each kind have been entered."""


@dataclass
class Coordinator:
    report: Report
    shards: Iterator[Shard]
    corpus: Corpus | None
    reproduce: Callable[[Finding | Unsettled], str]
    progress: Callable[[Report], None]
    seconds: float = math.inf
    fail_fast: bool = False
    _ledgers: defaultdict[str, _Ledger] = field(default_factory=lambda: defaultdict(_Ledger))
    _running: dict["Future[Any]", Shard | Lead] = field(default_factory=dict)
    _urgent: deque[Shard | Lead] = field(default_factory=deque)
    _examined: int = 0
    _save_failed: bool = False
    _deadline: float = math.inf

    def run(self, workers: Workers) -> None:
        """Fill in the report. It holds all that was found even if this is interrupted."""
        self._deadline = time.monotonic() + self.seconds
        try:
            while self._hand_out(workers):
                done, _ = wait(self._running, timeout=_TICK_SECONDS, return_when=FIRST_COMPLETED)
                # Results first, so that a task that failed costs none that came in with it.
                for future in sorted(done, key=lambda f: f.cancelled() or bool(f.exception())):
                    self._receive(self._running.pop(future), workers.result(future))
                self.progress(self.report)
        except KeyboardInterrupt:
            self.report.interrupted = True
        except WorkLost as loss:
            self.report.stopped, self.report._our_fault = str(loss), loss.our_fault
        except InputError as error:  # Such as a solver that no longer starts.
            is_a_definition = isinstance(error, DefinitionError) and not self.report.findings
            if is_a_definition or not self._examined:
                raise
            self.report.stopped = str(error)
        self._enter_stragglers()

    def _hand_out(self, workers: Workers) -> bool:
        capacity = workers.capacity()
        while len(self._running) < capacity:
            work = self._next()
            if isinstance(work, Lead):
                self._running[workers.submit(shrink_finding, work)] = work
            elif work is not None:
                ledger = self._ledgers[work.problem]
                shard = replace(
                    work,
                    kinds=frozenset(ledger.inquiries),
                    known=tuple(mark for each in ledger.inquiries.values() for mark in each.known),
                    costly_sizes=tuple(ledger.costly_sizes),
                    seconds=self._deadline - time.monotonic(),
                    patient=ledger.unsettled["undecided"] < _MOST_VAIN_TURNS,
                )
                self._running[workers.submit(run_shard, shard)] = shard
            elif self._running or not self._enter_stragglers():
                break
        return bool(self._running)

    @property
    def _is_ending(self) -> bool:
        failed = bool(self.report.findings) and (self.fail_fast or self.report.abandoned)
        return failed or time.monotonic() >= self._deadline

    def _next(self) -> Shard | Lead | None:
        stopped = self._is_ending
        while self._urgent:
            work = self._urgent.popleft()
            if isinstance(work, Lead) or not stopped:
                return work
        return None if stopped else next(self.shards, None)

    def _receive(self, work: Shard | Lead, result: Any) -> None:
        if isinstance(work, Lead):
            self._replace(work, result)
            return
        ledger = self._ledgers[work.problem]
        ledger.costly_sizes += result.costly_sizes
        self._examined += result.tally.counts["cases"]
        costly = sum(len(each.costly_sizes) for each in self._ledgers.values())
        if self.report.mode == "generated" and costly == self._examined >= _HOPELESS_CASES:
            self.report.abandoned = True
        ledger.waiting[work.start] = result
        if result.stop < work.stop:
            rest = work.given[result.stop - work.start :]
            self._urgent.append(replace(work, start=result.stop, given=rest))
        while ledger.entered in ledger.waiting:
            self._enter(work.problem, ledger.entered)
        if work.start in ledger.waiting:  # Its turn may be long in coming, and the run be killed.
            for finding in result.findings:
                if finding.kind not in ledger.inquiries:
                    self._save(finding)

    def _enter(self, problem: str, start: int) -> None:
        ledger = self._ledgers[problem]
        result = ledger.waiting.pop(start)
        ledger.entered = result.stop
        self.report.problems[problem].add(result.tally)
        if result.tally.tiers["input"]:
            self.report.whole[problem] = result.tally
        for case in result.unsettled:
            self._enter_unsettled(case, ledger.unsettled)
        for finding in result.findings:
            if self.report.mode == "replay":
                self._keep(finding)
                continue
            ledger.inquiries[finding.kind].offer(finding)
            self._follow_up(ledger.inquiries[finding.kind])
            self._withdraw(finding)

    def _enter_unsettled(self, case: Unsettled, so_far: Counter[str]) -> None:
        so_far[case.kind] += 1
        if so_far[case.kind] <= MOST_LISTED:
            self.report._unsettled.append(self._save(case))
        elif self.corpus is not None and so_far[case.kind] <= MOST_SAVED:
            self._save(case)
        elif self.corpus is not None and so_far[case.kind] == MOST_SAVED + 1:
            self.report._notes.append(
                f"{case.problem}: only the first {MOST_SAVED:,} {case.kind} cases are in the corpus"
            )

    def _follow_up(self, inquiry: Inquiry) -> None:
        """The first failure of a kind is always shrunk, and others while the run goes on."""
        if not (inquiry.known and self._is_ending) and (lead := inquiry.next_lead()):
            self._urgent.appendleft(lead._replace(finding=self._keep(lead.finding)))

    def _enter_stragglers(self) -> bool:
        """Enter results that wait for a shard which will now never finish. Were there any?"""
        late = [
            (p, start) for p, ledger in self._ledgers.items() for start in sorted(ledger.waiting)
        ]
        for problem, start in late:
            self._enter(problem, start)
        return bool(late)

    def _keep(self, finding: Finding) -> Finding:
        self.report.findings.append(self._save(finding))
        return self.report.findings[-1]

    def _save(self, entry: Entry) -> Entry:
        entry = replace(entry, reproduce=self.reproduce(entry))
        try:
            if self.corpus is not None:
                self.corpus.save(entry)
        except InputError as error:
            if not self._save_failed:
                self.report._notes.append(f"not every case is in the corpus: {error}")
            self._save_failed = True
        return entry

    def _withdraw(self, finding: Finding) -> None:
        """Once a save has failed, the case that supersedes this one may not be in the corpus."""
        if self.corpus is not None and not self._save_failed:
            self.corpus.withdraw(finding, keeping=self.report.findings)

    def _replace(self, lead: Lead, shrunk: Shrunk) -> None:
        """Swap a finding for its shrunk form. The new file is in place before the old one goes."""
        raw, small, findings = lead.finding, shrunk.finding, self.report.findings
        inquiry = self._ledgers[raw.problem].inquiries[raw.kind]
        others = {(finding.problem, finding.kind) for finding in findings if finding is not raw}
        is_new = inquiry.conclude(lead, shrunk)
        if (small.problem, small.kind) not in others or (is_new and small.kind == raw.kind):
            self._keep(small)
        findings[:] = [finding for finding in findings if finding is not raw]
        self._withdraw(raw)
        self._follow_up(inquiry)
