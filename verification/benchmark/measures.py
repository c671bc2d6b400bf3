"""The kinds of row in the benchmark. Each compares timings that were taken in the same run."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gapsched.model import TooLargeError, find_problem
from verification.benchmark import contenders
from verification.benchmark.contenders import Disagreement, Timing, Work
from verification.solvers.isolation import Child, ChildFailure

_LONGEST_SECONDS = 300.0


class Unmeasured(Exception):
    """A contender could not be timed."""


class Target(NamedTuple):
    at_least: float | None = None
    at_most: float | None = None

    def __str__(self) -> str:
        if self.at_least is not None:
            return f"≥ {self.at_least:,g}"
        return "" if self.at_most is None else f"≤ {self.at_most:,g}"


class Row(NamedTuple):
    work: str
    measure: str
    value: float | None
    target: Target
    detail: str
    lower_bound: bool = False
    """The rival ran out of time, so the true ratio is higher."""

    @property
    def outcome(self) -> str:
        if self.value is None:
            return "not measured"
        if self.target.at_least is not None and self.value < self.target.at_least:
            return "unsettled" if self.lower_bound else "missed"
        if self.target.at_most is not None and self.value > self.target.at_most:
            return "missed"
        return "met" if str(self.target) else ""

    def to_json(self) -> dict[str, Any]:
        return {**self._asdict(), "target": self.target._asdict(), "outcome": self.outcome}


@dataclass
class Bench:
    """Times each piece of work once, in a child, so that a slow one can be killed."""

    solver_seconds: float
    _child: Child = field(default_factory=Child)
    _timings: dict[tuple[Any, ...], Any] = field(default_factory=dict)

    def close(self) -> None:
        self._child.close()

    def speed_up(self, work: Work, target: float, rival: Work | None = None) -> Row:
        """The best solver's time on ``rival``, which is usually the same work, over ours."""
        ours = self._ours(work)
        name, theirs = self._best_solver(rival or work)
        detail = f"{_time(ours)}; {name} {_time(theirs)}"
        measure = "times the best solver" + (f" at {rival.jobs:,} jobs" if rival else "")
        ratio = theirs.seconds / ours.seconds
        return Row(str(work), measure, ratio, Target(target), detail, not theirs.finished)

    def against_paper(self, work: Work) -> Row:
        ours, paper = self._ours(work), self._time(contenders.time_gapsched, work, "paper")
        if ours.objective != paper.objective:
            raise Disagreement(f"{work}: auto has {ours.objective}, paper {paper.objective}")
        return _ratio(work, "times the paper method", paper, ours, Target())

    def against_sorting(self, work: Work, target: float | None) -> Row:
        sorting = self._time(contenders.time_argsort, Work("", work.family, work.jobs))
        return _ratio(work, "time / argsort", self._ours(work), sorting, Target(at_most=target))

    def against_ckmedians(self, work: Work, target: float) -> Row:
        theirs = self._time(contenders.time_ckmedians, work)
        if theirs is None:
            raise Unmeasured('ckwrap is not installed; it comes with the extra "bench"')
        return _ratio(work, "times ckmedians", theirs, self._ours(work), Target(target))

    def against(self, work: Work, other: Work, target: float) -> Row:
        measure = f"time / {other.jobs:,} {other.family}"
        return _ratio(work, measure, self._ours(work), self._ours(other), Target(at_most=target))

    def memory_growth(self, work: Work, other: Work, target: float) -> Row:
        large, small = self._ours(work).peak_bytes, self._ours(other).peak_bytes
        detail = f"{large / 1e6:,.1f} MB / {small / 1e6:,.1f} MB"
        measure = f"memory / {other.jobs:,} {other.family}"
        return Row(str(work), measure, large / small, Target(at_most=target), detail)

    def bytes_per_job(self, work: Work, target: float) -> Row:
        peak = self._ours(work).peak_bytes
        detail = f"{peak / 1e6:,.1f} MB"
        return Row(str(work), "bytes a job", peak / work.jobs, Target(at_most=target), detail)

    def megabytes(self, work: Work, target: float) -> Row:
        ours = self._ours(work)
        return Row(str(work), "peak MB", ours.peak_bytes / 1e6, Target(at_most=target), _time(ours))

    def proof(self, work: Work) -> Row:
        proving = self._time(contenders.time_proof, work)
        if not proving.finished:
            raise Unmeasured("no certificate is within reach")
        return _ratio(work, "time to prove / to solve", proving, self._ours(work), Target())

    def check(self, work: Work, target: float) -> Row:
        checking = self._time(contenders.time_check, work, self.solver_seconds)
        if checking is None or not checking.finished:
            raise Unmeasured("no oracle proves the optimum in time")
        detail = f"the optimum is {checking.objective}"
        return Row(str(work), "seconds to check", checking.seconds, Target(at_most=target), detail)

    def start_up(self, work: str, target: float) -> Row:
        ours, theirs = self._time(contenders.time_start_up)
        return _ratio(work, "time / import numba", ours, theirs, Target(at_most=target))

    def _ours(self, work: Work) -> Timing:
        timing: Timing = self._time(contenders.time_gapsched, work)
        return timing

    def _best_solver(self, work: Work) -> tuple[str, Timing]:
        """The second solver needs no more time than the first took."""
        ours, timings, limit = self._ours(work).objective, {}, self.solver_seconds
        for oracle in "cpsat", "ilp":
            if (timing := self._time(contenders.time_oracle, work, oracle, limit)) is None:
                continue
            theirs = timing.objective
            beaten = theirs is not None and (
                ours is None or find_problem(work.problem).better(theirs, ours)
            )
            if beaten or (timing.finished and theirs != ours):
                raise Disagreement(f"{work}: gapsched has {ours}, {oracle} {theirs}")
            timings[oracle] = timing
            limit = min(limit, 1.5 * timing.seconds + 0.5)
        if not timings:
            raise Unmeasured("both solvers decline the model")
        return min(timings.items(), key=lambda entry: entry[1].seconds)

    def _time(self, function: Callable[..., Any], *arguments: object) -> Any:
        key = function, *arguments
        if key not in self._timings:
            try:
                seconds = _LONGEST_SECONDS + 2 * self.solver_seconds
                self._timings[key] = self._child.call(function, *arguments, seconds=seconds)
            except (ChildFailure, TooLargeError) as failure:
                self._timings[key] = Unmeasured(str(failure).splitlines()[0])
        if isinstance(self._timings[key], Unmeasured):
            raise self._timings[key]
        return self._timings[key]


def _ratio(work: object, measure: str, above: Timing, below: Timing, target: Target) -> Row:
    detail = f"{_time(above)} / {_time(below)}"
    return Row(str(work), measure, above.seconds / below.seconds, target, detail)


def _time(timing: Timing) -> str:
    units = (1.0, "s"), (1e-3, "ms"), (1e-6, "µs")
    size, unit = next((entry for entry in units if timing.seconds >= entry[0]), units[-1])
    return f"{'' if timing.finished else '> '}{timing.seconds / size:.3g} {unit}"
