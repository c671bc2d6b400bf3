"""The finitely many times at which each job is tried."""

from collections.abc import Sequence

from gapsched.model import metrics, parameters
from oracles.grid import FLOW_BOUNDS
from oracles.task import GAP_LENGTHS, Task, require_size
from oracles.timeline import Stretch, stretches, within

# These are no worse when a block moves left, as long as each gap keeps its bounds.
_SLIDING_OBJECTIVES = (
    metrics.GAPS,
    metrics.THROUGHPUT,
    metrics.TOTAL_FLOW,
    metrics.MAX_FLOW,
    metrics.LONGEST_BLOCK,
    metrics.ACTIVE_TIME,
)
_SLIDING_SETTINGS = (
    *FLOW_BOUNDS,
    parameters.THROUGHPUT,
    parameters.GAPS,
    parameters.MIN_GAP,
    parameters.MAX_GAP,
    parameters.MIN_BLOCK,
    parameters.MAX_BLOCK,
    parameters.CAPACITY,
    parameters.MACHINES,
)


def every_slot(task: Task, most: int) -> list[Sequence[int]]:
    """Each job's whole window."""
    require_size("pairs of a job and a time", slot_count(task), most)
    return [range(r, d + 1) for r, d in task.windows]


def slot_count(task: Task) -> int:
    """The total length of the windows."""
    return sum(task.deadline) - sum(task.release) + len(task)


def among(task: Task, times: set[int], most: int) -> list[Sequence[int]]:
    """Those of the times that lie in each job's window."""
    ordered = sorted(times)
    spans = [within(ordered, r, d) for r, d in task.windows]
    require_size("pairs of a job and a time", sum(map(len, spans)), most)
    return [ordered[span.start : span.stop] for span in spans]


def near_ends(task: Task, most: int) -> list[Sequence[int]]:
    """Of each stretch under c windows, the first and the last c + 1 slots.

    Where gaps cost, the jobs of a stretch can slide to its two ends. Where they are wanted, there
    is room for every job to stand alone. Where a parameter counts slots, each job gets room for
    a long gap as well: all idle runs but the longest can shrink to that, unnoticed.
    """
    margins = _margins(task)
    pairs = sum(s.cover * min(s.length, 2 * margin) for s, margin in margins)
    require_size("pairs of a job and a time", pairs, most)
    slots: set[int] = set()
    for (start, stop, _), margin in margins:
        if stop - start > 2 * margin:
            task.use("horizon-compression")
            slots.update(range(start, start + margin), range(stop - margin, stop))
        else:
            slots.update(range(start, stop))
    return among(task, slots, most)


def _margins(task: Task) -> list[tuple[Stretch, int]]:
    """Each stretch under some window, and how many slots are kept at either end of it."""
    room = 1 + (task.long_gap or 0)
    return [(stretch, stretch.cover * room + 1) for stretch in stretches(task) if stretch.cover]


def chained(task: Task, most: int) -> list[Sequence[int]]:
    """Under a least gap, a greatest gap or a span: O(n³) slots, however large that is.

    Fix the order of the jobs that run, and under a least gap which of them touch. What remains
    bounds differences of times. In the earliest solution, a chain of fewer than n tight bounds
    leads from some release to each time.
    """
    n, takes, length = len(task), task.problem.takes, int(task.parameter or 0)
    require_size("slots", _chain_count(task), most)
    task.use("gap-chains")
    if takes == parameters.MAX_GAP:
        steps = {*range(n), *(-links * (length + 1) for links in range(n))}
    else:
        leap = length if takes == parameters.SPAN else length + 1
        steps = {leaps * leap + rest for leaps in range(n) for rest in range(n - leaps)}
        if takes == parameters.MIN_GAP:
            steps.update(range(1 - n, 0))  # A job holds back the earlier ones of its block.
    return among(task, {release + step for release in set(task.release) for step in steps}, most)


def _chain_count(task: Task) -> int:
    """At least the number of slots in ``chained``."""
    n = len(task)
    steps = 2 * n if task.problem.takes == parameters.MAX_GAP else n * (n + 3) // 2
    return steps * len(set(task.release))


def few_slots(task: Task, most: int) -> list[Sequence[int]]:
    """``near_ends``, or ``chained`` where that applies and is sure to be smaller."""
    near = sum(min(stretch.length, 2 * margin) for stretch, margin in _margins(task))
    by_chains = task.long_gap is not None and _chain_count(task) < near
    return (chained if by_chains else near_ends)(task, most)


def under_rules(task: Task, most: int) -> list[Sequence[int]]:
    """Every slot, unless ``block_chains`` holds and is sure to leave out half of them."""
    if blocks_may_slide(task):
        covered = sum(stretch.length for stretch in stretches(task) if stretch.cover)
        steps = sum(min(len(task) ** 2, len(task) * leap) for leap in _leaps(task))
        if 2 * steps * len(set(task.release)) < covered:
            return block_chains(task, most)
    return every_slot(task, most)


def blocks_may_slide(task: Task) -> bool:
    """Whether ``block_chains`` holds, and may be used."""
    problem = task.problem
    return (
        not (problem.preemptive or task.lemma_free)
        and problem.objective in _SLIDING_OBJECTIVES
        and all(setting in _SLIDING_SETTINGS for setting in task.question.settings)
    )


def block_chains(task: Task, most: int) -> list[Sequence[int]]:
    """O(n³) slots for unit jobs under any rules, however long the windows are.

    Keep each block as it is, with the jobs in each of its slots, and keep the order of the blocks.
    Move them left as far as the releases and the bounds on gaps allow. Fewer than n steps then
    lead from some release to each job. Forwards a step is at most one slot, or a least gap.
    Backwards it is at most one slot, or a greatest gap.
    """
    n, releases = len(task), set(task.release)
    task.use("gap-chains")
    steps: set[int] = set()
    for sign, leap in zip((1, -1), _leaps(task), strict=True):
        for leaps in range(n):
            task.clock.left()
            steps.update(sign * (leaps * leap + rest) for rest in range(n - leaps))
            require_size("slots", len(steps) * len(releases), most)
    return among(task, {release + step for release in releases for step in steps}, most)


def _leaps(task: Task) -> tuple[int, int]:
    """From a job to the next, across a least gap and across a greatest one."""
    least, greatest = (task.bounds.get(bound, 0) for bound in GAP_LENGTHS)
    return max(least, 1) + 1, greatest + 1


def points(task: Task, most: int) -> list[Sequence[int]]:
    """Times for a continuous problem whose objective is not a distance between points.

    Where fewer points are better, a point can move left to the last release among its jobs: they
    stay together and none waits longer. Where more are better, a job can move to a point that
    no other job may use, if its window has room for one.

    Under rules, keep the order of the points and the jobs of each. A point moves left to a release,
    or until it is a step after the one before: the least distance, or a tick if more are better.
    """
    wants_points = task.problem.objective == metrics.POINT_GAPS
    step = task.bounds.get(parameters.MIN_DISTANCE) or int(wants_points)
    if task.question.rules and step:
        releases = set(task.release)
        require_size("points", len(releases) * len(task), most)
        return among(task, {r + k * step for r in releases for k in range(len(task))}, most)
    if wants_points:
        return [[r] if r == d else [r, r + job] for job, (r, d) in enumerate(task.windows, 1)]
    return among(task, set(task.release), most)
