"""The types of keyword arguments. They serve type checkers, and values are checked when read."""

from datetime import timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np

Method: TypeAlias = Literal["auto", "paper"]

Count: TypeAlias = int | np.integer[Any] | Fraction | str
"""A whole number, 0 or more."""

Amount: TypeAlias = Count | float | np.floating[Any] | Decimal
"""A number, 0 or more, read exactly: ``0.1`` and ``"1/10"`` are the same."""

Duration: TypeAlias = Amount | timedelta | np.timedelta64
"""Seconds, a time delta, or text such as ``"10ms"``."""


class Parameters(TypedDict, total=False):
    """A key for each of ``catalogue.PARAMETERS``. ``None`` is the same as leaving it out."""

    gaps: Count | None
    points: Count | None
    throughput: Amount | None
    total_flow: Amount | None
    max_flow: Amount | None
    wake_cost: Amount | None
    min_gap: Count | None
    max_gap: Count | None
    point_cost: Amount | None
    span: Count | None
    min_block: Count | None
    max_block: Count | None
    min_distance: Amount | None
    max_pieces: Count | None
    capacity: Count | None
    machines: Count | None
