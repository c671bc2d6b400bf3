"""The one source of choices. A seed drives it in campaigns, and Hypothesis in strategies."""

import random
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import accumulate
from typing import TypeVar

T = TypeVar("T")


class Dice:
    """Choices made from ``integer(low, high)``, both ends included.

    The low end always stands for the plainer choice, so that Hypothesis shrinks towards it.
    """

    def __init__(self, integer: Callable[[int, int], int]) -> None:
        self.integer = integer

    @classmethod
    def seeded(cls, seed: str) -> "Dice":
        """Dice that roll alike in every process and on every version of Python."""
        bits = random.Random(seed).getrandbits

        def integer(low: int, high: int) -> int:
            return low + bits((high - low).bit_length() + 16) % (high - low + 1)

        return cls(integer)

    def chance(self, percent: int) -> bool:
        return self.integer(1, 100) > 100 - percent

    def pick(self, options: Sequence[T]) -> T:
        return options[self.integer(0, len(options) - 1)]

    def weighted(self, shares: Mapping[T, int]) -> T:
        """One key, with odds in proportion to its share."""
        ends = list(accumulate(shares.values()))
        return list(shares)[bisect_right(ends, self.integer(0, ends[-1] - 1))]

    def magnitude(self, low: int, high: int) -> int:
        """An integer whose number of bits above ``low`` is uniform, so small ones are common."""
        bits = self.integer(0, (high - low).bit_length())
        return low + self.integer(2**bits // 2, min(2**bits - 1, high - low))

    def shuffled(self, items: Iterable[T]) -> list[T]:
        order = list(items)
        for here in range(len(order) - 1):
            there = self.integer(here, len(order) - 1)
            order[here], order[there] = order[there], order[here]
        return order
