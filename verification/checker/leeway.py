"""How far from the exact optimum an answer may be: ``--ratio`` and ``--tolerance``."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from gapsched.model import InputError, Number, Value
from gapsched.model.numbers import exact_value, excerpt, readable, simplest, to_json


@dataclass(frozen=True)
class Leeway:
    """Each is ``None`` if it was not asked for. A verdict states any that was."""

    ratio: Value | None = None
    tolerance: Number | None = None

    @classmethod
    def of(cls, ratio: object = None, tolerance: object = None) -> "Leeway":
        """Check the options."""
        leeway = cls(_read("--ratio", ratio), _read("--tolerance", tolerance))
        if leeway.ratio is not None and leeway.ratio < 1:
            raise InputError(
                f"--ratio must be 1 or more, not {excerpt(ratio)}; to allow half of a greatest "
                "optimum, give 2"
            )
        if not 0 <= (leeway.tolerance or 0) < Fraction(1, 2):
            raise InputError(
                f"--tolerance must be 0 or more and below 0.5, not {excerpt(tolerance)}, so that "
                "no number can stand for two whole ones"
            )
        return leeway

    def __bool__(self) -> bool:
        return bool(self._given)

    def __str__(self) -> str:
        parts = [f"a {name} of {text}" for name, text in self._given.items()]
        return f"{' and '.join(parts)} {'were' if parts[1:] else 'was'} allowed" if parts else ""

    @property
    def flags(self) -> list[str]:
        return [word for name, text in self._given.items() for word in (f"--{name}", text)]

    def to_json(self) -> dict[str, Any]:
        return {name: to_json(value) for name, value in vars(self).items()}

    @property
    def _given(self) -> dict[str, str]:
        return {name: readable(value) for name, value in vars(self).items() if value is not None}


def ratio_between(value: Value, optimum: Value) -> Value:
    """The larger size over the smaller. No finite ratio spans 0, or reaches 0 or ``inf``."""
    low, high = sorted((value, optimum))
    if high < 0:
        low, high = -high, -low
    if low == high:
        return 1
    return math.inf if low <= 0 or high == math.inf else simplest(Fraction(high) / Fraction(low))


def is_near(one: Value | None, other: Value | None, tolerance: Number) -> bool:
    """Whether two numbers differ by the tolerance at most. Only ``inf`` is near ``inf``."""
    if one is None or other is None or isinstance(one, float) or isinstance(other, float):
        return one == other
    return -tolerance <= one - other <= tolerance


def _read(flag: str, given: object) -> Any:
    try:
        return None if given is None else exact_value(given)
    except InputError as error:
        raise InputError(f"{flag}: {error}") from None
