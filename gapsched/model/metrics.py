"""What can be measured of a schedule, and what others may assume of each measure."""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal, NamedTuple

from gapsched.model.numbers import Value, simplest
from gapsched.model.schedule import Schedule


class Facts(NamedTuple):
    """What others may assume of a metric. The defaults promise nothing.

    Where jobs share slots or batches have a size, ``reads`` does not hold.
    """

    least: Value | None = None
    """No schedule has a lower value."""
    reads: Literal["busy times", "weights", "flows", "times"] | None = None
    """All that it depends on: the set of busy times; the weights or the flows of the jobs that run,
    in any order; or the releases and times together."""
    survives_shift: bool = False
    """It stays the same when a constant is added to every time."""
    survives_mirror: bool = False
    """It stays the same when time runs backwards."""
    unit: Literal["count", "time", "weight"] | None = None
    """It scales with continuous times alone or with the weights alone, or is a count."""
    needs_slots: bool = False
    """Its definition and its facts make sense only on whole slots."""
    may_be_infinite: bool = False
    needs_one_machine: bool = False
    """It measures the lengths of gaps or blocks, or room between jobs."""
    needs: str | None = None
    """The name of the parameter that it reads."""


@dataclass(frozen=True, eq=False)
class Metric:
    """A measure of schedules. Its name is only a name: nothing is inferred from it."""

    name: str
    label: str
    definition: Callable[[Schedule], Value] = field(repr=False)
    facts: Facts = field(default=Facts(), repr=False)

    def __call__(self, schedule: Schedule) -> Value:
        value = self.definition(schedule)
        return value if isinstance(value, float) else simplest(value)


def _density(schedule: Schedule) -> int:
    """Some busiest run of ``span`` slots starts at a busy one."""
    slots, span = schedule.job_times, schedule.parameter
    return max((bisect_left(slots, slot + span) - k for k, slot in enumerate(slots)), default=0)


def _block_lengths(schedule: Schedule) -> list[Value]:
    return [last - first + 1 for first, last in schedule.blocks]


def _distances(schedule: Schedule) -> list[Value]:
    return [later - earlier for earlier, later in pairwise(schedule.points)]


_SHAPE = Facts(least=0, reads="busy times", survives_shift=True, survives_mirror=True)
_COUNT, _LENGTH = _SHAPE._replace(unit="count"), _SHAPE._replace(unit="time")
_SLOT_COUNT = _COUNT._replace(needs_slots=True)
_CROWDING = _SLOT_COUNT._replace(needs_one_machine=True)
_SLOT_LENGTH = _LENGTH._replace(needs_slots=True, needs_one_machine=True)
_LEAST_LENGTH = _SLOT_LENGTH._replace(may_be_infinite=True)
_WEIGHT = _SHAPE._replace(reads="weights", unit="weight")
_FLOW = Facts(least=0, reads="flows", survives_shift=True, unit="time")

# fmt: off
GAPS = Metric("gaps", "gaps",
              lambda s: len(s.gaps), _SLOT_COUNT)
LONGEST_GAP = Metric("longest_gap", "longest gap",
                     lambda s: max(s.gaps, default=0), _SLOT_LENGTH)
SHORTEST_GAP = Metric("shortest_gap", "shortest gap",
                      lambda s: min(s.gaps, default=math.inf), _LEAST_LENGTH)
SEPARATION = Metric("separation", "separation",
                    lambda s: min(s.separations, default=math.inf), _LEAST_LENGTH)
ENERGY = Metric("energy", "energy",
                lambda s: sum(min(gap, s.wake_cost) for gap in s.gaps),
                _SHAPE._replace(needs="wake_cost", needs_slots=True))
LONGEST_BLOCK = Metric("longest_block", "longest block",
                       lambda s: max(_block_lengths(s), default=0), _CROWDING)
SHORTEST_BLOCK = Metric("shortest_block", "shortest block",
                        lambda s: min(_block_lengths(s), default=math.inf),
                        _CROWDING._replace(may_be_infinite=True))
PIECES = Metric("pieces", "pieces of one job",
                lambda s: max(s.piece_counts, default=0),
                _SLOT_COUNT._replace(reads=None))
DENSITY = Metric("density", "density",
                 _density, _CROWDING._replace(needs="span"))
THROUGHPUT = Metric("throughput", "throughput",
                    lambda s: sum(s.weights), _WEIGHT)
TOTAL_FLOW = Metric("total_flow", "total flow",
                    lambda s: sum(s.flows), _FLOW)
MAX_FLOW = Metric("max_flow", "maximum flow",
                  lambda s: max(s.flows, default=0), _FLOW)
POINTS = Metric("points", "points",
                lambda s: len(s.points), _COUNT)
COST = Metric("cost", "cost",
              lambda s: sum(s.flows) + s.parameter * len(s.points),
              Facts(least=0, reads="times", survives_shift=True, needs="point_cost"))
ACTIVE_TIME = Metric("active_time", "active slots",
                     lambda s: sum(_block_lengths(s)), _CROWDING)
POINT_GAPS = Metric("point_gaps", "gaps",
                    lambda s: max(len(s.points) - 1, 0), _COUNT)
LONGEST_DISTANCE = Metric("longest_distance", "longest distance",
                          lambda s: max(_distances(s), default=0), _LENGTH)
SHORTEST_DISTANCE = Metric("shortest_distance", "shortest distance",
                           lambda s: min(_distances(s), default=math.inf),
                           _LENGTH._replace(may_be_infinite=True))
# fmt: on
