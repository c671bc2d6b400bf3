"""The order of an array of integers."""

import numpy as np
from numpy.typing import NDArray

from gapsched.algorithms.common.compiled import INT64_LIMIT
from gapsched.model.column import Integers


def stable_order(values: Integers) -> NDArray[np.int64]:
    """A stable argsort. Where value and position fit in one word, a plain sort is much faster."""
    bits = len(values).bit_length()
    if values.dtype != object and len(values):
        least = int(values.min())
        if (int(values.max()) - least + 1) << bits <= INT64_LIMIT:
            keys: NDArray[np.int64] = (values - least) << bits | np.arange(len(values))
            keys.sort()
            return keys & ((1 << bits) - 1)
    return values.argsort(kind="stable")
