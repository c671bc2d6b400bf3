"""From the cheapest plan to the slots of a schedule that costs no more.

EDF runs what it can in the plan's slots. Each job that it drops then lengthens an interval by one
slot, which costs nothing. O(n log n), and O(1) for each machine at each stop.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import kernel
from gapsched.algorithms.common.growth import empty_table
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.fewest_gaps.machines.tables import Timeline
from gapsched.model.column import Integers


class Shifts(NamedTuple):
    """The plan's intervals. Each pays for its slots after ``wake``, up to ``end``."""

    wake: Integers
    end: Integers


def busy_slots(line: Timeline, sleeper: Integers) -> tuple[Integers, int]:
    """A slot for each job, in order of time, and the number of the plan's intervals."""
    anchors = line.anchors
    # Each interval meets a new anchor, and in the cheapest plan it also runs a job.
    most = min(int((anchors.high - anchors.low).sum()), len(line.jobs.release))
    shifts = empty_table(Shifts, most, line.stops.time.dtype)
    on = np.zeros(len(sleeper), np.int64)
    count = _replay(line, sleeper, shifts, on)
    served, missed = _serve(line, on)
    edges = np.concatenate((shifts.wake[:count], shifts.end[:count] + 1))
    extra = _lengthen(edges, np.sort(missed))
    return np.sort(np.concatenate((served, extra))), count


@kernel
def _replay(line: Timeline, sleeper: Integers, shifts: Shifts, on: Integers) -> int:
    """List the intervals, and how many machines are ``on`` after each stop."""
    anchors, stops = line.anchors, line.stops
    anchor, wake = anchors.low.copy(), anchors.last[anchors.low]
    count = 0
    for stop in range(1, len(stops.time)):
        now = stops.time[stop]
        for machine in range(stops.machines[stop - 1]):
            retires, is_awake = machine >= stops.machines[stop], wake[machine] <= now
            if anchors.first[anchor[machine]] <= now:
                anchor[machine] += 1
            if retires or (is_awake and machine >= sleeper[stop]):
                shifts.wake[count] = wake[machine]
                shifts.end[count] = max(wake[machine], now)
                count += 1
                if not retires:
                    wake[machine] = anchors.last[anchor[machine]]
            elif is_awake:
                on[stop] += 1
    return count


@kernel
def _serve(line: Timeline, on: Integers) -> tuple[Integers, Integers]:
    """The slots that EDF fills, and the deadlines of the jobs that it leaves out."""
    (release, due, deadlines), stops = line.jobs, line.stops
    slots, waiting = np.empty_like(release), np.empty(len(release), np.int64)
    is_missed = np.ones(len(release), np.bool_)
    size = released = served = 0
    for stop in range(len(stops.time) - 1):
        now, free = stops.time[stop] + 1, on[stop]
        while free and now <= stops.time[stop + 1]:
            while released < len(release) and release[released] <= now:
                size = push(waiting, size, due, released)
                released += 1
            if size == 0:
                now = release[released] if released < len(release) else stops.time[-1] + 1
                free = on[stop]
                continue
            job = waiting[0]
            size = pop(waiting, size, due)
            if deadlines[due[job]] >= now:
                is_missed[job] = False
                slots[served] = now
                served += 1
                free -= 1
                if free == 0:
                    now, free = now + 1, on[stop]
    return slots[:served], deadlines[due[is_missed]]


@kernel
def _lengthen(edges: Integers, missed: Integers) -> Integers:
    """For each missed deadline in order, take the last slot by then that touches an interval.

    ``edges`` has the slot before each interval, and then the slot after each.
    """
    ahead, behind = np.empty(len(edges), np.int64), np.empty(len(edges), np.int64)
    mirrored, slots = -edges, np.empty_like(missed)
    coming = passed = 0
    for edge in range(len(edges)):
        coming = push(ahead, coming, edges, edge)
    for job in range(len(missed)):
        while coming and edges[ahead[0]] <= missed[job]:
            passed = push(behind, passed, mirrored, ahead[0])
            coming = pop(ahead, coming, edges)
        if passed == 0:
            raise AssertionError("the plan misses an anchor")
        edge = behind[0]
        passed = pop(behind, passed, mirrored)
        slots[job] = edges[edge]
        edges[edge] += -1 if 2 * edge < len(edges) else 1
        mirrored[edge] = -edges[edge]
        coming = push(ahead, coming, edges, edge)
    return slots
