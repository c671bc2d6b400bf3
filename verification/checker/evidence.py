"""All that is known about one case, and what follows from it for any claim.

Only three things count: a schedule that the checker accepted, a certificate that the checker
accepted, and an oracle's proof that no checked schedule contradicts. An answer from ``gapsched``
counts through its schedule and certificate, never through its word.
"""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from gapsched.model import FORMAT, Certificate, Number, Solution, Value
from gapsched.model.numbers import readable, simplest, to_json
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate
from verification.checker.leeway import Leeway, ratio_between
from verification.checker.schedule import BrokenRule, may_be_a_value, schedule_value

RANKS = {"invalid": 0, "refuted": 1, "inconclusive": 2, "correct": 3}
"""The verdicts from worst to best."""


class Unsound(RuntimeError):
    """A checked schedule beats an accepted certificate, so one of our checkers is wrong."""


@dataclass(frozen=True)
class Verdict:
    """The judgement on one solution. It is true only if the solution is correct.

    Attributes:
        verdict: ``"correct"``, ``"invalid"``, ``"refuted"`` or ``"inconclusive"``
            (docs/verifying.md).
        evidence: What it rests on: ``"certificate"``, ``"oracles"``, ``"schedule"`` or ``None``.
        reason: The same in words.
        objective: The value that the solution has, or claims if it has no schedule.
        better: The checked schedule that refutes it, as a ``Solution``, or ``None``.
        ratio: The ratio to the optimum that was allowed, or ``None``.
        tolerance: How far its numbers were allowed to move, or ``None``.

    >>> import gapsched, verification
    >>> verdict = verification.check("min-gaps", gapsched.Instance([0], [1]), {"times": [2]})
    >>> bool(verdict), verdict.verdict
    (False, 'invalid')
    """

    verdict: Literal["correct", "invalid", "refuted", "inconclusive"]
    evidence: Literal["certificate", "oracles", "schedule"] | None
    reason: str
    objective: Value | None = None
    better: Solution | None = None
    ratio: Value | None = None
    tolerance: Number | None = None

    def __bool__(self) -> bool:
        """True only when correct, so that ``assert check(...)`` cannot pass by mistake."""
        return self.verdict == "correct"

    def to_json(self) -> dict[str, Any]:
        """The document of ``gapverify check --json``.

        Returns: The attributes as plain data.
        Complexity: O(n).

        >>> Verdict("correct", "certificate", "it is proved", 1).to_json()["evidence"]
        'certificate'
        """
        return {
            "format": FORMAT,
            "verdict": self.verdict,
            "evidence": self.evidence,
            "reason": self.reason,
            "objective": to_json(self.objective),
            "better": self.better and self.better.to_json(),
            **Leeway(self.ratio, self.tolerance).to_json(),
        }


class Claim(NamedTuple):
    """A solution after inspection. A ``value`` of ``None`` stands for infeasible."""

    value: Value | None
    fault: str = ""
    rule: str = ""
    """What sort of fault that is, to tell it from others without reading its words."""
    answered: bool = True
    firm: bool = True
    """Under the status "unknown", a value can be wrong but is never an answer."""
    scheduled: bool = False
    """Whether it came with a schedule that keeps every rule."""
    ratio: Value = 1
    """How much worse than the optimum it may be."""
    other_readings: tuple["Claim", ...] = ()
    """What else the answer may stand for under a tolerance."""
    bound: Value | None = None
    """It also says that no schedule is better than this."""


