"""Ways out of a local minimum, where no single change is both simpler and still failing."""

from gapsched.model.problem import uses_weights
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators.stream import sized
from verification.cases.generators.sweep import sweep_round
from verification.cases.generators.trials import draw
from verification.cases.limits import Limits
from verification.cases.shrink.bounds import at_turning_points
from verification.cases.shrink.search import FEW_JOBS, Search

_SWEEP_ROUNDS = 2
_NEIGHBOURS = 400


def try_tiny_cases(search: Search) -> None:
    """The first rounds of the sweep, as far as they are simpler."""
    for number in range(_SWEEP_ROUNDS):
        tiny = sweep_round(search.limits.reopened(search.best.question), number, search.limits)
        if search.attempt_any(_with_ids(draft, search.best) for draft in tiny):
            return


def try_neighbours(search: Search) -> None:
    """Seeded random tries: a few changes at once, or a fresh case with fewer jobs."""
    best = search.best
    n = len(best.jobs)
    if not 1 < n <= FEW_JOBS:
        return
    dice = Dice.seeded(f"{n} {best.last}")
    fewest = search.limits.fewest_jobs(best.problem)
    question = search.limits.reopened(search.best.question)
    for _ in range(_NEIGHBOURS):
        if dice.chance(30):
            jobs = max(dice.integer(max(min(n - 2, 5), 1), n - 1), fewest)
            size = sized(dice, question, jobs)
            draft = _with_ids(draw(dice, question, size, search.limits, solve=False)[0], best)
        else:
            draft = _nudged(dice, best, search.limits, may_drop=n > fewest)
        if search.attempt(draft):
            return


def _nudged(dice: Dice, draft: Draft, limits: Limits, *, may_drop: bool) -> Draft:
    jobs, has_weights = list(draft.jobs), uses_weights(draft.problem)
    if dice.chance(75) and may_drop:
        del jobs[dice.integer(0, len(jobs) - 1)]
    for _ in range(dice.integer(1, len(jobs) + 1)):
        place = dice.integer(0, len(jobs) - 1)
        job = jobs[place]
        release = job.release + dice.pick([0, 0, -1, -1, 1, -2, 2])
        deadline = max(job.deadline + dice.pick([0, 0, -1, -1, 1, -2, 2]), release)
        jobs[place] = job._replace(
            release=release,
            deadline=deadline if draft.problem.uses_deadlines else release,
            weight=max(job.weight + dice.pick([0, 0, -1, 1]), 0) if has_weights else 1,
            length=max(job.length + dice.pick([0, 0, -1, 1]), 0) if draft.problem.preemptive else 1,
        )
    nudged = draft.with_jobs(jobs)
    if draft.first == 0:
        nudged = nudged.shifted(-nudged.first)
    if not draft.settings or dice.chance(30):
        return nudged
    return dice.pick(at_turning_points(nudged, limits))


def _with_ids(draft: Draft, owner: Draft) -> Draft:
    """The draft under the owner's ids. With more jobs than ids, it is the owner unchanged."""
    if len(draft.jobs) > len(owner.jobs):
        return owner
    named = zip(draft.jobs, owner.jobs, strict=False)
    return draft.with_jobs(job._replace(id=old.id) for job, old in named)
