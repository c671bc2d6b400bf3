"""A schedule, and its blocks, gaps and flows, straight from the definitions, in plain Python."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, pairwise
from typing import Any, Self, TypeAlias

from gapsched.model.instance import Instance
from gapsched.model.numbers import Number, Value

Run: TypeAlias = tuple[Number, Number]
"""A first and a last time. They are equal for a point or a single slot."""


@dataclass(frozen=True)
class Schedule:
    """A time for each job, or ``None`` for one that is left out."""

    instance: Instance
    times: Sequence[Any]
    parameters: Mapping[str, Number] = field(default_factory=dict)
    """The problem's own, for a metric that reads them."""
    capacity: int | None = None
    machines: int | None = None

    @property
    def parameter(self) -> Number:
        """The first of ``parameters``, such as the wake cost or the span."""
        return next(iter(self.parameters.values()), 0)

    @property
    def wake_cost(self) -> Number:
        return self.parameter

    @property
    def runs(self) -> list[Run]:
        """What the jobs take up, in their order."""
        return [(time, time) for time in self.times if time is not None]

    @cached_property
    def busy(self) -> list[Number]:
        """The distinct times in use, in order."""
        return sorted({time for time in self.times if time is not None})

    @property
    def points(self) -> list[Number]:
        """The busy times, each once for every batch that its jobs need under a capacity."""
        if self.capacity is None:
            return self.busy
        jobs = Counter(self.times)
        return [time for time in self.busy for _ in range(0, jobs[time], self.capacity)]

    @property
    def job_times(self) -> list[Number]:
        """The time of each job that runs, in order of time."""
        return sorted(time for time in self.times if time is not None)

    @property
    def separations(self) -> list[Number]:
        """The idle slots between each job and the next, 0 included."""
        return [max(later - earlier - 1, 0) for earlier, later in pairwise(self.job_times)]

    @property
    def blocks(self) -> list[Run]:
        """The first and last slot of each block. With machines, those of each machine in turn."""
        if self.machines is None:
            return merged(self.runs)
        return list(chain.from_iterable(blocks_by_machine(self.runs)))

    @property
    def gaps(self) -> list[Value]:
        """The length of each gap. Each machine in use but the first adds an endless one."""
        if self.machines is None:
            return self._gaps_of_one_machine()
        in_use = blocks_by_machine(self.runs)
        starts = [math.inf for _ in in_use[1:]]
        return [*chain.from_iterable(map(_gaps_between, in_use)), *starts]

    def _gaps_of_one_machine(self) -> list[Value]:
        return [b - a - 1 for a, b in pairwise(self.busy) if b - a != 1]

    @property
    def flows(self) -> list[Number]:
        """How long each scheduled job waits."""
        jobs = zip(self.times, self.instance.release, strict=True)
        return [time - release for time, release in jobs if time is not None]

    @property
    def weights(self) -> list[Number]:
        """The weight of each scheduled job."""
        jobs = zip(self.times, self.instance.weight, strict=True)
        return [weight for time, weight in jobs if time is not None]

    @property
    def piece_counts(self) -> list[int]:
        """In how many pieces each job runs."""
        return [int(time is not None) for time in self.times]

    def tidied(self) -> Self:
        """A copy whose ``times`` do not depend on how the answer was written."""
        return replace(self, times=tuple(self.times))


@dataclass(frozen=True)
class PieceSchedule(Schedule):
    """For each job its pieces, each a first and a last slot. A job's own do not overlap."""

    @property
    def runs(self) -> list[Run]:
        return [(first, last) for pieces in self.times for first, last in pieces or ()]

    @cached_property
    def busy(self) -> list[Number]:
        """Every busy slot. Blocks and gaps do without it, as lengths may be huge."""
        blocks = merged(self.runs)
        return [slot for first, last in blocks for slot in range(int(first), int(last) + 1)]

    def _gaps_of_one_machine(self) -> list[Value]:
        return _gaps_between(self.blocks)

    @property
    def flows(self) -> list[Number]:
        """The slots from a scheduled job's release to its end in which it does not run."""
        jobs = zip(self.tidied().times, self.instance.release, self.instance.length, strict=True)
        return [
            pieces[-1][1] + 1 - release - length if pieces else 0
            for pieces, release, length in jobs
            if pieces is not None
        ]

    @property
    def weights(self) -> list[Number]:
        jobs = zip(self.tidied().times, self.instance.weight, strict=True)
        return [weight for pieces, weight in jobs if pieces is not None]

    @property
    def piece_counts(self) -> list[int]:
        return [len(merged(pieces or ())) for pieces in self.times]

    def tidied(self) -> Self:
        """Pieces are in order, and those that touch are one. A job of length 0 always runs."""
        jobs = zip(self.times, self.instance.length, strict=True)
        times = (tuple(merged(own or ())) if own or not length else None for own, length in jobs)
        return replace(self, times=tuple(times))


def merged(runs: Iterable[Sequence[Number]]) -> list[Run]:
    """Runs of slots in order, with those that touch or overlap made one."""
    blocks: list[Run] = []
    for first, last in sorted(map(tuple, runs)):
        if blocks and first <= blocks[-1][1] + 1:
            blocks[-1] = blocks[-1][0], max(blocks[-1][1], last)
        else:
            blocks.append((first, last))
    return blocks


def blocks_by_machine(runs: Iterable[Run]) -> list[list[Run]]:
    """The blocks of each machine in use. Machine i is busy where i runs or more overlap."""
    change: Counter[Number] = Counter()
    for first, last in runs:
        change[first] += 1
        change[last + 1] -= 1
    blocks: defaultdict[int, list[Run]] = defaultdict(list)
    busy_since: list[Number] = []
    for slot in sorted(change):
        busy_since += [slot] * change[slot]
        for _ in range(-change[slot]):
            first = busy_since.pop()
            blocks[len(busy_since)].append((first, slot - 1))
    return [blocks[machine] for machine in range(len(blocks))]


def _gaps_between(blocks: Sequence[Run]) -> list[Value]:
    return [first - last - 1 for (_, last), (first, _) in pairwise(blocks)]
