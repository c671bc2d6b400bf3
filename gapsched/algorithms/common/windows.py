"""The jobs' windows as integer arrays that start at 0, and the way back to the user's times."""

import math
from typing import NamedTuple

from gapsched.algorithms.common.compiled import widen
from gapsched.model import Instance, Number
from gapsched.model.column import Column, Integers, affine
from gapsched.model.instance import columns


class Windows(NamedTuple):
    """In input order. The array value t stands for the time ``(origin + t) / denominator``."""

    release: Integers
    deadline: Integers
    origin: int = 0
    denominator: int = 1

    def user_times(self, times: Integers, parts: int = 1) -> tuple[Number, ...]:
        """The ``times`` are on a grid that is ``parts`` times finer than that of the windows."""
        return Column(affine(times, offset=self.origin * parts), self.denominator * parts).values


def windows(instance: Instance, headroom: int = 4) -> Windows:
    """The windows, in a type that holds ``headroom`` times the horizon plus the number of jobs."""
    release, deadline, *_ = columns(instance)
    assert deadline is not None, "the instance is prepared for a problem with deadlines"
    denominator = math.lcm(release.denominator, deadline.denominator)
    first, last = release.over(denominator), deadline.over(denominator)
    if not len(first):
        return Windows(first, last)
    # On a short array, argmin costs a fraction of min.
    origin, end = int(first[first.argmin()]), int(last[last.argmax()])
    span = headroom * (end - origin + len(first) + 2)
    magnitude = max(span, abs(origin), abs(end))
    first = widen(widen(first, magnitude) - origin, span)
    last = widen(widen(last, magnitude) - origin, span)
    return Windows(first, last, origin, denominator)
