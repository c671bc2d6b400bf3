"""One random case: a layout, its load, lengths, magnitudes, weights, an order and parameters.

Each is chosen apart from the others, so any two features meet sooner or later.
"""

import math
from dataclasses import dataclass

from gapsched.model import Number, Problem, Question
from gapsched.model.definition import Definition
from gapsched.model.numbers import simplest
from gapsched.model.problem import uses_weights
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, Job
from verification.cases.generators import magnitudes
from verification.cases.generators.fitting import Frame, fitted, squeezed, within_flow
from verification.cases.generators.layouts import LAYOUTS, LOCAL_LAYOUTS, Layout, Window, crowded
from verification.cases.generators.lengths import lengthened, varied
from verification.cases.generators.parameters import with_own_values, with_sharing
from verification.cases.generators.weights import weighed
from verification.cases.limits import Limits

# Past this many jobs most windows must be short to be cheap, where jobs compete for slots.
MOST_WIDE_JOBS = 180
# Past this many jobs, numbers that need Python's own arithmetic cost too much.
_MOST_EXTREME_JOBS = 2000
# The same where long windows compete for slots: more can be out of reach of a certificate.
_MOST_EXTREME_WIDE_JOBS = 72
# A user's objective may take time or memory in proportion to a time, as a discount does.
_FURTHEST_DEFINED_TIME = 1000
_MODEST_LENGTH = 3


@dataclass(frozen=True)
class Size:
    """How many jobs, and about how long their windows get before any stretching."""

    jobs: int
    reach: int
    layout: Layout | None = None
    """Drawn unless given. One that is given may have long windows among its short ones."""
    most_blocks: int | None = None
    """A cap on the budget of gaps or points that the parameter is aimed at."""
    modest: bool = False
    """Whether spans, lengths and weights stay small, as the oracles need. Offsets need not."""
    step: Number = 1
    """What one step of the layout is in time."""


def compose(dice: Dice, question: Question, size: Size, limits: Limits, *, solve: bool) -> Draft:
    """Jobs that the limits admit, if they admit that many, and the values that shape them.

    Those are the problem's own, which ``solve`` lets ``gapsched`` aim, and any sharing.
    """
    problem = question.problem
    draft = with_sharing(dice, Draft(question, (Job(0, 0),) * size.jobs), limits)
    extremes = size.jobs <= _most_extreme_jobs(problem, size) and not size.modest
    brimming = extremes and dice.chance(10 if problem.uses_deadlines else 20)
    brimming &= not problem.preemptive or size.jobs * (limits.min_length or 1) <= min(
        magnitudes.WORDS
    )
    lowest, highest = magnitudes.word(dice, limits) if brimming else limits.time_range
    room = highest - lowest
    kept = size.jobs if size.jobs == limits.max_jobs else limits.fewest_jobs(problem)
    whole = brimming or "integer" in limits.require or not problem.continuous or not room
    fractional = not whole and extremes and dice.chance(33)
    fractional |= "distinct" in limits.require and kept > room + 1
    # Each slot of the layout is to hold a job of the least length, if there is room for that.
    cells = (room + 1) // (limits.min_length or 1) if problem.preemptive else 0
    last_cell = cells - 1 if cells * draft.per_slot >= max(kept, 1) else room
    draft = _windows(dice, draft, size, Frame(limits, None if fractional else last_cell, kept))
    if problem.preemptive:
        cheap = (
            _MODEST_LENGTH * (int(draft.last) + 1) if size.modest else magnitudes.LONGEST_CHEAP_SPAN
        )
        longest = room if extremes else min(room, cheap * (limits.min_length or 1))
        extreme = size.jobs <= MOST_WIDE_JOBS and not size.modest
        draft = lengthened(dice, draft, limits, longest, extreme=extreme)
    elif size.step != 1 and draft.last * size.step <= room:
        draft = draft.retimed(lambda time: simplest(time * size.step))
    # Long windows put a discrete case beyond the exhaustive oracle.
    keep = 0 if not problem.uses_deadlines else 35 if problem.continuous else 55
    short = _is_local(problem, size) or dice.chance(keep)
    if brimming:
        draft = magnitudes.stretched(dice, draft, room, keep_windows=short)
    elif not size.modest and dice.chance(20):
        longest = room if extremes else min(room, magnitudes.LONGEST_CHEAP_SPAN)
        span = magnitudes.longer_span(dice, draft, longest)
        draft = magnitudes.stretched(dice, draft, span, keep_windows=short)
    if fractional:
        draft = magnitudes.divided(dice, draft, room)
    if isinstance(problem, Definition) and limits.max_time is None:
        lowest = max(lowest, -_FURTHEST_DEFINED_TIME)
        highest = min(highest, max(lowest, 0) + _FURTHEST_DEFINED_TIME + math.ceil(draft.last))
    draft = magnitudes.placed(dice, draft, lowest, highest)
    if limits.times != (None, None) and dice.chance(25):
        cheaply = size.modest or size.jobs > MOST_WIDE_JOBS
        draft = magnitudes.at_the_limits(dice, draft, limits, cheaply=cheaply)
    if uses_weights(problem) and "unweighted" not in limits.require:
        draft = weighed(dice, draft, limits, extreme=extremes and dice.chance(30))
    if problem.preemptive:
        draft = varied(dice, draft, limits)
    draft = limits.arranged(_reordered(dice, draft))
    return with_own_values(dice, draft, limits, solve=solve, most_blocks=size.most_blocks)


