"""Jobs with lengths as unit jobs with distinct windows, in O(n) groups (§2).

A job is as many unit jobs as its length, all with its window. Once their releases and deadlines
are made distinct, they fall into *bands*: runs in which each window is the last, a slot later.
"""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.compiled import in_place_kernel, widen
from gapsched.algorithms.common.growth import empty_table
from gapsched.algorithms.common.heap import pop, push
from gapsched.model import Instance
from gapsched.model.column import Integers, affine
from gapsched.model.instance import columns
from gapsched.model.numbers import excerpt


class LongJobs(NamedTuple):
    """The jobs that take a slot or more, in release order. Times count from ``origin``."""

    release: Integers
    deadline: Integers
    length: Integers
    position: Integers
    """Where each is in the instance."""
    origin: int
    listed: int
    """How many jobs the instance has, with those of length 0."""


class Bands(NamedTuple):
    """In release order. Unit i of a band has the window ``release + i`` to ``deadline + i``."""

    release: Integers
    deadline: Integers
    amount: Integers


class Blocks(NamedTuple):
    """In order, and no two touch. The end of a block is the slot after its last."""

    start: Integers
    end: Integers


def blocks_of(start: Integers, end: Integers) -> Blocks:
    """Runs of slots, at least one and in order, with those that touch made one."""
    parted = start[1:] > end[:-1]
    return Blocks(start[np.append(True, parted)], end[np.append(parted, True)])


class _Runs(NamedTuple):
    """In order of time, the longest runs of slots that go to one job."""

    job: Integers
    first: Integers
    amount: Integers
    left: Integers
    """What remains of the job afterwards."""


def long_jobs(instance: Instance) -> LongJobs | None:
    """``None`` if no job takes a slot. Raises ``Infeasible`` if one is longer than its window."""
    given = columns(instance)
    assert given.deadline is not None, "the instance is prepared for a problem with deadlines"
    assert given.length is not None, "the instance is prepared for a preemptive problem"
    position = np.flatnonzero(given.length.numerators)
    if not len(position):
        return None
    position = position[given.release.numerators[position].argsort(kind="stable")]
    release, deadline = given.release.numerators[position], given.deadline.numerators[position]
    length = given.length.numerators[position]
    origin = int(release[0])
    # Overloaded jobs can run past the last deadline by all their lengths.
    span = 4 * (int(deadline.max()) - origin + sum(length.tolist()) + 2)
    release, deadline = (widen(affine(x, offset=-origin), span) for x in (release, deadline))
    jobs = LongJobs(release, deadline, widen(length, span), position, origin, len(instance))
    if (too_long := jobs.length > deadline - release + 1).any():
        job = int(position[too_long].min())
        first, last = int(given.release[job]), int(given.deadline[job])
        raise Infeasible(
            f"job {excerpt(instance.ids[job])} has length {given.length[job]}, but only "
            f"the {last - first + 1} slot(s) from {first} to {last}",
            {"kind": "overload", "start": first, "end": last, "jobs": [job]},
        )
    return jobs


def distinct_bands(jobs: LongJobs) -> Bands:
    """At most 4n bands with the same possible busy sets, or raise ``Infeasible``. O(n log n).

    As for unit jobs, the new releases are the slots of EDF, and the deadlines its mirror image.
    The certificate depends on how ties are broken: by release, and then by position.
    """
    early = _earliest_runs(jobs.release, jobs.deadline, jobs.length)
    deadline = jobs.deadline[early.job]
    if (is_late := early.first + early.amount - 1 > deadline).any():
        raise _overload(jobs, early, int(is_late.argmax()))
    backwards = (-deadline).argsort(kind="stable")
    first = early.first[backwards]
    late = _earliest_runs(-deadline[backwards], -first, early.amount[backwards])
    release = first[late.job] + late.left
    order = release.argsort(kind="stable")
    return Bands(release[order], (1 - late.first - late.amount)[order], late.amount[order])


def _overload(jobs: LongJobs, runs: _Runs, late: int) -> Infeasible:
    """Go back from a late run while the slots are busy with jobs that are due no later."""
    due, first = jobs.deadline[runs.job[: late + 1]], runs.first[: late + 1]
    breaks = np.flatnonzero((due[:-1] > due[-1]) | (first[:-1] + runs.amount[:late] < first[1:]))
    start, end = first[breaks[-1] + 1 if len(breaks) else 0], due[-1]
    inside = (jobs.release >= start) & (jobs.deadline <= end)
    start, end = int(start) + jobs.origin, int(end) + jobs.origin
    listed = sorted(jobs.position[inside].tolist())
    return Infeasible(
        f"{len(listed)} jobs of total length {jobs.length[inside].sum()} must run in "
        f"the {end - start + 1} slot(s) from {start} to {end}",
        {"kind": "overload", "start": start, "end": end, "jobs": listed},
    )


def deadline_ranks(deadline: Integers) -> Integers:
    """Each job's place in deadline order. Of two that are due at once, the first stays first."""
    rank = np.empty(len(deadline), np.int64)
    rank[deadline.argsort(kind="stable")] = np.arange(len(deadline))
    return rank


def _earliest_runs(release: Integers, deadline: Integers, length: Integers) -> _Runs:
    """EDF that never idles by choice, for jobs in release order. A job may be late."""
    n = len(release)
    runs = empty_table(_Runs, 2 * n, release.dtype)
    count = _edf(release, deadline_ranks(deadline), length.copy(), np.empty(n, np.int64), runs)
    job, *rest = [column[:count] for column in runs]
    return _Runs(job.astype(np.int64, copy=False), *rest)


@in_place_kernel
def _edf(release: Integers, rank: Integers, left: Integers, waiting: Integers, runs: _Runs) -> int:
    count = size = released = now = 0
    while size > 0 or released < len(release):
        if size == 0:
            now = release[released]
        while released < len(release) and release[released] <= now:
            size = push(waiting, size, rank, released)
            released += 1
        job = waiting[0]
        if count == 0 or runs.job[count - 1] != job:
            runs.job[count], runs.first[count], runs.amount[count] = job, now, 0
            count += 1
        slots = left[job] if released == len(release) else min(left[job], release[released] - now)
        now += slots
        left[job] -= slots
        runs.amount[count - 1] += slots
        runs.left[count - 1] = left[job]
        if left[job] == 0:
            size = pop(waiting, size, rank)
    return count
