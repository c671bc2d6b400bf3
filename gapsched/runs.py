"""A schedule as pictures and summaries see it: stretches of time. It may be wrong in any way."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import accumulate, chain, pairwise
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from gapsched.model import InputError, Number, Problem, metrics
from gapsched.model.numbers import readable
from gapsched.model.problem import measured
from gapsched.model.schedule import Run
from gapsched.model.solution import Times, read_times

Runs: TypeAlias = Sequence[Run]


class Extreme(NamedTuple):
    """The stretch that gives a metric its value."""

    name: str
    first: Number
    last: Number
    size: str
    breaks_bound: bool = False


def runs_by_job(times: Times, jobs: int) -> list[Runs]:
    """A job has no run if its entry is missing or cannot be read."""
    return [*map(_runs, times[:jobs]), *[()] * (jobs - len(times))]


def _runs(entry: Any) -> Runs:
    if type(entry) is not int:
        try:
            (entry,) = read_times([entry])
        except InputError:
            return ()
    return () if entry is None else entry if isinstance(entry, tuple) else ((entry, entry),)


def blocks_of(problem: Problem, runs: Iterable[Runs]) -> list[Run]:
    """The blocks, or the points, in order."""
    step = 0 if problem.continuous else 1
    blocks: list[Run] = []
    for first, last in sorted(chain.from_iterable(runs), key=itemgetter(0)):
        if last < first:
            continue
        if blocks and first <= blocks[-1][1] + step:
            start, end = blocks.pop()
            first, last = start, max(end, last)
        blocks.append((first, last))
    return blocks


def extreme(problem: Problem, blocks: Runs, parameter: Number | None) -> Extreme | None:
    """The shortest gap, the longest gap or the densest span, if the problem measures one."""
    for metric in measured(problem):
        if metric is metrics.DENSITY and parameter and blocks:
            return _densest_span(blocks, parameter)
        if metric in (metrics.SHORTEST_GAP, metrics.LONGEST_GAP) and len(blocks) > 1:
            gaps = ((a[1] + 1, b[0] - 1) for a, b in pairwise(blocks))
            choose = min if metric is metrics.SHORTEST_GAP else max
            first, last = choose(gaps, key=lambda gap: gap[1] - gap[0])
            slots = last - first + 1
            bound = parameter if metric is problem.bounded else None
            breaks = bound is not None and not problem.meets_bound(slots, bound)
            return Extreme(metric.label, first, last, _size(slots, "slot"), breaks)
    return None


def _densest_span(blocks: Runs, span: Number) -> Extreme:
    """Some densest span starts with a block."""
    starts = [first for first, _ in blocks]
    before = list(accumulate((last - first + 1 for first, last in blocks), initial=0))

    def busy(block: int) -> Number:
        end = starts[block] + span
        after = bisect_left(starts, end)
        return before[after] - before[block] - max(blocks[after - 1][1] + 1 - end, 0)

    best = max(range(len(blocks)), key=busy)
    return Extreme("densest span", starts[best], starts[best] + span - 1, _size(busy(best), "job"))


def _size(count: Number, noun: str) -> str:
    return f"{readable(count)} {noun}{'s' * (count != 1)}"
