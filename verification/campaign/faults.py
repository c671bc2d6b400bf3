"""Telling one fault from another, so that the first that is found does not hide the rest.

Left alone, every failure shrinks to the same smallest one. So each shrunk finding leaves a *mark*:
its symptom, and the traits that its case could not lose. A later failure with that symptom and all
those traits is put down to it. Any other is shrunk too, through cases that no mark explains.
"""

from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from verification.campaign.finding import Finding, Symptom
from verification.cases.drafts import Draft
from verification.cases.extremes import OFFSETS, Exclusion, extremes, has_shared_times
from verification.solvers.isolation.child import OUT_OF_MEMORY

MOST_OF_A_KIND = 3
_MOST_SHRUNK = 6

_SHARED_TIMES = "shared times"


class Mark(NamedTuple):
    symptom: tuple[str, str, Symptom]
    """With the kind and the culprit."""
    traits: frozenset[str]
    needs_offset: bool
    """It does not fail so once its times start at 0, so a fault that is seen there is another."""

    @classmethod
    def of(cls, finding: Finding) -> "Mark":
        shared = [_SHARED_TIMES] * has_shared_times(Draft.of(finding.case))
        symptom = finding.kind, finding.culprit, finding._symptom
        return cls(symptom, frozenset([*extremes_of(finding), *shared]), finding._needs_offset)

    def is_explained(self, known: Iterable["Mark"]) -> bool:
        return any(
            mark.symptom == self.symptom
            and mark.traits <= self.traits
            and (mark.traits & OFFSETS or not self.needs_offset)
            for mark in known
        )


def is_known(finding: Finding, known: Sequence[Mark]) -> bool:
    """Whether a mark explains it. Its own takes passes over the case, so it is made on need."""
    return bool(known) and Mark.of(finding).is_explained(known)


def extremes_of(finding: Finding) -> dict[str, Exclusion]:
    return extremes(Draft.of(finding.case), infeasible=finding.expected == "infeasible")


def is_costly(finding: Finding) -> bool:
    """Whether every try of such a failure uses up a limit on time or memory."""
    return finding.kind == "timeout" or finding._symptom.cause == OUT_OF_MEMORY


class Lead(NamedTuple):
    """A failure to be shrunk, and the marks to keep clear of."""

    finding: Finding
    known: tuple[Mark, ...] = ()


class Shrunk(NamedTuple):
    finding: Finding
    mark: Mark


@dataclass
class Inquiry:
    """The failures of one kind in one problem.

    They are shrunk one at a time and in the order of their cases, so the outcome does not depend
    on the workers.
    """

    known: list[Mark] = field(default_factory=list)
    busy: bool = False
    closed: bool = False
    _waiting: deque[tuple[Mark, Finding]] = field(default_factory=deque)
    _seen: set[Mark] = field(default_factory=set)
    _reported: set[object] = field(default_factory=set)

    def offer(self, finding: Finding) -> None:
        if not self.closed and (mark := Mark.of(finding)) not in self._seen:
            self._seen.add(mark)
            self._waiting.append((mark, finding))

    def next_lead(self) -> Lead | None:
        """A failure keeps its place until it is explained: it may have shrunk to another fault."""
        while self._waiting and not (self.busy or self.closed):
            mark, finding = self._waiting[0]
            if not mark.is_explained(self.known):
                self.busy = True
                return Lead(finding, tuple(self.known))
            self._waiting.popleft()
        return None

    def conclude(self, lead: Lead, shrunk: Shrunk) -> bool:
        """Enter a result, and say whether it is worth a finding of its own."""
        finding, mark = shrunk
        # Shrinking makes times meet, so the same fault with its times apart is nothing new.
        look = mark.symptom, mark.traits - {_SHARED_TIMES}, len(finding.case.instance)
        is_explained = mark.is_explained(self.known)
        is_new = look not in self._reported and not is_explained
        is_unsteady = finding.kind != lead.finding.kind or is_explained
        self.closed |= is_unsteady or is_costly(finding)
        self.known.append(mark)
        self._reported.update([look] * is_new)
        self.closed |= len(self._reported) >= MOST_OF_A_KIND or len(self.known) >= _MOST_SHRUNK
        self.busy = False
        return is_new
