"""Least energy (§1): a gap costs its length, or the wake cost if that is less."""

import math

from gapsched.discrete import min_gaps
from gapsched.discrete.energy_sweep import least_energy
from gapsched.model import Instance, Number
from gapsched.model.numbers import simplest
from gapsched.primitives.answer import Answer
from gapsched.primitives.short_windows import short_windows


def auto(instance: Instance, *, wake_cost: Number) -> Answer:
    """Cut the schedule at its short gaps, and price each part by the table for fewest gaps.

    O(n log n) for windows of bounded length, and polynomial in n whatever the times.
    """
    if wake_cost <= 1 or not len(instance):
        # No gap is shorter than the wake cost, so they all cost the same.
        gaps, times, _ = min_gaps.auto(instance)
        return Answer(simplest(wake_cost * int(gaps)), times)
    short = short_windows(instance, spare=math.ceil(wake_cost) + 1)
    energy, busy = least_energy(short.jobs, wake_cost)
    return Answer(energy, short.schedule(busy))
