"""All that one answer states, gathered from its keys, columns and titles."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, get_args

from gapsched.files.options import Dialect
from gapsched.files.table.roles import key_of
from gapsched.model import InputError, Instance, Number, Problem, Solution, Value
from gapsched.model.numbers import exact_value, excerpt, readable
from gapsched.model.solution import Status, Times

STATUSES = frozenset(get_args(Status))
OBJECTIVE_KEYS = frozenset(
    {"objective", "objectivevalue", "obj", "objval", "objvalue", "optimum", "optimalvalue"}
)


class Transcript(NamedTuple):
    """An answer in any form, as a document of format 1. Nothing here says whether it is true."""

    document: dict[str, Any]
    contradiction: str = ""
    """How it states one thing in two ways, for which one document has no room."""
    unchecked: tuple[str, ...] = ()
    """The keys, columns and titles that claim nothing which could be checked."""


@dataclass
class Claims:
    """An answer may state a thing several times over. It must be the same each time."""

    instance: Instance
    problem: Problem | None
    dialect: Dialect
    ends: str | None = None
    """Whether its pieces are "inclusive" or "exclusive" of their second numbers, if stated."""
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

    @property
    def metric_keys(self) -> frozenset[str]:
        """The names of the objective in this problem, such as ``gaps``."""
        metric = self.problem and self.problem.objective
        return frozenset(map(key_of, (metric.name, metric.label) if metric else ()))

    def contradict(self, how: str) -> None:
        self._contradiction = self._contradiction or how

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

    def add_schedule(self, label: str, times: Times) -> None:
        if self._schedule is None:
            self._schedule = label, times
        elif times != (known := self._schedule[1]) and _in_order(times) != _in_order(known):
            self.contradict(f"{excerpt(self._schedule[0])} and {excerpt(label)} differ")

    def transcript(self, header: Solution) -> Transcript:
        """The claims as one document, which takes its other keys from ``header``."""
        if "infeasible" in self.statuses and len(self.statuses) > 1:
            self.contradict(f"the status is {' and '.join(sorted(self.statuses))}")
        weakest = [word for word in ("infeasible", "unknown", "feasible") if word in self.statuses]
        document = header.to_json() | {
            "status": weakest[0] if weakest else "optimal",
            "objective": self._objective,
            "times": self._schedule and self._schedule[1],
            "points": None if self.points is None else list(self.points),
        }
        return Transcript(document, self._contradiction, tuple(self.unchecked))


def with_last_slots(times: Times) -> Times:
    """Pieces that end before their second number, as first and last slots. An empty one is none."""
    return tuple(
        tuple((first, end - 1) for first, end in entry if first != end)
        if isinstance(entry, tuple)
        else entry
        for entry in times
    )


def _in_order(times: Times) -> list[Any]:
    """The order and the cuts of a job's pieces state nothing, and to have none is not to run."""
    return [(_joined(entry) or None) if type(entry) is tuple else entry for entry in times]


def _joined(pieces: Times) -> list[tuple[Number, Number]]:
    runs: list[tuple[Number, Number]] = []
    for first, last in sorted(pieces):
        goes_on = runs and runs[-1][0] <= runs[-1][1] == first - 1 < last
        runs.append((runs.pop()[0] if goes_on else first, last))
    return runs
