"""§2 as printed: jobs, and the way to make their releases and deadlines distinct."""

from collections.abc import Iterable
from itertools import combinations
from typing import NamedTuple

from gapsched.model import Instance, Number


class Job(NamedTuple):
    release: int
    deadline: int
    weight: Number = 1


def jobs_of(instance: Instance) -> list[Job]:
    rows = zip(instance.release, instance.deadline, instance.weight, strict=True)
    return [Job(int(release), deadline, weight) for release, deadline, weight in rows]


def distinct(jobs: Iterable[Job]) -> list[Job]:
    """Break the ties of releases, then of deadlines, dropping emptied jobs. Sorted by deadline."""
    spread = _mirror(_distinct_releases(_mirror(_distinct_releases(jobs))))
    return sorted(spread, key=lambda job: job.deadline)


def _distinct_releases(jobs: Iterable[Job]) -> list[Job]:
    left = sorted(jobs)
    while tied := [b for a, b in combinations(left, 2) if a.release == b.release]:
        later_due = tied[0]
        left.remove(later_due)
        if later_due.release < later_due.deadline:
            left = sorted([*left, later_due._replace(release=later_due.release + 1)])
    return left


def _mirror(jobs: Iterable[Job]) -> list[Job]:
    return [Job(-job.deadline, -job.release, job.weight) for job in jobs]
