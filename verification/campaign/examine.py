"""Put one case to the solver under test, to gapsched and to the oracles."""

import random
from dataclasses import replace

import oracles
from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Solution, TooLargeError
from gapsched.model.errors import NoAlgorithm
from verification.campaign import plan
from verification.campaign.cross_checks import check_lemmas, check_relations
from verification.campaign.examination import (
    CORPUS,
    GAPSCHED,
    ORACLES,
    PAPER,
    PLAIN,
    REFERENCE,
    SECOND,
    SOLVER,
    Examination,
)
from verification.campaign.options import Settings
from verification.campaign.plan import Item
from verification.cases.plain_schedules import submit_plain_schedules
from verification.checker.evidence import Evidence
from verification.solvers.isolation import ChildFailure
from verification.solvers.own import CERTIFIED, PATIENCE_SECONDS, OracleAnswers, OwnSolvers
from verification.solvers.runner import Runner, Solver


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
