"""One random case: a layout, its load, magnitudes, weights, an order and a parameter.

Each is chosen apart from the others, so any two features meet sooner or later.
"""

from dataclasses import dataclass

from gapsched.model import Problem
from verification.drafts import Draft, Job
from verification.generators import magnitudes
from verification.generators.dice import Dice
from verification.generators.fitting import fitted, just_overloaded
from verification.generators.layouts import LAYOUTS, LOCAL_LAYOUTS, Window
from verification.generators.parameters import with_parameter
from verification.generators.weights import weighed
from verification.limits import Limits

# Past this many jobs only short windows are cheap, where jobs compete for slots.
MOST_WIDE_JOBS = 72
# Past this many jobs, numbers that need Python's own arithmetic cost too much.
_MOST_EXTREME_JOBS = 2000


@dataclass(frozen=True)
class Size:
    """How many jobs, and about how long their windows get before any stretching."""

    jobs: int
    reach: int


def compose(dice: Dice, problem: Problem, size: Size, limits: Limits, *, solve: bool) -> Draft:
    """A case that the limits admit. ``solve`` lets ``gapsched`` aim the parameter."""
    lowest, highest = limits.time_range
    room = highest - lowest
    extremes = size.jobs <= _MOST_EXTREME_JOBS
    whole = "integer" in limits.require or not problem.continuous or not room
    fractional = not whole and extremes and dice.chance(30)
    draft = _windows(dice, problem, size, limits, None if fractional else room)
    if dice.chance(30):
        short = _is_local(problem, size) or dice.chance(35)
        most = room if extremes else min(room, 2**40)
        draft = magnitudes.stretched(dice, draft, most, keep_windows=short)
    if fractional:
        draft = magnitudes.divided(dice, draft, room)
    draft = magnitudes.placed(dice, draft, limits)
    if problem.partial and "unweighted" not in limits.require:
        draft = weighed(dice, draft, limits, extreme=extremes and dice.chance(25))
    return with_parameter(dice, limits.arranged(_reordered(dice, draft)), limits, solve=solve)


def _is_local(problem: Problem, size: Size) -> bool:
    return problem.uses_deadlines and not problem.continuous and size.jobs > MOST_WIDE_JOBS


def _windows(dice: Dice, problem: Problem, size: Size, limits: Limits, room: int | None) -> Draft:
    layout = dice.weighted(LOCAL_LAYOUTS if _is_local(problem, size) else LAYOUTS)
    windows = layout(dice, size.jobs, size.reach)
    if size.jobs > 1 and dice.chance(25):
        _tie(dice, windows)
    if dice.chance(50):
        windows = [(-deadline, -release) for release, deadline in windows]
    draft = Draft(problem, tuple(Job(r, d if problem.uses_deadlines else r) for r, d in windows))
    if problem.continuous or not problem.uses_deadlines:
        return fitted(draft, limits, feasible=False, room=room)
    if "feasible" in limits.require or size.jobs < 2:
        load = "fits"
    elif problem.partial:
        load = dice.weighted({"fits": 4, "as drawn": 3, "crowded": 2, "just over": 1})
    elif size.jobs > _MOST_EXTREME_JOBS // 2:
        load = "fits"  # The few largest cases are too dear to spend on "infeasible".
    else:
        load = dice.weighted({"fits": 16, "as drawn": 2, "just over": 2})
    if load == "crowded":
        draft = draft.retimed(lambda time: time // 2)
    elif load == "just over":
        draft = just_overloaded(dice, fitted(draft, limits, feasible=True, room=None))
    return fitted(draft, limits, feasible=load == "fits", room=room)


def _tie(dice: Dice, windows: list[Window]) -> None:
    """Make a few windows copy a neighbour, share an end with it, or start where it ends."""
    windows.sort()
    for _ in range(dice.integer(1, 3)):
        job = dice.integer(1, len(windows) - 1)
        (release, deadline), extra = windows[job - 1], windows[job][1] - windows[job][0]
        start = dice.pick([release, deadline - extra, deadline, deadline + 1])
        windows[job] = (release, deadline) if dice.chance(40) else (start, start + extra)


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
