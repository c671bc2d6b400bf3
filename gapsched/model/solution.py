"""An answer to a problem, and its JSON form."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from decimal import Decimal
from itertools import chain
from numbers import Real
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from gapsched.model.errors import InputError
from gapsched.model.numbers import Number, Value, exact, exact_value, excerpt, readable, to_json

FORMAT = 1
"""The version that every stored file carries under the key ``"format"``."""

Status: TypeAlias = Literal["optimal", "infeasible", "feasible", "unknown"]

Certificate: TypeAlias = dict[str, Any]
"""A proof as plain JSON data: a ``"kind"`` and that kind's fields."""


Pieces: TypeAlias = tuple[tuple[int, int], ...]
"""When a job with a length runs: the first and the last slot of each piece."""

Times: TypeAlias = Sequence[Any]
"""For each job a ``Number``, or ``None`` if it is left out. In a preemptive problem, ``Pieces``."""


@dataclass(frozen=True)
class Solution:
    """What a solver claims. ``verification.check`` says whether the claim is true.

    Attributes:
        status: ``"optimal"`` or ``"infeasible"``. An oracle or your own solver may also say
            ``"feasible"``, for a schedule without a proof, or ``"unknown"``.
        objective: An ``int``, a ``Fraction`` or ``math.inf``; ``None`` if there is no schedule.
        times: One entry for each job in input order, ``None`` for a job left out. In a
            preemptive problem the entry is the job's pieces, each ``(first, last)``. ``times`` is
            itself ``None`` if there is no schedule.
        certificate: A proof as JSON data (docs/certificates.md), or ``None``.
        problem: The name of the problem that was solved, if known.
        parameters: Its parameters and rules, by keyword.
        reason: In words, why there is no schedule or no proof.
        bound: No schedule is better than this, or ``None`` if that is not stated. It matters
            where the status is ``"feasible"`` or ``"unknown"``.

    >>> print(Solution("optimal", 1, times=[0, 1, 5]))
    optimal, objective 1
    """

    status: Status = "optimal"
    objective: Value | None = None
    times: Times | None = None
    certificate: Certificate | None = None
    _: KW_ONLY
    problem: str | None = None
    parameters: Mapping[str, Number] = field(default_factory=dict)
    reason: str = ""
    bound: Value | None = None

    def to_json(self) -> dict[str, Any]:
        """The content of a solution file.

        Returns: Plain data, in which a fraction is text such as ``"7/2"``, and so is ``"inf"``.
        Complexity: O(n).

        >>> Solution("optimal", 1, times=[0, 1, 5]).to_json()["times"]
        [0, 1, 5]
        """
        document = {
            "format": FORMAT,
            "problem": self.problem,
            "parameters": {name: to_json(value) for name, value in self.parameters.items()},
            "status": self.status,
            "objective": to_json(self.objective),
            "times": None if self.times is None else times_to_json(self.times),
            "certificate": self.certificate,
        }
        if self.bound not in (None, self.objective):
            document["bound"] = to_json(self.bound)
        return document | {"reason": self.reason} if self.reason else document

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> "Solution":
        """Read the keys of a solution file.

        Args:
            document: It needs ``"times"``, ``"objective"`` or ``"status"``.

        Returns: The solution. Its certificate is kept as it is, for the checker.
        Raises: ``InputError`` for a bad value, or a format from a later release.
        Complexity: O(n).

        >>> Solution.from_json({"objective": "7/2"}).objective
        Fraction(7, 2)
        """
        if not isinstance(document, Mapping):
            raise InputError(f"a solution is an object, not {excerpt(document)}")
        require_format(document)
        status, objective = document.get("status"), document.get("objective")
        if isinstance(objective, str) and objective == "infeasible":
            status, objective = status or objective, None
        times = document.get("times")
        if status is None and objective is None and times is None:
            raise InputError('a solution needs "times", "objective" or "status"')
        status = "optimal" if status is None else status
        if not isinstance(status, str) or status.lower() not in get_args(Status):
            raise InputError(f"status {excerpt(status)} is not one of {get_args(Status)}")
        parameters = document.get("parameters") or {}
        problem = document.get("problem")
        if not isinstance(parameters, Mapping) or not isinstance(problem, str | None):
            raise InputError('"problem" must be text and "parameters" an object')
        checked: Any = status.lower()
        bound = document.get("bound")
        return cls(
            checked,
            None if objective is None else _read("objective", exact_value, objective),
            None if times is None else read_times(times),
            document.get("certificate"),
            problem=problem,
            parameters={str(k): _read(k, exact, v) for k, v in parameters.items()},
            reason=str(document.get("reason") or ""),
            bound=None if bound is None else _read("bound", exact_value, bound),
        )

    def __repr__(self) -> str:
        parts = [f"status={self.status!r}", f"objective={self.objective!r}"]
        if self.times is not None:
            long = len(self.times) > 30
            parts.append(f"times=<{len(self.times):,} jobs>" if long else f"times={self.times!r}")
        if self.reason:
            parts.append(f"reason={self.reason!r}")
        return f"{type(self).__name__}({', '.join(parts)})"

    def __str__(self) -> str:
        value = "" if self.objective is None else f", objective {readable(self.objective)}"
        return f"{self.status}{value}{': ' if self.reason else ''}{self.reason}"


