"""The numbers between two limits."""

from typing import NamedTuple

from gapsched.model import Number


class Range(NamedTuple):
    """Both ends are included. ``None`` is no end."""

    least: Number | None
    most: Number | None

    def nearest(self, value: Number) -> Number:
        value = value if self.most is None else min(value, self.most)
        return value if self.least is None else max(value, self.least)

    def holds(self, *values: Number) -> bool:
        return all(self.nearest(value) == value for value in values)
