"""The counts of one problem's cases, and of the evidence on them."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from gapsched.model.definition import Definition
from verification.campaign.ratios import Ratios
from verification.checker.case import Case


@dataclass
class Tally:
    counts: Counter[str] = field(default_factory=Counter)
    compared: Counter[str] = field(default_factory=Counter)
    """For each oracle, the cases on which it reached a proved answer."""
    relied_on: Counter[tuple[str, str]] = field(default_factory=Counter)
    """For each oracle and lemma, how many of those proofs used the lemma."""
    relations: Counter[str] = field(default_factory=Counter)
    lemmas: Counter[str] = field(default_factory=Counter)
    tiers: Counter[str] = field(default_factory=Counter)
    notes: Counter[str] = field(default_factory=Counter)
    digest: int = 0
    _telling: Counter[int] = field(default_factory=Counter, repr=False)
    """The proved cases that say how well a solver optimises, by their jobs, up to 2."""
    _whole_proved: int = field(default=0, repr=False)
    """1 if a given instance is proved as a whole."""
    _ratios: Ratios = field(default=Ratios(), repr=False)

    def count_case(self, case: Case, tier: str) -> None:
        """The digest is a sum, so it does not depend on which worker ran which case."""
        jobs = case.instance
        amounts = jobs.length if case.problem.preemptive else jobs.weight
        text = repr((jobs.release, jobs.deadline, amounts, case.parameter))
        if case.question.rules or isinstance(case.problem, Definition):
            text += repr((jobs.weight, case.parameters))
        self.digest += int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())
        self.counts.update(cases=1, with_rules=int(bool(case.question.rules)))
        self.tiers[tier] += 1

    def add(self, other: "Tally") -> None:
        for name, part in vars(other).items():
            setattr(self, name, getattr(self, name) + part)

    def to_json(self) -> dict[str, Any]:
        relied_on: dict[str, dict[str, int]] = {}
        for (oracle, lemma), count in sorted(self.relied_on.items()):
            relied_on.setdefault(oracle, {})[lemma] = count
        return {
            **{name: self.counts[name] for name in _COUNTS},
            "compared": dict(sorted(self.compared.items())),
            "oracle_lemmas": relied_on,
            "relations": dict(sorted(self.relations.items())),
            "lemmas": dict(sorted(self.lemmas.items())),
            "tiers": dict(sorted(self.tiers.items())),
            **self._ratios.to_json(),
            "digest": f"{self.digest % 2**64:016x}",
        }


_COUNTS = (
    "cases",
    "proved",
    "failed",
    "undecided",
    "unanswered",
    "unrefuted",
    "skipped",
    "with_rules",
    "certified",
    "two_oracles",
    "methods",
)
