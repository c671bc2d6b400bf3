"""Hypothesis strategies that draw the same shapes as a campaign does."""

from collections.abc import Iterable
from typing import Unpack

from hypothesis import strategies as st

from gapsched.model import Instance, Problem, find_problem
from verification.cases.dice import Dice
from verification.cases.generators.compose import compose
from verification.cases.generators.stream import sized
from verification.cases.limits import MOST_JOBS, FurtherLimits, Limits
from verification.checker.case import Case

__all__ = ["cases", "instances"]

_SPARE_JOBS = 8
# Hypothesis has room for only so many choices, so larger cases grow from one drawn seed.
_MOST_DRAWN_JOBS = 40


def cases(
    problem: str,
    *,
    require: Iterable[str] | str = (),
    max_jobs: int | None = None,
    max_time: int | None = None,
    **limits: Unpack[FurtherLimits],
) -> st.SearchStrategy[Case]:
    """Draw cases of a problem: jobs together with a parameter.

    Args:
        problem: The problem's name.
        require: What every case must be, as for ``verification.run``.
        max_jobs: No case has more jobs. Unless given, it is 8 more than the fewest.
        max_time: No time is later, and none is before its negative unless ``min_time`` says so.
        limits: ``min_jobs``, ``min_time``, ``min_weight``, ``max_weight``, ``min_length``,
            ``max_length``, ``min_parameter`` and ``max_parameter``, or a parameter such as
            ``gaps=2`` for every case.

    Returns: A strategy. Each case has an ``instance``, and ``parameters`` to pass as keywords.
    Raises: ``InputError`` for an unknown problem or requirement, or limits that no case keeps.
    Complexity: Near-linear in the jobs of a case. Nothing is solved.

    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5)
    ... @given(cases("max-throughput", max_jobs=5))
    ... def test_the_budget(case):
    ...     assert case.parameters["gaps"] >= 0
    >>> test_the_budget()
    """
    declared = find_problem(problem)
    stated = Limits.of(require, max_jobs=max_jobs, max_time=max_time, **limits)
    if stated.fixed:
        declared.read_parameter(dict(stated.fixed))
    stated.require_possible(declared)
    return _cases(declared, stated)


def instances(
    problem: str,
    *,
    require: Iterable[str] | str = (),
    max_jobs: int | None = None,
    max_time: int | None = None,
    **limits: Unpack[FurtherLimits],
) -> st.SearchStrategy[Instance]:
    """Draw jobs with the columns that a problem uses.

    Args:
        problem: The problem's name.
        require, max_jobs, max_time, limits: As for ``cases``.

    Returns: A strategy of ``Instance``.
    Raises: ``InputError``, as ``cases`` does.
    Complexity: That of ``cases``.

    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5)
    ... @given(instances("min-gaps", require="feasible,sorted", max_jobs=5))
    ... def test_the_order(instance):
    ...     assert list(instance.release) == sorted(instance.release)
    >>> test_the_order()
    """
    drawn = cases(problem, require=require, max_jobs=max_jobs, max_time=max_time, **limits)
    return drawn.map(lambda case: case.instance)


@st.composite
def _cases(draw: st.DrawFn, problem: Problem, limits: Limits) -> Case:
    dice = Dice(lambda low, high: draw(st.integers(low, high)))
    fewest = limits.fewest_jobs(problem)
    most = fewest + _SPARE_JOBS if limits.max_jobs is None else limits.max_jobs
    jobs = dice.integer(fewest, min(most, limits.most_jobs(problem), MOST_JOBS))
    if jobs > _MOST_DRAWN_JOBS:
        dice = Dice.seeded(str(dice.integer(0, 2**32)))
    # No solving: the first call compiles, which Hypothesis would report as a slow strategy.
    return compose(dice, problem, sized(dice, problem, jobs), limits, solve=False).case()
