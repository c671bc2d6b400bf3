"""Keep a solver loaded in a child process, and put cases to it."""

from collections.abc import Callable, Sequence
from typing import Protocol

from gapsched.model import InputError, Question
from verification.checker.case import Case
from verification.solvers.answers import Answer, Ends
from verification.solvers.isolation import Child, ChildFailure, Memory

_LOAD_SECONDS = 120


class Solver(Protocol):
    """A picklable description of a solver."""

    @property
    def in_process(self) -> bool:
        """Whether it runs in the child itself, whose memory is then its own."""

    @property
    def ends(self) -> Ends | None:
        """How the pieces in its answers end, if the user said so."""

    @property
    def flags(self) -> list[str]:
        """How to name it on the command line."""

    def load(self, questions: Sequence[Question]) -> Callable[[Case], Answer]:
        """Get ready, in the child. Raise ``InputError`` if the solver cannot start."""


class Runner:
    """Loading is not charged to any case's time limit."""

    def __init__(self, solver: Solver, questions: Sequence[Question], memory: int) -> None:
        self._solver, self._questions = solver, questions
        self._child = Child(Memory(memory, counts_the_child=solver.in_process))

    def solve(self, case: Case, seconds: float) -> Answer:
        """The solver's claim, or a ``ChildFailure``."""
        if not self._child.running:
            self._start()
        return self._child.call(_solve, case, seconds=seconds)

    def restart(self) -> None:
        """Forget whatever the solver has kept from earlier cases."""
        self._child.stop()

    def _start(self) -> None:
        try:
            self._child.call(_load, self._solver, self._questions, seconds=_LOAD_SECONDS)
        except (InputError, ChildFailure) as failure:
            # Left running, the empty child would make the next case look like the solver's crash.
            self._child.stop()
            if isinstance(failure, InputError):
                raise
            raise InputError(f"the solver cannot start: it {failure.reason}") from None


_loaded: list[Callable[[Case], Answer]] = []


def _load(solver: Solver, questions: Sequence[Question]) -> None:
    _loaded.append(solver.load(questions))


def _solve(case: Case) -> Answer:
    return _loaded[-1](case)