if TYPE_CHECKING:
    # A test of the status tells a type checker which of these it has. At run time neither exists.

    @dataclass(frozen=True)
    class _Optimal(Solution):
        status: Literal["optimal"]
        objective: Value
        times: Times

    @dataclass(frozen=True)
    class _Infeasible(Solution):
        status: Literal["infeasible"]
        objective: None
        times: None

    Solved: TypeAlias = _Optimal | _Infeasible
else:
    Solved = Solution


def require_format(document: Mapping[str, Any]) -> None:
    """Refuse a file from a later release rather than misread it."""
    version = document.get("format", FORMAT)
    if isinstance(version, bool) or version != FORMAT:
        raise InputError(f"format {excerpt(version)} is not known; this release reads {FORMAT}")


def _read(name: str, reader: Any, value: object) -> Any:
    try:
        return reader(value)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def read_times(times: Any, key: str = "times") -> tuple[Any, ...]:
    """A list of exact times or of lists of pieces, in which ``None`` leaves a job out."""
    if hasattr(times, "tolist"):
        times = times.tolist()
    if not isinstance(times, list | tuple | range):
        raise InputError(f'"{key}" must be a list, not {excerpt(times)}')
    if _are_plain(times):
        return tuple(times)
    return tuple(
        time
        if time is None or (type(time) is int and time.bit_length() < 128)
        else _read(f"time of job {job}", _time_or_pieces, time)
        for job, time in enumerate(times, 1)
    )


def _are_plain(times: Sequence[Any]) -> bool:
    """Whether they are small integers, or tuples of pairs of such, and so need no reading."""
    if set(map(type, times)) == {tuple}:
        pieces = list(chain.from_iterable(times))
        if set(map(type, pieces)) - {tuple} or set(map(len, pieces)) - {2}:
            return False
        times = list(chain.from_iterable(pieces))
    return set(map(type, times)) <= {int} and max(map(abs, times), default=0) < 2**127


def _time_or_pieces(entry: Any) -> Number | tuple[tuple[Number, Number], ...]:
    if not _is_list(entry):
        return exact(entry)
    if not all(_is_list(piece) and len(piece) == 2 for piece in entry):
        raise InputError(f"{excerpt(entry)} is neither a number nor a list of pieces [first, last]")
    return tuple((exact(first), exact(last)) for first, last in entry)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0


def times_to_json(times: Times) -> list[Any]:
    """The inverse of ``read_times``."""
    return [
        [list(map(to_json, piece)) for piece in entry]
        if isinstance(entry, list | tuple)
        else to_json(entry)
        for entry in times
    ]


def plain_times(given: object, label: str = "times") -> tuple[Any, ...]:
    """A list of numbers and ``None``, with no pieces in it."""
    times = read_times(given, label)
    if tuple in set(map(type, times)):
        job = list(map(type, times)).index(tuple)
        raise InputError(
            f"time of job {job + 1}: {excerpt(times_to_json([times[job]])[0])} is not a number; "
            "only a preemptive problem takes pieces"
        )
    return times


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
