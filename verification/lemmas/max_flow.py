"""The invariants of MinGapMaxFlow (§9), and the candidates of §10."""

from bisect import bisect_right
from itertools import accumulate, pairwise
from typing import cast

from gapsched.model import Number, Solution
from gapsched.primitives.flow.shifting import Phases, candidates, min_gap_max_flow, with_headroom
from verification.case import Case
from verification.lemmas.base import Lemma, LemmaViolation, ensure
from verification.lemmas.total_flow import arrivals_of

_MOST_JOBS = 5000


def ensure_invariants(release: list[int], cap: int, phases: Phases, start: int) -> None:
    """Check (i) to (v) before each phase, and at the end. ``start`` is the paper's v₋₁.

    A phase never touches an earlier block. So the schedule before a phase is the final one up to
    that phase's first job, and the tentative one from there on.
    """
    tentative, cuts, ends = phases.tentative.tolist(), phases.cuts.tolist(), phases.ends.tolist()
    slots: list[int] = []
    for (first, stop), end in zip(pairwise(cuts), ends, strict=True):
        block = range(end - (stop - first) + 1, end + 1)
        ensure(not slots or slots[-1] < block[0], "(i) the jobs are out of order")
        ensure(not slots or slots[-1] + 1 < block[0], "(iii) two blocks touch")
        flows = [slot - time for slot, time in zip(block, release[first:stop], strict=True)]
        ensure(min(flows) >= 0, "(iii) a job runs before its release")
        ensure(max(flows) == cap, "(iii) a block's largest flow is not the cap")
        slots += block
    earliest = list(accumulate(release, lambda previous, time: max(previous + 1, time)))
    ensure(tentative == earliest, "(iv) the jobs still to come have left the earliest schedule")
    for done, end in zip(cuts, [start, *ends], strict=True):
        ensure(
            bisect_right(release, end) == done == bisect_right(tentative, end),
            "(ii) the finished blocks do not hold exactly the jobs released and run by then",
        )
        ensure(
            bisect_right(release, end + 1) == done == bisect_right(tentative, end + 1),
            "(v) the slot after the finished blocks is busy, or a release",
        )


def _check_invariants(case: Case, solution: Solution) -> bool:
    if not solution.times or len(solution.times) > _MOST_JOBS:
        return False
    jobs = with_headroom(arrivals_of(case))
    bound = cast(Number, solution.objective if case.problem.counts else case.parameter)
    cap = min(jobs.units(bound), jobs.span)
    phases = min_gap_max_flow(jobs, cap)
    if phases is None:
        raise LemmaViolation("the first stage fails under a cap that a schedule keeps")
    release = jobs.release.tolist()
    ensure_invariants(release, cap, phases, release[0] - 2)
    return True


def _check_candidates(case: Case, solution: Solution) -> bool:
    if not solution.times or len(solution.times) > _MOST_JOBS:
        return False
    jobs = with_headroom(arrivals_of(case))
    x, y = candidates(jobs)
    flow = cast(Number, solution.objective) * jobs.denominator
    missing = {flow - value for value in x.tolist()}.isdisjoint(y.tolist())
    ensure(not missing, "the least maximum flow is not in X + Y")
    return True


LEMMAS = [
    Lemma(
        "MinGapMaxFlow keeps (i) to (v)", ["min-gaps-max-flow", "min-max-flow"], _check_invariants
    ),
    Lemma("The optimum is in X + Y", ["min-max-flow", "cont-min-max-flow"], _check_candidates),
]
