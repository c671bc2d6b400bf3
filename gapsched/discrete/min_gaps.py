"""Fewest gaps (§1), after Baptiste, Chrobak and Dürr."""

from gapsched.discrete.energy_sweep import least_energy
from gapsched.discrete.min_gaps_table import fewest_gaps
from gapsched.model import Instance
from gapsched.primitives.answer import Answer
from gapsched.primitives.short_windows import short_windows


def auto(instance: Instance) -> Answer:
    """Sweep the live part of the table: least energy when every gap costs 1.

    O(n log n) for windows of bounded length, and O(n⁴) at worst.
    """
    if not len(instance):
        return Answer(0, ())
    short = short_windows(instance)
    gaps, busy = least_energy(short.jobs, 1)
    return Answer(gaps, short.schedule(busy))


def paper(instance: Instance) -> Answer:
    """Fill the whole table, in O(n⁴) time and O(n³) memory."""
    if not len(instance):
        return Answer(0, ())
    short = short_windows(instance)
    gaps, busy = fewest_gaps(short.jobs)
    return Answer(gaps, short.schedule(busy))
