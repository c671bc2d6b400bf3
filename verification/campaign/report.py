"""The outcome of a campaign, and the rule that turns it into a verdict."""

from dataclasses import dataclass, field
from typing import Any, Literal

from gapsched.model import FORMAT
from verification.campaign.finding import Finding
from verification.campaign.tally import Tally


@dataclass
class Report:
    seed: int
    mode: Literal["generated", "input", "replay"]
    problems: dict[str, Tally]
    findings: list[Finding] = field(default_factory=list)
    whole: dict[str, Tally] = field(default_factory=dict)
    """With a user's instance, the evidence that covers all of it and not just excerpts."""
    interrupted: bool = False
    abandoned: bool = False
    """The solver hung, flooded or ran out of memory on every case, so the rest were not tried."""
    seconds: float = 0.0

    def __bool__(self) -> bool:
        """True only on a pass, so that ``assert run(...)`` cannot succeed by mistake."""
        return self.verdict == "pass"

    @property
    def verdict(self) -> Literal["pass", "fail", "inconclusive"]:
        if self.findings:
            return "fail"
        settled = self.problems and not any(map(self.shortfall, self.problems))
        return "pass" if settled else "inconclusive"

    def shortfall(self, problem: str) -> str:
        """Why a problem without findings has not passed, or nothing if it has."""
        counts = self.problems[problem].counts
        if self.interrupted:
            return "the run was interrupted"
        if self.mode == "input":
            proved = self.whole.get(problem, Tally()).counts["proved"]
            return "" if proved else "no certificate or oracle proves the whole instance"
        if self.mode == "replay":
            return "a stored case is undecided" if counts["proved"] < counts["cases"] else ""
        return "" if counts["telling"] else "no oracle proved a case, and no certificate an optimum"

    def to_json(self) -> dict[str, Any]:
        problems = {name: tally.to_json() for name, tally in self.problems.items()}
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
            "verdict": self.verdict,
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
        return [abandoned] * self.abandoned + [
            f"{problem}: {note} ({count} case{'s' * (count > 1)})"
            for problem, tally in self.problems.items()
            for note, count in sorted(tally.notes.items())
        ]
