"""Energy, and jobs with lengths."""

from typing import Literal

from gapsched.dispatch import solve
from gapsched.model import Instance
from gapsched.model.keywords import Amount, Count
from gapsched.model.solution import Solved


def min_energy(
    instance: Instance,
    *,
    wake_cost: Amount,
    machines: Count | None = None,
    method: Literal["auto"] = "auto",
    certify: bool = False,
) -> Solved:
    """The least energy: a gap costs its length, or a wake-up if less (§1).

    Args:
        instance: Jobs with deadlines.
        wake_cost: A wake-up, in idle slots.
        machines: So many jobs may share a slot. The gaps of all machines count, and one wake-up for
            each machine in use but the first.
        method, certify: As for ``solve``. The only method is ``"auto"``.

    Returns: A ``Solution``, infeasible if the jobs do not fit.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n⁴), and O(n log n + nw³) for windows of at most w slots. If several machines are
        needed, no polynomial bound is known (docs/algorithms/machines.md).

    >>> min_energy(Instance([0, 0, 7], [1, 5, 7]), wake_cost=2).objective
    2
    """
    return solve(
        "min-energy",
        instance,
        method=method,
        certify=certify,
        wake_cost=wake_cost,
        machines=machines,
    )


def preemptive_min_gaps(
    instance: Instance, *, method: Literal["auto"] = "auto", certify: bool = False
) -> Solved:
    """The fewest gaps for jobs with lengths, which may run in pieces (§1, §11).

    Args:
        instance: Jobs with deadlines and lengths.
        method, certify: As for ``solve``. The only method is ``"auto"``.

    Returns: A ``Solution``, infeasible if the jobs do not fit. Each entry of its ``times`` is a
        job's pieces.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n) if few windows overlap, and O(n⁵ log n) at worst, at any lengths.

    >>> preemptive_min_gaps(Instance([0, 2], [4, 2], length=[4, 1])).times
    (((0, 1), (3, 4)), ((2, 2),))
    """
    return solve("preemptive-min-gaps", instance, method=method, certify=certify)


def preemptive_min_energy(
    instance: Instance,
    *,
    wake_cost: Amount,
    method: Literal["auto"] = "auto",
    certify: bool = False,
) -> Solved:
    """The least energy for jobs with lengths, which may run in pieces (§1, §11).

    Args:
        instance: Jobs with deadlines and lengths.
        wake_cost: A gap costs its length, or this if it is less.
        method, certify: As for ``solve``. The only method is ``"auto"``.

    Returns: A ``Solution``, infeasible if the jobs do not fit. Each entry of its ``times`` is a
        job's pieces.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: As ``preemptive_min_gaps``.

    >>> preemptive_min_energy(Instance([0, 9], [6, 9], length=[4, 1]), wake_cost=5).objective
    2
    """
    return solve(
        "preemptive-min-energy", instance, method=method, certify=certify, wake_cost=wake_cost
    )
