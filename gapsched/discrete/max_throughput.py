"""Most throughput with at most a given number of gaps (§3)."""

import numpy as np

from gapsched.discrete.throughput_fronts import Fronts
from gapsched.discrete.throughput_jobs import Plan, Reduction
from gapsched.discrete.throughput_table import Table
from gapsched.model import Instance, Number
from gapsched.primitives.answer import Answer


def auto(instance: Instance, *, gaps: int) -> Answer:
    """The recurrence on Pareto fronts, after two cheap tries at losing no weight at all."""
    reduction = Reduction(instance)
    jobs = reduction.jobs
    if gaps >= jobs.most_gaps_needed:
        at_release = Plan(np.arange(len(jobs.release)), jobs.release)
        return Answer(reduction.weight(jobs.total), reduction.times(at_release))
    fronts = None if jobs.must_lose_weight(gaps) else Fronts(jobs, gaps, allowed_loss=0)
    if fronts is None or fronts.throughputs[gaps] < jobs.total:
        fronts = Fronts(jobs, gaps, allowed_loss=jobs.total)
    return Answer(reduction.weight(fronts.throughputs[gaps]), reduction.times(fronts.plan(gaps)))


def paper(instance: Instance, *, gaps: int) -> Answer:
    """Algorithm MaxThrpt, mended. O(γn⁶)."""
    reduction = Reduction(instance)
    gaps = min(gaps, reduction.jobs.most_gaps_needed)
    table = Table(reduction.jobs, gaps)
    return Answer(reduction.weight(table.throughputs[gaps]), reduction.times(table.plan(gaps)))


def frontier(instance: Instance) -> list[tuple[int, Number]]:
    """The best throughput for each number of gaps, up to the first that loses no weight."""
    reduction = Reduction(instance)
    jobs = reduction.jobs
    enough = Fronts(jobs, jobs.most_gaps_needed, allowed_loss=0).throughputs.index(jobs.total)
    throughputs = Fronts(jobs, enough, allowed_loss=jobs.total).throughputs
    return list(enumerate(map(reduction.weight, throughputs)))
