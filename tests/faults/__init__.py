"""Planted faults: wrong solvers that measure what a campaign finds and how far it shrinks.

``python -m tests.faults`` prints the table of docs/detection.md.
"""

from tests.faults import arithmetic, assumptions, batches, capacity, gap_bounds, heuristics, lengths
from tests.faults.base import FAULTS

__all__ = [
    "FAULTS",
    "arithmetic",
    "assumptions",
    "batches",
    "capacity",
    "gap_bounds",
    "heuristics",
    "lengths",
]
