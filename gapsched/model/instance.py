"""A set of jobs, checked when it is made and never changed afterwards."""

import logging
import math
from collections.abc import Callable, Iterable, Iterator, KeysView, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gapsched.model.clock import clock_times, iso_text, slot_seconds
from gapsched.model.column import Column, entries
from gapsched.model.errors import CellError, InputError
from gapsched.model.keywords import Amount, Duration
from gapsched.model.numbers import Number, exact, excerpt, readable, to_json


class Columns(NamedTuple):
    """The array form of an instance, for this package's own use."""

    release: Column
    deadline: Column | None
    weight: Column | None
    length: Column | None = None


@dataclass(frozen=True)
class Origin:
    """Where the jobs came from, so that a message can point at the right row."""

    name: str = ""
    rows: Sequence[int] | None = None
    unit: str = "row"
    dated: bool = False

    def note_unit_lengths(self) -> None:
        """A problem takes every length for 1. A reader says so, as it may have missed a column."""

    def place(self, index: int) -> str:
        where = f"job {index + 1}" if self.rows is None else f"{self.unit} {self.rows[index]}"
        return f"{self.name}, {where}" if self.name else where


class Instance:
    """Jobs, checked when they are made and never changed. ``len`` counts them.

    Each column is a list, a NumPy array or a series, with the jobs in any order. A float means the
    decimal that it prints as, so ``0.1`` is 1/10, and text such as ``"7/2"`` works too. What pandas
    or a mask marks as missing is ``None``.

    Args:
        release: The first time at which each job may run.
        deadline: The last such time, or ``None`` for a job without one.
        weight: Each 0 or more, and 1 by default.
        ids: Names for messages and files.
        length: The slots that each job needs: 0 or more, and 1 by default. Only the preemptive
            problems read it. With ``slot`` it holds time deltas or seconds, which round up.
        slot: The length of a slot, such as ``"10ms"``. Times are then date-times, time deltas or
            seconds, and are held in slots since the Unix epoch. A discrete problem rounds them
            inwards.
        slack: Sets each deadline to the release plus this many slots. Where lengths are read, each
            job may finish this many slots later than it could.

    Raises: ``InputError`` for a value that is no number, columns of unequal size, a negative
        weight or length, or a deadline before its release.
    Complexity: O(n).

    >>> Instance(release=[0, 0.5], deadline=[1, "7/2"]).deadline
    (1, Fraction(7, 2))
    """

    _length_fault: str | None = None
    """Why the source's lengths could not be read. Only a problem that needs them raises it."""

    def __init__(
        self,
        release: Iterable[object],
        deadline: Iterable[object] | None = None,
        weight: Iterable[object] | None = None,
        ids: Iterable[object] | None = None,
        *,
        length: Iterable[object] | None = None,
        slot: Duration | None = None,
        slack: Amount | None = None,
        _origin: Origin = Origin(),
    ) -> None:
        self._origin = _origin
        self._slot = None if slot is None else slot_seconds(slot)
        self._slack = None if slack is None else _slack(slack)
        releases = self._times("release", release)
        deadlines = None
        if deadline is not None and self._slack is None:
            deadlines = self._times("deadline", deadline)
        weights = None if weight is None else self._column("weight", weight)
        lengths = None if length is None else self._lengths(length)
        self._columns = Columns(releases, deadlines, weights, lengths)
        self._ids = None if ids is None else _names(ids)
        self._validate()
        if self._slack is not None:
            deadlines = slack_deadlines(releases, lengths, self._slack)
            self._columns = self._columns._replace(deadline=deadlines)

    @property
    def release(self) -> tuple[Number, ...]:
        """The first time at which each job may run."""
        return self._columns.release.values

    @property
    def deadline(self) -> tuple[Any, ...]:
        """The last time at which each job may run, or ``None`` for a job without one."""
        column = self._columns.deadline
        return self._nones if column is None else column.values

    @property
    def weight(self) -> tuple[Number, ...]:
        """Each job's weight, 1 unless given."""
        column = self._columns.weight
        return self._ones if column is None else column.values

    @property
    def length(self) -> tuple[Any, ...]:
        """The slots that each job needs in a preemptive problem, 1 unless given."""
        column = self._columns.length
        return self._ones if column is None else column.values

    @property
    def ids(self) -> tuple[str, ...]:
        """Each job's id as text. Unless given, the jobs are numbered from 1."""
        return self._numbers if self._ids is None else self._ids

    @property
    def slot(self) -> Number | None:
        """The length of a slot in seconds, if the times are clock times."""
        return self._slot

    def take(self, indexes: Iterable[int]) -> "Instance":
        """Some of the jobs, as an instance of their own.

        Args:
            indexes: Positions, from 0.

        Returns: The jobs at those positions, in that order. Given ids are kept.
        Raises: ``IndexError`` for a position past the last job.
        Complexity: Linear in the number of positions.

        >>> Instance(release=[0, 4, 9]).take([2, 0])
        Instance(release=[9, 0])
        """
        chosen = np.fromiter(indexes, dtype=np.intp)
        release, *optional = self._columns
        taken = (None if column is None else column.take(chosen) for column in optional)
        part = self._with(Columns(release.take(chosen), *taken))
        part._ids = None if self._ids is None else tuple(self._ids[job] for job in chosen)
        part._origin, part._length_fault = Origin(dated=self._origin.dated), self._length_fault
        return part

    def to_json(self) -> dict[str, Any]:
        """The content of an instance file.

        Returns: ``{"jobs": [...]}``, with only the columns that the instance was given. Lengths
            that could not be read are ``None``, so that they are never taken for 1. A slack is
            written as ``deadline``, with a warning if lengths make that depend on the problem.
        Complexity: O(n).

        >>> Instance(release=[0.5], deadline=[3]).to_json()
        {'jobs': [{'release': '1/2', 'deadline': 3}]}
        """
        if self._slack is not None and max(self.length, default=0) > 1:
            logging.getLogger(__name__).warning(
                "with lengths, where a slack ends depends on the problem, and these deadlines "
                "suit only some; read the jobs for one problem first"
            )
        given: dict[str, Sequence[Any]] = {} if self._ids is None else {"id": self._ids}
        for name, column in self._columns._asdict().items():
            if column is not None:
                given[name] = [to_json(value) for value in column.values]
        if self._length_fault is not None:
            given["length"] = self._nones
        rows = zip(*given.values(), strict=True)
        return {"jobs": [dict(zip(given, row, strict=True)) for row in rows]}

    @classmethod
    def from_json(cls, document: Mapping[str, Any]) -> "Instance":
        """The inverse of ``to_json``. For files, ``gapsched.read`` takes many more forms.

        Args:
            document: An object whose ``"jobs"`` is a list of objects. A job's key that ``to_json``
                does not write is not read, and a warning on the ``gapsched`` logger names it.

        Returns: The instance.
        Raises: ``InputError`` for any other shape, or a bad value. A bad length is raised only
            by a preemptive problem.
        Complexity: O(n).

        >>> Instance.from_json({"jobs": [{"release": 0, "deadline": 3}]})
        Instance(release=[0], deadline=[3])
        """
        jobs = document.get("jobs") if isinstance(document, Mapping) else None
        if not isinstance(jobs, list) or not all(isinstance(job, Mapping) for job in jobs):
            raise InputError('an instance is an object whose "jobs" is a list of objects')
        if unknown := set().union(*jobs) - {"id", *Columns._fields}:
            names = ", ".join(sorted(map(excerpt, unknown))[:10])
            logging.getLogger(__name__).warning("these keys of the jobs are not read: %s", names)

        def column(key: str) -> list[Any] | None:
            return [job.get(key) for job in jobs] if any(key in job for job in jobs) else None

        weights = column("weight") and [job.get("weight", 1) for job in jobs]
        ids = column("id") and [job.get("id", number) for number, job in enumerate(jobs, 1)]
        lengths = column("length") and [job.get("length", 1) for job in jobs]
        releases = [job.get("release") for job in jobs]
        instance = cls(releases, column("deadline"), weights, ids)
        return instance if lengths is None else with_spare_lengths(instance, lambda: lengths)

    def __len__(self) -> int:
        return len(self._columns.release)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        if len(self) > 30:
            return f"<Instance of {len(self):,} jobs>"
        given = {n: c.values for n, c in self._columns._asdict().items() if c is not None}
        if self._ids is not None:
            given["ids"] = self._ids
        return f"Instance({', '.join(f'{name}={list(v)}' for name, v in given.items())})"

    def _key(self) -> tuple[object, ...]:
        return self.release, self.deadline, self.weight, self.length, self.ids

    @cached_property
    def _nones(self) -> tuple[None, ...]:
        return (None,) * len(self)

    @cached_property
    def _ones(self) -> tuple[int, ...]:
        return (1,) * len(self)

    @cached_property
    def _numbers(self) -> tuple[str, ...]:
        return tuple(map(str, range(1, len(self) + 1)))

    def _with(self, columns: Columns) -> "Instance":
        """A twin with other columns, which the caller has checked."""
        twin = object.__new__(Instance)
        twin._origin, twin._slot, twin._slack = self._origin, self._slot, self._slack
        twin._ids, twin._columns = self._ids, columns
        return twin

    def _error(self, index: int, cause: str) -> InputError:
        return InputError(f"{self._origin.place(index)}: {cause}")

    def _as_given(self, time: Number) -> str:
        """A time for a message, as the date-time or the seconds that the user wrote."""
        seconds = time * (self._slot or 1)
        return (self._origin.dated and iso_text(seconds)) or readable(seconds)

    def _column(self, name: str, values: Iterable[object] | Column) -> Column:
        try:
            return values if isinstance(values, Column) else Column.of(values)
        except CellError as error:
            raise self._error(error.index, f"{name} {error}") from None
        except InputError as error:
            raise InputError(f"{name}: {error}") from None

    def _times(self, name: str, values: Iterable[object]) -> Column:
        if isinstance(values, Iterator):
            values = list(values)
        column, dated = clock_times(values) or (None, False)
        if column is None:
            column = self._column(name, values)
        elif self._slot is None:
            kind = "date-times" if dated else "time deltas"
            raise InputError(f'{name} holds {kind}: give the slot length, such as slot="1s"')
        if name == "release":
            self._origin = replace(self._origin, dated=True) if dated else self._origin
        elif dated != self._origin.dated and not isinstance(values, Column) and _any(column):
            raise InputError("either both releases and deadlines are date-times, or neither")
        return column if self._slot is None else column.scaled(1 / Fraction(self._slot))

    def _lengths(self, values: Iterable[object]) -> Column:
        if isinstance(values, Iterator):
            values = list(values)
        column, dated = clock_times(values) or (None, False)
        if dated:
            raise InputError("length holds date-times, but a length is a time delta or a number")
        if column is None:
            column = self._column("length", values)
        elif self._slot is None:
            raise InputError('length holds time deltas: give the slot length, such as slot="1s"')
        return column if self._slot is None else column.scaled(1 / Fraction(self._slot))

    def _validate(self) -> None:
        release, deadline, weight, length = self._columns
        amounts = ("weight", weight), ("length", length)
        for name, given in ("deadline", deadline), *amounts, ("id", self._ids):
            if given is not None and len(given) != len(release):
                raise InputError(f"there are {len(release)} releases but {len(given)} {name}s")
        for name, column in ("release", release), *amounts:
            if column is not None and column.missing is not None:
                raise self._error(int(column.missing.argmax()), f"the {name} is missing")
        for name, column in amounts:
            if column is not None and (negative := column.numerators < 0).any():
                job = int(negative.argmax())
                raise self._error(job, f"{name} {readable(column[job])} is negative")
        if deadline is not None and (late := first_empty_window(release, deadline)) is not None:
            raise self._error(
                late,
                f"deadline {self._as_given(deadline[late])} is before "
                f"release {self._as_given(release[late])}",
            )


