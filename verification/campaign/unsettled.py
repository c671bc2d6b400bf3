"""The cases that end with neither a proof nor a finding. Each one prevents a pass."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from verification.checker.case import Case

UnsettledKind: TypeAlias = Literal["unanswered", "undecided"]

# For each problem and kind. The rest are only counted, so that a soak stays in flat memory.
MOST_LISTED, MOST_SAVED = 10, 2000


@dataclass(frozen=True)
class Unsettled:
    """The attributes mean what those of a ``Finding`` do."""

    kind: UnsettledKind
    case: Case
    reason: str
    index: int
    reproduce: str = ""

    @property
    def problem(self) -> str:
        return self.case.name

    def to_json(self) -> dict[str, Any]:
        """As it stands in a report or a corpus."""
        return {
            "problem": self.problem,
            "kind": self.kind,
            "reason": self.reason,
            "index": self.index,
            "jobs": len(self.case.instance),
            **self.case.to_json(),
            "reproduce": self.reproduce,
        }
