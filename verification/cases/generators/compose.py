"""One random case: a layout, its load, lengths, magnitudes, weights, an order and a parameter.

Each is chosen apart from the others, so any two features meet sooner or later.
"""

from dataclasses import dataclass

from gapsched.model import Problem
from gapsched.model.problem import uses_weights
from verification.cases.dice import Dice
from verification.cases.drafts import Draft, Job
from verification.cases.generators import magnitudes
from verification.cases.generators.fitting import Frame, fitted, squeezed, within_flow
from verification.cases.generators.layouts import LAYOUTS, LOCAL_LAYOUTS, Layout, Window
from verification.cases.generators.lengths import lengthened, varied
from verification.cases.generators.parameters import with_parameter
from verification.cases.generators.weights import weighed
from verification.cases.limits import Limits

# Past this many jobs most windows must be short to be cheap, where jobs compete for slots.
MOST_WIDE_JOBS = 180
# Past this many jobs, numbers that need Python's own arithmetic cost too much.
_MOST_EXTREME_JOBS = 2000
# The same where long windows compete for slots: more can be out of reach of a certificate.
_MOST_EXTREME_WIDE_JOBS = 72


@dataclass(frozen=True)
class Size:
    """How many jobs, and about how long their windows get before any stretching."""

    jobs: int
    reach: int
    layout: Layout | None = None
    """Drawn unless given. One that is given has long windows among its short ones."""
    most_blocks: int | None = None
    """A cap on the budget of gaps or points that the parameter is aimed at."""


def compose(dice: Dice, problem: Problem, size: Size, limits: Limits, *, solve: bool) -> Draft:
    """A case that the limits admit, if they admit its number of jobs.

    ``solve`` lets ``gapsched`` aim the parameter.
    """
    extremes = size.jobs <= _most_extreme_jobs(problem, size)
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
    last_cell = cells - 1 if cells >= max(kept, 1) else room
    draft = _windows(dice, problem, size, Frame(limits, None if fractional else last_cell, kept))
    if problem.preemptive:
        longest = (
            room
            if extremes
            else min(room, magnitudes.LONGEST_CHEAP_SPAN * (limits.min_length or 1))
        )
        draft = lengthened(dice, draft, limits, longest, extreme=size.jobs <= MOST_WIDE_JOBS)
    # Long windows put a discrete case beyond the exhaustive oracle.
    keep = 0 if not problem.uses_deadlines else 35 if problem.continuous else 55
    short = _is_local(problem, size) or dice.chance(keep)
    if brimming:
        draft = magnitudes.stretched(dice, draft, room, keep_windows=short)
    elif dice.chance(20):
        longest = room if extremes else min(room, magnitudes.LONGEST_CHEAP_SPAN)
        span = magnitudes.longer_span(dice, draft, longest)
        draft = magnitudes.stretched(dice, draft, span, keep_windows=short)
    if fractional:
        draft = magnitudes.divided(dice, draft, room)
    draft = magnitudes.placed(dice, draft, lowest, highest)
    if limits.times != (None, None) and dice.chance(25):
        draft = magnitudes.at_the_limits(dice, draft, limits, cheaply=size.jobs > MOST_WIDE_JOBS)
    if uses_weights(problem) and "unweighted" not in limits.require:
        draft = weighed(dice, draft, limits, extreme=extremes and dice.chance(30))
    if problem.preemptive:
        draft = varied(dice, draft, limits)
    draft = limits.arranged(_reordered(dice, draft))
    return with_parameter(dice, draft, limits, solve=solve, most_blocks=size.most_blocks)


def _is_local(problem: Problem, size: Size) -> bool:
    return problem.uses_deadlines and not problem.continuous and size.jobs > MOST_WIDE_JOBS


def _most_extreme_jobs(problem: Problem, size: Size) -> int:
    is_wide = size.layout is not None or size.jobs <= MOST_WIDE_JOBS
    if is_wide and problem.uses_deadlines and not problem.continuous:
        return _MOST_EXTREME_WIDE_JOBS
    return _MOST_EXTREME_JOBS


def _windows(dice: Dice, problem: Problem, size: Size, frame: Frame) -> Draft:
    local = _is_local(problem, size) or (size.jobs > MOST_WIDE_JOBS and dice.chance(50))
    layout = size.layout or dice.weighted(LOCAL_LAYOUTS if local else LAYOUTS)
    windows = layout(dice, size.jobs, size.reach)
    if size.jobs > 1 and dice.chance(20):
        _tie(dice, windows)
    if size.jobs > 2 and dice.chance(6 if size.jobs < 8 else 20):
        _pile(dice, windows, min(size.jobs, 24) if _is_local(problem, size) else size.jobs)
    if not problem.uses_deadlines:
        windows = [(release, release) for release, _ in windows]
    if dice.chance(50):
        windows = [(-deadline, -release) for release, deadline in windows]
    first = min(windows, default=(0, 0))[0]
    draft = Draft(problem, tuple(Job(r - first, d - first) for r, d in windows))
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
    can_fit = frame.room is None or frame.kept <= frame.room + 1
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
