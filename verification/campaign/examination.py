"""The answers to one case, and what they amount to: findings, an outcome and counts."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from gapsched.model import Solution
from verification.campaign.finding import Finding, FindingKind, Symptom
from verification.campaign.plan import Item
from verification.campaign.ratios import Ratios
from verification.campaign.tally import Tally
from verification.campaign.unsettled import Unsettled, UnsettledKind
from verification.checker.evidence import Claim, Evidence, answer_text
from verification.checker.leeway import Leeway
from verification.checker.statement import Statement
from verification.checker.submitting import submit_answer
from verification.solvers.answers import Answer
from verification.solvers.hints import near_miss
from verification.solvers.isolation import ChildFailure
from verification.solvers.own import OracleAnswers

SOLVER = "the solver"
GAPSCHED = "gapsched"
PAPER = "gapsched's paper method"
SECOND = "gapsched's second method"
PLAIN = "gapsched without certify"
CORPUS = "the stored answer"
REFERENCE = "the reference"
ORACLES = "the oracles"

# A program in Python tells where it raised only in the traceback that it prints.
_FRAME = re.compile(r'File ".*", line \d+')


@dataclass
class Examination:
    """Answers are gathered first and judged last, so that any schedule can refute any claim."""

    item: Item
    consulted: OracleAnswers
    leeway: Leeway
    tally: Tally = field(default_factory=Tally)
    answers: dict[str, tuple[Solution, Claim]] = field(default_factory=dict)
    costly: bool = False
    """Whether a solver ran into a limit on time, memory or output."""
    output: str = ""
    """The start of what the solver under test gave."""
    unsettled: Unsettled | None = None
    """Once it is counted, if it is neither proved nor failed."""
    _reference: Literal["schedule", "infeasible"] | None = None
    """What the reference gave, if it was a valid schedule or the word that there is none."""
    _statement: Statement | None = None
    _observed: list[Finding] = field(default_factory=list)

    @property
    def evidence(self) -> Evidence:
        return self.consulted.evidence

    def submit(self, source: str, solution: Solution) -> None:
        self._record(source, solution, self.evidence.submit(source, solution))

    def _record(self, source: str, solution: Solution, claim: Claim) -> None:
        if solution.objective is None and solution.times is not None:
            solution = replace(solution, objective=claim.value)
        self.answers[source] = solution, claim

    def submit_answer(self, answer: Answer) -> None:
        """The answer of the solver under test."""
        self.output, self._statement = answer.output, answer.statement
        self.tally.notes.update(answer.remarks)
        self._record(SOLVER, *submit_answer(self.evidence, SOLVER, answer.statement, self.leeway))

    def read_again(self) -> None:
        """Only the optimum tells what some floats stand for, and an oracle may have found it."""
        if self.leeway.tolerance and self._statement is not None:
            entered = submit_answer(self.evidence, SOLVER, self._statement, self.leeway)
            self._record(SOLVER, *entered)

    def submit_reference(self, answer: Answer) -> None:
        """Only its schedule is evidence. Whatever is amiss with it is a note, and no finding."""
        given = answer.statement.solution
        claim = self.evidence.submit(REFERENCE, Solution(times=given.times))
        if claim.scheduled or given.status == "infeasible":
            self._reference = "schedule" if claim.scheduled else "infeasible"
        else:
            fault = "an invalid schedule" if claim.fault else "no schedule"
            self.tally.notes[f"{REFERENCE} gave {fault}"] += 1

    def near_miss(self, finding: Finding) -> str:
        """A hint for a finding on an answer of the solver under test, if there is one."""
        if finding.culprit != SOLVER or self._statement is None:
            return ""
        return near_miss(self.evidence, self._statement, self.leeway)

    def observe(
        self, kind: FindingKind, culprit: str, reason: str, answer: Solution | None, cause: str
    ) -> None:
        """Record a fault that no later evidence can undo."""
        self._observed.append(
            Finding(kind, self.item.case, culprit, reason, answer, _symptom=Symptom(cause))
        )

    def observe_failure(self, culprit: str, failure: ChildFailure) -> None:
        self.costly |= failure.costly
        self.output = self.output or failure.output
        frames = _FRAME.findall(failure.stderr) if failure.kind == "crash" else []
        finding = Finding(failure.kind, self.item.case, culprit, f"it {failure.reason}")
        symptom = Symptom(failure.cause, *frames[-1:])
        self._observed.append(replace(finding, stderr=failure.stderr, _symptom=symptom))

    @property
    def disputed(self) -> bool:
        """Whether a bare objective is better than gapsched's optimum, and nothing proves either."""
        if SOLVER not in self.answers or GAPSCHED not in self.answers:
            return False
        claim = self.answers[SOLVER][1]
        is_open = claim.answered and self.evidence.judge(claim).verdict == "inconclusive"
        is_ahead = claim.value != self.evidence.optimum and not self.evidence.beats(claim.value)
        return is_open and is_ahead

    def findings(self) -> list[Finding]:
        found = list(self._observed)
        for source, (_, claim) in self.answers.items():
            verdict = self.evidence.judge(claim)
            if verdict.verdict == "invalid" or verdict.verdict == "refuted":
                found.append(self._on_answer(verdict.verdict, source, verdict.reason))
        if self.disputed:
            # Two exact solvers differ, so one is wrong. That must not pass for want of a proof.
            answer = self.answers[SOLVER][0]
            reason = (
                f"its answer is {answer_text(answer.objective)} with no schedule to show, and "
                f"gapsched's optimum is {answer_text(self.evidence.optimum)}; no oracle could "
                "settle which is wrong, but times from the solver would"
            )
            found.append(self._on_answer("invalid", SOLVER, reason))
        index, size = self.item.number, len(self.item.case.instance)
        found = [replace(f, output=self.output) if f.culprit == SOLVER else f for f in found]
        return [replace(f, truth=self.truth(), index=index, found_with=size) for f in found]

    def _on_answer(self, kind: FindingKind, source: str, reason: str) -> Finding:
        answer, claim = self.answers[source]
        cause = claim.rule if claim.fault else "infeasible" if claim.value is None else "value"
        return Finding(kind, self.item.case, source, reason, answer, _symptom=Symptom(cause))

    def outcome(self, subject: str) -> Literal["proved", "failed", "unrefuted"] | UnsettledKind:
        """Of the case as a test of ``subject``, on the evidence so far."""
        if self.findings():
            return "failed"
        if subject == ORACLES:
            return "proved" if self.evidence.proved else "undecided"
        claim = self.answers[subject][1] if subject in self.answers else None
        if not (claim and claim.answered and claim.firm) or self.evidence.shows_nothing(claim):
            return "unanswered"
        if self.evidence.judge(claim):
            return "proved"
        # A reference that says "infeasible" puts no other answer to any test.
        is_compared = self._reference == ("infeasible" if claim.value is None else "schedule")
        return "unrefuted" if self.item.tier == "compared" and is_compared else "undecided"

    def count(self, subject: str) -> None:
        """Enter the case in the tally, as a test of ``subject``."""
        tally, evidence, provers = self.tally, self.evidence, self.evidence.provers
        tally.count_case(self.item.case, self.item.tier)
        tally.compared.update(provers)
        lemmas = self.consulted.lemmas
        tally.relied_on.update((oracle, lemma) for oracle in provers for lemma in lemmas[oracle])
        tally.notes.update(self.consulted.notes)
        claim = self.answers[subject][1] if subject in self.answers else None
        outcome = self.outcome(subject)
        if outcome == "unanswered" or outcome == "undecided":
            verdict = [] if claim is None else [f"{subject}: {evidence.judge(claim).reason}"]
            if self._reference == "infeasible":
                verdict.append(f"{REFERENCE} says infeasible")
            reason = "; ".join([*verdict, *tally.notes])
            self.unsettled = Unsettled(outcome, self.item.case, reason, self.item.number)
        if outcome == "unanswered" and claim and claim.firm and evidence.shows_nothing(claim):
            tally.notes["a bare objective is no answer where only validity is asked for"] += 1
        is_ahead = claim and claim.value != evidence.optimum and not evidence.beats(claim.value)
        if outcome == "unrefuted" and is_ahead:
            tally.notes[f"a bare objective is better than {REFERENCE}, and nothing checks it"] += 1
        if claim is not None and subject == SOLVER and self.leeway.ratio is not None:
            self._count_ratio(claim)
        # An overloaded interval alone says nothing about how well a solver optimises.
        if outcome == "proved" and (provers or evidence.best):
            tally._telling[min(len(self.item.case.instance), 2)] += 1
            tally.counts["telling"] += 1  # A released key of ``counts``.
        tally._whole_proved = int(outcome == "proved" and self.item.tier == "input")
        lemma_free = any(not lemmas[oracle] for oracle in provers)
        tally.counts.update(
            {
                outcome: 1,
                "certified": int(evidence.certified),
                "two_oracles": int(len(provers) >= 2 and lemma_free),
                "methods": int(PAPER in self.answers or SECOND in self.answers),
            }
        )

    def _count_ratio(self, claim: Claim) -> None:
        """Of every valid answer beside a proved optimum, also where it breaks the limit."""
        evidence = self.evidence
        is_valid = claim.firm and evidence.judge(claim).verdict != "invalid"
        if is_valid and evidence.proved and (ratio := evidence.ratio_of(claim.value)):
            self.tally._ratios += Ratios.of(ratio)
            if ratio != 1 and not claim.scheduled:
                self.tally.notes["a value short of the optimum came with no schedule to check"] += 1

    def truth(self) -> Solution | None:
        case, best = self.item.case, self.evidence.best
        if not self.evidence.proved:
            return best
        if best is not None:
            return replace(best, status="optimal")
        return Solution("infeasible", problem=case.name, parameters=case.parameters)
