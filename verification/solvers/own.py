"""Our own solvers, run in a child process: a kernel can hang, and CP-SAT can abort."""

import atexit
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from typing import TypeVar

import oracles
from gapsched.algorithms.registry import find_solver, has_algorithm, require_algorithm
from gapsched.dispatch import run
from gapsched.model import InputError, Solution, TooLargeError, Value
from oracles import OracleSolution
from oracles.coverage import Oracle
from verification.checker.case import Case
from verification.checker.evidence import Claim, Evidence
from verification.solvers.isolation import Child, ChildFailure

R = TypeVar("R")

CERTIFIED = "auto, with its certificate"
DEFAULT_SECONDS = 60.0
"""For the oracles, on one question of a user."""
# A first call compiles kernels or loads a solver, and the machine may be busy.
PATIENCE_SECONDS = 120.0
_ORACLE_GRACE_SECONDS = 20.0


class OwnSolvers:
    """``gapsched`` and the oracles, behind one warm child."""

    def __init__(self) -> None:
        self._child = Child()

    def stop(self) -> None:
        self._child.stop()

    def call(self, function: Callable[..., R], *arguments: object) -> R:
        """Run other code of ours that uses the kernels."""
        return self._child.call(function, *arguments, seconds=PATIENCE_SECONDS)

    def solve(
        self, case: Case, method: str = CERTIFIED, seconds: float = PATIENCE_SECONDS
    ) -> Solution:
        """Our answer. May raise ``ChildFailure``, ``TooLargeError`` or ``NoAlgorithm``."""
        return self._child.call(_solve, case, method, seconds=seconds)

    def ask(
        self, case: Case, oracle: Oracle, seconds: float, careful: bool = False
    ) -> OracleSolution:
        """The answer of an oracle. May raise ``ChildFailure``."""
        limit = 1.5 * seconds + _ORACLE_GRACE_SECONDS
        return self._child.call(_ask, case, oracle, seconds, careful, seconds=limit)


def _solve(case: Case, method: str) -> Solution:
    require_algorithm(case.question)
    certify = method == CERTIFIED
    solver = find_solver(case.question.variant, "auto" if certify else method, certify=certify)
    return run(solver, case.question, case.instance)


def _ask(case: Case, oracle: Oracle, seconds: float, careful: bool) -> OracleSolution:
    return oracles.solve(
        case.problem,
        case.instance,
        oracle=oracle,
        time_limit=seconds,
        careful=careful,
        **case.parameters,
    )


@dataclass
class OracleAnswers:
    """The oracles that were asked about one case. Their answers go into the evidence."""

    own: OwnSolvers
    evidence: Evidence
    lemmas: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """What each oracle's model relied on."""
    notes: list[str] = field(default_factory=list)
    failures: dict[Oracle, ChildFailure] = field(default_factory=dict)
    """The oracles that crashed or hung."""
    infeasibility: str = ""
    """Why gapsched finds no schedule, in its words."""
    _asked: dict[Oracle, tuple[float, Claim, Solution]] = field(default_factory=dict)

    def ask(self, oracle: Oracle, seconds: float, careful: bool = False) -> None:
        try:
            answer = self.own.ask(self.evidence.case, oracle, seconds, careful)
        except ChildFailure as failure:
            self.failures[oracle] = failure
            self.notes.append(f"the oracle {oracle} {failure.reason}")
            return
        self.lemmas[oracle] = answer.lemmas
        self._asked[oracle] = seconds, self.evidence.submit_oracle(oracle, answer), answer

    def ask_relaxation(self, seconds: float = 0) -> None:
        """Let gapsched solve the case, or else the nearest relaxation that it has an algorithm for.

        Its certificate then gives a bound, and its schedule counts if it keeps the other rules.
        """
        case, evidence = self.evidence.case, self.evidence
        question = next(filter(has_algorithm, case.question.relaxations()), None)
        if question is None:
            return
        try:
            ours = self.own.solve(
                Case(question, case.instance), seconds=max(seconds, PATIENCE_SECONDS)
            )
        except ChildFailure as failure:
            self.notes.append(f"gapsched {failure.reason}")
            return
        except TooLargeError as error:
            self.notes.append(f"gapsched declined: {error}")
            return
        self.infeasibility = ours.reason if ours.status == "infeasible" else ""
        if question != case.question:
            evidence.submit("gapsched", Solution(times=ours.times))
            ours = replace(ours, times=None)
        if fault := evidence.submit("gapsched", ours).fault:
            self.notes.append(f"gapsched's own answer is wrong, please report it: {fault}")

    def ask_until_proved(self, seconds: float) -> None:
        """Share out the time: a short turn for each oracle, then the rest for the strongest."""
        available = oracles.available(self.evidence.case.problem)
        turns: list[tuple[Oracle, float]] = [(oracle, min(seconds / 20, 1)) for oracle in available]
        turns += [("cpsat", seconds * 0.5), ("ilp", seconds * 0.3)]
        if len(available) == 1:
            turns = [(available[0], seconds)]
        for oracle, share in turns:
            if self.evidence.proved:
                return
            if oracle in available:
                self.ask(oracle, share)

    @property
    def bounds(self) -> list[Value]:
        """What the oracles say that no schedule beats, unless a checked one does."""
        stated = (answer.bound for _, claim, answer in self._asked.values() if not claim.fault)
        return [bound for bound in stated if bound is not None and not self.evidence.beats(bound)]

    @property
    def reasons(self) -> list[str]:
        """Why each oracle stopped short of a proof."""
        answers = ((oracle, answer) for oracle, (_, _, answer) in self._asked.items())
        return [f"{oracle}: {answer.reason}" for oracle, answer in answers if answer.reason]

    def note_conflicts(self) -> None:
        self.notes += [f"the oracle {name} is wrong: {why}" for name, why, _ in self.conflicts()]

    def conflicts(self) -> Iterable[tuple[Oracle, str, Solution]]:
        """Each oracle that checked schedules show to be wrong, also when it is run with care."""
        for oracle in list(self._asked):
            if fault := self._fault(oracle):
                self.ask(oracle, self._asked[oracle][0], careful=True)
                if self._fault(oracle):
                    yield oracle, fault, self._asked[oracle][2]
                else:
                    self.notes.append(f"the oracle {oracle} was wrong until run without presolve")

    def _fault(self, oracle: Oracle) -> str:
        claim = self._asked[oracle][1]
        verdict = self.evidence.judge(claim)
        wrong = verdict.verdict == "invalid" or self.evidence.contradicted(oracle)
        return verdict.reason if wrong else ""


_one_at_a_time = threading.Lock()


@contextmanager
def consulting(evidence: Evidence) -> Iterator[OracleAnswers]:
    """For a caller with one question. One child serves all of a process's, and ends with it."""
    with _one_at_a_time:
        yield OracleAnswers(_warm_solvers(os.getpid()), evidence)


@cache
def _warm_solvers(process: int) -> OwnSolvers:
    own = OwnSolvers()
    atexit.register(lambda: own.stop() if os.getpid() == process else None)
    return own


def require_seconds(time_limit: object) -> None:
    if not (isinstance(time_limit, int | float) and 0 <= time_limit < math.inf):
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