@dataclass
class Evidence:
    """Submit solutions from every source first, and ask for verdicts afterwards."""

    case: Case
    best: Solution | None = None
    """The best checked schedule."""
    finder: str = ""
    _certified: dict[Value | None, Certificate] = field(default_factory=dict)
    _proofs: dict[str, Value | None] = field(default_factory=dict)

    def copy(self) -> "Evidence":
        return replace(self, _certified=dict(self._certified), _proofs=dict(self._proofs))

    def submit(
        self, source: str, solution: Solution, fault: str = "", surplus: Number = 0
    ) -> Claim:
        """Check what can be checked of a solution on its own, and keep whatever holds.

        ``fault`` is what the reader has already found wrong with it. ``surplus`` is what the
        points that it lists but does not use add to its objective.
        """
        claim = self._inspect(source, solution, surplus)
        claim = claim._replace(fault=claim.fault or fault, firm=solution.status != "unknown")
        if solution.status != "infeasible":
            claim = claim._replace(bound=solution.bound)
        if claim.answered and not claim.fault and solution.certificate is not None:
            proved = claim.value if claim.bound is None else claim.bound
            try:
                check_certificate(self.case, proved, solution.certificate)
            except Rejected as why:
                return claim._replace(fault=f"its certificate is false: {why}", rule="certificate")
            self._certified[proved] = solution.certificate
        if any(self.beats(bound) for bound in self._certified):
            raise Unsound(f"a schedule beats a certificate on {self.case.to_json()}")
        return claim

    def submit_oracle(self, oracle: str, solution: Solution) -> Claim:
        """As ``submit``, and take its word for "optimal" or "infeasible" until contradicted."""
        claim = self.submit(oracle, solution)
        self._proofs.pop(oracle, None)
        if solution.status == "optimal" and solution.times is None:
            return claim._replace(fault="it gives no schedule")
        if not claim.fault and solution.status in ("optimal", "infeasible"):
            self._proofs[oracle] = claim.value
        return claim

    def certify_limit(self) -> None:
        """A last resort: no oracle is needed to see that nothing beats 0 gaps."""
        if self.best is not None:
            self.submit("", Solution("optimal", self.optimum, None, {"kind": "limit"}))

    def beats(self, value: Value | None) -> bool:
        """Whether a checked schedule is better than this value."""
        optimum = self.optimum
        return optimum is not None and (value is None or self.case.problem.better(optimum, value))

    def contradicted(self, oracle: str) -> bool:
        return oracle in self._proofs and self.beats(self._proofs[oracle])

    @property
    def optimum(self) -> Value | None:
        """The best value seen. It is the true optimum if ``proved``."""
        return None if self.best is None else self.best.objective

    @property
    def certified(self) -> bool:
        return self.optimum in self._certified

    @property
    def certificate(self) -> Certificate | None:
        """One that proves the best schedule optimal, or that there is none."""
        return self._certified.get(self.optimum)

    @property
    def bound(self) -> Value | None:
        """The tightest value that a certificate shows no schedule to beat."""
        tightest = max if self.case.problem.sense == "min" else min
        return tightest((value for value in self._certified if value is not None), default=None)

    @property
    def provers(self) -> list[str]:
        """The oracles whose proofs stand."""
        return [oracle for oracle, value in self._proofs.items() if value == self.optimum]

    @property
    def proved(self) -> bool:
        return self.certified or bool(self.provers)

    @property
    def proof(self) -> str:
        """What has ``proved`` it, in words."""
        return "a certificate" if self.certified else " and ".join(self.provers)

    def judge(self, claim: Claim) -> Verdict:
        """The best verdict on any reading of a claim, by all that has been submitted so far."""
        verdicts = map(self._judge_reading, (claim, *claim.other_readings))
        return max(verdicts, key=lambda verdict: RANKS[verdict.verdict])

    def _judge_reading(self, claim: Claim) -> Verdict:
        value, label = claim.value, self.case.problem.objective.label
        if claim.fault:
            return Verdict("invalid", None, claim.fault, value)
        if claim.bound not in (None, value) and self.beats(claim.bound):
            reason = (
                f"it states the bound {answer_text(claim.bound)}, but a checked schedule from "
                f"{self.finder} has {label} {answer_text(self.optimum)}"
            )
            return Verdict("invalid", "schedule", reason, value)
        if not claim.answered:
            return Verdict("inconclusive", None, "it gives no answer")
        if not self.proved and self._is_past_the_bound(value):
            reason = (
                f"its answer is {answer_text(value)}, but no schedule is better than "
                f"{answer_text(self.bound)}, as proved by a certificate"
            )
            return Verdict("invalid", "certificate", reason, value)
        ratio = self.ratio_of(value)
        if self.beats(value) and (ratio is None or ratio > claim.ratio):
            reason = (
                f"its answer is {answer_text(value)}, but a checked schedule from {self.finder} "
                f"has {label} {answer_text(self.optimum)}"
            )
            if ratio is not None and claim.ratio != 1:
                reason += f", a ratio of {readable(ratio)}"
            return Verdict("refuted", "schedule", reason, value, self.best)
        if not claim.firm and (ratio is not None or value == self.optimum or not self.proved):
            return Verdict("inconclusive", None, "its status is unknown", value)
        if claim.ratio == math.inf and claim.scheduled:
            reason = f"its schedule keeps every rule, and has {label} {answer_text(value)}"
            return Verdict("correct", "schedule", reason, value)
        if self.shows_nothing(claim):
            reason = "only validity is asked for, and it gives no schedule"
            return Verdict("inconclusive", None, reason, value)
        if not self.proved:
            reason = f"no certificate or oracle settles whether {answer_text(value)} is the answer"
            return Verdict("inconclusive", None, reason, value)
        evidence: Any = "certificate" if self.certified else "oracles"
        proof = self.proof
        truth = (
            "there is no schedule"
            if self.best is None
            else f"the optimum is {answer_text(self.optimum)}"
        )
        if self.beats(value):
            return self._judge_approximation(claim, evidence, f"{truth}, as proved by {proof}")
        if value != self.optimum:
            reason = f"its answer is {answer_text(value)}, but {truth}, as proved by {proof}"
            return Verdict("invalid", evidence, reason, value)
        return Verdict("correct", evidence, f"{truth}, as proved by {proof}", value)

    def _is_past_the_bound(self, value: Value | None) -> bool:
        bound = self.bound
        return value is not None and bound is not None and self.case.problem.better(value, bound)

    def ratio_of(self, value: Value | None) -> Value | None:
        """How far a value is behind the best schedule. ``None`` if it is ahead, or is no number."""
        if value is None or self.optimum is None or self.case.problem.better(value, self.optimum):
            return None
        return ratio_between(value, self.optimum)

    def shows_nothing(self, claim: Claim) -> bool:
        """Any number at all would pass as a bare objective where the ratio has no limit."""
        bare = claim.value is not None and not claim.scheduled
        return claim.ratio == math.inf and bare and self.beats(claim.value)

    def _judge_approximation(self, claim: Claim, evidence: Any, truth: str) -> Verdict:
        """A claim that is behind the proved optimum by no more than its ratio."""
        value, answer = claim.value, f"its answer is {answer_text(claim.value)}"
        if not (claim.scheduled or may_be_a_value(self.case, value)):
            return Verdict("invalid", None, f"{answer}, but no schedule has that value", value)
        reason = f"{answer}, a ratio of {answer_text(self.ratio_of(value))}: {truth}"
        unseen = "" if claim.scheduled else "; it gives no schedule, so only its value is checked"
        return Verdict("correct", evidence, reason + unseen, value)

    def _inspect(self, source: str, solution: Solution, surplus: Number) -> Claim:
        stated, times = solution.objective, solution.times
        if solution.status == "infeasible":
            if stated is not None or any(time not in (None, ()) for time in times or ()):
                return Claim(None, "it says infeasible, yet gives an objective or times", "status")
            return Claim(None)
        if times is None:
            return Claim(stated, answered=stated is not None)
        try:
            value = schedule_value(self.case, times)
        except BrokenRule as why:
            return Claim(stated, str(why), why.rule)
        if self.best is None or self.case.problem.better(value, self.optimum or 0):
            self.finder = source
            self.best = Solution(
                "feasible", value, times, problem=self.case.name, parameters=self.case.parameters
            )
        value = value if isinstance(value, float) else simplest(value + surplus)
        if stated is not None and stated != value:
            measured = f"{self.case.problem.objective.label} {readable(value)}"
            truth = f"all that it lists has {measured}" if surplus else f"its times have {measured}"
            fault = f"it states the objective {readable(stated)}, but {truth}"
            return Claim(stated, fault, "objective")
        return Claim(value, scheduled=True)


def answer_text(value: Value | None) -> str:
    """An answer in a message."""
    return "infeasible" if value is None else readable(value)
