"""The cheapest plan for several machines, in one sweep over undominated states.

A *plan* gives each machine intervals that meet all its anchors. It pays for each interval but one,
and for each slot after an interval's first that no job can fill. The sweep's record is also its
certificate. docs/algorithms/machines.md has the argument and the complexity.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import in_place_kernel
from gapsched.algorithms.common.growth import Growth, empty_table, zero_table
from gapsched.algorithms.common.resources import report
from gapsched.algorithms.fewest_gaps.machines.kernels import advance
from gapsched.algorithms.fewest_gaps.machines.tables import (
    HOPEFUL,
    NO_SLEEP,
    Cells,
    Cursor,
    Prices,
    Scratch,
    Search,
    States,
    Timeline,
    Trails,
)
from gapsched.algorithms.fewest_gaps.state_kernels import WORK_PER_STEP
from gapsched.algorithms.fewest_gaps.state_tables import Fates
from gapsched.model import TooLargeError
from gapsched.model.column import Integers

_ADVICE = "fewer jobs, or fewer long windows"

_FIRST_BEAM = 32
_BEAM_GROWTH = 3
_WORK_PER_CALL = 2**24
_WORK_PER_MINUTE = 3 * 10**10
_MOST_WORK = 3 * _WORK_PER_MINUTE
_MOST_WORK_PER_JOB = 2**14
# A run is judged only after this much work, since its start may be untypical.
_TRIAL_WORK = _WORK_PER_MINUTE // 10
_INTERPRETED_SLOWDOWN = 256
# A stop cannot be interrupted, so its results are limited.
_MOST_CELLS = 2**25
# Past these a certificate would take minutes to check, or more memory than the checker allows.
_MOST_FATES = 2**23
_MOST_CHECKED = 2**32
_MOST_LISTED = 5 * 10**7
_FIRST_ROWS = 1024
_MOST_TRAILS_PER_LOAD = 2**20


class Plan(NamedTuple):
    cost: int
    sleeper: Integers
    """For each stop, the machine from which on the awake ones fall asleep."""
    fates: list[int] | None
    """The record of the sweep, if it was asked for and can be checked."""


def cheapest_plan(line: Timeline, prices: Prices, *, certify: bool) -> Plan:
    """Sweep with an ever wider beam, until no hopeful state ends cheaper than every real one.

    The times of ``line`` are in a type that holds every cost.
    """
    beam, budget = _FIRST_BEAM, _MOST_WORK + _MOST_WORK_PER_JOB * len(line.jobs.release)
    while True:
        sweep = _Sweep(line, prices, beam, certify=certify)
        if plan := sweep.run(budget):
            return plan
        beam, budget = beam * _BEAM_GROWTH, budget - sweep.work


class _Sweep:
    """One run, which keeps at most ``beam`` results at a stop."""

    def __init__(self, line: Timeline, prices: Prices, beam: int, *, certify: bool) -> None:
        jobs, anchors, stops, _ = line
        machines, dtype = len(anchors.low), stops.time.dtype
        scratch = Scratch(
            anchors.low.copy(),
            np.empty((2, len(jobs.deadlines)), np.int64),
            np.empty(len(jobs.deadlines), np.int64),
            np.empty(len(jobs.release), np.int64),
        )
        self._search = Search(
            line,
            prices,
            beam,
            scratch,
            zero_table(States, _FIRST_ROWS, dtype),
            empty_table(Cells, machines + 16 * _FIRST_ROWS, dtype),
            empty_table(Trails, _FIRST_ROWS, np.int64),
            empty_table(Fates, 16 * _FIRST_ROWS, np.int32),
        )
        # At first each machine sleeps until its first anchor ends, and one of those wakes is free.
        self._search.states.cost[0] = (machines - 1) * prices.wake
        self._search.states.trail[0] = NO_SLEEP
        self._search.cells.value[:machines] = anchors.last[anchors.low]
        self._cursor = Cursor(stop=0, states=1)

        # For each stop, the work up to it if there were one state at a time.
        load = (stops.machines + stops.width + WORK_PER_STEP).cumsum() + stops.released
        self._load = load
        self._growth = Growth(lambda: load, _MOST_TRAILS_PER_LOAD, _ADVICE)
        self._slowdown = _INTERPRETED_SLOWDOWN if dtype.hasobject else 1
        self._record = _Record(line) if certify else None

    @property
    def work(self) -> int:
        return self._cursor.work * self._slowdown

    def run(self, budget: int) -> Plan | None:
        """``None`` if the beam is too narrow. ``TooLargeError`` if it looks to pass the budget."""
        last = len(self._load) - 1
        while (before := self._cursor).stop < last and len(self._real_states()):
            report("sweeping states", before.stop, last)
            reached, results = advance(self._search, before, _WORK_PER_CALL // self._slowdown)
            cursor = Cursor(*map(int, reached))
            if self._record is not None:
                fates, rows = self._search.fates.fate[: cursor.fates], len(self._search.states.cost)
                self._record.add(fates, slice(before.stop + 1, cursor.stop + 1), rows)
            self._cursor = cursor._replace(fates=0)
            if self.work > _TRIAL_WORK:
                self._forecast(budget)
            if results:
                self._make_room(int(results))
        return self._plan()

    def _real_states(self) -> Integers:
        return np.flatnonzero(self._search.states.trail[: self._cursor.states] != HOPEFUL)

    def _plan(self) -> Plan | None:
        states, real = self._search.states, self._real_states()
        least = int(states.cost[: self._cursor.states].min())
        if not len(best := real[states.cost[real] == least]):
            return None
        sleeper = self._search.line.stops.machines.copy()
        _follow(self._search.trails, int(states.trail[best[0]]), sleeper)
        return Plan(least, sleeper, None if self._record is None else self._record.fates())

    def _forecast(self, budget: int) -> None:
        work = self.work * int(self._load[-1]) // int(self._load[self._cursor.stop])
        if work > budget:
            minutes = max(work, _MOST_WORK) // _WORK_PER_MINUTE
            raise TooLargeError(
                f"this solve needs about {minutes:,} minutes or more to compare its plans for "
                f"{len(self._search.line.anchors.low):,} machines; try {_ADVICE}"
            )

    def _make_room(self, results: int) -> None:
        search, cursor, grown = self._search, self._cursor, self._growth.with_room
        stops, here = search.line.stops, slice(cursor.stop, cursor.stop + 2)
        old_stride, stride = map(int, stops.machines[here] + stops.width[here])
        if results * stride > _MOST_CELLS // self._slowdown:
            raise TooLargeError(
                f"this solve has too many ways to run {stops.machines[cursor.stop]:,} machines "
                f"at one time; try {_ADVICE}"
            )
        self._growth.look_ahead(search.trails, cursor.trails, cursor.stop)
        self._search = search._replace(
            states=grown(search.states, cursor.states, results),
            cells=grown(search.cells, cursor.states * old_stride, results * max(stride, 1)),
            trails=grown(search.trails, cursor.trails, results),
            fates=grown(search.fates, 0, 16 * results),
        )


class _Record:
    """The fates so far, for as long as a checker could replay them."""

    def __init__(self, line: Timeline) -> None:
        jobs, anchors, stops, _ = line
        expired = np.sort(jobs.deadlines[jobs.due]).searchsorted(stops.time, side="right")
        # The checker lists each machine and each waiting job of a result, and replays each arrival.
        self._listed = stops.machines + stops.released - expired
        self._steps = self._listed + WORK_PER_STEP * np.diff(stops.released, prepend=0)
        self._parts: list[Integers] = []
        self._filed = self._checked = 0
        self._fits = len(anchors.low) * len(stops.time) <= _MOST_LISTED

    def add(self, fates: Integers, stops: slice, most_at_a_stop: int) -> None:
        if not (self._fits and len(fates)):
            return
        self._parts.append(fates.copy())
        self._filed += len(fates)
        self._checked += len(fates) * int(self._steps[stops].mean())
        held = min(len(fates), most_at_a_stop) * int(self._listed[stops].max())
        if self._filed > _MOST_FATES or self._checked > _MOST_CHECKED or held > _MOST_LISTED:
            self._parts, self._fits = [], False

    def fates(self) -> list[int] | None:
        return np.concatenate(self._parts).tolist() if self._fits else None


@in_place_kernel
def _follow(trails: Trails, trail: int, sleeper: Integers) -> None:
    while trail != NO_SLEEP:
        sleeper[trails.stop[trail]] = trails.machine[trail]
        trail = trails.earlier[trail]
