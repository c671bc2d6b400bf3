"""What a campaign returns: its findings, and its counts for each problem."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from gapsched.model import FORMAT, Solution, Value
from gapsched.model.numbers import to_json
from verification.campaign.ratios import Ratios
from verification.campaign.verdict import Plan, judge
from verification.checker.case import Case
from verification.checker.leeway import Leeway

FindingKind: TypeAlias = Literal[
    "invalid", "refuted", "crash", "timeout", "bad-output", "flaky", "lemma", "oracle-conflict"
]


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
    _ratios: Ratios = field(default=Ratios(), repr=False)

    def count_case(self, case: Case, tier: str) -> None:
        """The digest is a sum, so it does not depend on which worker ran which case."""
        jobs = case.instance
        amounts = jobs.length if case.problem.preemptive else jobs.weight
        text = repr((jobs.release, jobs.deadline, amounts, case.parameter))
        self.digest += int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())
        self.counts["cases"] += 1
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
    "skipped",
    "certified",
    "two_oracles",
    "methods",
)


@dataclass
class Report:
    """What a campaign found. It is true only on a pass.

    Attributes:
        seed: Give it again for the same cases.
        mode: Where they came from: ``"generated"``, ``"input"`` or ``"replay"``.
        problems: A tally for each problem. Its ``counts`` has ``"cases"``, ``"proved"``,
            ``"failed"`` and so on, and its ``compared`` the number of proofs by each oracle.
        findings: Up to three distinct ones for each problem and kind, or in a replay all of them.
        whole: With a given instance, the tallies of the evidence that covers all of it and not just
            excerpts.
        interrupted: Ctrl-C ended the run.
        abandoned: The solver hung, flooded or ran out of memory on every case, so the rest were not
            tried.
        seconds: How long it took.
        stopped: Why the run could not go on, such as a lost worker or scheduler. It is then never
            a pass.

    >>> import verification
    >>> report = verification.run("cont-min-points", cases=5, seed=1, workers=1)
    >>> bool(report), report.problems["cont-min-points"].counts["proved"]
    (True, 5)
    """

    seed: int
    mode: Literal["generated", "input", "replay"]
    problems: dict[str, Tally]
    findings: list[Finding] = field(default_factory=list)
    whole: dict[str, Tally] = field(default_factory=dict)
    interrupted: bool = False
    abandoned: bool = False
    seconds: float = 0.0
    stopped: str = ""
    _plans: dict[str, Plan] = field(default_factory=dict, repr=False)
    _notes: list[str] = field(default_factory=list, repr=False)
    _leeway: Leeway = field(default=Leeway(), repr=False)
    _our_fault: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        """True only on a pass, so that ``assert run(...)`` cannot succeed by mistake."""
        return self.verdict == "pass"

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        """``"fail"`` if there is a finding, and otherwise ``"pass"`` or ``"inconclusive"``."""
        return judge(self).grade

    def shortfall(self, problem: str) -> str:
        """Why a problem without findings has not passed.

        Args:
            problem: One of ``problems``.

        Returns: The reason in words, or ``""`` if it has passed.
        Raises: ``KeyError`` for a problem that was not part of the run.
        Complexity: Linear in the problems and findings.

        >>> import verification
        >>> unsure = lambda jobs: {"status": "unknown"}
        >>> report = verification.run("cont-min-points", solver=unsure, cases=2, workers=1)
        >>> report.shortfall("cont-min-points")
        'the solver gave no answer on 2 of 2 cases'
        """
        return judge(self).parts[problem].shortfall

    def to_json(self) -> dict[str, Any]:
        """The document of ``gapverify run --json``.

        Returns: Plain data, with the verdict, the tallies and the findings.
        Complexity: Linear in the size of the findings.

        >>> Report(seed=1, mode="generated", problems={}).to_json()["verdict"]
        'inconclusive'
        """
        judgement = judge(self)
        problems = {
            name: {"verdict": judgement.parts[name].grade, **tally.to_json()}
            for name, tally in self.problems.items()
        }
        for name, whole in self.whole.items():
            problems[name]["input"] = {
                "proved": bool(whole.counts["proved"]),
                "certificate": bool(whole.counts["certified"]),
                "oracles": sorted(whole.compared),
                "methods": bool(whole.counts["methods"]),
            }
        return {
            "format": FORMAT,
            "seed": self.seed,
            "verdict": judgement.grade,
            "shortfalls": judgement.reasons,
            **self._leeway.to_json(),
            "interrupted": self.interrupted,
            "seconds": round(self.seconds, 1),
            "problems": problems,
            "findings": [finding.to_json() for finding in self.findings],
            "notes": self.notes,
        }

    @property
    def notes(self) -> list[str]:
        """What went amiss without being a finding."""
        abandoned = "the run ended early, since the solver ran into a limit on every case"
        general = [*self._notes, *[abandoned] * self.abandoned, *filter(None, [self.stopped])]
        return general + [
            f"{problem}: {note} ({count} case{'s' * (count > 1)})"
            for problem, tally in self.problems.items()
            for note, count in sorted(tally.notes.items())
        ]