def _is_local(problem: Problem, size: Size) -> bool:
    return problem.uses_deadlines and not problem.continuous and size.jobs > MOST_WIDE_JOBS


def _most_extreme_jobs(problem: Problem, size: Size) -> int:
    is_wide = size.layout is not None or size.jobs <= MOST_WIDE_JOBS
    if is_wide and problem.uses_deadlines and not problem.continuous:
        return _MOST_EXTREME_WIDE_JOBS
    return _MOST_EXTREME_JOBS


def _windows(dice: Dice, draft: Draft, size: Size, frame: Frame) -> Draft:
    problem, per_slot = draft.problem, draft.per_slot
    local = _is_local(problem, size) or (size.jobs > MOST_WIDE_JOBS and dice.chance(50))
    layout = size.layout or dice.weighted(LOCAL_LAYOUTS if local else LAYOUTS)
    windows = (layout if size.layout else crowded(layout, per_slot))(dice, size.jobs, size.reach)
    if size.jobs > 1 and dice.chance(20):
        _tie(dice, windows)
    if size.jobs > 2 and dice.chance(6 if size.jobs < 8 else 20):
        _pile(dice, windows, min(size.jobs, 24) if _is_local(problem, size) else size.jobs)
    if not problem.uses_deadlines:
        windows = [(release, release) for release, _ in windows]
    if dice.chance(50):
        windows = [(-deadline, -release) for release, deadline in windows]
    first = min(windows, default=(0, 0))[0]
    draft = draft.with_jobs(Job(r - first, d - first) for r, d in windows)
    if problem.continuous or not problem.uses_deadlines:
        return within_flow(fitted(draft, frame, feasible=False), frame)
    if size.jobs < 2 or (size.jobs > _MOST_EXTREME_JOBS // 2 and not problem.partial):
        load = "fits"  # The few largest cases are too dear to spend on "infeasible".
    elif problem.partial:
        load = dice.weighted({"fits": 4, "as drawn": 4, "crowded": 2, "just over": 1})
    else:
        load = dice.weighted({"fits": 20, "just fits": 1, "as drawn": 2, "just over": 2})
    if load == "crowded":
        draft = draft.retimed(lambda time: time // 2)
    elif load.startswith("just"):
        draft = fitted(draft, frame._replace(room=None), feasible=True)
        draft = squeezed(dice, draft, spare=-1 if load == "just over" else 0)
    can_fit = frame.room is None or frame.kept <= (frame.room + 1) * per_slot
    feasible = can_fit and (load.endswith("fits") or "feasible" in frame.limits.require)
    return fitted(draft, frame, feasible=feasible)


def _tie(dice: Dice, windows: list[Window]) -> None:
    """Make a few windows copy a neighbour, share an end with it, or start where it ends."""
    windows.sort()
    for _ in range(dice.integer(1, 3)):
        job = dice.integer(1, len(windows) - 1)
        (release, deadline), extra = windows[job - 1], windows[job][1] - windows[job][0]
        start = dice.pick([release, deadline - extra, deadline, deadline + 1])
        windows[job] = (release, deadline) if dice.chance(40) else (start, start + extra)


def _pile(dice: Dice, windows: list[Window], most: int) -> None:
    """Give many jobs in a row one release, and perhaps one deadline with room for them all."""
    windows.sort()
    count = dice.integer(max(most // 3, 3), most)
    start = dice.integer(0, len(windows) - count)
    release, alike = windows[start][0], dice.chance(50)
    for job in range(start, start + count):
        windows[job] = (release, release + count - 1 if alike else windows[job][1])


def _reordered(dice: Dice, draft: Draft) -> Draft:
    jobs = list(draft.in_order().jobs)
    match dice.weighted({"release": 2, "deadline": 1, "reversed": 1, "one off": 1, "random": 7}):
        case "deadline":
            jobs.sort(key=lambda job: (job.deadline, -job.release))
        case "reversed":
            jobs.reverse()
        case "one off" if jobs:
            jobs.append(jobs.pop(dice.integer(0, len(jobs) - 1)))
        case "random":
            jobs = dice.shuffled(jobs)
    return draft.with_jobs(jobs)
