"""Guesses at the penalty that takes a path to a target. They steer a search, and decide nothing.

A value between the two ends of a frontier has *odds*: its distance from the one end over its
distance from the other. On most input the odds are close to a power of the penalty. So the secant
method, on the logarithms of both, needs few steps.
"""

import math

_BOLDER = 4
_PRECISION = 48
_MOST_DOUBLINGS = 10_000


class Secant:
    """The target is a count of edges or a cost. ``few`` and ``many`` are that of the two ends."""

    def __init__(self, few: int, many: int, target: int, guess: int) -> None:
        self.guess = guess
        self._few, self._many = few, many
        self._goal = self._log_odds(target)
        # On evenly spread input k edges cost c / k, so the penalty goes with the square of 1 / k.
        self._power = 2.0
        self._last: tuple[float, float] | None = None

    def learn(self, penalty: int, value: int) -> None:
        """Make the next guess, given the value of the path that this penalty led to."""
        place, miss = math.log2(max(penalty, 1)), self._log_odds(value) - self._goal
        if self._last is not None:
            last_place, last_miss = self._last
            boldest = _BOLDER * self._power
            slope = abs((place - last_place) / (miss - last_miss)) if miss != last_miss else boldest
            # Two misses on one side may lie on a flat stretch, which says little about the rest.
            self._power = min(slope, boldest) if miss * last_miss > 0 else slope
        self._last = place, miss
        self.guess = _doubled(penalty, self._power * miss) + (miss > 0)

    def _log_odds(self, value: int) -> float:
        return math.log2(2 * abs(value - self._few) + 1) - math.log2(
            2 * abs(self._many - value) + 1
        )


def _doubled(value: int, times: float) -> int:
    """About ``value * 2**times``, for a value that may be too large for a float."""
    whole, part = divmod(max(-_MOST_DOUBLINGS, min(times, _MOST_DOUBLINGS)), 1)
    shift = int(whole) - _PRECISION
    scaled = value * int(2 ** (part + _PRECISION))
    return scaled << shift if shift > 0 else scaled >> -shift
