"""The inner loops of ``throughput_fronts``, and the layout of the tables that they share.

A *point* is a partial schedule. A *front* is a linked list of points with the same start and number
of gaps, in which both the end and the loss fall. All points live in one pool, where each remembers
the points that it was made from, so that the gaps of a schedule can be read back.
"""

import numpy as np

from gapsched.model.column import Integers
from gapsched.primitives.compiled import kernel, subroutine

# A point: its last busy slot; the weight that it skipped and that it ran; the next point of its
# front; the first row that starts after its end. It was made from BEFORE, then either the gap
# between the busy slots GAP_AFTER and GAP_BEFORE, or the point AFTER.
POINT_FIELDS = 9
END, LOSS, WEIGHT, NEXT, AHEAD, BEFORE, AFTER, GAP_AFTER, GAP_BEFORE = range(POINT_FIELDS)
# Point 0 ends every front: its end, loss and weight are below those of any real point.
NONE = 0

# A row: its first slot and the job released there; the index of its front with no gaps; the most
# gaps that it may have; the least and the most gaps of its fronts in use (-1 before it starts).
ROW_FIELDS = 6
START, JOB, BASE, LIMIT, LOW, TOP = range(ROW_FIELDS)

# A step: the job's window; the rows from 1 on that take the job; the first row that starts after
# its deadline; the earliest release of the later jobs.
STEP_FIELDS = 6
RELEASE, DEADLINE, FIRST_ROW, LAST_ROW, ROW_AFTER, FUTURE = range(STEP_FIELDS)

# A front: its first point and its heaviest. A tie goes to the newer, which may evict the other.
FIRST, BEST = range(2)


@kernel
def advance(
    steps: Integers,
    weight: Integers,
    rows: Integers,
    released: Integers,
    fronts: Integers,
    pool: Integers,
    used: int,
    job: int,
    row: int,
    most_gaps: int,
    allowed_loss: int,
    pause_at: int,
    work: int,
) -> tuple[int, int, int, int]:
    """Add jobs to rows until ``work`` is spent or ``pause_at`` points are used.

    Start with that job, in that row's fronts of up to ``most_gaps`` gaps. Return the points used,
    and these three for the next call. A full pool spoils the run.
    """
    while job < len(steps) and used < pause_at and work > 0:
        if rows[row, TOP] < 0:
            used = _start_row(rows, fronts, pool, used, row)
        base, low, top, limit = rows[row, BASE], rows[row, LOW], rows[row, TOP], rows[row, LIMIT]
        release, gain, future = steps[job, RELEASE], weight[job], steps[job, FUTURE]
        # More gaps first, so that no point takes the job twice.
        for gaps in range(min(top + 1, limit, most_gaps), low - 1, -1):
            if work <= 0 or used >= pause_at:
                rows[row, TOP] = top
                return used, job, row, gaps
            front = base + gaps
            point = fronts[front, FIRST]
            while pool[point, END] + 1 >= release:
                following = pool[point, NEXT]
                # Run the job next.
                pool[point, END] += 1
                pool[point, WEIGHT] += gain
                if pool[point, WEIGHT] >= pool[fronts[front, BEST], WEIGHT]:
                    fronts[front, BEST] = point
                if rows[pool[point, AHEAD], START] == pool[point, END]:
                    pool[point, AHEAD] += 1
                other = pool[point, AHEAD]
                if rows[other, START] == pool[point, END] + 1 and rows[other, JOB] < job:
                    for more in range(min(rows[other, TOP], limit - gaps) + 1):
                        tails = rows[other, BASE] + more
                        used, visited = _join(
                            fronts, pool, used, front + more, point, tails, future, allowed_loss
                        )
                        work -= visited
                        if fronts[front + more, BEST] != NONE:
                            top = max(top, gaps + more)
                point = following
                work -= 1
            if gaps > low and used < len(pool):
                before = fronts[front - 1, BEST]
                # If fewer gaps gave as much weight, their new block beats this one.
                rival = fronts[front - 2, BEST] if gaps > 1 else NONE
                loss = released[row] - pool[before, WEIGHT]
                if pool[before, WEIGHT] > pool[rival, WEIGHT] and loss <= allowed_loss:
                    _open(steps, fronts, pool, used, front, before, job, gain, loss)
                    used += 1
                    top = max(top, gaps)
            work -= 1
        rows[row, TOP], most_gaps = top, len(fronts)
        released[row] += gain
        if row == 0 and _retire(rows, fronts, pool, future, released[0] - allowed_loss):
            return used, len(steps), 0, most_gaps
        row = max(row + 1, steps[job, FIRST_ROW])
        if row > steps[job, LAST_ROW]:
            job, row = job + 1, 0
    return used, job, row, most_gaps


@subroutine
def _start_row(rows: Integers, fronts: Integers, pool: Integers, point: int, row: int) -> int:
    """Give the row its empty schedule."""
    for field in range(POINT_FIELDS):
        pool[point, field] = 0
    pool[point, END], pool[point, AHEAD] = rows[row, START] - 1, max(row, 1)
    fronts[rows[row, BASE], FIRST] = fronts[rows[row, BASE], BEST] = point
    rows[row, TOP] = 0
    return point + 1


