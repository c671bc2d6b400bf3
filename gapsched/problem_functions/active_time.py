"""Slots that hold several jobs."""

from typing import Literal

from gapsched.dispatch import solve
from gapsched.model import Instance
from gapsched.model.keywords import Count
from gapsched.model.solution import Solved


def min_active_time(
    instance: Instance, *, capacity: Count, method: Literal["auto"] = "auto", certify: bool = False
) -> Solved:
    """The fewest slots in use, when a slot holds several jobs.

    Args:
        instance: Jobs with deadlines.
        capacity: At most this many jobs in a slot, 1 or more.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if the jobs do not fit their windows.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n).

    >>> min_active_time(Instance([0, 1, 1, 4], [2, 2, 5, 5]), capacity=2).times
    (2, 2, 5, 5)
    """
    return solve("min-active-time", instance, method=method, certify=certify, capacity=capacity)
