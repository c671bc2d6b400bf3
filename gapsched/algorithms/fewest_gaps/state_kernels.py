"""The inner loops of ``states``: the two moves, and which of their results are worth keeping.

A *state* is on at a stop, and has a cost and some waiting jobs. Those that would outlast a sleep
are *lasting*, and are listed by reach, greatest first. The others are only counted.

The states lie in one queue. Those of the last stop can stay on until the next. Each also stands
for a machine that fell asleep at its stop, so it remains in the queue until that machine wakes.

Jobs with lengths come with ``Amounts``, and their lists are kept by ``lengths.moves``. Without
amounts, numba compiles those calls away.
"""

from gapsched.algorithms.common.compiled import in_place_kernel, subroutine
from gapsched.algorithms.common.heap import pop, push
from gapsched.algorithms.fewest_gaps.lengths import moves
from gapsched.algorithms.fewest_gaps.state_tables import Amounts, Cursor, Search, States
from gapsched.model.column import Integers

KEPT = -1
"""The fate of a result that becomes a state."""
COSTLY = -2
"""The fate of a result that costs no less than a whole plan. Any other fate is what beats it."""

WORK_PER_STEP = 16
"""A unit of work is about one entry of a list, copied or compared."""


@in_place_kernel
def advance(
    search: Search, amounts: Amounts | None, cursor: Cursor, allowance: int
) -> tuple[tuple[int, ...], int]:
    """Visit stops until done, past an ``allowance`` of work, or short of room.

    Return the new cursor, and the results that the next stop needs room for.
    """
    jobs, states, trails, fates = search.jobs, search.states, search.trails, search.fates.fate
    stops, entries = jobs.stops, len(search.lasting.reach)
    stop, asleep, awake, size, listed, trailed, filed, alive, work = cursor[:9]
    best_cost, best_trail, best_stop = cursor[9:]
    pause, wanted = work + allowance, 0
    while stop < len(stops.time) and work < pause:
        woken = asleep
        while woken < size and stops.met[states.stop[woken]] < stops.expired[stop]:
            woken += 1
        staying = size - awake
        count = staying + woken - asleep
        if stops.met[stop - 1] < stops.expired[stop - 1]:
            # A long anchor was due to start and not yet all released, so no machine fell asleep.
            count = staying
        room = count * stops.width[stop]
        is_full = trailed + count > len(trails.stop) or filed + count > len(fates)
        if is_full or size + count > len(states.cost) or listed + room > entries:
            listed = _slide(search, asleep, size, listed)
            woken, awake, size, asleep = woken - asleep, awake - asleep, size - asleep, 0
            if is_full or 2 * size + count > len(states.cost) or 2 * listed + room > entries:
                wanted = count
                break

        for job in range(stops.released[stop - 1], stops.released[stop]):
            if jobs.reach[job] > stops.met[stop]:
                search.alive[alive] = job
                alive += 1
        fresh = alive
        if woken > asleep:
            fresh, alive = _weed(search, states.stop[asleep], stop, alive)
        start = listed
        for result in range(count):
            source = awake + result if result < staying else asleep + result - staying
            arrivals = search.alive[fresh:alive]
            row, stays = size + result, result < staying
            if amounts is None:
                listed = _move(search, source, row, stop, listed, stays, arrivals)
            else:
                listed = moves.move(search, amounts, source, row, stop, listed, stays, arrivals)
        arrived = stops.released[stop] - stops.released[stop - 1]
        work += listed - start + WORK_PER_STEP * (staying * arrived + count * (alive - fresh + 1))

        finished = stops.met[stop] == len(jobs.wake)
        work += _judge(search, amounts, size, count, filed, -1 if finished else best_cost)
        awake = size
        for result in range(count):
            row = awake + result
            is_best = finished and states.cost[row] < best_cost
            if is_best or fates[filed + result] == KEPT:
                if result >= staying:
                    trails.earlier[trailed] = states.trail[row]
                    trails.stop[trailed] = states.stop[row]
                    states.trail[row] = trailed
                    trailed += 1
                if is_best:
                    best_cost, best_trail, best_stop = states.cost[row], states.trail[row], stop
                else:
                    _copy(states, row, size, 0)
                    states.stop[size] = stop
                    size += 1
        listed = states.high[size - 1] if size > awake else start
        asleep = woken
        filed += count
        stop += 1
    reached = stop, asleep, awake, size, listed, trailed, filed, alive, work
    return reached + (best_cost, best_trail, best_stop), wanted  # noqa: RUF005


@subroutine
def _slide(search: Search, head: int, size: int, listed: int) -> int:
    """Move the queue and its lists to the front of their tables. Return the entries in use."""
    states, reach = search.states, search.lasting.reach
    offset = int(states.low[head]) if head < size else listed
    for row in range(head, size):
        _copy(states, row, row - head, offset)
    for entry in range(offset, listed):
        reach[entry - offset] = reach[entry]
    return listed - offset


@subroutine
def _copy(states: States, source: int, target: int, offset: int) -> None:
    states.cost[target] = states.cost[source]
    states.waiting[target] = states.waiting[source]
    states.low[target] = states.low[source] - offset
    states.high[target] = states.high[source] - offset
    states.stop[target] = states.stop[source]
    states.trail[target] = states.trail[source]


@subroutine
def _weed(search: Search, since: int, stop: int, size: int) -> tuple[int, int]:
    """Clear the jobs released after ``since`` of those that no longer last. Return their range."""
    stops, alive = search.jobs.stops, search.alive
    first = size
    while first > 0 and alive[first - 1] >= stops.released[since]:
        first -= 1
    end = first
    for index in range(first, size):
        if search.jobs.reach[alive[index]] > stops.met[stop]:
            alive[end] = alive[index]
            end += 1
    return first, end


