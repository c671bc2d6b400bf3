"""What every kind of certificate shares: its declaration, and a reader that trusts no field."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from gapsched.model import InputError, Number, Value
from gapsched.model.numbers import exact, excerpt
from verification.checker.case import Case


class Rejected(Exception):
    """The certificate does not prove the claim."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise Rejected(fault)


class Fields:
    """Typed access to a certificate. Numbers are JSON integers or text such as ``"7/2"``."""

    def __init__(self, data: object) -> None:
        if not isinstance(data, dict):
            raise Rejected(f"{excerpt(data)} is not an object")
        self._data = data

    def integer(self, key: str) -> int:
        return _integer(key, self._get(key))

    def number(self, key: str) -> Number:
        return _number(key, self._get(key))

    def integers(self, key: str) -> list[int]:
        return [x if _is_small(x) else _integer(key, x) for x in self._list(key)]

    def numbers(self, key: str) -> list[Number]:
        return [x if _is_small(x) else _number(key, x) for x in self._list(key)]

    def indexes(self, key: str, count: int) -> list[int]:
        """Positions in a list of ``count`` things, such as jobs in input order, from 0."""
        values = self.integers(key)
        require(all(0 <= x < count for x in values), f'"{key}" has a position out of range')
        return values

    def rows(self, key: str, width: int, *, whole: bool = True) -> list[tuple[Any, ...]]:
        """A list of lists of ``width`` numbers, which are integers if ``whole``."""
        read = _integer if whole else _number
        rows = self._list(key)
        require(
            all(isinstance(row, list) and len(row) == width for row in rows),
            f'"{key}" must hold lists of {width} numbers',
        )
        return [tuple(x if _is_small(x) else read(key, x) for x in row) for row in rows]

    def _get(self, key: str) -> object:
        require(key in self._data, f'"{key}" is missing')
        return self._data[key]

    def _list(self, key: str) -> list[Any]:
        value = self._get(key)
        if not isinstance(value, list):
            raise Rejected(f'"{key}" must be a list')
        return value


def _is_small(value: object) -> bool:
    return type(value) is int and value.bit_length() < 256


def _number(key: str, value: object) -> Number:
    require(type(value) in (int, str), f'"{key}" holds {excerpt(value)}, not an exact number')
    try:
        return exact(value)
    except InputError as error:
        raise Rejected(f'"{key}": {error}') from None


def _integer(key: str, value: object) -> int:
    number = _number(key, value)
    require(number.denominator == 1, f'"{key}" holds {excerpt(value)}, not an integer')
    return int(number)


def batches_for(case: Case, jobs: int) -> int:
    """The fewest points, or slots, that hold so many jobs. With no capacity one holds them all."""
    capacity: int = case.parameters.get("capacity", max(jobs, 1))
    return -(-jobs // capacity)


@dataclass(frozen=True)
class Kind:
    """A way to prove a claim, and the problems for which the argument is sound.

    ``check(case, claim, fields)`` returns only if it has proved that no schedule is better than
    the objective ``claim``; for a kind that ``proves_infeasible``, that there is no schedule.
    """

    name: str
    problems: Collection[str]
    """Each is a ``Question.variant``: a name, and any rules under which the argument holds."""
    check: Callable[[Case, Value, Fields], None]
    proves_infeasible: bool = False
    holds_under_any_rule: bool = False
    """Its argument also survives the rules that allow more schedules."""
