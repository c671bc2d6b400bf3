"""Exact numbers: how they come in from Python, text and JSON, and how they go out."""

import math
import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TypeAlias

import numpy as np

from gapsched.model.errors import InputError

Number: TypeAlias = int | Fraction
"""A time, weight or parameter. A whole value is always an ``int``."""

Value: TypeAlias = int | Fraction | float
"""An objective. The only float is ``math.inf``."""

# Just under the 4,300 digits past which Python refuses to turn an integer into text.
MAX_DIGITS = 4000
_TOO_LONG: int = 10**MAX_DIGITS

_RATIO = re.compile(r"([+-]?\d+)\s*/\s*(\d+)", re.ASCII)
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)


def ratio(numerator: int, denominator: int) -> Number:
    """The exact quotient, as an ``int`` when it is whole."""
    whole, rest = divmod(numerator, denominator)
    return Fraction(numerator, denominator) if rest else whole


def simplest(value: Number) -> Number:
    """The same number, as an ``int`` when it is whole."""
    return value.numerator if value.denominator == 1 else value


def exact(value: object) -> Number:
    """Read a finite number. A float means the decimal that it prints as, so 0.1 is 1/10."""
    if type(value) is int:
        number: Number = value
    elif isinstance(value, str):
        number = _parse(value.strip())
    elif isinstance(value, bool | np.timedelta64) or not isinstance(value, Real | Decimal):
        raise InputError(f"{excerpt(value)} is not a number")
    elif isinstance(value, Integral):
        number = int(value)
    elif isinstance(value, Rational):
        number = ratio(int(value.numerator), int(value.denominator))
    elif isinstance(value, float) and value.is_integer():
        number = int(value)
    else:
        number = _parse(str(value))
    if abs(number.numerator) >= _TOO_LONG or number.denominator >= _TOO_LONG:
        raise InputError(f"a number has more than {MAX_DIGITS} digits")
    return number


def exact_value(value: object) -> Value:
    """Read an objective: a finite number, or infinity."""
    if isinstance(value, str | float | Decimal) and (
        str(value).strip().lower() in ("inf", "+inf", "infinity")
    ):
        return math.inf
    return exact(value)


def _parse(text: str) -> Number:
    if len(text) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits")
    if match := _DECIMAL.fullmatch(text):
        if abs(int(match[1] or 0)) > MAX_DIGITS:
            raise InputError(f"{excerpt(text)} has more than {MAX_DIGITS} digits")
        return simplest(Fraction(text))
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return ratio(int(match[1]), int(match[2]))
    raise InputError(f"{excerpt(text)} is not a number")


def to_json(value: Value | None) -> int | str | None:
    """A whole number as itself, and anything else as text: ``"7/2"``, ``"inf"``."""
    if value is None or type(value) is int:
        return value
    if isinstance(value, float) or value.denominator != 1:
        return str(value)
    return int(value)


def readable(value: Value) -> str:
    """The exact value for a person: a short decimal where there is one, else ``7/3``."""
    if isinstance(value, Fraction) and value.denominator > 1 and 10**18 % value.denominator == 0:
        whole, rest = divmod(abs(value.numerator) * (10**18 // value.denominator), 10**18)
        return f"{'-' if value < 0 else ''}{whole}.{rest:018d}".rstrip("0")
    return str(value)


def excerpt(value: object, limit: int = 40) -> str:
    """A value as it may stand in a one-line message: quoted, escaped and cut short."""
    try:
        text = repr(value[: limit + 1] if isinstance(value, str) else value)
    except (ValueError, RecursionError):
        return f"a very large {type(value).__name__}"
    text = " ".join(text.splitlines())
    return text if len(text) <= limit else text[: limit - 3] + "..."
