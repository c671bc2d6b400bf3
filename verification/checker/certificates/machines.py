"""A lower bound on the gaps or the energy of several machines, by replaying a sweep.

The certificate lists *anchors*: intervals whose jobs force so many machines to be busy in them. In
the relaxation, a machine sleeps until its next anchor ends, and pays for each sleep and for each
slot in which it is on and no job waits. The checker makes the moves of every state, and the
certificate says of each result that it is kept, that it is merged, or what beats it.
docs/certificates/machine-states.md has the argument.
"""

import math
from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise, zip_longest
from operator import le
from typing import NamedTuple

from gapsched.model import Number, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, require
from verification.checker.certificates.counting import Intervals, windows_inside

KEPT, MERGED = -1, -2
MOST_LISTED = 5 * 10**7
"""The alarms of all the stops, and the entries of one stop's results. This bounds the memory."""


class State(NamedTuple):
    cost: int
    wakes: list[int]
    """When each machine wakes. One that is awake has the time of the stop."""
    waiting: list[int]
    """The deadlines of the waiting jobs, in order."""


class Leg(NamedTuple):
    """The slots after one stop, up to and including the next."""

    start: int
    end: int
    alarms: list[int]
    """For each machine that is still needed, when it wakes if it falls asleep at ``start``."""
    events: list[tuple[int, list[int]]]
    """The end and each release and deadline in order, with the deadlines of the jobs released."""
    machines: int
    """Those that are still needed after ``end``."""


