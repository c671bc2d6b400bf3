"""Algorithms MaxThrpt (§3) and MaxGaps (§5) as printed, in the paper's own letters."""

import math
from functools import cache

from gapsched.model import Instance, Value
from verification.errata.faults import Fault, Faults, NoAnswer
from verification.errata.preliminaries import Job, distinct, jobs_of


def max_throughput(instance: Instance, *, gaps: int, faults: Faults = ()) -> Value:
    given = jobs_of(instance)
    if not given:
        return 0
    jobs = distinct(given if Fault.DROPS_HEAVY_JOBS in faults else _heaviest_feasible(given))
    gaps = min(gaps, len(given))
    before = min(job.release for job in jobs) - 2
    if Fault.OUTER_GAPS_SUBTRACTED not in faults:
        value = _throughput([Job(before, before, 0), *jobs], gaps + 2, faults)
    elif all(jobs[0].deadline <= job.release - 2 for job in jobs[1:]) and (
        jobs[0].release == jobs[0].deadline
    ):
        value = _throughput(jobs, gaps, faults) - 1
    else:
        value = _throughput([Job(before, before, 1), *jobs], gaps, faults) - 2
    if value == -math.inf:
        raise NoAnswer("-∞")
    return value


def _heaviest_feasible(jobs: list[Job]) -> list[Job]:
    kept: list[Job] = []
    for job in sorted(jobs, key=lambda job: -job.weight):
        if len(distinct([*kept, job])) > len(kept):
            kept.append(job)
    return kept


def _throughput(jobs: list[Job], budget: int, faults: Faults) -> Value:
    """T(n, r_min, d_n + 1, budget), for jobs whose first is tight and stands apart."""
    n, end = len(jobs), jobs[-1].deadline
    releases = {job.release for job in jobs}
    busy = {r + z for r in releases for z in range(-n + 1, 1)}
    columns = {r + z for r in releases for z in range(-n, 2)}
    columns.add(end if Fault.LAST_COLUMN_MISSING in faults else end + 1)

    @cache
    def table(k: int, u: int, v: int, g: int) -> Value:
        if v not in columns or g < 0:
            return -math.inf
        if not any(u <= job.release <= v for job in jobs[:k]):
            is_a_gap = u <= v and Fault.EMPTY_STRETCH_IS_FREE not in faults
            return -math.inf if is_a_gap and g == 0 else 0
        release, deadline, weight = jobs[k - 1]
        without = table(k - 1, u, v, g)
        if not u <= release <= v:
            return without
        last = min(deadline, v)
        rest = [
            _plus(table(k - 1, u, t - 1, h), table(k - 1, t + 1, v, g - h))
            for t in (r - 1 for r in releases)
            if release <= t <= last
            for h in range(g + 1)
        ]
        rest += [table(k - 1, u, t - 1, g - 1) for t in busy if release <= t <= last]
        if deadline >= v:
            rest.append(table(k - 1, u, v - 1, g))
        return max(without, _plus(max(rest), weight))

    return table(n, jobs[0].release, end + 1, budget)


def _plus(left: Value, right: Value) -> Value:
    """A sum that never turns an exact number into a float, which a huge one would overflow."""
    return -math.inf if -math.inf in (left, right) else left + right


def max_gaps(instance: Instance, *, faults: Faults = ()) -> int | str:
    inner = distinct(jobs_of(instance))
    if len(inner) < len(instance):
        return "infeasible"
    if not inner:
        return 0
    start, end = min(job.release for job in inner) - 2, inner[-1].deadline + 2
    jobs = [Job(start, start), *inner, Job(end, end)]

    @cache
    def table(k: int, u: int, v: int) -> int:
        releases = {job.release for job in jobs[:k] if u <= job.release <= v}
        if not releases:
            return int(u <= v)
        release, deadline, _ = jobs[k - 1]
        if release not in releases:
            return table(k - 1, u, v)
        releases.remove(release)

        def after(t: int) -> int:
            if following := [r for r in releases if r > t]:
                return table(k - 1, max(t + 1, min(following) - 1), v)
            return int(t < v and Fault.FINAL_GAP_LOST not in faults)

        slots = range(release, min(v, deadline, release + 3 * len(jobs)) + 1)
        return max(table(k - 1, u, t - 1) + after(t) for t in slots if t not in releases)

    return table(len(jobs), start, end) - 2
