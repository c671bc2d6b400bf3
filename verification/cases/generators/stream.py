"""The endless stream of cases: which tier and size each index gets."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from gapsched.algorithms.registry import ALGORITHMS, has_algorithm
from gapsched.model import InputError, Problem, Question, find_problem
from gapsched.model.definition import Definition
from gapsched.model.parameters import MACHINES, MIN_DISTANCE, MIN_GAP
from gapsched.model.problem import known_parameters
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators.compose import MOST_WIDE_JOBS, Size
from verification.cases.generators.layouts import Layout, classes, confined, mixed
from verification.cases.generators.shaping import fixed_rules
from verification.cases.generators.sweep import swept
from verification.cases.generators.trials import chosen, require_cases
from verification.cases.limits import MOST_JOBS, Limits
from verification.cases.reach import (
    can_be_listed,
    has_solver_oracles,
    is_provable,
    jobs_to_feel,
    most_proved_jobs,
)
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
_SAMPLED_PLACE = 19
_VARIANT_PLACE = 23
# From block to block, the case at that place has the size of one at these.
_VARIANT_SIZES = (_VARIANT_PLACE, _MEDIUM_PLACES[0], _LARGE_PLACE)
_COMPARED_PLACES = (8, 13, 18, 22, _LARGE_PLACE)
_MOST_COMPARED_JOBS = 300

# The least size of each block's large case, if it has one. Most lie just past a favourite size
# of buffer; the case is up to a quarter larger, so that the jobs past the end matter.
_LARGE_SIZES = (280, 48, 1100, 0, 140, 4400, 56, 0, 560, 10_400, 48, 0, 2200, 80, 56, 0)
# The block and the place of the case that has as many jobs as the limits allow.
_LIMIT_CASE = (1, _LARGE_PLACE)
# The blocks whose large case has long windows among its short ones, and how many jobs those may
# reach over. Past that a certificate can be too long to check, and the case would be undecided.
_LONG_AMONG_SHORT = {8: (classes, 700), 12: (mixed, 2750)}
# With lengths or machines, and for throughput under a least gap, the certificates grow far faster.
_MOST_WHERE_PROOFS_ARE_LONG = 200
# Under a least distance, releases with a long period can take a proof of quadratic length.
_MOST_FAR_APART_JOBS = 200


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
    """The case at an index of a problem's stream. It depends on nothing but the arguments.

    Where ``gapsched`` has no algorithm, it is small enough for the oracles, if the limits allow.
    With ``beyond_proof``, one such case in five is larger, and can only be compared.
    With ``sample_rules``, one plain case in 25 gives way to a small one under random rules,
    and another to one of any size under rules that ``gapsched`` has an algorithm for.
    """
    declared = find_problem(problem)
    require_cases(declared, limits)
    question = limits.question(declared)
    block, place = divmod(index, BLOCK)
    if place < _SWEPT_IN_A_BLOCK:
        tiny = swept(question, block * _SWEPT_IN_A_BLOCK + place, limits)
        if tiny is not None:
            return Generated(tiny.case(), "sweep")
    dice = Dice.seeded(f"{declared.name} {seed} {index}")
    if sample_rules and place == _SAMPLED_PLACE and not question.rules:
        sampled = _under_random_rules(
            Dice.seeded(f"{declared.name} {seed} {index} rules"), declared, limits
        )
        if sampled is not None:
            return Generated(sampled.case(), "small")
    if sample_rules and place == _VARIANT_PLACE and not question.rules:
        sampled = _of_a_solved_variant(
            Dice.seeded(f"{declared.name} {seed} {index} variant"), declared, block, limits
        )
        if sampled is not None:
            return Generated(sampled.case(), _tier(len(sampled.jobs)))
    if has_algorithm(question):
        draft = _of_any_size(dice, question, block, place, limits)
    elif (
        beyond_proof and place in _COMPARED_PLACES and limits.most_jobs(declared) > MOST_SMALL_JOBS
    ):
        jobs = dice.magnitude(MOST_SMALL_JOBS + 1, _MOST_COMPARED_JOBS)
        size = Size(
            _allowed(dice, jobs, declared, limits, block, place), dice.integer(2, 8), modest=True
        )
        return Generated(chosen(dice, question, size, limits, solve=True).case(), "compared")
    else:
        jobs = _allowed(dice, _provable_count(dice, question, place, limits), declared, limits)
        draft = chosen(
            dice, question, sized(dice, question, jobs), limits, solve=True, reach=is_provable
        )
        if beyond_proof and not is_provable(draft):
            return Generated(draft.case(), "compared")
        if not has_solver_oracles(declared) and can_be_listed(draft):
            return Generated(draft.case(), "small")
    return Generated(draft.case(), _tier(len(draft.jobs)))


def _allowed(
    dice: Dice, jobs: int, problem: Problem, limits: Limits, block: int = 0, place: int = 0
) -> int:
    """The nearest number of jobs within the limits. One case goes right up to them."""
    if (block % len(_LARGE_SIZES), place) == _LIMIT_CASE and limits.max_jobs is not None:
        jobs = limits.max_jobs if limits.max_jobs <= MOST_JOBS else jobs
    if jobs < (fewest := limits.fewest_jobs(problem)):
        jobs = fewest + dice.pick([0, jobs])
    return int(min(jobs, limits.most_jobs(problem), MOST_JOBS))


def _of_any_size(dice: Dice, question: Question, block: int, place: int, limits: Limits) -> Draft:
    problem = question.problem
    jobs = _with_enough(
        dice, _job_count(dice, problem, block, place), question, limits, MOST_WIDE_JOBS
    )
    size = sized(dice, question, _allowed(dice, jobs, problem, limits, block, place))
    if size.jobs > MOST_WIDE_JOBS and block % len(_LARGE_SIZES) in _LONG_AMONG_SHORT:
        size = _with_long_windows(size, question, *_LONG_AMONG_SHORT[block % len(_LARGE_SIZES)])
    return chosen(dice, question, size, limits, solve=True)


def _provable_count(dice: Dice, question: Question, place: int, limits: Limits) -> int:
    if place in (*_MEDIUM_PLACES, _LARGE_PLACE):
        jobs = dice.integer(MOST_SMALL_JOBS + 1, 14 if has_solver_oracles(question.problem) else 9)
    else:
        jobs = _small_count(dice, question.problem)
    return _with_enough(dice, jobs, question, limits, most_proved_jobs(question))


def _with_enough(dice: Dice, jobs: int, question: Question, limits: Limits, most: int) -> int:
    """Mostly enough jobs to feel a fixed rule that counts, unless they would be too many."""
    counts = (jobs_to_feel(*rule) for rule in fixed_rules(question, limits).items())
    enough = max((count for count in counts if count <= most), default=0)
    if jobs < enough and dice.chance(70):
        return min(enough + dice.magnitude(0, enough), most)
    return jobs


def _under_random_rules(dice: Dice, problem: Problem, limits: Limits) -> Draft | None:
    """A case that all the oracles prove at once, unless the limits leave none."""
    wanted, ruled = dice.pick([1, 2, 2, 3]), limits
    for rule in dice.shuffled(known_parameters(problem).values()):
        if rule not in problem.needs and len(ruled.rules) < len(limits.rules) + wanted:
            with suppress(InputError):
                require_cases(problem, more := replace(ruled, rules=(*ruled.rules, rule.name)))
                ruled = more
    jobs = _allowed(dice, dice.integer(3, 5), problem, limits)
    if ruled is limits or jobs > MOST_SMALL_JOBS:
        return None
    size = Size(jobs, dice.integer(2, 4), modest=True)
    draft = chosen(dice, ruled.question(problem), size, ruled, solve=True, reach=can_be_listed)
    return draft if can_be_listed(draft) else None


def _of_a_solved_variant(dice: Dice, problem: Problem, block: int, limits: Limits) -> Draft | None:
    """A case under rules that have an algorithm, unless the problem or the limits leave none."""
    variants = (variant.split("+") for variant in ALGORITHMS)
    for rules in dice.shuffled(
        rules for name, *rules in variants if name == problem.name and rules
    ):
        ruled = replace(limits, rules=tuple(rules))
        with suppress(InputError):
            require_cases(problem, ruled)
            place = _VARIANT_SIZES[block % len(_VARIANT_SIZES)]
            return _of_any_size(dice, ruled.question(problem), block, place, ruled)
    return None


def sized(dice: Dice, question: Question, jobs: int) -> Size:
    """A reach for that many jobs: short where oracles must keep up, or the algorithms."""
    problem = question.problem
    if not has_algorithm(question):
        # The exhaustive oracle takes numbers of any size, and a user's functions may not.
        modest = jobs > MOST_SMALL_JOBS or isinstance(problem, Definition) or dice.chance(70)
        return Size(jobs, dice.pick([2, 3, 3, 4, 4, 5, 6]), modest=modest)
    if jobs <= MOST_SMALL_JOBS:
        return Size(jobs, dice.pick([2, 1, 3, 3, 4, 4, 5, 6, 7]))
    if jobs <= MOST_MEDIUM_JOBS:
        return Size(jobs, dice.pick([3, 2, 5, 8, 8, 12, jobs, jobs, 2 * jobs]))
    if jobs <= MOST_WIDE_JOBS:
        return Size(jobs, dice.integer(jobs // 2, 2 * jobs))
    if MIN_DISTANCE in question.rules and jobs > _MOST_FAR_APART_JOBS:
        return Size(jobs, dice.integer(3, 12), modest=True)
    if problem.continuous and dice.chance(30):
        return Size(jobs, dice.magnitude(8, jobs))
    return Size(jobs, dice.integer(3, 12))


def _with_long_windows(size: Size, question: Question, layout: Layout, most: int) -> Size:
    problem = question.problem
    if problem.continuous or not problem.uses_deadlines:
        return size
    has_least_gap = problem.partial and MIN_GAP in problem.needs
    if problem.preemptive or has_least_gap or MACHINES in question.rules:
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
    return _small_count(dice, problem)


def _small_count(dice: Dice, problem: Problem) -> int:
    if problem.preemptive or not (problem.uses_deadlines or problem.continuous):
        # With lengths, or without deadlines, each job multiplies the exhaustive oracle's work more.
        return dice.weighted({0: 1, 1: 2, 2: 4, 3: 12, 4: 28, 5: 27, 6: 5, 7: 1})
    return dice.weighted({0: 1, 1: 2, 2: 4, 3: 8, 4: 14, 5: 22, 6: 22, 7: 7})


def _tier(jobs: int) -> Tier:
    if jobs <= MOST_SMALL_JOBS:
        return "small"
    return "medium" if jobs <= MOST_MEDIUM_JOBS else "large"
