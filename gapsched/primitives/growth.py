"""Arrays that kernels fill to a size that is not known beforehand."""

import numpy as np

from gapsched.model.column import Integers
from gapsched.primitives.resources import reserve


def grown(array: Integers, used: int, room: int) -> Integers:
    """The array, or a copy of its ``used`` rows at least twice as long, with ``room`` more free."""
    if used + room <= len(array):
        return array
    length = max(2 * len(array), used + 2 * room)
    reserve(int(length) * array[0].nbytes, "shorter windows, or fewer jobs")
    larger = np.empty((length, *array.shape[1:]), array.dtype)
    larger[:used] = array[:used]
    return larger
