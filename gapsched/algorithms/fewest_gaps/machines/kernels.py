"""The inner loops of ``sweep``: the moves of each state, from one stop to the next.

A *state* has a cost, a time at which each machine wakes, and some waiting jobs. A machine is
*awake* if that time is the state's stop. A move puts the highest few awake machines to sleep, each
until its next anchor ends, and the others run EDF until the next stop.
"""

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.fewest_gaps.machines.fates import judge, keep
from gapsched.algorithms.fewest_gaps.machines.tables import HOPEFUL, Cursor, Leg, Search, first_cell
from gapsched.algorithms.fewest_gaps.state_kernels import WORK_PER_STEP
from gapsched.model.column import Integers


@in_place_kernel
def advance(search: Search, cursor: Cursor, allowance: int) -> tuple[tuple[int, ...], int]:
    """Visit stops until done, past an ``allowance`` of work, or short of room.

    Return the new cursor, and the results that the next stop needs room for.
    """
    stop, states, trails, fates, work = cursor
    pause, wanted = work + allowance, 0
    while stop + 1 < len(search.line.stops.time) and work < pause:
        leg = _enter(search, stop, states)
        room = min(
            len(search.states.cost) - states,
            (len(search.cells.value) - states * leg.old_stride) // max(leg.stride, 1),
            len(search.trails.stop) - trails,
            len(search.fates.fate) - fates,
        )
        results = _move_all(search, leg, room)
        if results >= room:
            wanted = max(results, states) + 1
            break
        arrivals = search.line.stops.released[stop + 1] - search.line.stops.released[stop]
        work += results * (leg.old_stride + 2 * leg.stride + WORK_PER_STEP * (2 * arrivals + 8))
        fate = search.fates.fate[fates : fates + results]
        work += judge(search, leg, fate)
        states, trails = keep(search, leg, fate, trails)
        stop, fates = stop + 1, fates + results
    return (stop, states, trails, fates, work), wanted


@subroutine
def _enter(search: Search, stop: int, states: int) -> Leg:
    """Find each machine's next anchor, and the deadlines that are open at the next stop."""
    jobs, anchors, stops, opening = search.line
    anchor, place = search.scratch.anchor, search.scratch.place
    start, end = stops.time[stop], stops.time[stop + 1]
    for machine in range(stops.machines[stop]):
        if anchors.first[anchor[machine]] <= start:
            anchor[machine] += 1
    before, after = search.scratch.open[stop & 1], search.scratch.open[1 - (stop & 1)]
    old, new = 0, stops.opened[stop]
    while old < stops.width[stop] and jobs.deadlines[before[old]] <= end:
        old += 1
    for index in range(stops.width[stop + 1]):
        has_new = new < stops.opened[stop + 1]
        if has_new and (old == stops.width[stop] or opening[new] < before[old]):
            after[index] = opening[new]
            new += 1
        else:
            after[index] = before[old]
            old += 1
        place[after[index]] = index
    machines = int(stops.machines[stop + 1])
    old_stride = int(stops.machines[stop] + stops.width[stop])
    return Leg(
        stop, start, end, states, old_stride, machines + int(stops.width[stop + 1]), machines
    )


@subroutine
def _move_all(search: Search, leg: Leg, room: int) -> int:
    """List the results of every state. Return their number, or at least ``room`` if short of it.

    First all the machines sleep that gain by it. Then one more stays on at a time, from below, for
    as long as that lowers the cost.
    """
    states, prices = search.states, search.prices
    machines = search.line.stops.machines[leg.stop]
    # A higher machine sleeps no shorter, so those whose sleep is worth a wake are the highest.
    lowest = machines
    while lowest and prices.slot * (_alarm(search, lowest - 1) - leg.start - 1) > prices.wake:
        lowest -= 1
    results = 0
    for state in range(leg.states):
        wake = search.cells.value[state * leg.old_stride :]
        first = results
        for sleeper in range(lowest, machines + 1):
            if sleeper < machines and wake[sleeper] > leg.start:
                continue
            if results >= room:
                return results
            _move(search, leg, state, sleeper, results)
            row = leg.states + results
            if results > first and states.cost[row] >= states.cost[row - 1]:
                break
            results += 1
    return results


@subroutine
def _alarm(search: Search, machine: int) -> int:
    """When the machine wakes if it falls asleep now."""
    time: int = search.line.anchors.last[search.scratch.anchor[machine]]
    return time


@subroutine
def _move(search: Search, leg: Leg, state: int, sleeper: int, result: int) -> None:
    """Put the awake machines from ``sleeper`` on to sleep, and run the other awake ones."""
    states, prices = search.states, search.prices
    machines = search.line.stops.machines[leg.stop]
    old = search.cells.value[state * leg.old_stride :][: leg.old_stride]
    new = search.cells.value[first_cell(leg, result) :][: leg.stride]
    on = sleeps = worth = 0
    for machine in range(machines):
        wake = old[machine]
        if wake == leg.start and machine < sleeper:
            wake = leg.end
            on += 1
        elif wake == leg.start:
            wake = _alarm(search, machine)
            sleeps += 1
        if machine < leg.machines:
            new[machine] = wake
            worth += wake - leg.end
    waiting = new[leg.machines :]
    idle = _run(search, leg, on, old[machines:], waiting)
    jobs = 0
    for place in range(len(waiting)):
        jobs += waiting[place]
        worth += waiting[place] * (place + 1)
    row = leg.states + result
    states.cost[row] = states.cost[state] + prices.wake * sleeps + prices.slot * idle
    states.trail[row] = states.trail[state]
    states.sleeper[row] = sleeper if sleeps else -1
    states.debt[row] = states.cost[row] - prices.slot * jobs
    states.worth[row] = 2 * worth + (0 if states.trail[row] == HOPEFUL else 1)


@subroutine
def _run(search: Search, leg: Leg, on: int, before: Integers, waiting: Integers) -> int:
    """Run EDF on so many machines, from the jobs ``before`` to those left ``waiting``.

    Return the idle slots. A job that misses its deadline is dropped.
    """
    jobs, released = search.line.jobs, search.line.stops.released
    place, heap = search.scratch.place, search.scratch.heap
    was_open, is_open = search.scratch.open[leg.stop & 1], search.scratch.open[1 - (leg.stop & 1)]
    for index in range(len(waiting)):
        waiting[index] = 0
    # Jobs due within the leg go first. Each window holds an anchor, so no arrival is due sooner.
    used = 0
    for index in range(len(before)):
        deadline = jobs.deadlines[was_open[index]]
        if deadline <= leg.end:
            used = min(used + before[index], on * (deadline - leg.start))
        else:
            waiting[place[was_open[index]]] = before[index]

    idle = earliest = arrived = 0
    last = released[leg.stop + 1]
    for job in range(released[leg.stop], last + 1):
        slots = on * ((jobs.release[job] - 1 if job < last else leg.end) - leg.start)
        while used < slots:
            while earliest < len(waiting) and waiting[earliest] == 0:
                earliest += 1
            has_older = earliest < len(waiting)
            if arrived and not (has_older and is_open[earliest] <= jobs.due[heap[0]]):
                arrived = pop(heap, arrived, jobs.due)
                used += 1
            elif has_older:
                taken = min(waiting[earliest], slots - used)
                waiting[earliest] -= taken
                used += taken
            else:
                idle += slots - used
                used = slots
        if job < last:
            arrived = push(heap, arrived, jobs.due, job)
    for job in heap[:arrived]:
        if jobs.deadlines[jobs.due[job]] > leg.end:
            waiting[place[jobs.due[job]]] += 1
    return idle