@subroutine
def _move(
    search: Search, source: int, target: int, stop: int, low: int, stays: bool, arrivals: Integers
) -> int:
    """Bring a state to ``stop``, on or asleep. List its jobs from ``low``, and return their end.

    A sleeper finds its new lasting jobs among ``arrivals``.
    """
    jobs, states, reach, heap = search.jobs, search.states, search.lasting.reach, search.heap
    stops = jobs.stops
    before, met = states.stop[source], stops.met[stop]
    first, last = states.low[source], states.high[source]
    cost, idle, size = states.cost[source], 0, 0
    if stays:
        waiting, now, job = states.waiting[source], stops.time[before], stops.released[before]
    else:
        waiting = last - first + stops.released[stop] - stops.released[before]
        now, job = stops.time[stop] - 1, stops.released[stop]
        cost += search.gap_cost
        for arrival in arrivals:
            if arrival >= stops.released[before]:
                size = push(heap, size, jobs.reach, arrival)
    while last > first and reach[last - 1] <= met:
        last -= 1

    while True:
        more = job < stops.released[stop]
        until = jobs.release[job] - 1 if more else stops.time[stop]
        idle += max(until - now - waiting, 0)
        waiting = max(waiting - (until - now), 0)
        now = until
        while last - first + size > waiting:
            if size == 0 or (last > first and reach[last - 1] <= jobs.reach[heap[0]]):
                last -= 1
            else:
                size = pop(heap, size, jobs.reach)
        if not more:
            break
        waiting += 1
        if jobs.reach[job] > met:
            size = push(heap, size, jobs.reach, job)
        job += 1

    high = place = low + int(last - first) + size
    while size > 0:
        least = int(jobs.reach[heap[0]])
        size = pop(heap, size, jobs.reach)
        while last > first and reach[last - 1] < least:
            last -= 1
            place -= 1
            reach[place] = reach[last]
        place -= 1
        reach[place] = least
    old, new = reach[first:last], reach[low:place]
    for index in range(len(old)):
        new[index] = old[index]
    worth, new = waiting, reach[low:high]
    for index in range(len(new)):
        worth += new[index]
    states.cost[target] = cost + search.slot_cost * min(idle, search.most_idle)
    states.waiting[target] = waiting
    states.low[target] = low
    states.high[target] = high
    states.stop[target] = before
    states.trail[target] = states.trail[source]
    states.worth[target] = worth
    return high


@subroutine
def _judge(
    search: Search, amounts: Amounts | None, first: int, count: int, filed: int, too_costly: int
) -> int:
    """File the fate of each result. Return the work done.

    In order of cost, a result can be beaten only by one that is already kept. Its *debt* is its
    cost less a slot for each waiting job, and whatever beats it has no greater debt.
    """
    states, fates = search.states, search.fates.fate
    order, least_debt = states.order, states.least_debt
    sort_results(order[:count], first, states.cost, states.worth)
    kept = work = 0
    for place in range(count):
        row = order[place]
        debt = states.cost[row] - search.slot_cost * states.waiting[row]
        fate = COSTLY if states.cost[row] >= too_costly else KEPT
        rival = kept - 1
        while fate == KEPT and rival >= 0 and least_debt[rival] <= debt:
            other = order[rival]
            work += WORK_PER_STEP // 4
            if states.cost[other] - search.slot_cost * states.waiting[other] <= debt:
                saving = states.cost[row] - states.cost[other]
                excused = saving if search.slot_cost == 1 else saving // search.slot_cost
                if amounts is None:
                    unmatched, compared = _has_unmatched(search, row, other, excused)
                else:
                    unmatched, compared = moves.has_unmatched(search, row, other, excused)
                work += WORK_PER_STEP + compared
                if not unmatched:
                    fate = other - first
            rival -= 1
        fates[filed + row - first] = fate
        if fate == KEPT:
            order[kept] = row
            least_debt[kept] = min(debt, least_debt[kept - 1]) if kept else debt
            kept += 1
    return work


@subroutine
def _has_unmatched(search: Search, row: int, cheaper: int, excused: int) -> tuple[bool, int]:
    """Whether ``row`` has more than ``excused`` lasting jobs that ``cheaper`` cannot match.

    Also return the entries compared.
    """
    states, reach = search.states, search.lasting.reach
    needed = reach[min(states.low[row] + excused, states.high[row]) : states.high[row]]
    offered = reach[states.low[cheaper] : states.high[cheaper]]
    if len(needed) > len(offered):
        return True, 0
    for index in range(len(needed) - 1, -1, -1):
        if needed[index] > offered[index]:
            return True, len(needed) - index
    return False, len(needed)


@subroutine
def sort_results(order: Integers, first: int, cost: Integers, worth: Integers) -> None:
    """Shell sort the rows from ``first`` on into ``order``: by cost, and then by falling worth."""
    count = len(order)
    for place in range(count):
        order[place] = first + place
    stride = 1
    while 9 * stride < count:
        stride = 3 * stride + 1
    while stride > 0:
        for place in range(stride, count):
            row, hole = order[place], place
            while hole >= stride:
                other = order[hole - stride]
                if cost[other] < cost[row] or (
                    cost[other] == cost[row] and worth[other] >= worth[row]
                ):
                    break
                order[hole] = other
                hole -= stride
            order[hole] = row
        stride //= 3
