"""Fewest gaps with at least a given throughput (§4).

One run of the recurrence answers every budget up to its own. The budget grows geometrically, so all
runs together cost a constant times the run at the answer's budget.
"""

from bisect import bisect_left
from collections.abc import Callable

from gapsched.discrete.throughput_fronts import Fronts
from gapsched.discrete.throughput_jobs import Reduction
from gapsched.discrete.throughput_table import Table
from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer


def auto(instance: Instance, *, throughput: Number) -> Answer:
    """The recurrence on Pareto fronts, which drops any schedule that has lost too much."""
    reduction = Reduction(instance)
    jobs, needed = reduction.jobs, reduction.units_for(throughput)
    return _first_budget(reduction, needed, lambda gaps: Fronts(jobs, gaps, jobs.total - needed))


def paper(instance: Instance, *, throughput: Number) -> Answer:
    """Algorithm MaxThrpt, mended. O(g*n⁶) for an answer of g* gaps."""
    reduction = Reduction(instance)
    needed = reduction.units_for(throughput)
    return _first_budget(reduction, needed, lambda gaps: Table(reduction.jobs, gaps))


def _first_budget(
    reduction: Reduction, needed: int, run: Callable[[int], Fronts | Table]
) -> Answer:
    budget, enough = 0, reduction.jobs.most_gaps_needed
    while (solved := run(budget)).throughputs[budget] < needed:
        assert budget < enough, "every job runs at its release with that many gaps"
        budget = min(budget + max(budget // 2, 1), enough)
    gaps = bisect_left(solved.throughputs, needed)
    return Answer(gaps, reduction.times(solved.plan(gaps)))
