"""Put one case to the solver under test, to gapsched and to the oracles, and judge the answers."""

import random
import re
from dataclasses import dataclass, field, replace
from typing import Literal

import oracles
from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Solution, TooLargeError
from gapsched.model.errors import NoAlgorithm
from verification.campaign import plan
from verification.campaign.cross_checks import check_lemmas, check_relations
from verification.campaign.finding import Finding, FindingKind, Symptom
from verification.campaign.options import Settings
from verification.campaign.plan import Item
from verification.campaign.ratios import Ratios
from verification.campaign.tally import Tally
from verification.campaign.unsettled import Unsettled, UnsettledKind
from verification.cases.plain_schedules import submit_plain_schedules
from verification.checker.evidence import Claim, Evidence, answer_text
from verification.checker.leeway import Leeway
from verification.checker.statement import Statement
from verification.checker.submitting import submit_answer
from verification.solvers.answers import Answer
from verification.solvers.hints import near_miss
from verification.solvers.isolation import ChildFailure
from verification.solvers.own import CERTIFIED, PATIENCE_SECONDS, OracleAnswers, OwnSolvers
from verification.solvers.runner import Runner, Solver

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
    has_reference: bool = False
    """Whether the reference gave a valid schedule, or said that there is none."""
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
        self.has_reference = claim.scheduled or given.status == "infeasible"
        if not self.has_reference:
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
        return "unrefuted" if self.item.tier == "compared" and self.has_reference else "undecided"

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
            reason = "; ".join([*verdict, *tally.notes])
            self.unsettled = Unsettled(outcome, self.item.case, reason, self.item.number)
        if outcome == "unanswered" and claim and claim.firm and evidence.shows_nothing(claim):
            tally.notes["a bare objective is no answer where only validity is asked for"] += 1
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


class Examiner:
    """Lives in a worker process, with one child for our solvers and one for each of the user's."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.own = OwnSolvers()
        self.runner = self._runner_for(settings.solver)
        self._reference = self._runner_for(settings.reference)

    def _runner_for(self, solver: Solver | None) -> Runner | None:
        settings = self.settings
        return None if solver is None else Runner(solver, settings.questions, settings.memory)

    def examine(
        self,
        item: Item,
        *,
        ask_oracles: bool = True,
        patient: bool = False,
        timeout: float | None = None,
    ) -> Examination:
        """With ``patient``, the oracles get a long turn before the case is left undecided."""
        is_ours = has_algorithm(item.case.question)
        subject = SOLVER if self.runner else GAPSCHED if is_ours else ORACLES
        exam = Examination(item, OracleAnswers(self.own, Evidence(item.case)), self.settings.leeway)
        if is_ours:
            self._ask_gapsched(exam, GAPSCHED, CERTIFIED)
        else:
            exam.consulted.ask_relaxation()
        if self.runner:
            try:
                exam.submit_answer(self.runner.solve(item.case, timeout or self.settings.timeout))
            except ChildFailure as failure:
                exam.observe_failure(SOLVER, failure)
        elif is_ours:
            self._ask_other_methods(exam)
        if self._reference:
            try:
                exam.submit_reference(self._reference.solve(item.case, self.settings.timeout))
            except ChildFailure as failure:
                exam.tally.notes[f"{REFERENCE} {failure.reason}"] += 1
        if item.stored is not None:
            exam.submit(CORPUS, item.stored)
        submit_plain_schedules(exam.evidence)
        if ask_oracles or GAPSCHED not in exam.answers:
            self._ask_oracles(exam)
            if patient and plan.needs_last_turn(item, exam.evidence, exam.outcome(subject)):
                self._last_turn(exam)
            for oracle, fault, answer in exam.consulted.conflicts():
                exam.observe(
                    "oracle-conflict", f"the oracle {oracle}", fault, answer, answer.status
                )
        if GAPSCHED not in exam.answers:
            exam.read_again()
        if not self.runner and GAPSCHED in exam.answers and not exam.findings():
            self._cross_check(exam, exam.answers[GAPSCHED][0])
        exam.count(subject)
        return exam

    def settle(self, exam: Examination) -> None:
        """Give the oracles longer, to prove the true answer that goes with a finding."""
        exam.consulted.ask_until_proved(self._oracle_seconds(plan.FINDING_SECONDS))

    def _oracle_seconds(self, usual: float) -> float:
        return usual if self.settings.oracle_time is None else self.settings.oracle_time

    def _ask_gapsched(self, exam: Examination, source: str, method: str) -> None:
        seconds = max(PATIENCE_SECONDS, self.settings.timeout)
        try:
            exam.submit(source, self.own.solve(exam.item.case, method, seconds))
        except TooLargeError:
            exam.tally.notes[f"{source} declined a case as too large"] += 1
        except NoAlgorithm as error:
            exam.tally.notes[str(error)] += 1
        except ChildFailure as failure:
            if failure.costly and (self.runner or exam.item.tier == "input"):
                exam.tally.notes[f"{source} {failure.reason}; --timeout allows more"] += 1
            else:
                exam.observe_failure(source, failure)

    def _ask_other_methods(self, exam: Examination) -> None:
        item = exam.item
        if plan.runs_paper(item.case, thorough=item.tier == "input"):
            self._ask_gapsched(exam, PAPER, "paper")
        elif plan.runs_second(item.case, thorough=item.tier == "input"):
            self._ask_gapsched(exam, SECOND, "second")
        if plan.runs_plain(item):
            self._ask_gapsched(exam, PLAIN, "auto")

    def _ask_oracles(self, exam: Examination) -> None:
        available = oracles.available(exam.item.case.problem)
        for oracle, seconds in plan.oracle_turns(exam.item, exam.evidence, not self.runner):
            if oracle in available:
                exam.consulted.ask(oracle, self._oracle_seconds(seconds))
        if not self.runner:  # A user's solver is not failed for an oracle that gave no answer.
            for oracle, failure in exam.consulted.failures.items():
                exam.observe_failure(f"the oracle {oracle}", failure)

    def _last_turn(self, exam: Examination) -> None:
        """The case may be far too large for an oracle, so one that fails now is only noted."""
        exam.evidence.certify_limit()
        exam.consulted.ask_until_proved(self._oracle_seconds(plan.LAST_TURN_SECONDS))

    def _cross_check(self, exam: Examination, solution: Solution) -> None:
        item, solution = exam.item, replace(solution, certificate=None)
        try:
            tested, faults = self.own.call(check_lemmas, item.case, solution)
            exam.tally.lemmas.update(tested)
            if plan.runs_relations(item, by_oracle=bool(exam.evidence.provers)):
                source = random.Random(f"{self.settings.seed} {item.number}")
                most = plan.most_relations(item, certified=exam.evidence.certified)
                tested, broken = self.own.call(
                    check_relations,
                    item.case,
                    solution.objective,
                    source,
                    self.settings.limits_for(item.case.problem),
                    most,
                )
                exam.tally.relations.update(tested)
                faults += broken
        except ChildFailure as failure:
            exam.observe_failure(GAPSCHED, failure)
            return
        for cause, fault in faults:
            exam.observe("lemma", GAPSCHED, fault, solution, cause)
