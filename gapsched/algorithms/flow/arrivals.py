"""Jobs without deadlines, in order of release, in a form that serves both slots and points.

Some optimum runs the jobs in this order. Call a job's time less ``step`` times its rank its
*level*, where ``step`` is 1 for slots and 0 for points. Levels never fall, and two jobs share a
block, or a point, exactly when they share a level. Only under a capacity can several points have
one level.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common.answer import Answer, Infeasible
from gapsched.algorithms.common.compiled import INT64_LIMIT, widen
from gapsched.algorithms.common.sorting import stable_order
from gapsched.model import Instance, Number
from gapsched.model.column import Column, Integers, affine, integers
from gapsched.model.instance import columns
from gapsched.model.numbers import ratio

SLOTS, POINTS = 1, 0
"""The values of ``step``: how far apart the jobs of one block are."""


@dataclass(frozen=True, eq=False)
class Arrivals:
    """The array value t stands for the time ``(origin + t) / denominator``.

    Flows are counted in units of ``1 / denominator``. An ``int64`` release can move by the number
    of jobs without overflow, but the difference of two may need 64 unsigned bits.
    """

    release: Integers
    order: NDArray[np.int64]
    """The input position of each rank."""
    step: int
    capacity: int
    """The most jobs in a block. With no limit it is the number of jobs."""
    origin: int = 0
    denominator: int = 1

    @classmethod
    def of(cls, instance: Instance, step: int, capacity: int | None = None) -> "Arrivals":
        column = columns(instance).release
        release, denominator, n = column.numerators, column.denominator, len(column)
        if not n:
            return cls(release, np.arange(0), step, 0)
        if denominator > 1:
            # Certificates count in the largest unit that makes every release whole.
            common = math.gcd(denominator, int(np.gcd.reduce(release)))
            release = integers(widen(release, common) // common)
            denominator //= common
        first, last, origin = int(release.min()), int(release.max()), 0
        if max(-first, last) + n > INT64_LIMIT:
            origin = (first + last) // 2
            release = widen(release.astype(object) - origin, last - origin + n)
        order = stable_order(integers(release))
        return cls(release[order], order, step, min(capacity or n, n), origin, denominator)

    def __len__(self) -> int:
        return len(self.release)

    @cached_property
    def span(self) -> int:
        """A bound on the difference of any two releases or levels that matter."""
        return int(self.release[-1]) - int(self.release[0]) + self.step * len(self)

    @cached_property
    def released(self) -> Integers:
        """The level of each job if it ran at its release."""
        return self.release - np.arange(len(self)) if self.step else self.release

    @cached_property
    def earliest(self) -> Integers:
        """The level of each job in the earliest schedule, which no schedule undercuts."""
        return np.maximum.accumulate(self.released) if self.step else self.release

    @cached_property
    def latest(self) -> Integers:
        """The least level at which each job or a later one is released. Add a cap to bound it."""
        return np.minimum.accumulate(self.released[::-1])[::-1]

    @cached_property
    def queueing(self) -> int:
        """The total flow of the earliest schedule."""
        return int((self.earliest - self.released).sum()) if self.step else 0

    @property
    def fewest_blocks(self) -> int:
        """The blocks that it takes to hold all the jobs."""
        return -(-len(self) // self.capacity) if self else 0

    def from_zero(self, magnitude: int) -> "Arrivals":
        """The same jobs with the first release at 0, in a type that holds ``magnitude``."""
        first = int(self.release[0])
        release = widen(affine(self.release, offset=-first), magnitude)
        return replace(self, release=release, origin=self.origin + first)

    def blocks(self, budget: int) -> int:
        """The blocks that a budget of gaps or points allows. With too few there is no schedule."""
        if budget + self.step == 0 and len(self):
            raise Infeasible("there is a job, but no point to run it at", {"kind": "no-points"})
        if budget + self.step < self.fewest_blocks:
            raise Infeasible(
                f"{len(self)} jobs need {self.fewest_blocks} points with a capacity of "
                f"{self.capacity}, and the budget is {budget}",
                {"kind": "no-points"},
            )
        return min(budget + self.step, len(self))

    def budget(self, blocks: int) -> int:
        """The gaps or points of a schedule with that many blocks."""
        return blocks - self.step

    def units(self, flow: Number) -> int:
        """The whole units within a bound on flow."""
        return math.floor(flow * self.denominator)

    def flow(self, units: int) -> Number:
        return ratio(units, self.denominator)

    def times(self, cuts: NDArray[np.int64], levels: Integers | None = None) -> list[Number]:
        """The user's times, when block b holds the ranks from ``cuts[b]`` up to ``cuts[b + 1]``.

        Unless its level is given, a block runs as early as its last job allows.
        """
        levels = self.earliest[cuts[1:] - 1] if levels is None else levels
        sizes = cuts[1:] - cuts[:-1]
        if self.step:
            ranked = affine(levels.repeat(sizes) + np.arange(len(self)), offset=self.origin)
        else:
            # The jobs of a point share one Python number.
            points = Column(affine(levels, offset=self.origin), self.denominator).values
            ranked = np.fromiter(points, object, len(points)).repeat(sizes)
        times = np.empty_like(ranked)
        times[self.order] = ranked
        result: list[Number] = times.tolist()
        return result

    def times_at(self, levels: Integers) -> list[Number]:
        """The user's times, when each job takes the first of these rising levels that it can."""
        return self.times(np.append(0, self.earliest.searchsorted(levels, side="right")), levels)


def no_jobs() -> Answer:
    """The answer to every flow problem on an empty instance."""
    return Answer(0, (), {"kind": "limit"})
