"""Fewest gaps and least energy on several machines.

Machines that no interval needs save nothing. So jobs that fit one machine are the plain problem,
and the rest go to a sweep over the machines that are needed.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.answer import Answer, Infeasible
from gapsched.algorithms.common.compiled import INT64_LIMIT, widen
from gapsched.algorithms.common.edf import fill
from gapsched.algorithms.common.horizon import Compressed, compress
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.algorithms.fewest_gaps import problems as one_machine
from gapsched.algorithms.fewest_gaps.machines.anchors import Anchors, Demand
from gapsched.algorithms.fewest_gaps.machines.plan import busy_slots
from gapsched.algorithms.fewest_gaps.machines.sweep import cheapest_plan
from gapsched.algorithms.fewest_gaps.machines.tables import Prices, Timeline, timeline
from gapsched.algorithms.fewest_gaps.wake_costs import certified, solved, stand_in
from gapsched.model import Certificate, Instance, Number
from gapsched.model.column import Integers
from gapsched.model.numbers import simplest


def min_gaps(instance: Instance, *, machines: int) -> Answer:
    """Least energy when every gap costs 1."""
    return min_energy(instance, wake_cost=1, machines=machines)


def min_gaps_certified(instance: Instance, *, machines: int) -> Answer:
    return min_energy_certified(instance, wake_cost=1, machines=machines)


def min_energy(instance: Instance, *, wake_cost: Number, machines: int) -> Answer:
    """Find each machine's anchors, and sweep for the cheapest plan that meets them.

    O(n b K (b (K + c) + log n)) for K machines that are needed, c windows around a slot and b
    states at a stop. No polynomial bound on b is known, so the sweep may refuse.
    """
    return solved(partial(_least_energy, machines=machines), instance, wake_cost)


def min_energy_certified(instance: Instance, *, wake_cost: Number, machines: int) -> Answer:
    """The same, and keep the states as a certificate unless they are too many to check."""
    plain = partial(_least_energy, machines=machines)
    return certified(partial(plain, certify=True), plain, instance, wake_cost)


class _Scaled(NamedTuple):
    """``jobs`` are the ``given`` windows, perhaps with their long stretches cut."""

    jobs: Windows
    given: Windows
    compression: Compressed | None
    wake_cost: Number
    """At most the horizon. No sleep is that long, so a higher one leads to the same plan."""

    def user_times(self, slots: Integers) -> tuple[Number, ...]:
        if self.compression:
            distinct, place = np.unique(slots.astype(np.int64), return_inverse=True)
            slots = self.compression.expand(distinct)[place]
        return self.given.user_times(slots)


def _least_energy(
    instance: Instance, wake_cost: Number, *, machines: int, certify: bool = False
) -> Answer:
    machines = min(machines, len(instance))
    scaled = _scaled(windows(instance), machines, wake_cost)
    jobs, demand = scaled.jobs, Demand(scaled.jobs)
    if machines == 1 or not len(demand.anchors_of(1).first):
        plain = one_machine.min_energy_certified if certify else one_machine.min_energy
        return plain(instance, wake_cost=wake_cost)
    if len((excess := demand.anchors_of(machines)).first):
        inside = (jobs.release >= excess.first[0]) & (jobs.deadline <= excess.last[0])
        raise _overload(scaled.given, np.flatnonzero(inside), machines)

    line, prices = _priced(scaled, demand.anchors(machines))
    plan = cheapest_plan(line, prices, certify=certify)
    busy, intervals = busy_slots(line, plan.sleeper)
    idle = (plan.cost - (intervals - 1) * prices.wake) // prices.slot
    return Answer(
        simplest((intervals - 1) * wake_cost + idle),
        scaled.user_times(fill(jobs.release, jobs.deadline, busy)),
        None if plan.fates is None else _certificate(scaled, line.anchors, plan.fates),
    )


def _scaled(given: Windows, machines: int, wake_cost: Number) -> _Scaled:
    """Cut the stretches that no plan is on through, so that their length costs nothing."""
    n, horizon = len(given.release), int(given.deadline.max()) + 2
    wake_cost = min(wake_cost, horizon)
    spare, compression = math.ceil(wake_cost) + 3, None
    if n * spare < horizon and 2 * n * (n + spare) <= INT64_LIMIT:
        compression = compress(given, spare)
    release, deadline, *_ = compression or given
    magnitude = (machines + 1) * (int(deadline.max()) + 2) + n
    jobs = Windows(widen(release, magnitude), widen(deadline, magnitude))
    return _Scaled(jobs, given, compression, wake_cost)


def _priced(scaled: _Scaled, anchors: Anchors) -> tuple[Timeline, Prices]:
    """Whole prices, and the timeline in a type that holds every cost."""
    jobs, needed = scaled.jobs, len(anchors.low)
    # Each sleep passes an anchor, and a handicap counts at most one wake for each machine.
    most_wakes = int((anchors.high - anchors.low).sum()) + needed
    prices = Prices(*stand_in(scaled.wake_cost, most_wakes).as_integer_ratio())
    n = len(jobs.release)
    most_slots = needed * (int(jobs.deadline.max()) + 2) + n
    magnitude = prices.wake * most_wakes + 2 * (prices.slot * most_slots + n * n)
    order = jobs.release.argsort(kind="stable")
    release, deadline, first, last = (
        widen(times, magnitude)
        for times in (jobs.release[order], jobs.deadline[order], anchors.first, anchors.last)
    )
    return timeline(release, deadline, anchors._replace(first=first, last=last)), prices


def _certificate(scaled: _Scaled, anchors: Anchors, fates: list[int]) -> Certificate:
    ends = zip(scaled.user_times(anchors.first), scaled.user_times(anchors.last), strict=True)
    listed = [[int(first), int(last)] for first, last in sorted(set(ends))]
    return {"kind": "machine-states", "anchors": listed, "fates": fates}


def _overload(given: Windows, inside: Integers, machines: int) -> Infeasible:
    first = int(given.release[inside].min()) + given.origin
    last = int(given.deadline[inside].max()) + given.origin
    return Infeasible(
        f"{len(inside)} jobs must run on {machines} machines "
        f"in the {last - first + 1} slot(s) from {first} to {last}",
        {"kind": "overload", "start": first, "end": last, "jobs": inside.tolist()},
    )
