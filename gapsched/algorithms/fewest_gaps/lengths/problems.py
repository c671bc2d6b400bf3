"""Fewest gaps and least energy for jobs with lengths, which may be preempted (§1, §11).

As for unit jobs there are two unrelated methods. The sweep of states is the quick one, and proves
its answer. The table is polynomial, and takes over if the states are too many. The time and memory
of neither depend on the lengths.
"""

from functools import partial

import numpy as np

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.fewest_gaps.lengths.bands import (
    Bands,
    LongJobs,
    blocks_of,
    distinct_bands,
    long_jobs,
)
from gapsched.algorithms.fewest_gaps.lengths.pieces import pieces_in
from gapsched.algorithms.fewest_gaps.lengths.plans import anchored_bands, busy_blocks
from gapsched.algorithms.fewest_gaps.lengths.table import least_energy, rows_changed
from gapsched.algorithms.fewest_gaps.states import StateSweep
from gapsched.algorithms.fewest_gaps.wake_costs import certified, solved
from gapsched.model import Instance, Number
from gapsched.model.solution import Pieces

# A band that changes r rows costs the table about r² steps, each of so much of the sweep's work.
_WORK_PER_STEP = 2**11
# Past this many rows the table is far out of reach, and their squares could overflow.
_MOST_ROWS = 2**16


def preemptive_min_gaps(instance: Instance) -> Answer:
    """Least energy when every gap costs 1."""
    return preemptive_min_energy(instance, wake_cost=1)


def preemptive_min_gaps_certified(instance: Instance) -> Answer:
    return preemptive_min_energy_certified(instance, wake_cost=1)


def preemptive_min_gaps_by_table(instance: Instance) -> Answer:
    return preemptive_min_energy_by_table(instance, wake_cost=1)


def preemptive_min_energy(instance: Instance, *, wake_cost: Number) -> Answer:
    """Sweep the states, unless the table promises to be quicker.

    O(n log n) while the states are few, and O(n⁵ log n) at worst.
    """
    return solved(_by_either, instance, wake_cost) if wake_cost else _at_no_cost(instance)


def preemptive_min_energy_certified(instance: Instance, *, wake_cost: Number) -> Answer:
    """Sweep the states, and keep them as a certificate unless they are too many to check."""
    if not wake_cost:
        return _at_no_cost(instance)
    return certified(partial(_by_either, certify=True), _by_either, instance, wake_cost)


def preemptive_min_energy_by_table(instance: Instance, *, wake_cost: Number) -> Answer:
    """Fill the live part of the table, in O(n⁵ log n) at worst."""
    return solved(_by_table, instance, wake_cost)


def _at_no_cost(instance: Instance) -> Answer:
    """Every schedule is optimal, so none is worth a preemption to save a gap."""
    times: tuple[Pieces, ...] = ((),) * len(instance)
    if (jobs := long_jobs(instance)) is not None:
        bands = distinct_bands(jobs)
        times = pieces_in(blocks_of(bands.release, bands.release + bands.amount), jobs, 0)
    return Answer(0, times, {"kind": "limit"})


def _by_table(instance: Instance, wake_cost: Number) -> Answer:
    if (jobs := long_jobs(instance)) is None:
        return Answer(0, ((),) * len(instance))
    return _filled(jobs, distinct_bands(jobs), wake_cost)


def _by_either(instance: Instance, wake_cost: Number, certify: bool = False) -> Answer:
    if (jobs := long_jobs(instance)) is None:
        return Answer(0, ((),) * len(instance))
    bands = distinct_bands(jobs)
    anchored, amount = anchored_bands(bands)
    sweep = StateSweep(anchored, wake_cost, certify, amount if bands.amount.max() > 1 else None)
    if not sweep.run_while_certifying():
        table = partial(_filled, jobs, bands, wake_cost)
        rows = np.minimum(rows_changed(bands), _MOST_ROWS)
        if filled := sweep.run_or_hand_over(table, _WORK_PER_STEP * int(rows @ rows)):
            return filled
    energy, ends = sweep.optimum()
    blocks = busy_blocks(sweep.jobs, amount, ends)
    return Answer(energy, pieces_in(blocks, jobs, wake_cost), sweep.certificate())


def _filled(jobs: LongJobs, bands: Bands, wake_cost: Number) -> Answer:
    energy, blocks = least_energy(bands, wake_cost)
    return Answer(energy, pieces_in(blocks, jobs, wake_cost))
