"""The fewest points that hit every interval (§2). Those that get a new point are disjoint."""

import numpy as np

from gapsched.model import Instance, Number
from gapsched.model.column import Integers
from gapsched.primitives.answer import Answer
from gapsched.primitives.compiled import kernel
from gapsched.primitives.windows import windows


def auto(instance: Instance) -> Answer:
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


def paper(instance: Instance) -> Answer:
    """From left to right, put a point on the first deadline that is not yet hit. O(n log n)."""
    release, deadline = instance.release, instance.deadline
    times: list[Number | None] = [None] * len(instance)
    disjoint: list[int] = []
    for job in sorted(range(len(instance)), key=deadline.__getitem__):
        if not disjoint or release[job] > deadline[disjoint[-1]]:
            disjoint.append(job)
        times[job] = deadline[disjoint[-1]]
    return Answer(len(disjoint), times, {"kind": "disjoint", "jobs": disjoint})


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
