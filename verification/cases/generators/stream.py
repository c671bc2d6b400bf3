"""The endless stream of cases: which tier and size each index gets."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from gapsched.model import Problem, find_problem, metrics
from verification.cases.dice import Dice
from verification.cases.generators.compose import MOST_WIDE_JOBS, Size, compose
from verification.cases.generators.layouts import Layout, classes, confined, mixed
from verification.cases.generators.sweep import swept
from verification.cases.limits import MOST_JOBS, Limits
from verification.checker.case import Case

Tier: TypeAlias = Literal["sweep", "small", "medium", "large", "compared"]

BLOCK = 25
"""Every run of this many indexes, from 0, holds about the same mix of tiers."""

DEFAULT_CASES = 400

MOST_SMALL_JOBS = 7
MOST_MEDIUM_JOBS = 40

_SWEPT_IN_A_BLOCK = 5
_MEDIUM_PLACES = (10, 16, 21)
_LARGE_PLACE = 24

# The least size of each block's large case, if it has one. Most lie just past a favourite size
# of buffer; the case is up to a quarter larger, so that the jobs past the end matter.
_LARGE_SIZES = (280, 48, 1100, 0, 140, 4400, 56, 0, 560, 10_400, 48, 0, 2200, 80, 56, 0)
# The block and the place of the case that has as many jobs as the limits allow.
_LIMIT_CASE = (1, _LARGE_PLACE)
# The blocks whose large case has long windows among its short ones, and how many jobs those may
# reach over. Past that a certificate can be too long to check, and the case would be undecided.
_LONG_AMONG_SHORT = {8: (classes, 700), 12: (mixed, 2750)}
# With lengths, and for throughput under a least gap, the certificates grow far faster.
_MOST_WHERE_PROOFS_ARE_LONG = 200


@dataclass(frozen=True)
class Generated:
    """A case, and the tier that says how costly it is to decide."""

    case: Case
    tier: Tier


def generate(
    problem: str | Problem,
    seed: int,
    index: int,
    limits: Limits,
    *,
    sample_rules: bool = False,
    beyond_proof: bool = False,
) -> Generated:
    """The case at an index of a problem's stream. It depends on nothing but the arguments."""
    declared = find_problem(problem)
    limits.require_possible(declared)
    block, place = divmod(index, BLOCK)
    if place < _SWEPT_IN_A_BLOCK:
        tiny = swept(declared, block * _SWEPT_IN_A_BLOCK + place, limits)
        if tiny is not None:
            return Generated(tiny.case(), "sweep")
    dice = Dice.seeded(f"{declared.name} {seed} {index}")
    jobs = _job_count(dice, declared, block, place)
    if (block % len(_LARGE_SIZES), place) == _LIMIT_CASE and limits.max_jobs is not None:
        jobs = limits.max_jobs if limits.max_jobs <= MOST_JOBS else jobs
    if jobs < (fewest := limits.fewest_jobs(declared)):
        jobs = fewest + dice.pick([0, jobs])
    jobs = min(jobs, limits.most_jobs(declared), MOST_JOBS)
    size = sized(dice, declared, jobs)
    if jobs > MOST_WIDE_JOBS and block % len(_LARGE_SIZES) in _LONG_AMONG_SHORT:
        size = _with_long_windows(size, declared, *_LONG_AMONG_SHORT[block % len(_LARGE_SIZES)])
    draft = compose(dice, declared, size, limits, solve=True)
    return Generated(draft.case(), _tier(len(draft.jobs)))


def sized(dice: Dice, problem: Problem, jobs: int) -> Size:
    """A reach for that many jobs: short where oracles must keep up, or the algorithms."""
    if jobs <= MOST_SMALL_JOBS:
        return Size(jobs, dice.pick([2, 1, 3, 3, 4, 4, 5, 6, 7]))
    if jobs <= MOST_MEDIUM_JOBS:
        return Size(jobs, dice.pick([3, 2, 5, 8, 8, 12, jobs, jobs, 2 * jobs]))
    if jobs <= MOST_WIDE_JOBS:
        return Size(jobs, dice.integer(jobs // 2, 2 * jobs))
    if problem.continuous and dice.chance(30):
        return Size(jobs, dice.magnitude(8, jobs))
    return Size(jobs, dice.integer(3, 12))


def _with_long_windows(size: Size, problem: Problem, layout: Layout, most: int) -> Size:
    if problem.continuous or not problem.uses_deadlines:
        return size
    if problem.preemptive or (problem.partial and problem.bounded == metrics.SHORTEST_GAP):
        most = _MOST_WHERE_PROOFS_ARE_LONG
    # Many blocks that compete for long windows are costly to choose, and to prove.
    return replace(size, layout=confined(layout, most), most_blocks=5)


def _job_count(dice: Dice, problem: Problem, block: int, place: int) -> int:
    laps = block * BLOCK // DEFAULT_CASES  # Longer runs go bigger.
    if place == _LARGE_PLACE and (least := _LARGE_SIZES[block % len(_LARGE_SIZES)]):
        if laps and least > MOST_WIDE_JOBS and dice.chance(25):
            least *= dice.magnitude(1, min(laps + 1, 7))
        return dice.integer(least, least * 5 // 4)
    if place in _MEDIUM_PLACES:
        return dice.integer(MOST_SMALL_JOBS + 1, dice.pick([16, 28, MOST_MEDIUM_JOBS]))
    if laps and dice.chance(20):
        return dice.integer(MOST_SMALL_JOBS, 12)
    if problem.preemptive or not (problem.uses_deadlines or problem.continuous):
        # With lengths, or without deadlines, each job multiplies the exhaustive oracle's work more.
        return dice.weighted({0: 1, 1: 2, 2: 4, 3: 12, 4: 28, 5: 27, 6: 5, 7: 1})
    return dice.weighted({0: 1, 1: 2, 2: 4, 3: 8, 4: 14, 5: 22, 6: 22, 7: 7})


def _tier(jobs: int) -> Tier:
    if jobs <= MOST_SMALL_JOBS:
        return "small"
    return "medium" if jobs <= MOST_MEDIUM_JOBS else "large"
