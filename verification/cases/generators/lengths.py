"""Lengths: a layout of unit jobs whose slots are cut finer, and then a few jobs made to differ.

Cutting keeps what the layout arranged: which windows nest or touch, and where the jobs only just
fit. The changes after it make lengths of 0, full windows, and one slot too many.
"""

from bisect import bisect_left
from itertools import accumulate

from gapsched.model import Number
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, earliest_slots, overload
from verification.cases.generators.magnitudes import landmark
from verification.cases.limits import LARGEST_TIME, Limits

_PAST_64_BITS = (2**63, 2**63 + 1, 2**64 + 1, 10**20)
# Each change that lengthens a job is tried against all the others.
_MOST_JOBS_TO_GROW = 40


def lengthened(dice: Dice, draft: Draft, limits: Limits, room: int, *, extreme: bool) -> Draft:
    """Unit jobs from time 0, each of whose slots becomes several. Times stay at most ``room``.

    With ``extreme`` and no limit on time, a few cases pass both that and 64 bits.
    """
    least, slots = limits.min_length or 1, int(draft.last) + 1
    if extreme and limits.max_time is None and dice.chance(4):
        widest = limits.lengths.nearest(dice.pick(_PAST_64_BITS))
        room = max(room, slots * int(widest)) if widest > LARGEST_TIME else room
    else:
        widest = limits.lengths.nearest(_widest(dice, limits))
    widest = int(max(min(widest, (room + 1) // slots), 1))
    narrowest = max(dice.pick([1, 1, 1, widest // 2, widest - 1, widest]), min(least, widest))
    idle = dice.pick([min(least, widest), narrowest, widest])
    busy = sorted(set(earliest_slots(draft.jobs, draft.per_slot)))
    extra = list(accumulate((dice.integer(narrowest, widest) - idle for _ in busy), initial=0))
    return draft.recut(lambda time: time * idle + extra[bisect_left(busy, time)])


def _widest(dice: Dice, limits: Limits) -> int:
    """Mostly so short that the oracles can try every slot."""
    if limits.max_length is not None and dice.chance(15):
        return limits.max_length
    shortest = limits.min_length or 1
    match dice.weighted({"unit": 2, "short": 12, "longer": 2, "landmark": 3, "10^12": 1}):
        case "unit":
            return shortest
        case "short":
            return shortest + dice.pick([1, 1, 2])
        case "longer":
            return shortest + dice.magnitude(3, 200)
        case "landmark":
            return landmark(dice, LARGEST_TIME)
        case _:
            return 10**12


def varied(dice: Dice, draft: Draft, limits: Limits) -> Draft:
    """The final windows, with lengths inside the limits and a few of them changed."""
    must_fit, allowed, n = "feasible" in limits.require, limits.length_range, len(draft.jobs)
    draft = draft.with_lengths(allowed.nearest)
    if must_fit:
        draft = draft.without_late_work()
    changes = {"shorter": 3, "none": 2}
    if n <= _MOST_JOBS_TO_GROW:
        changes |= {"longer": 6, "fill": 3, "too long": 1}
    jobs = list(draft.jobs)
    for _ in range(dice.integer(0, min(n, _MOST_JOBS_TO_GROW))):
        change = dice.weighted(changes)
        # A job that grows in a long window is the one that others interrupt.
        places = [dice.integer(0, n - 1) for _ in range(3 if change in ("longer", "fill") else 1)]
        job = jobs[place := max(places, key=lambda k: jobs[k].deadline - jobs[k].release)]
        length = _changed(dice, change, job.length, int(job.deadline - job.release) + 1)
        jobs[place] = job._replace(length=int(allowed.nearest(length)))
        may_overload = not must_fit and dice.chance(25 if change == "too long" else 4)
        if (grown := jobs[place].length) > job.length and not may_overload:
            excess = overload(jobs, draft.per_slot)
            jobs[place] = job._replace(length=max(grown - excess, job.length))
    return draft.with_jobs(jobs)


def _changed(dice: Dice, change: str, length: int, window: int) -> Number:
    match change:
        case "shorter":
            return dice.pick([max(length - 1, 1), dice.integer(1, max(length, 1)), 1])
        case "none":
            return 0
        case "longer":
            return length + dice.pick([1, dice.integer(1, max(window - length, 1))])
        case "fill":
            return window - dice.chance(30)
        case _:
            return window + 1
