"""One way in which a solver failed."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

from gapsched.model import Solution, Value
from gapsched.model.numbers import to_json
from verification.checker.case import Case

FindingKind: TypeAlias = Literal[
    "invalid", "refuted", "crash", "timeout", "bad-output", "flaky", "lemma", "oracle-conflict"
]


class Symptom(NamedTuple):
    """What tells a failure from others of its kind. It is the same on every case that shows it."""

    cause: str = ""
    """The rule or lemma that was broken, the class of an exception, a signal, and so on."""
    place: str = ""
    """Where Python raised."""


@dataclass(frozen=True)
class Finding:
    """One way in which a solver failed, with the smallest case found that shows it.

    Attributes:
        kind: ``"invalid"``, ``"refuted"``, ``"crash"``, ``"timeout"``, ``"bad-output"``,
            ``"flaky"``, ``"lemma"`` or ``"oracle-conflict"`` (docs/verifying.md).
        case: The input. It has an ``instance``, and ``parameters`` to pass as keywords.
        culprit: The solver, method or oracle at fault.
        reason: What is wrong, in words.
        answer: The ``Solution`` that the culprit gave, if it gave any.
        truth: The true one, if known. Its status is ``"feasible"`` if it is only the best known.
        stderr: What the solver wrote to standard error.
        index: The number, from 0, of the case that showed it first.
        found_with: How many jobs that case had before shrinking.
        reproduce: A command line that shows it again.
        output: The start of what the solver under test returned or printed, as it was.

    >>> import verification
    >>> report = verification.run("cont-min-points", command="echo 0", cases=3, seed=1, workers=1)
    >>> finding = report.findings[0]
    >>> finding.kind, len(finding.case.instance), finding.expected, finding.got
    ('invalid', 1, 1, 0)
    """

    kind: FindingKind
    case: Case
    culprit: str
    reason: str
    answer: Solution | None = None
    truth: Solution | None = None
    stderr: str = ""
    index: int = 0
    found_with: int = 0
    reproduce: str = ""
    output: str = ""
    _symptom: Symptom = field(default=Symptom(), repr=False, compare=False)
    _needs_offset: bool = field(default=False, repr=False, compare=False)

    @property
    def problem(self) -> str:
        """The problem's name."""
        return self.case.name

    @property
    def expected(self) -> Value | str | None:
        """The objective of ``truth`` (maybe only the best known), ``"infeasible"``, or ``None``."""
        return _headline(self.truth)

    @property
    def got(self) -> Value | str | None:
        """The culprit's objective, ``"infeasible"``, or ``None`` if it gave neither."""
        return _headline(self.answer)

    def to_json(self) -> dict[str, Any]:
        """The finding as it stands in a report or a corpus.

        Returns: Plain data, with the whole case.
        Complexity: O(n).

        >>> import verification
        >>> report = verification.run("cont-min-points", command="false", cases=1, workers=1)
        >>> report.findings[0].to_json()["kind"]
        'crash'
        """
        expected, got = (
            value if isinstance(value, str) else to_json(value)
            for value in (self.expected, self.got)
        )
        return {
            "problem": self.problem,
            "kind": self.kind,
            "culprit": self.culprit,
            "reason": self.reason,
            **self.case.to_json(),
            "expected": expected,
            "got": got,
            "truth": self.truth and self.truth.to_json(),
            "answer": self.answer and self.answer.to_json(),
            "output": self.output,
            "stderr": self.stderr,
            "index": self.index,
            "found_with": self.found_with,
            "reproduce": self.reproduce,
        }


def _headline(solution: Solution | None) -> Value | str | None:
    if solution is None:
        return None
    return "infeasible" if solution.status == "infeasible" else solution.objective
