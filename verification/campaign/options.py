"""The options of a campaign as users give them, and the settings that its workers get from them."""

import math
import os
import secrets
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Literal

import psutil

from gapsched.model import InputError, Problem, Question
from gapsched.model.keywords import Amount
from gapsched.model.parameters import flag_of
from verification.campaign.choice import limits_for
from verification.cases.limits import BOUNDS, FurtherLimits, Limits
from verification.checker.leeway import Leeway
from verification.solvers.answers import Ends, require_ends
from verification.solvers.command import Command
from verification.solvers.function import Function
from verification.solvers.runner import Solver


@dataclass(frozen=True)
class Settings:
    problems: Mapping[str, Problem]
    questions: tuple[Question, ...]
    """One for each set of keywords that a solver will be given."""
    seed: int
    limits: Limits
    solver: Solver | None
    """The solver under test. ``None`` tests gapsched itself."""
    reference: Solver | None
    """A second solver, whose schedules are evidence and whose word is none."""
    timeout: float
    memory: int
    oracle_time: float | None
    """Seconds for each oracle on each case. ``None`` leaves it to the case's tier."""
    shrink_time: float
    leeway: Leeway
    """For the solver under test. gapsched, the oracles and stored answers get none."""

    def limits_for(self, problem: Problem) -> Limits:
        return limits_for(problem, self.limits, self.problems.values())


_MOST_MEMORY_MB = 4096


def local_cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


class CampaignOptions(FurtherLimits, total=False):
    """The fields of ``Options`` as keywords, but for ``solver``, and a key for each parameter."""

    command: str | Sequence[str] | None
    protocol: Literal["json", "text"]
    reference: str | Callable[..., object] | None
    rules: str | Iterable[str]
    require: str | Iterable[str]
    max_jobs: Amount | None
    max_time: Amount | None
    ratio: Amount | None
    tolerance: Amount | None
    ends: Ends | None
    timeout: float
    memory: int | None
    cases: int | None
    seed: int | None
    time: float | None
    oracle_time: float | None
    shrink_time: float
    fail_fast: bool
    workers: int | None
    jobs: int | None
    scheduler: str | None
    corpus: str | Path | None


@dataclass(frozen=True, kw_only=True)
class Options:
    """Each is the flag of ``gapverify run`` with the same name. docs/verifying.md has the table."""

    solver: str | Callable[..., object] | None = None
    command: str | Sequence[str] | None = None
    protocol: Literal["json", "text"] = "json"
    reference: str | Callable[..., object] | None = None
    rules: str | Iterable[str] = ()
    """The flag ``--with``."""
    require: str | Iterable[str] = ()
    min_jobs: Amount | None = None
    max_jobs: Amount | None = None
    min_time: Amount | None = None
    max_time: Amount | None = None
    min_weight: Amount | None = None
    max_weight: Amount | None = None
    min_length: Amount | None = None
    max_length: Amount | None = None
    min_parameter: Amount | None = None
    max_parameter: Amount | None = None
    fixed: Mapping[str, object] = field(default_factory=dict)
    """The parameter flags, where they bind generated cases."""
    ratio: Amount | None = None
    tolerance: Amount | None = None
    ends: Ends | None = None
    timeout: float = 10.0
    memory: int | None = None
    cases: int | None = None
    seed: int | None = None
    time: float | None = None
    oracle_time: float | None = None
    shrink_time: float = 30.0
    fail_fast: bool = False
    workers: int | None = None
    jobs: int | None = None
    """The first name of ``workers``."""
    scheduler: str | None = None
    corpus: str | Path | None = None

    def __post_init__(self) -> None:
        if self.workers is None:
            object.__setattr__(self, "workers", self.jobs)
        elif self.jobs not in (None, self.workers):
            raise InputError(
                f"--workers {self.workers!r} and --jobs {self.jobs!r} differ; give only --workers"
            )
        for first, second in ("solver", "command"), ("workers", "scheduler"):
            if getattr(self, first) is not None and getattr(self, second) is not None:
                raise InputError(f"give --{first} or --{second}, not both")
        if self.protocol != "json" and self.command is None:
            raise InputError("--protocol goes with --command")
        if self.ends is not None and self.solver is None and self.command is None:
            raise InputError("--ends goes with --solver or --command")
        if self.reference is not None and self.solver is None and self.command is None:
            raise InputError("--reference goes with --solver or --command")
        for name in "cases", "workers":
            if not isinstance(value := getattr(self, name), Integral | None):
                raise InputError(f"--{name} must be a whole number, not {value!r}")
        for name in "timeout", "memory", "cases", "time", "workers":
            self._require_number(name, zero_allowed=False)
        for name in "oracle_time", "shrink_time":
            self._require_number(name, zero_allowed=True)

    @property
    def worker_count(self) -> int:
        return self.workers or local_cores()

    @property
    def limits(self) -> Limits:
        bounds = {name: getattr(self, name) for name in BOUNDS}
        return Limits.of(self.require, self.rules, self.fixed, **bounds)

    @property
    def told_the_problem(self) -> bool:
        """Only gapsched and the JSON protocol are told which problem a case belongs to."""
        return self.solver is None and self.protocol == "json"

    def chosen_seed(self) -> int:
        return secrets.randbelow(10**9) if self.seed is None else self.seed

    def require_named(self, problems: Sequence[object]) -> None:
        if not problems and not self.told_the_problem:
            raise InputError("name the problem that the solver solves, such as min-gaps")

    def settings(
        self, problems: Sequence[Problem], seed: int, questions: Iterable[Question] | None = None
    ) -> Settings:
        """``questions`` are those of the cases, unless the cases are to be generated."""
        if questions is None:
            questions = (limits_for(p, self.limits, problems).question(p) for p in problems)
        require_ends(self.ends, problems)
        solver: Solver | None = None
        if self.solver is not None:
            solver = replace(Function.of(self.solver), ends=self.ends)
        elif self.command is not None:
            solver = replace(Command.of(self.command, self.protocol), ends=self.ends)
        reference = None
        if self.reference is not None:
            reference = replace(Function.of(self.reference, "--reference"), ends=self.ends)
        share = psutil.virtual_memory().total // 2**20 // (2 * self.worker_count)
        return Settings(
            problems={problem.name: problem for problem in problems},
            questions=tuple({question.variant: question for question in questions}.values()),
            seed=seed,
            limits=self.limits,
            solver=solver,
            reference=reference,
            timeout=self.timeout,
            memory=(self.memory or min(share, _MOST_MEMORY_MB)) * 2**20,
            oracle_time=self.oracle_time,
            shrink_time=self.shrink_time,
            leeway=Leeway.of(self.ratio, self.tolerance),
        )

    def _require_number(self, name: str, zero_allowed: bool) -> None:
        value = getattr(self, name)
        if value is None:
            return
        if (
            not isinstance(value, int | float)
            or not 0 <= value < math.inf
            or not (value or zero_allowed)
        ):
            least = "0 or more" if zero_allowed else "above 0"
            raise InputError(f"{flag_of(name)} must be {least}, not {value!r}")
