"""The switches that turn a mended algorithm back into the printed one."""

from collections.abc import Collection
from enum import IntEnum
from typing import TypeAlias


class Fault(IntEnum):
    """The value is the erratum's number."""

    OUTER_GAPS_SUBTRACTED = 1
    EMPTY_STRETCH_IS_FREE = 2
    DROPS_HEAVY_JOBS = 3
    FINAL_GAP_LOST = 4
    ZERO_DISTANCE = 5
    SEARCH_RANGE = 6
    SEARCH_STEP = 7
    ZERO_FLOW_SHORTCUT = 8
    BOUND_NOT_LOWERED = 9
    LAST_COLUMN_MISSING = 10
    MISPLACED_BRACKET = 11


Faults: TypeAlias = Collection[Fault]


class NoAnswer(Exception):
    """The printed algorithm comes to no number. The message says what it does instead."""
