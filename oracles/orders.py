"""The longest distance between points, once the order of the jobs is fixed.

Then the times must satisfy r <= t <= d and 0 <= t' - t <= distance, and nothing else. The least
distance is 0 or a release less an earlier job's deadline, over the fewer than n steps between
them. Two such fractions differ by more than 1/n² of the data's unit, which is one tick. So the
optimum in whole ticks is the true one rounded up, and tells which fraction that is.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from gapsched.model import Number
from oracles.task import Outcome, Task


def earliest_times(task: Task, order: Sequence[int], distance: Number) -> list[Number]:
    """The earliest times in this order, no two in a row more than ``distance`` apart."""
    ranked: list[Number] = list(accumulate((task.release[job] for job in order), max))
    for rank in reversed(range(len(order) - 1)):
        ranked[rank] = max(ranked[rank], ranked[rank + 1] - distance)
    return [time for _, time in sorted(zip(order, ranked, strict=True))]


def off_the_grid(task: Task, on_grid: Outcome) -> Outcome:
    """Turn a solver's answer in whole ticks into the exact one."""
    n = len(task)
    if on_grid.status != "optimal":
        bound = None if on_grid.bound is None else max(on_grid.bound - 1, 0)
        return Outcome(on_grid.status, None, on_grid.times, bound, on_grid.reason)
    assert isinstance(on_grid.value, int)
    assert on_grid.times is not None
    if on_grid.value == 0:
        return on_grid
    distance = max(Fraction(on_grid.value * steps // n**2 * n**2, steps) for steps in range(1, n))
    order = [job for _, job in sorted(zip(on_grid.times, range(n), strict=True))]
    return Outcome("optimal", distance, earliest_times(task, order, distance))
