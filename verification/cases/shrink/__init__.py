"""Shrinking: from a failing case to the simplest one that still fails."""

from collections.abc import Callable
from contextlib import suppress

from verification.cases.drafts import Draft
from verification.cases.limits import Limits
from verification.cases.shrink import escapes, jobs, lengths, numbers
from verification.cases.shrink.search import OutOfTime, Search
from verification.checker.case import Case

__all__ = ["shrink"]

# From the most gain for a call to the least. After any gain the search starts from the top.
_STAGES = (
    (jobs.keep_one_end, lengths.simplify_wholesale, numbers.simplify_wholesale, jobs.drop_runs),
    (
        numbers.lower_offset,
        lengths.close_stretches,
        numbers.close_distances,
        numbers.lower_each,
        jobs.sort,
    ),
    (jobs.drop_and_mend,),
    (escapes.try_tiny_cases,),
    (escapes.try_neighbours,),
)


def shrink(case: Case, fails: Callable[[Case], bool], limits: Limits, seconds: float) -> Case:
    """The simplest case found, by ``search.complexity``, that the limits admit and that fails.

    ``fails`` is not called on ``case`` itself, nor after ``seconds``. The result depends on the
    clock only if the time runs out. Jobs that were given ids keep them.
    """
    start = Draft.of(case)
    search = Search(start, fails, limits, seconds)
    stage = 0
    with suppress(OutOfTime):
        while stage < len(_STAGES):
            before = search.best
            for step in _STAGES[stage]:
                step(search)
            stage = stage + 1 if search.best is before else 0
    return case if search.best is start else search.best.case()
