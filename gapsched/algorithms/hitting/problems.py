"""Give every interval a point: with the fewest points (§2), or with the most (§5).

For the fewest, the intervals that get a new point are disjoint, which is the certificate. For the
most, only equal intervals of length 0 have to share a point.
"""

from collections import Counter

import numpy as np

from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.compiled import kernel, widen
from gapsched.algorithms.common.edf import earliest_slots
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.algorithms.hitting import active_time, batches
from gapsched.model import Instance, Number
from gapsched.model.column import Integers, integers


def cont_min_points(instance: Instance) -> Answer:
    """From right to left, put a point on the last release that is not yet hit. O(n log n)."""
    jobs = windows(instance, headroom=1)
    by_release = jobs.release.argsort()
    opens = _opens_a_point(jobs.release[by_release], jobs.deadline[by_release])
    disjoint = by_release[opens]
    # Many jobs share a point, so each point becomes a Python number only once.
    points = np.array(jobs.user_times(jobs.release[disjoint]), dtype=object)
    times = np.empty(len(instance), dtype=object)
    times[by_release] = points[opens.cumsum() - opens]
    return Answer(len(disjoint), times.tolist(), {"kind": "disjoint", "jobs": disjoint.tolist()})


def cont_min_points_paper(instance: Instance) -> Answer:
    """From left to right, put a point on the first deadline that is not yet hit. O(n log n)."""
    release, deadline = instance.release, instance.deadline
    times: list[Number | None] = [None] * len(instance)
    disjoint: list[int] = []
    for job in sorted(range(len(instance)), key=deadline.__getitem__):
        if not disjoint or release[job] > deadline[disjoint[-1]]:
            disjoint.append(job)
        times[job] = deadline[disjoint[-1]]
    return Answer(len(disjoint), times, {"kind": "disjoint", "jobs": disjoint})


def cont_min_points_with_capacity(instance: Instance, *, capacity: int) -> Answer:
    """By deadline, each job joins the first batch that it can, or opens one. O(n log n)."""
    return batches.fewest_points(windows(instance, headroom=1), capacity)


def min_active_time(instance: Instance, *, capacity: int) -> Answer:
    """Move deadlines left until no slot is due too many jobs, then batch as above. O(n log n)."""
    return active_time.fewest_slots(windows(instance, headroom=1), capacity)


@kernel
def _opens_a_point(release: Integers, deadline: Integers) -> Integers:
    """For jobs in order of release: whether each ends before the point to its right."""
    n = len(release)
    opens = np.empty(n, np.bool_)
    point = 0
    for job in range(n - 1, -1, -1):
        opens[job] = job == n - 1 or deadline[job] < point
        if opens[job]:
            point = release[job]
    return opens


def cont_max_gaps(instance: Instance) -> Answer:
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
    return _on_a_finer_grid(jobs, len(slots), points, parts)


def cont_max_gaps_paper(instance: Instance) -> Answer:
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
    return _on_a_finer_grid(jobs, len(pinned) + sharing.total(), points, parts)


def _on_a_finer_grid(jobs: Windows, count: int, points: Integers, parts: int) -> Answer:
    """The ``points`` are on a grid that is ``parts`` times finer than that of the windows."""
    return Answer(max(count - 1, 0), jobs.user_times(points, parts), {"kind": "point-count"})
