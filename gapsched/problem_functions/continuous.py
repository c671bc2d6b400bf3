"""The paper's problems in continuous time."""

from typing import Literal

from gapsched.dispatch import solve
from gapsched.model import Instance
from gapsched.model.keywords import Amount, Count, Method
from gapsched.model.solution import Solved


def cont_min_points(
    instance: Instance,
    *,
    capacity: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The fewest points that hit every interval (§2).

    Args:
        instance: Jobs with deadlines.
        capacity: At most this many jobs in a point. Several points may then share a time.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n).

    >>> cont_min_points(Instance([0, 0, 7], [1, 5, 7])).objective
    2
    >>> cont_min_points(Instance([0, 0, 0], [1, 1, 1]), capacity=2).objective
    2
    """
    return solve("cont-min-points", instance, method=method, certify=certify, capacity=capacity)


def cont_max_hit(
    instance: Instance, *, points: Count, method: Method = "auto", certify: bool = False
) -> Solved:
    """The most weight hit within a budget of points (§3).

    Args:
        instance: Jobs with deadlines, and perhaps weights.
        points: At most this many points.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(log nW) near-linear passes, for a total weight W. ``paper`` takes O(kn²) for k
        points.

    >>> cont_max_hit(Instance([0, 4, 9], [1, 5, 9], weight=[2, 1, 4]), points=2).objective
    6
    """
    return solve("cont-max-hit", instance, method=method, certify=certify, points=points)


def cont_min_points_hit(
    instance: Instance, *, throughput: Amount, method: Method = "auto", certify: bool = False
) -> Solved:
    """The fewest points that hit a weight (§4).

    Args:
        instance: Jobs with deadlines, and perhaps weights.
        throughput: At least this much weight.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if all the jobs weigh less.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: That of ``cont_max_hit``.

    >>> jobs = Instance([0, 4, 9], [1, 5, 9], weight=[2, 1, 4])
    >>> cont_min_points_hit(jobs, throughput=5).objective
    2
    """
    return solve(
        "cont-min-points-hit", instance, method=method, certify=certify, throughput=throughput
    )


def cont_max_gaps(instance: Instance, *, method: Method = "auto", certify: bool = False) -> Solved:
    """The most points, less one (§5).

    Args:
        instance: Jobs with deadlines.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n), or O(n log² n) for ``auto`` on crowded input.

    >>> cont_max_gaps(Instance([0, 0, 7], [1, 5, 7])).objective
    2
    """
    return solve("cont-max-gaps", instance, method=method, certify=certify)


def cont_min_max_gap(
    instance: Instance, *, method: Method = "auto", certify: bool = False
) -> Solved:
    """The smallest longest distance between points (§6.1).

    Args:
        instance: Jobs with deadlines.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n) a try, and O(log nH) tries at worst. ``paper`` takes O(n² log n).

    >>> cont_min_max_gap(Instance([0, 0, 7], [1, 5, 7])).objective
    3
    """
    return solve("cont-min-max-gap", instance, method=method, certify=certify)


def cont_min_total_flow(
    instance: Instance,
    *,
    points: Count,
    capacity: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The least total flow within a budget of points (§7).

    Args:
        instance: The jobs. Deadlines are not used.
        points: At most this many points.
        capacity: At most this many jobs in a point. Several points may then share a time.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if the points cannot hold all the jobs.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log nH). ``paper`` takes O(kn) after sorting, for k points.

    >>> cont_min_total_flow(Instance([0, 2, 10]), points=2).objective
    2
    """
    return solve(
        "cont-min-total-flow",
        instance,
        method=method,
        certify=certify,
        capacity=capacity,
        points=points,
    )


def cont_min_points_total_flow(
    instance: Instance,
    *,
    total_flow: Amount,
    capacity: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The fewest points within a total flow (§8).

    Args:
        instance: The jobs. Deadlines are not used.
        total_flow: At most this much waiting in all.
        capacity: At most this many jobs in a point. Several points may then share a time.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log nH). ``paper`` takes O(kn) after sorting, for k points.

    >>> cont_min_points_total_flow(Instance([0, 2, 10]), total_flow=3).objective
    2
    """
    return solve(
        "cont-min-points-total-flow",
        instance,
        method=method,
        certify=certify,
        capacity=capacity,
        total_flow=total_flow,
    )


def cont_min_points_max_flow(
    instance: Instance,
    *,
    max_flow: Amount,
    capacity: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The fewest points within a maximum flow (§9).

    Args:
        instance: The jobs. Deadlines are not used.
        max_flow: No job waits longer than this.
        capacity: At most this many jobs in a point. Several points may then share a time.
        method, certify: As for ``solve``.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n).

    >>> cont_min_points_max_flow(Instance([0, 2, 10]), max_flow=1).objective
    3
    """
    return solve(
        "cont-min-points-max-flow",
        instance,
        method=method,
        certify=certify,
        capacity=capacity,
        max_flow=max_flow,
    )


def cont_min_max_flow(
    instance: Instance,
    *,
    points: Count,
    capacity: Count | None = None,
    method: Method = "auto",
    certify: bool = False,
) -> Solved:
    """The least maximum flow within a budget of points (§10).

    Args:
        instance: The jobs. Deadlines are not used.
        points: At most this many points.
        capacity: At most this many jobs in a point. Several points may then share a time.
        method, certify: As for ``solve``.

    Returns: A ``Solution``, infeasible if the points cannot hold all the jobs.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does.
    Complexity: O(n log n), and O(log H) steps of O(k log(n/k)) for k points. ``paper`` takes O(n
        log n).

    >>> cont_min_max_flow(Instance([0, 2, 10]), points=2).objective
    2
    """
    return solve(
        "cont-min-max-flow",
        instance,
        method=method,
        certify=certify,
        capacity=capacity,
        points=points,
    )


def cont_min_cost(
    instance: Instance,
    *,
    point_cost: Amount,
    capacity: Count | None = None,
    min_distance: Amount | None = None,
    method: Literal["auto"] = "auto",
    certify: bool = False,
) -> Solved:
    """The least total flow plus a cost for each point (§7, §8).

    Args:
        instance: The jobs. Deadlines are not used.
        point_cost: What a point costs, in units of waiting.
        capacity: At most this many jobs share a point.
        min_distance: Consecutive points are at least this far apart.
        method, certify: As for ``solve``. Only with a distance does a certificate cost extra.

    Returns: An optimal ``Solution``.
    Raises: ``InputError`` or ``TooLargeError``, as ``solve`` does. The latter also where a
        distance makes too many states.
    Complexity: O(n log n). With a distance, add O(m log n) for m states. They are a few for each
        job, but up to n² in all if releases are very regular.

    >>> cont_min_cost(Instance([0, 2, 10]), point_cost=3).objective
    8
    >>> cont_min_cost(Instance([0, 2, 10]), point_cost=3, capacity=1, min_distance=4).times
    (0, 4, 10)
    """
    return solve(
        "cont-min-cost",
        instance,
        method=method,
        certify=certify,
        point_cost=point_cost,
        capacity=capacity,
        min_distance=min_distance,
    )