def columns(instance: Instance) -> Columns:
    """The arrays behind an instance. They are shared, so never write to them."""
    return instance._columns


def with_spare_lengths(instance: Instance, read: Callable[[], Any]) -> Instance:
    """The jobs with lengths that nobody has asked for yet, which move no deadline and fail late."""
    try:
        twin = instance._with(instance._columns._replace(length=instance._lengths(read())))
        twin._validate()
    except InputError as error:
        logging.getLogger(__name__).info("the lengths are not read: %s", error)
        twin = instance._with(instance._columns)
        twin._length_fault = str(error)
    return twin


def slack_deadlines(release: Column, length: Column | None, slack: Number) -> Column:
    """The deadlines that let each job finish ``slack`` slots later than it could."""
    if length is not None:
        release = release.plus(Column(np.maximum(length.ceil().numerators - 1, 0)))
    return release.shifted(slack)


def first_empty_window(release: Column, deadline: Column) -> int | None:
    """The first job whose deadline is before its release."""
    denominator = math.lcm(release.denominator, deadline.denominator)
    empty = deadline.over(denominator) < release.over(denominator)
    if deadline.missing is not None:
        empty &= ~deadline.missing
    return int(empty.argmax()) if empty.any() else None


def _any(column: Column) -> bool:
    return bool(len(column)) and (column.missing is None or not column.missing.all())


def _names(ids: Iterable[object]) -> tuple[str, ...]:
    """Ids as text. A job without one is known by its number."""
    single = isinstance(ids, str | bytes | Set) or getattr(ids, "ndim", 1) != 1
    if (single and not isinstance(ids, KeysView)) or not isinstance(ids, Iterable):
        raise InputError(f"ids: {excerpt(ids)} is not a sequence")
    names = entries(ids)
    if set(map(type, names)) <= {str}:
        return tuple(names)
    return tuple(str(job if name is None else name) for job, name in enumerate(names, 1))


def _slack(slack: object) -> Number:
    try:
        slots = exact(slack)
    except InputError as error:
        raise InputError(f"--slack: {error}") from None
    if slots < 0:
        raise InputError(f"--slack {readable(slots)} is negative")
    return slots