@subroutine
def _open(
    steps: Integers,
    fronts: Integers,
    pool: Integers,
    point: int,
    front: int,
    before: int,
    job: int,
    weight: int,
    loss: int,
) -> None:
    """Make ``point``: the point ``before``, a gap, and the job at its deadline."""
    following = fronts[front, FIRST]
    while pool[following, LOSS] >= loss:
        following = pool[following, NEXT]
    pool[point, END], pool[point, AHEAD] = steps[job, DEADLINE], steps[job, ROW_AFTER]
    pool[point, LOSS], pool[point, WEIGHT] = loss, pool[before, WEIGHT] + weight
    pool[point, NEXT], pool[point, BEFORE], pool[point, AFTER] = following, before, NONE
    pool[point, GAP_AFTER], pool[point, GAP_BEFORE] = pool[before, END], steps[job, DEADLINE]
    fronts[front, FIRST] = point
    if pool[point, WEIGHT] >= pool[fronts[front, BEST], WEIGHT]:
        fronts[front, BEST] = point


@subroutine
def _join(
    fronts: Integers,
    pool: Integers,
    used: int,
    front: int,
    head: int,
    tails: int,
    future: int,
    allowed_loss: int,
) -> tuple[int, int]:
    """Merge into a front the point ``head`` followed by each point of the front ``tails``.

    Of the points that no job released from ``future`` on can extend, only the heaviest matters.
    Return the points used and the points visited.
    """
    previous, current, tail, visited = NONE, fronts[front, FIRST], fronts[tails, FIRST], 1
    to_beat, head_loss = allowed_loss + 1, pool[head, LOSS]
    while pool[tail, END] + 1 >= future and used < len(pool):
        end, loss = pool[tail, END], head_loss + pool[tail, LOSS]
        while pool[current, END] > end:
            previous, current, to_beat = current, pool[current, NEXT], pool[current, LOSS]
            visited += 1
        if loss < to_beat and (pool[current, END] < end or loss < pool[current, LOSS]):
            while pool[current, LOSS] >= loss:
                current = pool[current, NEXT]
            _concatenate(pool, used, head, tail, current)
            if previous == NONE:
                fronts[front, FIRST] = used
            else:
                pool[previous, NEXT] = used
            if pool[used, WEIGHT] >= pool[fronts[front, BEST], WEIGHT]:
                fronts[front, BEST] = used
            current = used
            used += 1
        tail = pool[tail, NEXT]
        visited += 1
    tail = fronts[tails, BEST]
    heavier = pool[head, WEIGHT] + pool[tail, WEIGHT] > pool[fronts[front, BEST], WEIGHT]
    if heavier and tail != NONE and pool[tail, END] + 1 < future and used < len(pool):
        _concatenate(pool, used, head, tail, NONE)
        fronts[front, BEST] = used
        used += 1
    return used, visited


@subroutine
def _concatenate(pool: Integers, point: int, head: int, tail: int, following: int) -> None:
    pool[point, END], pool[point, AHEAD] = pool[tail, END], pool[tail, AHEAD]
    pool[point, LOSS] = pool[head, LOSS] + pool[tail, LOSS]
    pool[point, WEIGHT] = pool[head, WEIGHT] + pool[tail, WEIGHT]
    pool[point, NEXT], pool[point, BEFORE], pool[point, AFTER] = following, head, tail


@subroutine
def _retire(rows: Integers, fronts: Integers, pool: Integers, future: int, needed: int) -> bool:
    """Drop row 0's lowest fronts if they are too light and no job to come can extend them.

    Return whether none is left.
    """
    low = rows[0, LOW]
    while (
        low <= rows[0, TOP]
        and pool[fronts[low, BEST], WEIGHT] < needed
        and pool[fronts[low, FIRST], END] + 1 < future
    ):
        fronts[low, FIRST] = fronts[low, BEST] = NONE
        low += 1
    rows[0, LOW] = low
    return bool(low > rows[0, TOP])


@kernel
def collect(
    rows: Integers,
    live_rows: Integers,
    fronts: Integers,
    pool: Integers,
    used: int,
    earliest: int,
    second: int,
) -> int:
    """Keep the points that can still matter, packed in their order, and return their number.

    The jobs to come are released at ``earliest``, and from ``second`` on. The first of them does
    not extend the points of a row that starts after it. It only joins others to them.
    """
    moved_to = np.empty(used, np.int64)
    for point in range(used):
        moved_to[point] = 0
    for row in live_rows:
        future = earliest if rows[row, START] <= earliest else second
        for front in range(rows[row, BASE] + rows[row, LOW], rows[row, BASE] + rows[row, TOP] + 1):
            moved_to[fronts[front, BEST]] = 1
            point = fronts[front, FIRST]
            while pool[point, END] + 1 >= future:
                moved_to[point] = 1
                point = pool[point, NEXT]
    for point in range(used - 1, 0, -1):
        if moved_to[point]:
            moved_to[pool[point, BEFORE]] = moved_to[pool[point, AFTER]] = 1
    moved_to[NONE] = NONE
    kept = 1
    for point in range(1, used):
        if moved_to[point]:
            moved_to[point] = kept
            for field in range(POINT_FIELDS):
                pool[kept, field] = pool[point, field]
            kept += 1
    for point in range(1, kept):
        for link in NEXT, BEFORE, AFTER:
            pool[point, link] = moved_to[pool[point, link]]
    for row in live_rows:
        for front in range(rows[row, BASE] + rows[row, LOW], rows[row, BASE] + rows[row, TOP] + 1):
            for link in FIRST, BEST:
                fronts[front, link] = moved_to[fronts[front, link]]
    return kept
