"""What the kernels of the sweep read and write."""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.compiled import subroutine
from gapsched.algorithms.fewest_gaps.machines.anchors import Anchors
from gapsched.algorithms.fewest_gaps.state_tables import Fates
from gapsched.model.column import Integers

NO_SLEEP = -1
"""The trail of a state that has not fallen asleep since the start."""
HOPEFUL = -2
"""The trail of a state that follows from a merged one, and so may stand for no plan."""


class Jobs(NamedTuple):
    """In release order."""

    release: Integers
    due: Integers
    """The place of each job's deadline in ``deadlines``."""
    deadlines: Integers
    """The distinct ones, in order."""


class Stops(NamedTuple):
    """The anchors' first and last slots in order, after a first stop that precedes all jobs."""

    time: Integers
    released: Integers
    """The jobs released by then."""
    machines: Integers
    """Those with an anchor that begins later. They are the lowest, and the rest have retired."""
    width: Integers
    """The *open* deadlines: the later ones of the released jobs."""
    opened: Integers
    """The deadlines that are or were open."""


class Timeline(NamedTuple):
    jobs: Jobs
    anchors: Anchors
    stops: Stops
    opening: Integers
    """The deadlines that are ever open, by the first stop at which they are, and then in order."""


def timeline(release: Integers, deadline: Integers, anchors: Anchors) -> Timeline:
    """Lay out the stops for jobs in release order."""
    time = np.unique(np.concatenate((release[:1] - 1, anchors.first, anchors.last)))
    deadlines, first_job, due = np.unique(deadline, return_index=True, return_inverse=True)
    opens, closes = time.searchsorted(release[first_job]), time.searchsorted(deadlines)
    opening = np.flatnonzero(opens < closes)
    opening = opening[opens[opening].argsort(kind="stable")]
    opened, closed = (
        np.bincount(stop[opening], minlength=len(time)).cumsum()[: len(time)]
        for stop in (opens, closes)
    )
    retirements = anchors.first[anchors.high[::-1] - 1]
    machines = len(retirements) - retirements.searchsorted(time, side="right")
    released = release.searchsorted(time, side="right")
    stops = Stops(time, released, machines, opened - closed, opened)
    return Timeline(Jobs(release, due, deadlines), anchors, stops, opening)


class States(NamedTuple):
    """The states of the last stop, and after them the results of their moves."""

    cost: Integers
    trail: Integers
    # The rest is scratch for the results.
    sleeper: Integers
    """The lowest machine that fell asleep, or -1. The awake ones above it did too."""
    debt: Integers
    """The cost, less a slot for each waiting job. What beats a result has no greater debt."""
    worth: Integers
    """Among results of one cost, the one that beats another has no less of this."""
    order: Integers
    least_debt: Integers


class Cells(NamedTuple):
    value: Integers
    """For each state, when each machine wakes, and then the waiting jobs of each open deadline."""


class Trails(NamedTuple):
    """A trail is an earlier one, and then a stop at which the machines from one on fall asleep."""

    earlier: Integers
    stop: Integers
    machine: Integers


class Prices(NamedTuple):
    """A wake and an idle slot in one unit."""

    wake: int
    slot: int


class Scratch(NamedTuple):
    anchor: Integers
    """For each machine, its first anchor that begins after the last stop."""
    open: Integers
    """The open deadlines in order, in one row for the even stops and one for the odd."""
    place: Integers
    """For each open deadline, its place in that row."""
    heap: Integers


class Search(NamedTuple):
    """All that the sweep reads and writes."""

    line: Timeline
    prices: Prices
    beam: int
    """The most results that a stop keeps."""
    scratch: Scratch
    states: States
    cells: Cells
    trails: Trails
    fates: Fates


class Cursor(NamedTuple):
    """How far the sweep has come."""

    stop: int
    """That of the states."""
    states: int
    trails: int = 0
    fates: int = 0
    work: int = 0


class Leg(NamedTuple):
    """The slots after one stop, up to and including the next."""

    stop: int
    start: int
    end: int
    states: int
    old_stride: int
    """The cells of a state."""
    stride: int
    """The cells of a result."""
    machines: int
    """Those that a result lists."""


@subroutine
def first_cell(leg: Leg, result: int) -> int:
    return leg.states * leg.old_stride + result * leg.stride
