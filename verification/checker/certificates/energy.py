"""A lower bound on the gaps or the energy, by replaying a sweep over a relaxation.

The machine picks intervals in which to be on. They must meet every *anchor*, a window that contains
no other. It pays for each sleep, and for each slot in which it is on and no job waits. The checker
makes every move of every state that is kept, and the certificate says why each other result can be
dropped. A job with a length is that many unit jobs, which are handled in bands.
docs/certificates/energy-states.md has the argument.
"""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from heapq import heappop, heappush
from itertools import accumulate, islice
from operator import le
from typing import NamedTuple

from gapsched.model import Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, require
from verification.checker.certificates.energy_bands import Job, cut_after, distinct_bands

KEPT, COSTLY = -1, -2
MOST_LISTED = 5 * 10**7
"""The lots in all the states that are held at once. This bounds the checker's memory."""


class Stop(NamedTuple):
    """An anchor's last release or first deadline, with the bands and anchors released by then."""

    time: int
    released: int
    met: int


class State(NamedTuple):
    """A machine that is on at ``stop``, and has used that slot. It counts work in units."""

    stop: Stop
    cost: int
    waiting: int
    lasting: int
    """The waiting units that would outlast a sleep."""
    lots: list[int]
    """Those units, by increasing reach."""


class Machine:
    """The relaxation of one case: its stops, its two moves, and when one state beats another.

    A *lot* is some units of one reach, held as the number ``reach * base + amount - 1`` so that
    lots sort quickly. If no band has two units, the base is 1 and a lot is just a reach.
    """

    def __init__(self, jobs: list[Job], sleep_cost: int, idle_cost: int) -> None:
        self.sleep_cost, self.idle_cost = sleep_cost, idle_cost
        bands = distinct_bands(jobs)
        anchors: list[Job] = []
        for band in bands:
            while anchors and anchors[-1][1] > band[1]:
                anchors.pop()
            anchors.append(band)
        opens, self.wakes = [r + amount - 1 for r, _, amount in anchors], [d for _, d, _ in anchors]
        units = sum(amount for _, _, amount in bands)
        self.base = 1 if units == len(bands) else units

        bands = cut_after(self.wakes, bands)
        self.release = [r for r, _, _ in bands]
        self.amount = [amount for _, _, amount in bands]
        self.before = [0, *accumulate(self.amount)]
        self.lot = [bisect_right(self.wakes, d) * self.base + amount - 1 for _, d, amount in bands]
        self.stops = [
            Stop(time, bisect_right(self.release, time), bisect_right(opens, time))
            for time in sorted({*opens, *self.wakes})
        ]

    def least_lot(self, stop: Stop) -> int:
        """A lot lasts at ``stop`` if it is at least this."""
        return (stop.met + 1) * self.base

    def stay(self, state: State, stop: Stop) -> State:
        """Stay on until ``stop``. Each slot takes a waiting unit that is due first."""
        before, cost, waiting, lasting, lots = state
        now, least = before.time, self.least_lot(stop)
        if perished := bisect_left(lots, least):
            lasting -= self._units(lots[:perished])
        lots = lots[perished:]
        for band in range(before.released, stop.released + 1):
            arrives = band < stop.released
            slots = (self.release[band] - 1 if arrives else stop.time) - now
            now += slots
            if slots > waiting:
                cost += self.idle_cost * (slots - waiting)
                slots = waiting
            waiting -= slots
            if lasting > waiting:
                self._take(lots, lasting - waiting)
                lasting = waiting
            if arrives:
                waiting += self.amount[band]
                if self.lot[band] >= least:
                    lasting += self.amount[band]
                    heappush(lots, self.lot[band])
        return State(stop, cost, waiting, lasting, self._in_order(lots))

    def wake(self, state: State, stop: Stop, alive: list[int]) -> State:
        """Sleep, and be on again at ``stop``. ``alive`` has the released bands that last there."""
        since = state.stop.released
        arrived = [self.lot[band] for band in alive[bisect_left(alive, since) :]]
        lots = self._in_order(state.lots[bisect_left(state.lots, self.least_lot(stop)) :] + arrived)
        # The slot at the stop is never idle: a unit of the anchor that is due has just arrived.
        waiting = state.lasting + self.before[stop.released] - self.before[since] - 1
        if (lasting := self._units(lots)) > waiting:
            self._take(lots, lasting - waiting)
            lasting, lots = waiting, sorted(lots)
        return State(stop, state.cost + self.sleep_cost, waiting, lasting, lots)

    def beats(self, one: State, other: State) -> bool:
        """Whether ``one`` saves an idle slot for each unit of ``other`` that it cannot match."""
        spare = (other.cost - one.cost) // self.idle_cost
        if spare < max(other.waiting - one.waiting, other.lasting - one.lasting, 0):
            return False
        base, offered = self.base, reversed(one.lots)
        if base == 1:
            return all(map(le, other.lots[::-1][spare:], offered))
        for lot in reversed(other.lots):
            spare -= lot % base + 1
            while spare < 0:
                match = next(offered)
                if match // base < lot // base:
                    return False
                spare += match % base + 1
        return True

    def _units(self, lots: list[int]) -> int:
        return len(lots) + (sum(lot % self.base for lot in lots) if self.base > 1 else 0)

    def _take(self, heap: list[int], units: int) -> None:
        """Remove so many units of the least reach."""
        while units and (amount := heap[0] % self.base + 1) <= units:
            units -= amount
            heappop(heap)
        if units:
            heap[0] -= units

    def _in_order(self, lots: list[int]) -> list[int]:
        """Sort the lots, and join those of one reach if the base has room for that."""
        lots.sort()
        if (base := self.base) == 1:
            return lots
        joined = lots[:1]
        for lot in lots[1:]:
            if lot // base == joined[-1] // base:
                joined[-1] += lot % base + 1
            else:
                joined.append(lot)
        return joined


