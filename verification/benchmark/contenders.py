"""What is timed. Each function runs in a child process, warm, from arrays to a full schedule."""

import gc
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np

import gapsched
import oracles
from gapsched import Instance, Solution
from gapsched.model import Number, Value, find_problem
from gapsched.model.keywords import Method
from oracles.coverage import Oracle
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.evidence import Evidence
from verification.checking import check

R = TypeVar("R")

INVERSE = -1
"""As a throughput: the most that 3 gaps allow, which is the hardest bound that they meet."""

_REPEAT_SECONDS = 1.0
# The first run may compile a kernel that the warm-up was too small to reach.
_RUNS_OF_OURS = 3
_WARM_UP_JOBS = 12


class Work(NamedTuple):
    problem: str
    family: str
    jobs: int
    parameter: Number | None = None
    scale: int = 1
    """What every time and length is multiplied by."""
    rules: tuple[tuple[str, Number], ...] = ()
    seed: int = 0

    def columns(self) -> dict[str, Any]:
        machines = int(dict(self.rules).get("machines", 1))
        given = family(self.family, self.jobs, self.seed, machines)
        return {key: given[key] * (1 if key == "weight" else self.scale) for key in given}

    def __str__(self) -> str:
        if self.parameter == INVERSE:
            return f"{self.problem}, {self.jobs:,} {self.family}, the throughput of 3 gaps"
        flags = "".join(f", {name} {value:,}" for name, value in _parameters(self).items())
        scaled = f" × {self.scale:,}" if self.scale > 1 else ""
        seed = f", seed {self.seed}" if self.seed else ""
        return f"{self.problem}, {self.jobs:,} {self.family}{scaled}{flags}{seed}"


class Timing(NamedTuple):
    seconds: float
    finished: bool = True
    """False after a time-out, and then ``seconds`` is a lower bound."""
    objective: Value | None = None
    peak_bytes: int = 0


def time_gapsched(work: Work, method: Method = "auto") -> Timing:
    """Memory is traced in a run of its own, since tracing slows a solve down."""
    solve = _solver(work, lambda *given, **named: gapsched.solve(*given, method=method, **named))
    seconds, solution = _fastest(solve, _RUNS_OF_OURS)
    objective = _checked_objective(work, solution)
    del solution
    tracemalloc.start()
    solve()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Timing(seconds, True, objective, peak)


def time_proof(work: Work) -> Timing:
    """Make a certificate and check it, as ``gapverify check`` does for a bare schedule."""

    def prove(problem: str, instance: Instance, **parameters: Any) -> Solution:
        solution = gapsched.solve(problem, instance, certify=True, **parameters)
        evidence = Evidence(Case.of(problem, instance, **parameters))
        if fault := evidence.submit("", solution).fault:
            raise Disagreement(f"{work}: {fault}")
        return solution

    seconds, solution = _fastest(_solver(work, prove), _RUNS_OF_OURS)
    return Timing(seconds, solution.certificate is not None, solution.objective)


def time_oracle(work: Work, oracle: Oracle, limit: float) -> Timing | None:
    """``None`` if the oracle declines the model or gives up before its time is over."""

    def ask(problem: str, instance: Instance, **parameters: Number) -> Solution:
        return oracles.solve(problem, instance, oracle=oracle, time_limit=limit, **parameters)  # type: ignore[arg-type]

    seconds, solution = _fastest(_solver(work, ask))
    objective = _checked_objective(work, solution)
    if solution.status in ("optimal", "infeasible"):
        return Timing(seconds, True, objective)
    return Timing(min(seconds, limit), False, objective) if seconds > 0.8 * limit else None


def time_check(work: Work, limit: float) -> Timing | None:
    """``check`` with its defaults, on the bare schedule of an oracle. ``None`` if there is none."""
    jobs, parameters = Instance(**work.columns()), _parameters(work)
    found = oracles.solve(work.problem, jobs, time_limit=limit, **parameters)
    if found.status != "optimal":
        return None
    answer = {"times": found.times}
    seconds, verdict = _fastest(
        lambda: check(work.problem, jobs, answer, **parameters), _RUNS_OF_OURS
    )
    if verdict.verdict in ("invalid", "refuted"):
        raise Disagreement(f"{work}: {verdict.reason}")
    return Timing(seconds, bool(verdict), verdict.objective)


def time_argsort(work: Work) -> Timing:
    release = work.columns()["release"]
    return Timing(_fastest(lambda: np.argsort(release, kind="stable"))[0])


def time_ckmedians(work: Work) -> Timing | None:
    """The undirected twin of ``cont-min-total-flow``, so the objectives are not comparable."""
    try:
        import ckwrap
    except ImportError:
        return None
    release = work.columns()["release"].astype(float)
    return Timing(_fastest(lambda: ckwrap.ckmedians(release, work.parameter))[0])


def time_start_up() -> tuple[Timing, Timing]:
    """``gapsched solve`` on a small file, and importing numba, each in a new interpreter."""

    def interpreter(*arguments: str) -> Timing:
        command = [sys.executable, *arguments]
        runs = (
            _fastest(lambda: subprocess.run(command, check=True, capture_output=True))
            for _ in range(3)
        )
        return Timing(min(seconds for seconds, _ in runs))

    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "jobs.csv"
        file.write_text("release,deadline\n0,1\n0,3\n5,5\n")
        solving = interpreter("-m", "gapsched", "solve", "min-gaps", str(file))
    return solving, interpreter("-c", "import numba")


@cache
def _parameters(work: Work) -> dict[str, Any]:
    if work.parameter != INVERSE:
        return find_problem(work.problem).parameters(work.parameter) | dict(work.rules)
    jobs = Instance(**work.columns())
    return {"throughput": gapsched.max_throughput(jobs, gaps=3).objective}


def _solver(work: Work, solve: Callable[..., Solution]) -> Callable[[], Solution]:
    parameters = _parameters(work)
    solve(work.problem, Instance(**family(work.family, _WARM_UP_JOBS)), **parameters)
    arrays = work.columns()
    return lambda: solve(work.problem, Instance(**arrays), **parameters)


def _fastest(call: Callable[[], R], least_runs: int = 1) -> tuple[float, R]:
    """The best of as many runs as start within a second."""
    gc.collect()
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
        if sum(times) > _REPEAT_SECONDS and len(times) >= least_runs:
            return min(times), result
        del result


def _checked_objective(work: Work, solution: Solution) -> Value | None:
    parameters = _parameters(work)
    case = Case.of(work.problem, Instance(**work.columns()), **parameters)
    claim = Evidence(case).submit("", solution)
    if claim.fault:
        raise Disagreement(f"{work}: {claim.fault}")
    return claim.value


class Disagreement(Exception):
    """A contender's answer is wrong, so its time means nothing."""
