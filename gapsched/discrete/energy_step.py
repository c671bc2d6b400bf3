"""The inner loops of ``energy_sweep``: how one more job changes the rows and the frontier.

An *entry* is a partial schedule. Of the jobs added so far, it runs exactly those released between
its start and its ``END``, the slot after its last job. It also holds the rank of the first release
after that end, and a *trail* from which its gaps can be read back.

- A *row* starts at a release. Its entry g is the one that ends latest with at most g gaps.
- The *frontier* starts before every release. It keeps the entries that end later than all cheaper
  ones, so ``COST`` and ``END`` both increase along it.
"""

from gapsched.model.column import Integers
from gapsched.primitives.compiled import kernel, subroutine

END, NEXT, TRAIL, COST = range(4)

# The columns of the jobs, which are ranked by release. ROW counts the rows of lower rank.
RELEASE, DEADLINE, STEP, AFTER_DEADLINE, ROW = range(5)

# The columns of the rows. Their entries lie side by side in one array, from LOW up to HIGH.
RANK, LOW, HIGH, LAST_STEP = range(4)

# A trail is (earlier trail, first idle slot, next busy slot) or (earlier trail, later trail, JOIN).
# Appending a job to the last block changes no gap, so it needs no new trail.
NO_GAPS = 0
JOIN = -1

_WORK_PER_CALL = 2**22


@kernel
def advance(
    jobs: Integers,
    order: Integers,
    rows: Integers,
    entries: Integers,
    frontier: Integers,
    scratch: Integers,
    trails: Integers,
    gap_cost: int,
    slot_cost: int,
    step: int,
    oldest: int,
    top_rank: int,
    size: int,
    used: int,
) -> tuple[int, int, int, int, int, int]:
    """Add jobs in deadline order, until done, due for a pause, or short of room.

    Rows before ``oldest`` are retired, ``top_rank`` is the highest rank added, the frontier has
    ``size`` entries and ``used`` trails exist. Return the new values of these last five arguments,
    and the free room that the next step needs in ``frontier``, ``scratch`` and ``trails``.
    """
    work = 0
    while step < len(order) and work < _WORK_PER_CALL:
        job = order[step]
        room = 4
        for row in range(oldest, jobs[max(top_rank, job) + 2, ROW]):
            room += 3 * (rows[row, HIGH] - rows[row, LOW] + 1)
        if size + room > len(frontier) or used + room > len(trails):
            return step, oldest, top_rank, size, used, room
        work += room + size // 64

        last_release = jobs[top_rank, RELEASE]
        size, used = _grow_frontier(
            jobs, job, last_release, rows, entries, frontier, size, scratch, trails, used, gap_cost
        )
        used = _grow_rows(jobs, job, last_release, rows, oldest, entries, trails, used)
        while oldest < len(rows) and rows[oldest, LAST_STEP] == step:
            size, used = _retire(
                jobs, rows, oldest, entries, frontier, size, scratch, trails, used,
                gap_cost, slot_cost,
            )  # fmt: skip
            oldest += 1
        top_rank = max(top_rank, job)
        step += 1
    return step, oldest, top_rank, size, used, 0


@subroutine
def _grow_rows(
    jobs: Integers,
    job: int,
    last_release: int,
    rows: Integers,
    oldest: int,
    entries: Integers,
    trails: Integers,
    used: int,
) -> int:
    """Add the job to each live row that starts by its release. Return the trails in use.

    Entries that end before the release do not change. The rows that are read start after it, so
    they do not change either, and everything can be done in place. The job runs alone at its
    deadline, or lengthens an entry by one slot, and may so bridge to a release.
    """
    release, deadline, step = jobs[job, RELEASE], jobs[job, DEADLINE], jobs[job, STEP]
    for row in range(oldest, jobs[job + 1, ROW]):
        low, complete = rows[row, LOW], rows[row, HIGH] - 1
        while complete > low and entries[complete - 1, END] > last_release:
            complete -= 1
        # With one more gap than the first entry that runs every job, this one can run alone.
        alone = complete + 1
        rows[row, HIGH] = alone + 1
        _record(trails, used, entries[complete, TRAIL], entries[complete, END], deadline)
        entries[alone, END] = deadline + 1
        entries[alone, NEXT] = jobs[job, AFTER_DEADLINE]
        entries[alone, TRAIL] = used
        used += 1

        # An entry that is improved twice overwrites the trail that it got the first time.
        first_new = used
        index = complete
        while index >= low and entries[index, END] >= release:
            entries[index, END] += 1
            met = entries[index, NEXT]
            if jobs[met, RELEASE] == entries[index, END]:
                entries[index, NEXT] = met + 1
                if jobs[met, STEP] < step:
                    # The job bridges to the release of an earlier one, whose row carries on.
                    source = rows[jobs[met, ROW], LOW]
                    count = min(rows[jobs[met, ROW], HIGH] - source, alone - index)
                    earlier = entries[index, TRAIL]
                    for target in range(index, index + count):
                        if entries[source, END] > entries[target, END]:
                            entries[target, END] = entries[source, END]
                            entries[target, NEXT] = entries[source, NEXT]
                            if entries[target, TRAIL] < first_new:
                                entries[target, TRAIL] = used
                                used += 1
                            later = entries[source, TRAIL]
                            _record(trails, entries[target, TRAIL], earlier, later, JOIN)
                        source += 1
            index -= 1
    return used


