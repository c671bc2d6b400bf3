"""A suite to take away: numbered cases with proved answers, which need nothing of ours to run."""

import hashlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from gapsched.files import write_atomically
from gapsched.model import FORMAT, InputError
from gapsched.model.numbers import to_json
from verification.campaign import plan
from verification.campaign.corpus import entry_text, require_writable
from verification.campaign.examination import Examination
from verification.campaign.examine import Examiner
from verification.campaign.finding import Finding
from verification.campaign.options import Settings
from verification.campaign.tasks import generated_items
from verification.solvers.protocols import PROTOCOLS, require_protocol

_NUMBERED = re.compile(r"\d+\.(in|ans|json)")


@dataclass
class Suite:
    """It is whole if as many cases were written as were wanted."""

    folder: Path
    protocol: str
    wanted: int
    written: int = 0
    unproved: int = 0
    """Cases that were passed over, since nothing proved their answers in the time given."""
    distinct: set[bytes] = field(default_factory=set)
    """A digest of each case that was written."""
    findings: list[Finding] = field(default_factory=list)
    """Faults of our own solvers. The first one ends the work."""

    def __post_init__(self) -> None:
        require_protocol(self.protocol)
        require_writable(self.folder)
        if taken := sorted(p.name for p in self.folder.iterdir() if _NUMBERED.fullmatch(p.name)):
            raise InputError(f"{self.folder} already holds {taken[0]}; name a folder with no suite")

    def fill(self, settings: Settings) -> None:
        """Write the cases of the campaign with these settings, each after all its checks."""
        examiner = Examiner(settings)
        try:
            for item in _items(examiner, 2 * self.wanted):
                exam = examiner.examine(item)
                examiner.settle(exam)
                self.findings = exam.findings()
                if self.findings:
                    return
                if exam.evidence.proved:
                    self._write(exam, settings.seed)
                else:
                    self.unproved += 1
                if self.written == self.wanted:
                    return
        finally:
            examiner.own.stop()

    def _write(self, exam: Examination, seed: int) -> None:
        case, evidence = exam.item.case, exam.evidence
        stem = self.folder / str(self.written + 1).zfill(max(len(str(self.wanted)), 3))
        expected = "infeasible" if evidence.best is None else to_json(evidence.optimum)
        text = PROTOCOLS["text"].write(case)
        if self.protocol == "text":  # The answer first, so that no input is ever without one.
            write_atomically(stem.with_suffix(".ans"), f"{expected}\n")
            write_atomically(stem.with_suffix(".in"), text)
        else:
            entry = {
                "format": FORMAT,
                **case.to_json(),
                "expected": expected,
                "truth": (truth := exam.truth()) and truth.to_json(),
                "evidence": "certificate" if evidence.certified else "oracles",
                "seed": seed,
                "index": exam.item.number,
            }
            write_atomically(stem.with_suffix(".json"), entry_text(entry))
        self.written += 1
        self.distinct.add(hashlib.sha256(text.encode()).digest())


def _items(examiner: Examiner, most: int) -> Iterator[plan.Item]:
    settings = examiner.settings
    for shard in plan.generated(list(settings.problems), most):
        yield from examiner.own.call(generated_items, settings, shard)
