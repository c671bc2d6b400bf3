"""What can be measured of a schedule, straight from the definitions, in plain Python."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from gapsched.model.instance import Instance
from gapsched.model.numbers import Number, Value, simplest


@dataclass(frozen=True)
class Schedule:
    """A time for each job, or ``None`` for one that is left out."""

    instance: Instance
    times: Sequence[Number | None]
    wake_cost: Number = 0

    @cached_property
    def busy(self) -> list[Number]:
        """The distinct times in use, in order."""
        return sorted({time for time in self.times if time is not None})

    @property
    def separations(self) -> list[Number]:
        """The idle slots between each job and the next, 0 included."""
        return [later - earlier - 1 for earlier, later in pairwise(self.busy)]

    @property
    def gaps(self) -> list[Number]:
        """The length of each gap."""
        return [idle for idle in self.separations if idle]

    @property
    def blocks(self) -> list[tuple[Number, Number]]:
        """The first and last slot of each block."""
        busy = set(self.busy)
        firsts = [slot for slot in self.busy if slot - 1 not in busy]
        lasts = [slot for slot in self.busy if slot + 1 not in busy]
        return list(zip(firsts, lasts, strict=True))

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


@dataclass(frozen=True)
class Metric:
    """A named measure. When a problem bounds it, its name is the parameter's name."""

    name: str
    label: str
    definition: Callable[[Schedule], Value] = field(compare=False, repr=False)

    def __call__(self, schedule: Schedule) -> Value:
        value = self.definition(schedule)
        return value if isinstance(value, float) else simplest(value)


GAPS = Metric("gaps", "gaps", lambda s: len(s.gaps))
LONGEST_GAP = Metric("longest_gap", "longest gap", lambda s: max(s.gaps, default=0))
SHORTEST_GAP = Metric("shortest_gap", "shortest gap", lambda s: min(s.gaps, default=math.inf))
SEPARATION = Metric("separation", "separation", lambda s: min(s.separations, default=math.inf))
ENERGY = Metric("energy", "energy", lambda s: sum(min(gap, s.wake_cost) for gap in s.gaps))
LONGEST_BLOCK = Metric(
    "longest_block", "longest block", lambda s: max((v - u + 1 for u, v in s.blocks), default=0)
)
THROUGHPUT = Metric("throughput", "throughput", lambda s: sum(s.weights))
TOTAL_FLOW = Metric("total_flow", "total flow", lambda s: sum(s.flows))
MAX_FLOW = Metric("max_flow", "maximum flow", lambda s: max(s.flows, default=0))
POINTS = Metric("points", "points", lambda s: len(s.busy))
POINT_GAPS = Metric("point_gaps", "gaps", lambda s: max(len(s.busy) - 1, 0))
LONGEST_DISTANCE = Metric(
    "longest_distance",
    "longest distance",
    lambda s: max((later - earlier for earlier, later in pairwise(s.busy)), default=0),
)