@subroutine
def _grow_frontier(
    jobs: Integers,
    job: int,
    last_release: int,
    rows: Integers,
    entries: Integers,
    frontier: Integers,
    size: int,
    scratch: Integers,
    trails: Integers,
    used: int,
    gap_cost: int,
) -> tuple[int, int]:
    """The same three moves on the frontier. Return its size, and the trails in use."""
    complete = size - 1
    while complete > 0 and frontier[complete - 1, END] > last_release:
        complete -= 1
    alone, alone_cost = used, frontier[complete, COST] + gap_cost
    _record(trails, alone, frontier[complete, TRAIL], frontier[complete, END], jobs[job, DEADLINE])
    used += 1

    index = size
    while index > 0 and frontier[index - 1, END] >= jobs[job, RELEASE]:
        index -= 1
        frontier[index, END] += 1
        met = frontier[index, NEXT]
        if jobs[met, RELEASE] == frontier[index, END]:
            frontier[index, NEXT] = met + 1
            if jobs[met, STEP] < jobs[job, STEP]:
                # Merging leaves the cheaper entries, which are still to be visited, as they are.
                row = jobs[met, ROW]
                size, used = _merge(
                    frontier, size, scratch, entries, rows[row, LOW], rows[row, HIGH],
                    frontier[index, COST], gap_cost, frontier[index, TRAIL], trails, used,
                )  # fmt: skip
    while frontier[size - 1, COST] > alone_cost:
        size -= 1
    end = jobs[job, DEADLINE] + 1
    if end > frontier[size - 1, END]:
        size = _push(frontier, size, end, jobs[job, AFTER_DEADLINE], alone, alone_cost)
    return size, used


@subroutine
def _retire(
    jobs: Integers,
    rows: Integers,
    row: int,
    entries: Integers,
    frontier: Integers,
    size: int,
    scratch: Integers,
    trails: Integers,
    used: int,
    gap_cost: int,
    slot_cost: int,
) -> tuple[int, int]:
    """Offer the frontier a row, after the cheapest way to reach its release by a short gap."""
    start, previous = jobs[rows[row, RANK], RELEASE], jobs[rows[row, RANK] - 1, RELEASE]
    earliest = max(start - (gap_cost - 1) // slot_cost, previous + 1)
    least = -1
    index = size - 1
    while frontier[index, END] >= earliest:
        end = frontier[index, END]
        if end < start:
            cost = frontier[index, COST] + slot_cost * (start - end)
            if least < 0 or cost < least:
                least = cost
                _record(trails, used, frontier[index, TRAIL], end, start)
        index -= 1
    if least < 0:
        return size, used
    low, high = rows[row, LOW], rows[row, HIGH]
    return _merge(
        frontier, size, scratch, entries, low, high, least, gap_cost, used, trails, used + 1
    )


@subroutine
def _merge(
    frontier: Integers,
    size: int,
    scratch: Integers,
    entries: Integers,
    low: int,
    high: int,
    cost: int,
    gap_cost: int,
    earlier: int,
    trails: Integers,
    used: int,
) -> tuple[int, int]:
    """Offer the frontier a row, reached at ``cost`` by the trail ``earlier``."""
    waiting = 0
    while frontier[size - 1, COST] > cost:
        size -= 1
        for column in range(4):
            scratch[waiting, column] = frontier[size, column]
        waiting += 1
    while waiting > 0 or low < high:
        if low == high or (waiting > 0 and scratch[waiting - 1, COST] <= cost):
            waiting -= 1
            if scratch[waiting, END] > frontier[size - 1, END]:
                for column in range(4):
                    frontier[size, column] = scratch[waiting, column]
                size += 1
        else:
            if entries[low, END] > frontier[size - 1, END]:
                _record(trails, used, earlier, entries[low, TRAIL], JOIN)
                size = _push(frontier, size, entries[low, END], entries[low, NEXT], used, cost)
                used += 1
            low += 1
            cost += gap_cost
    return size, used


@subroutine
def _push(frontier: Integers, size: int, end: int, following: int, trail: int, cost: int) -> int:
    """Add an entry that ends later than the last one, and replaces it if it costs the same."""
    if cost == frontier[size - 1, COST]:
        size -= 1
    frontier[size, END] = end
    frontier[size, NEXT] = following
    frontier[size, TRAIL] = trail
    frontier[size, COST] = cost
    return size + 1


@subroutine
def _record(trails: Integers, trail: int, earlier: int, second: int, third: int) -> None:
    trails[trail, 0] = earlier
    trails[trail, 1] = second
    trails[trail, 2] = third
