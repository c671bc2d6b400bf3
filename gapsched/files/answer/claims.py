"""All that one answer states, gathered from its keys, columns and titles."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple, TypeAlias, get_args

from gapsched.model import InputError, Instance, Number, Problem, Solution, Value
from gapsched.model.numbers import exact, exact_value, excerpt, readable, to_json
from gapsched.model.points import schedule_at
from gapsched.model.solution import Status, read_times, times_to_json

Times: TypeAlias = tuple[Any, ...]
"""For each job a number, ``None``, or in a preemptive problem its pieces."""

STATUSES = frozenset(get_args(Status))
OBJECTIVE_KEYS = frozenset(
    {"objective", "objectivevalue", "obj", "objval", "objvalue", "optimum", "optimalvalue"}
)


class Statement(NamedTuple):
    """An answer as it was given. Nothing here says whether it is true."""

    solution: Solution
    contradiction: str = ""
    """How it disagrees with itself, which makes it wrong whatever the instance."""
    unchecked: tuple[str, ...] = ()
    """The keys, columns and titles that claim nothing which could be checked."""
    points: frozenset[Number] | None = None
    """The points that it lists, used or not. ``points.mismatch`` holds them against the times."""
    from_points: bool = False
    """Whether it gave only points, from which the times were derived."""


def key_of(text: object) -> str:
    """A key or heading without its case, spacing and punctuation."""
    return "".join(filter(str.isalnum, str(text)[:200].casefold()))


@dataclass
class Claims:
    """An answer may state a thing several times over. It must be the same each time."""

    instance: Instance
    problem: Problem | None
    statuses: set[str] = field(default_factory=set)
    points: frozenset[Number] | None = None
    unchecked: list[str] = field(default_factory=list)
    _objective: Value | None = None
    _schedule: tuple[str, Times] | None = None
    _contradiction: str = ""

    @property
    def in_pieces(self) -> bool:
        return self.problem is not None and self.problem.preemptive

    @property
    def has_schedule(self) -> bool:
        return self._schedule is not None

    @property
    def is_empty(self) -> bool:
        given = self._objective, self._schedule, self.points
        return not self.says_no_schedule and all(part is None for part in given)

    @property
    def says_no_schedule(self) -> bool:
        return bool(self.statuses & {"infeasible", "unknown"})

    def names_the_objective(self, key: str) -> bool:
        own = self.problem is not None and key == key_of(self.problem.objective.name)
        return own or key in OBJECTIVE_KEYS

    def contradict(self, how: str) -> None:
        self._contradiction = self._contradiction or f"it contradicts itself: {how}"

    def add_objective(self, label: object, given: object) -> None:
        if isinstance(given, str) and given.strip().lower() == "infeasible":
            self.statuses.add("infeasible")
            return
        try:
            value = exact_value(given)
        except InputError as error:
            raise InputError(f"{label}: {error}") from None
        if self._objective is None:
            self._objective = value
        elif value != self._objective:
            first, second = sorted([self._objective, value])
            self.contradict(f"the objective is {readable(first)} and {readable(second)}")

    def read_times(self, label: str, given: object) -> Times:
        """A plain list with an entry for each job, as the problem takes them."""
        is_open = self.problem is None or self.in_pieces
        return read_times(given, label) if is_open else plain_times(given, label)

    def add_schedule(self, label: str, times: Times) -> None:
        if self._schedule is None:
            self._schedule = label, times
        elif times != (known := self._schedule[1]) and _in_order(times) != _in_order(known):
            self.contradict(f"{excerpt(self._schedule[0])} and {excerpt(label)} differ")

    def statement(self, base: Solution) -> Statement:
        """The claims as one solution, which takes its other fields from ``base``."""
        from_points = self.points is not None and self._schedule is None
        if from_points and self.problem is not None:
            self._schedule = "points", schedule_at(self.points or (), self.instance, self.problem)
        if "infeasible" in self.statuses and len(self.statuses) > 1:
            self.contradict(f"the status is {' and '.join(sorted(self.statuses))}")
        weakest: Any = next(
            (word for word in ("infeasible", "unknown", "feasible") if word in self.statuses),
            "optimal",
        )
        times = None if self._schedule is None else self._schedule[1]
        solution = replace(base, status=weakest, objective=self._objective, times=times)
        unchecked = tuple(self.unchecked)
        return Statement(solution, self._contradiction, unchecked, self.points, from_points)


def plain_times(given: object, label: str = "times") -> Times:
    """A list of numbers and ``None``, with no pieces in it."""
    times = read_times(given, label)
    if tuple in set(map(type, times)):
        job = list(map(type, times)).index(tuple)
        raise InputError(
            f"time of job {job + 1}: {excerpt(times_to_json([times[job]])[0])} is not a number; "
            "only a preemptive problem takes pieces"
        )
    return times


def _in_order(times: Times) -> list[Any]:
    """The order of a job's pieces states nothing, and to have none is not to run."""
    return [(sorted(entry) or None) if type(entry) is tuple else entry for entry in times]


def plain_certificate(certificate: object) -> Any:
    """A certificate as it would read back from a file, with no class of the solver's in it."""
    try:
        return _plain(certificate)
    except RecursionError:
        raise InputError("the certificate is nested too deeply") from None
    except InputError as error:
        raise InputError(f"the certificate: {error}") from None


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        if set(map(type, value)) <= {int}:
            exact(max(map(abs, value), default=0))  # It refuses what is too long to print.
            return list(value)
        return list(map(_plain, value))
    if isinstance(value, float | Decimal) and not math.isfinite(value):
        return str(value)
    if isinstance(value, Real | Decimal):
        return to_json(exact(value))
    return "".join(value) if isinstance(value, str) else str(value)
