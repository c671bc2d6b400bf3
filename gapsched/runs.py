"""A schedule as pictures and summaries see it: stretches of time. It may be wrong in any way."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain, pairwise
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

from gapsched.model import InputError, Number, Problem, metrics
from gapsched.model.metrics import Metric
from gapsched.model.numbers import readable
from gapsched.model.parameters import MACHINES, SPAN, Parameter
from gapsched.model.problem import known_parameters, measured
from gapsched.model.schedule import Run, blocks_by_machine
from gapsched.model.solution import Times, read_times

Runs: TypeAlias = Sequence[Run]

Settings: TypeAlias = Mapping[Parameter, Number]


class Extreme(NamedTuple):
    """The stretch that gives a metric its value."""

    name: str
    first: Number
    last: Number
    size: str
    breaks_bound: bool = False


def settings_of(problem: Problem, parameters: Mapping[str, Number]) -> Settings:
    """Those that the problem takes. A picture does without any that is missing."""
    known = known_parameters(problem)
    return {known[name]: value for name, value in parameters.items() if name in known}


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


def blocks_of_machines(runs: Iterable[Runs], settings: Settings, blocks: Runs) -> Sequence[Runs]:
    """The blocks of each machine in use, or ``blocks`` alone if there is one machine."""
    if MACHINES not in settings:
        return [blocks]
    forwards = (run for run in chain.from_iterable(runs) if run[0] <= run[1])
    return blocks_by_machine(forwards) or [blocks]


def extremes(problem: Problem, runs: Sequence[Runs], settings: Settings) -> list[Extreme]:
    """For each metric that is optimised or bounded, the stretch that gives it its value."""
    bounds = {bound.metric: (bound, value) for bound, value in settings.items() if bound.metric}
    marked = []
    for metric in dict.fromkeys([*measured(problem), *bounds]):
        if metric is metrics.DENSITY:
            marked += _densest_span(runs, settings.get(SPAN, 0))
        elif metric in _LENGTHS:
            choose, stretches_of = _LENGTHS[metric]
            if stretches := stretches_of(blocks_of(problem, runs)):
                first, last = choose(stretches, key=lambda stretch: stretch[1] - stretch[0])
                length = last - first + (not problem.continuous)
                size = readable(length) if problem.continuous else _size(length, "slot")
                bound, value = bounds.get(metric, (None, 0))
                breaks = bound is not None and not bound.allows(length, value)
                marked.append(Extreme(metric.label, first, last, size, breaks))
    return marked


def _gaps(blocks: Runs) -> Runs:
    return [(a[1] + 1, b[0] - 1) for a, b in pairwise(blocks)]


def _distances(points: Runs) -> Runs:
    return [(a[1], b[0]) for a, b in pairwise(points)]


_LENGTHS: dict[Metric, tuple[Callable[..., Run], Callable[[Runs], Runs]]] = {
    metrics.SHORTEST_GAP: (min, _gaps),
    metrics.LONGEST_GAP: (max, _gaps),
    metrics.SHORTEST_BLOCK: (min, list),
    metrics.LONGEST_BLOCK: (max, list),
    metrics.SHORTEST_DISTANCE: (min, _distances),
}


def _densest_span(runs: Sequence[Runs], span: Number) -> list[Extreme]:
    """Some densest span starts with a job."""
    slots = sorted(first for first, _ in chain.from_iterable(runs))
    counts = [bisect_left(slots, slot + span) - rank for rank, slot in enumerate(slots)]
    if not any(counts):
        return []
    first = slots[counts.index(max(counts))]
    return [Extreme("densest span", first, first + span - 1, _size(max(counts), "job"))]


def _size(count: Number, noun: str) -> str:
    return f"{readable(count)} {noun}{'s' * (count != 1)}"