class Site:
    """The moves, and when one state beats another. A sleep costs no less than an idle slot."""

    def __init__(self, sleep_cost: int, idle_cost: int) -> None:
        self.sleep_cost, self.idle_cost = sleep_cost, idle_cost

    def start(self, leg: Leg) -> State:
        """Each machine sleeps until its first anchor ends, and one of them wakes for free."""
        return State(self.sleep_cost * max(len(leg.alarms) - 1, 0), leg.alarms, [])

    def moves(self, state: State, leg: Leg) -> Iterator[State]:
        """All machines sleep that may. Then one more stays on at a time, while the cost falls."""
        awake = [machine for machine, wake in enumerate(state.wakes) if wake == leg.start]
        must_stay = sum(
            self.idle_cost * (leg.alarms[machine] - leg.start - 1) <= self.sleep_cost
            for machine in awake
        )
        least: Value = math.inf
        for on in range(must_stay, len(awake) + 1):
            idle, waiting = _run(state.waiting.copy(), on, leg)
            cost = state.cost + self.sleep_cost * (len(awake) - on) + self.idle_cost * idle
            if cost >= least:
                return
            least, wakes = cost, state.wakes.copy()
            for rank, machine in enumerate(awake):
                wakes[machine] = leg.end if rank < on else leg.alarms[machine]
            yield State(cost, wakes[: leg.machines], waiting)

    def beats(self, one: State, other: State) -> bool:
        """Whether its lead pays for each machine that wakes sooner, and each job that it lacks."""
        lead = other.cost - one.cost
        for ours, theirs in zip(one.wakes, other.wakes, strict=True):
            if ours < theirs:
                lead -= min(self.idle_cost * (theirs - ours), self.sleep_cost)
        if lead < 0:
            return False
        to_match = other.waiting[::-1][lead // self.idle_cost :]
        return len(to_match) <= len(one.waiting) and all(map(le, to_match, reversed(one.waiting)))


def best_of(results: list[State]) -> State:
    """A state that beats each of them."""
    wakes = [max(times) for times in zip(*(result.wakes for result in results), strict=True)]
    latest_first = zip_longest(
        *(reversed(result.waiting) for result in results), fillvalue=-math.inf
    )
    waiting = [int(max(deadlines)) for deadlines in latest_first]
    return State(min(result.cost for result in results), wakes, waiting[::-1])


def _run(waiting: list[int], machines: int, leg: Leg) -> tuple[int, list[int]]:
    """Run EDF through the leg, and drop late jobs. Return the idle slots and the jobs left."""
    idle, now = 0, leg.start
    for time, released in leg.events:
        idle += _serve(waiting, machines * (time - 1 - now))
        for deadline in released:
            insort(waiting, deadline)
        idle += _serve(waiting, machines)
        del waiting[: bisect_right(waiting, time)]
        now = time
    return idle, waiting


def _serve(waiting: list[int], slots: int) -> int:
    served = min(slots, len(waiting))
    del waiting[:served]
    return slots - served


def legs_between(windows: Intervals, anchors: Intervals) -> list[Leg]:
    """The legs between the anchors' ends, from a first stop before all of those and all jobs."""
    stops = sorted({time for anchor in anchors for time in anchor})
    stops.insert(0, min(stops[0], min(windows)[0]) - 1)
    beginning = defaultdict(list)
    for (first, last), jobs in zip(anchors, windows_inside(windows, anchors), strict=True):
        needed = -(-jobs // (last - first + 1))
        require(needed * len(stops) <= MOST_LISTED, "it has too many machines and stops")
        beginning[first].append((last, needed))
    released: dict[int, list[int]] = {time: [] for _, time in windows} | {t: [] for t in stops}
    for release, deadline in sorted(windows):
        released.setdefault(release, []).append(deadline)
    events = sorted(released.items())

    legs = []
    alarms: list[int] = []
    for end, start in pairwise(reversed(stops)):
        later, alarms = alarms, alarms.copy()
        for last, needed in beginning[end]:
            alarms += [last] * (needed - len(alarms))
            alarms[:needed] = (min(alarm, last) for alarm in alarms[:needed])
        inside = []
        while events and events[-1][0] > start:
            if (event := events.pop())[0] <= end:
                inside.append(event)
        legs.append(Leg(start, end, alarms, inside[::-1], len(later)))
    return legs[::-1]


def _least_cost(site: Site, legs: list[Leg], all_fates: list[int]) -> int:
    unread = iter(all_fates)
    states = [site.start(legs[0])]
    for leg in legs:
        results, listed = [], 0
        for state in states:
            for result in site.moves(state, leg):
                results.append(result)
                listed += len(result.wakes) + len(result.waiting)
                require(listed <= MOST_LISTED, "it holds too many states at once")
        fates = list(islice(unread, len(results)))
        require(len(fates) == len(results), "a result has no fate")
        states, merged = [], []
        for result, fate in zip(results, fates, strict=True):
            if fate == KEPT:
                states.append(result)
            elif fate == MERGED:
                merged.append(result)
            else:
                require(0 <= fate < len(fates) and fates[fate] == KEPT, "a fate names no state")
                require(site.beats(results[fate], result), "a dropped result is not beaten")
        if merged:
            states.append(best_of(merged))
    require(next(unread, None) is None, "there are more fates than results")
    return min(state.cost for state in states)


def _check(case: Case, claim: Value, fields: Fields) -> None:
    require(claim < math.inf, "every schedule has a finite cost")
    jobs = case.instance
    windows = [(int(r), int(d)) for r, d in zip(jobs.release, jobs.deadline, strict=True)]
    anchors = [(first, last) for first, last in fields.rows("anchors", 2)]
    require(all(first <= last for first, last in anchors), "an anchor has no slot")
    wake_cost: Number = 1 if case.parameter is None else case.parameter
    if not (windows and anchors and wake_cost):
        require(claim <= 0, "it proves no bound above 0")
        return
    # Costs count in units of 1 / denominator. No slot of a gap costs more than the whole gap.
    sleep_cost, unit = wake_cost.numerator, wake_cost.denominator
    site = Site(sleep_cost, min(unit, sleep_cost))
    least = _least_cost(site, legs_between(windows, anchors), fields.integers("fates"))
    require(least >= claim * unit, "a state costs less than the claim")


KINDS = [Kind("machine-states", ["min-gaps+machines", "min-energy+machines"], _check)]
