"""The most points (§5). Only equal intervals of length 0 have to share one."""

from collections import Counter

import numpy as np

from gapsched.model import Instance
from gapsched.model.column import Column, Integers, affine, integers
from gapsched.primitives.answer import Answer
from gapsched.primitives.compiled import widen
from gapsched.primitives.edf import earliest_slots
from gapsched.primitives.windows import Windows, windows


def auto(instance: Instance) -> Answer:
    """Halve the grid of the input until EDF finds each job a point of its own on it.

    So times stay whole where they can. A grid n times finer always has room, which makes at most
    log n + 1 rounds of O(n log n).
    """
    jobs = windows(instance)
    free = jobs.release < jobs.deadline
    pinned = np.unique(jobs.release[~free])
    release = np.concatenate((jobs.release[free], pinned))
    deadline = np.concatenate((jobs.deadline[free], pinned))
    reach = int(deadline.max(initial=0)) + len(release) + 1
    parts = 1
    while True:
        first, last = (widen(times, reach * parts) * parts for times in (release, deadline))
        slots = earliest_slots(first, last)
        if (slots <= last).all():
            break
        parts *= 2
    points = widen(jobs.release, reach * parts) * parts
    points[free] = slots[: len(slots) - len(pinned)]
    return _answer(jobs, len(slots), points, parts)


def paper(instance: Instance) -> Answer:
    """Give each interval of positive length a point just after its release. O(n).

    These points lie strictly between the lines of the input's grid, so they avoid all others.
    """
    jobs = windows(instance)
    sharing: Counter[int] = Counter()
    pinned = set()
    places = []
    for release, deadline in zip(jobs.release.tolist(), jobs.deadline.tolist(), strict=True):
        if release < deadline:
            sharing[release] += 1
            places.append((release, sharing[release]))
        else:
            pinned.add(release)
            places.append((release, 0))
    parts = max(sharing.values(), default=0) + 1
    points = integers([release * parts + offset for release, offset in places])
    return _answer(jobs, len(pinned) + sharing.total(), points, parts)


def _answer(jobs: Windows, count: int, points: Integers, parts: int) -> Answer:
    """The ``points`` are on a grid that is ``parts`` times finer than that of the windows."""
    times = Column(affine(points, offset=jobs.origin * parts), jobs.denominator * parts).values
    return Answer(max(count - 1, 0), times, {"kind": "point-count"})
