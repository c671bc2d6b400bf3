"""The paper's problems on whole slots."""

from gapsched.dispatch import solve
from gapsched.model import Instance
from gapsched.model.keywords import Amount, Count, Method
from gapsched.model.solution import Solved


def min_gaps(
    instance: Instance,
    *,
    machines: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The fewest gaps (§1).

    Args:
        instance: Jobs with deadlines.
        machines: So many jobs may share a slot. The gaps of all machines count, and one more for
            each machine in use but the first.
        method, certify: As for ``solve``. With ``machines`` the only method is ``"auto"``.

    Returns: A ``Solution``, infeasible if the jobs do not fit.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n⁴), and O(n log n + nw³) for windows of at most w slots. ``paper`` takes O(n⁴).
        If several machines are needed, no polynomial bound is known (docs/algorithms/machines.md).

    >>> min_gaps(Instance([0, 0, 7], [1, 5, 7])).objective
    1
    >>> min_gaps(Instance([0, 0, 1], [0, 0, 5]), machines=2).times
    (0, 0, 1)
    """
    return solve("min-gaps", instance, method=method, certify=certify, machines=machines)


def max_throughput(
    instance: Instance, *, gaps: Count, method: Method = "auto", certify: bool = False
) -> Solved:
    """The most throughput within a budget of gaps (§3).

    Args:
        instance: Jobs with deadlines, and perhaps weights.
        gaps: At most this many gaps.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(g²n⁵) for g gaps, and O(gn + n log n) for windows of bounded length. ``paper``
        takes O(gn⁶).

    >>> max_throughput(Instance([0, 4, 9], [1, 5, 9], weight=[2, 1, 4]), gaps=1).objective
    6
    """
    return solve("max-throughput", instance, method=method, certify=certify, gaps=gaps)


def min_gaps_throughput(
    instance: Instance, *, throughput: Amount, method: Method = "auto", certify: bool = False
) -> Solved:
    """The fewest gaps for a throughput (§4).

    Args:
        instance: Jobs with deadlines, and perhaps weights.
        throughput: At least this much weight.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if no schedule has that much.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: That of ``max_throughput``, run with growing budgets.

    >>> jobs = Instance([0, 4, 9], [1, 5, 9], weight=[2, 1, 4])
    >>> min_gaps_throughput(jobs, throughput=5).objective
    1
    """
    return solve(
        "min-gaps-throughput", instance, method=method, certify=certify, throughput=throughput
    )


def max_gaps(instance: Instance, *, method: Method = "auto", certify: bool = False) -> Solved:
    """The most gaps (§5).

    Args:
        instance: Jobs with deadlines.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if the jobs do not fit.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n³) at worst, and often O(n log n). ``paper`` takes O(n⁵).

    >>> max_gaps(Instance([0, 0, 7], [1, 5, 7])).objective
    2
    """
    return solve("max-gaps", instance, method=method, certify=certify)


def min_max_gap(instance: Instance, *, method: Method = "auto", certify: bool = False) -> Solved:
    """The smallest longest gap (§6.2).

    Args:
        instance: Jobs with deadlines.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if the jobs do not fit.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n) a try, and O(log nH) tries at worst. ``paper`` takes O(n² log n).

    >>> min_max_gap(Instance([0, 0, 7], [1, 5, 7])).objective
    2
    """
    return solve("min-max-gap", instance, method=method, certify=certify)


def min_total_flow(
    instance: Instance, *, gaps: Count, method: Method = "auto", certify: bool = False
) -> Solved:
    """The least total flow within a budget of gaps (§7).

    Args:
        instance: The jobs. Deadlines are not used.
        gaps: At most this many gaps.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log nH). ``paper`` takes O(kn) after sorting, for k blocks.

    >>> min_total_flow(Instance([0, 2, 10]), gaps=1).objective
    1
    """
    return solve("min-total-flow", instance, method=method, certify=certify, gaps=gaps)


def min_gaps_total_flow(
    instance: Instance, *, total_flow: Amount, method: Method = "auto", certify: bool = False
) -> Solved:
    """The fewest gaps within a total flow (§8).

    Args:
        instance: The jobs. Deadlines are not used.
        total_flow: At most this much waiting in all.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if even the earliest schedule waits longer.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log nH). ``paper`` takes O(kn) after sorting, for k blocks.

    >>> min_gaps_total_flow(Instance([0, 2, 10]), total_flow=3).objective
    1
    """
    return solve(
        "min-gaps-total-flow", instance, method=method, certify=certify, total_flow=total_flow
    )


def min_gaps_max_flow(
    instance: Instance, *, max_flow: Amount, method: Method = "auto", certify: bool = False
) -> Solved:
    """The fewest gaps within a maximum flow (§9).

    Args:
        instance: The jobs. Deadlines are not used.
        max_flow: No job waits longer than this.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if even the earliest schedule waits longer.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n).

    >>> min_gaps_max_flow(Instance([0, 2, 10]), max_flow=1).objective
    1
    """
    return solve("min-gaps-max-flow", instance, method=method, certify=certify, max_flow=max_flow)


def min_max_flow(
    instance: Instance, *, gaps: Count, method: Method = "auto", certify: bool = False
) -> Solved:
    """The least maximum flow within a budget of gaps (§10).

    Args:
        instance: The jobs. Deadlines are not used.
        gaps: At most this many gaps.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n), and O(log H) steps of O(k log(n/k)) for k blocks. ``paper`` takes O(n
        log n).

    >>> min_max_flow(Instance([0, 2, 10]), gaps=1).objective
    1
    """
    return solve("min-max-flow", instance, method=method, certify=certify, gaps=gaps)
