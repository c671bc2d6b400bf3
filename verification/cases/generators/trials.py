"""One case that is worth asking.

The limits alone shape a case of a plain problem, so its first draw is kept. Under rules, and for a
defined problem, cases are drawn until one is provable, and has a schedule if that is required.
Most are also drawn again, a few times, until their rules bind.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter

from gapsched.algorithms.registry import has_algorithm
from gapsched.model import InputError, Problem, Question
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators.bounds import Promise, with_bounds
from verification.cases.generators.compose import Size, compose
from verification.cases.generators.parameters import with_distance
from verification.cases.generators.shaping import shaped
from verification.cases.limits import Limits
from verification.cases.reach import MOST_PROVED_JOBS
from verification.cases.requirements import feasibility_is_known

_MOST_DRAWS = 30
_DRAWS_FOR_BINDING = 6
_MOST_FUSSY_JOBS = 40
_DRAWS_FOR_A_SPARE = 200
_MOST_SPARE_JOBS_DRAWN = 20_000


@lru_cache(maxsize=256)
def require_cases(problem: Problem, limits: Limits) -> None:
    """Refuse limits within which no case of the problem can be generated."""
    limits.require_possible(problem)
    question = limits.question(problem)
    if "feasible" in limits.require and not feasibility_is_known(question):
        _spare(question, limits)


def chosen(
    dice: Dice,
    question: Question,
    size: Size,
    limits: Limits,
    *,
    solve: bool,
    reach: Callable[[Draft], bool] | None = None,
) -> Draft:
    """A case that the limits admit, if they admit its number of jobs.

    It has fewer jobs or shorter windows if that is what it takes to be within ``reach``.
    """
    has_bounds = any(rule.metric for rule in question.rules)
    if has_algorithm(question) and feasibility_is_known(question) and not has_bounds:
        return compose(dice, question, size, limits, solve=solve)
    dice = Dice.seeded(str(dice.integer(0, 2**32)))  # Hypothesis has no room for so many choices.
    fewest = limits.fewest_jobs(question.problem)
    is_fussy = bool(question.rules) and size.jobs <= _MOST_FUSSY_JOBS and dice.chance(75)
    found: list[tuple[Draft, Promise]] = []
    beyond_reach = None
    for _ in range(_MOST_DRAWS):
        draft, promise = draw(dice, question, size, limits, solve=solve)
        if reach and fewest <= MOST_PROVED_JOBS and not reach(draft):
            size = _smaller(dice, size, fewest)
            beyond_reach = draft if _keeps(draft, limits) else beyond_reach
        elif not _keeps(draft, limits):
            size = replace(size, jobs=max(size.jobs - dice.integer(0, size.jobs) // 3, fewest))
        else:
            found.append((draft, promise))
            if not is_fussy or promise == Promise.RULES_BIND or len(found) == _DRAWS_FOR_BINDING:
                break
    if found:
        best = max(found, key=itemgetter(1))
        # Some rules seldom change an optimum, and show only by leaving no schedule.
        is_dull = best[1] == Promise.FEASIBLE and dice.chance(30)
        return (min(found, key=itemgetter(1)) if is_dull else best)[0]
    return beyond_reach or _spare(question, limits)


def draw(
    dice: Dice, question: Question, size: Size, limits: Limits, *, solve: bool
) -> tuple[Draft, Promise]:
    """One try, which may be beyond reach or have no schedule."""
    draft = compose(dice, question, shaped(dice, size, question, limits), limits, solve=solve)
    if not question.rules:
        return draft, Promise.FEASIBLE
    if has_algorithm(question) and len(draft.jobs) > MOST_PROVED_JOBS:
        # A sample of so many jobs is dear, and says little of a bound on every pair of points.
        return with_distance(dice, draft, limits), Promise.RULES_BIND
    return with_bounds(dice, draft, limits, solve=solve)


def _keeps(draft: Draft, limits: Limits) -> bool:
    """Every other limit is kept by construction."""
    return "feasible" not in limits.require or limits.admits(draft)


def _smaller(dice: Dice, size: Size, fewest: int) -> Size:
    if not size.modest:
        return replace(size, modest=True)
    if size.jobs > fewest and (size.reach <= 2 or dice.chance(40)):
        return replace(size, jobs=max(size.jobs - 1 - size.jobs // 10, fewest))
    return replace(size, reach=max(size.reach - 1, 1))


@lru_cache(maxsize=256)
def _spare(question: Question, limits: Limits) -> Draft:
    """A case with a schedule, for any draw that finds none. So either all succeed or none does."""
    dice, problem = Dice.seeded("spare"), question.problem
    fewest, most = limits.fewest_jobs(problem), limits.most_jobs(problem)
    for number in range(min(_DRAWS_FOR_A_SPARE, _MOST_SPARE_JOBS_DRAWN // (fewest + 1) + 3)):
        size = Size(min(fewest + number % 5, most), dice.integer(1, 4), modest=True)
        if limits.admits(draft := draw(dice, question, size, limits, solve=False)[0]):
            return draft
    raise InputError(
        f"with {' '.join(limits.flags)}, no case of {problem.name} was found to have a schedule; "
        "loosen the limits, or leave out --require feasible"
    )
