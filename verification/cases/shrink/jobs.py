"""Steps that take jobs away."""

from collections.abc import Iterator
from itertools import combinations

from gapsched.model import Number
from gapsched.model.problem import uses_weights
from verification.cases.drafts import Draft, Job, distance
from verification.cases.limits import Limits
from verification.cases.shrink.bounds import at_turning_points
from verification.cases.shrink.search import FEW_JOBS, Search

# With many jobs, this many vain tries at one length of run are enough to move on.
_PATIENCE = 12


def keep_one_end(search: Search) -> None:
    """Bisect for the fewest jobs from one end, which finds a threshold of size in O(log n)."""
    for by_time, backwards in (True, False), (True, True), (False, False):
        draft = search.best
        if len(draft.jobs) <= FEW_JOBS:
            return
        order = _by_time(draft) if by_time else list(range(len(draft.jobs)))
        if backwards:
            order.reverse()
        too_few, enough = 0, len(order)
        while enough - too_few > 1:
            # Small cases are cheap to try, so climb by doubling before bisecting.
            count = min(4 * too_few + 2, (too_few + enough) // 2)
            kept = search.best.with_jobs(draft.jobs[job] for job in sorted(order[:count]))
            if search.attempt_following(kept):
                enough = count
            else:
                too_few = count


def drop_runs(search: Search) -> None:
    """Drop runs of jobs that are neighbours in time, halving the length down to one."""
    length = len(search.best.jobs)
    while length := length // 2:
        start = misses = 0
        while start < (n := len(search.best.jobs)):
            dropped = set(_by_time(search.best)[start : start + length])
            if search.attempt_following(_without(search.best, dropped)):
                misses = 0
                continue
            misses += 1
            start += length if n <= 4 * FEW_JOBS else max(length, n // _PATIENCE)
            if n > 4 * FEW_JOBS and misses > _PATIENCE:
                break


def drop_and_mend(search: Search) -> None:
    """Drop a job or two, and make up for it with another value or with the other jobs."""
    draft = search.best
    n = len(draft.jobs)
    if n > FEW_JOBS:
        return
    for job in range(n):
        rest = _without(draft, {job})
        if search.attempt_any(at_turning_points(rest, search.limits)):
            return
        if any(map(search.attempt_following, _mended(rest, draft.jobs[job], search.limits))):
            return
    pairs = combinations(range(n), 2) if n <= FEW_JOBS // 2 else ()
    any(search.attempt_following(_without(draft, set(pair))) for pair in pairs)


def sort(search: Search) -> None:
    """Put the jobs in order, or as nearly as still fails."""
    draft = search.best
    if not search.attempt(draft.with_jobs(sorted(draft.jobs, key=lambda job: job[:4]))):
        for here in range(min(len(draft.jobs), FEW_JOBS) - 1):
            jobs = search.best.jobs
            search.attempt(
                search.best.with_job(here, jobs[here + 1]).with_job(here + 1, jobs[here])
            )


def _by_time(draft: Draft) -> list[int]:
    return sorted(range(len(draft.jobs)), key=lambda job: draft.jobs[job][:2])


def _without(draft: Draft, dropped: set[int]) -> Draft:
    return draft.with_jobs(job for place, job in enumerate(draft.jobs) if place not in dropped)


def _mended(rest: Draft, gone: Job, limits: Limits) -> Iterator[Draft]:
    for time in dict.fromkeys(gone[:2]):
        for width in 1, 2:
            yield _cut(rest, time, width)
    if uses_weights(rest.problem) or rest.problem.preemptive:
        amount = "length" if rest.problem.preemptive else "weight"
        nearest = sorted(enumerate(rest.jobs), key=lambda j: distance(j[1].release, gone.release))
        for place, heir in nearest[:4]:
            both = getattr(heir, amount) + getattr(gone, amount)
            yield rest.with_job(place, heir._replace(**{amount: both}))
    # Fewer jobs overflow a sum only if their times are larger.
    lowest, highest = limits.time_range
    doubled = rest.retimed(lambda time: 2 * time)
    for wider in doubled, doubled.shifted(-rest.first - rest.last):
        yield wider.retimed(lambda time: min(max(time, lowest), highest))


def _cut(draft: Draft, start: Number, width: int) -> Draft:
    """The slots from ``start`` taken out of time."""
    return draft.with_jobs(
        job._replace(
            release=(release := min(job.release, max(job.release - width, start))),
            deadline=max(min(job.deadline, max(job.deadline - width, start - 1)), release),
        )
        for job in draft.jobs
    )