def _check(case: Case, claim: Value, fields: Fields) -> None:
    require(claim < math.inf, "every schedule has a finite cost")
    wake_cost = 1 if case.parameter is None else case.parameter
    given = case.instance
    columns = zip(given.release, given.deadline, given.length, strict=True)
    jobs = [(int(r), int(d), int(length)) for r, d, length in columns if length]
    if wake_cost == 0 or not jobs:
        require(claim <= 0, "every schedule costs 0")
        return
    # Costs count in units of 1 / denominator. No slot of a gap costs more than the whole gap.
    sleep_cost, unit = wake_cost.numerator, wake_cost.denominator
    machine = Machine(jobs, sleep_cost, min(unit, sleep_cost))
    _replay(machine, claim * unit, fields.integers("fates"))


def _replay(machine: Machine, claim: Value, all_fates: list[int]) -> None:
    """Return only if every way to meet all the anchors costs ``claim`` or more."""
    unread = iter(all_fates)
    awake: list[State] = []
    # The first wake is free.
    asleep = deque([State(Stop(0, 0, 0), -machine.sleep_cost, 0, 0, [])])
    alive: list[int] = []
    seen = listed = 0
    for stop in machine.stops:
        woken = []
        while asleep and machine.wakes[asleep[0].stop.met] == stop.time:
            woken.append(asleep.popleft())
        if woken:
            alive += range(seen, stop.released)
            # No state that wakes from now on looks at a band that the first of these had seen.
            since, seen = woken[0].stop.released, stop.released
            least = machine.least_lot(stop)
            alive = [band for band in alive if band >= since and machine.lot[band] >= least]
        results = []
        for index, state in enumerate(awake + woken):
            stays = index < len(awake)
            results.append(machine.stay(state, stop) if stays else machine.wake(state, stop, alive))
            listed += len(results[-1].lots)
            require(listed <= MOST_LISTED, "it holds too many states at once")

        fates = list(islice(unread, len(results)))
        require(len(fates) == len(results), "a result has no fate")
        awake = []
        for result, fate in zip(results, fates, strict=True):
            if fate == KEPT:
                require(stop.met < len(machine.wakes), "a state that meets every anchor is kept")
                awake.append(result)
                continue
            if fate == COSTLY:
                require(result.cost >= claim, "a result costs less than the claim")
            else:
                require(0 <= fate < len(fates) and fates[fate] == KEPT, "a fate names no state")
                require(machine.beats(results[fate], result), "a dropped result is not beaten")
            listed -= len(result.lots)
        if awake and machine.wakes[stop.met] <= stop.time:
            # The next anchor is already due, so these states can only stay on.
            woken += awake
        else:
            asleep += awake
        listed -= sum(len(state.lots) for state in woken)
    require(next(unread, None) is None, "there are more fates than results")


_PROBLEMS = ["min-gaps", "min-energy", "preemptive-min-gaps", "preemptive-min-energy"]
# The check requires that one machine can run the jobs, and then more machines save nothing.
_WITH_MACHINES = ["min-gaps+machines", "min-energy+machines"]

KINDS = [Kind("energy-states", _PROBLEMS + _WITH_MACHINES, _check)]
