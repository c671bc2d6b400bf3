"""What a campaign returns: its findings, its counts for each problem, and its verdict."""

from dataclasses import dataclass, field
from typing import Any, Literal

from gapsched.model import FORMAT
from verification.campaign.finding import Finding
from verification.campaign.tally import Tally
from verification.campaign.unsettled import Unsettled
from verification.campaign.verdict import Course, Judgement, Plan, judge
from verification.checker.leeway import Leeway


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
    _unsettled: list[Unsettled] = field(default_factory=list, repr=False)
    _notes: list[str] = field(default_factory=list, repr=False)
    _leeway: Leeway = field(default=Leeway(), repr=False)
    _our_fault: bool = field(default=False, repr=False)

    def __bool__(self) -> bool:
        """True only on a pass, so that ``assert run(...)`` cannot succeed by mistake."""
        return self.verdict == "pass"

    @property
    def _judgement(self) -> Judgement:
        failed = {finding.problem for finding in self.findings}
        course = Course(self.mode, self.interrupted, self.stopped, failed)
        return judge(course, self.problems, self._plans)

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        """``"fail"`` if there is a finding, and otherwise ``"pass"`` or ``"inconclusive"``."""
        return self._judgement.grade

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
        return self._judgement.parts[problem].shortfall

    def to_json(self) -> dict[str, Any]:
        """The document of ``gapverify run --json``.

        Returns: Plain data, with the verdict, the tallies, the findings, and the first cases that
            were unanswered or undecided.
        Complexity: Linear in the size of those cases and of the findings.

        >>> Report(seed=1, mode="generated", problems={}).to_json()["verdict"]
        'inconclusive'
        """
        judgement = self._judgement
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
            "unsettled": [case.to_json() for case in self._unsettled],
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
