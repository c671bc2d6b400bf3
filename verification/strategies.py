"""Hypothesis strategies that draw the same shapes as a campaign does."""

from collections.abc import Iterable, Mapping
from typing import Unpack

from hypothesis import strategies as st

from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Instance, Problem, find_problem
from gapsched.model.keywords import Amount
from verification.cases.dice import Dice
from verification.cases.generators.stream import sized
from verification.cases.generators.trials import chosen, require_cases
from verification.cases.limits import MOST_JOBS, FurtherLimits, Limits
from verification.cases.reach import MOST_PROVED_JOBS, is_provable
from verification.checker.case import Case

__all__ = ["cases", "instances"]

_SPARE_JOBS = 8
# Hypothesis has room for only so many choices, so larger cases grow from one drawn seed.
_MOST_DRAWN_JOBS = 40


def cases(
    problem: str | Problem,
    *,
    require: Iterable[str] | str = (),
    max_jobs: int | None = None,
    max_time: int | None = None,
    rules: Iterable[str] | str = (),
    fixed: Mapping[str, Amount] | None = None,
    **limits: Unpack[FurtherLimits],
) -> st.SearchStrategy[Case]:
    """Draw cases of a problem: jobs together with a value for each parameter and rule.

    Args:
        problem: The problem's name, or what ``gapsched.define`` returned.
        require: What every case must be, as for ``verification.run``.
        max_jobs: No case has more jobs. Unless given, it is 8 more than the fewest.
        max_time: No time is later, and none is before its negative unless ``min_time`` says so.
        rules: The rules to draw for each case, such as ``["capacity"]``.
        fixed: Values for every case by name, such as ``{"most": 1}`` for a defined problem.
        limits: ``min_jobs``, ``min_time``, ``min_weight``, ``max_weight``, ``min_length``,
            ``max_length``, ``min_parameter`` and ``max_parameter``, or a parameter or rule such as
            ``gaps=2`` for every case.

    Returns: A strategy. Each case has an ``instance``, and ``parameters`` to pass as keywords.
        Where ``gapsched`` has no algorithm, cases of up to 24 jobs stay small enough to prove.
    Raises: ``InputError`` for an unknown problem or requirement, or limits that no case keeps.
    Complexity: Near-linear in the jobs of a case. Nothing is solved, unless small cases under
        rules or a condition must be feasible.

    >>> from hypothesis import given, settings
    >>> @settings(max_examples=5)
    ... @given(cases("max-throughput", max_jobs=5))
    ... def test_the_budget(case):
    ...     assert case.parameters["gaps"] >= 0
    >>> test_the_budget()
    """
    declared = find_problem(problem)
    others: dict[str, object] = dict(limits)
    own = {
        needed.name: others.pop(needed.name, None) for needed in declared.needs if needed.choices
    }
    stated = Limits.of(
        require, rules, own | dict(fixed or {}), max_jobs=max_jobs, max_time=max_time, **others
    )
    require_cases(declared, stated)
    return _cases(declared, stated)


def instances(
    problem: str | Problem,
    *,
    require: Iterable[str] | str = (),
    max_jobs: int | None = None,
    max_time: int | None = None,
    rules: Iterable[str] | str = (),
    fixed: Mapping[str, Amount] | None = None,
    **limits: Unpack[FurtherLimits],
) -> st.SearchStrategy[Instance]:
    """Draw jobs with the columns that a problem uses.

    Args:
        problem: The problem's name, or what ``gapsched.define`` returned.
        require, max_jobs, max_time, rules, fixed, limits: As for ``cases``.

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
    drawn = cases(
        problem,
        require=require,
        max_jobs=max_jobs,
        max_time=max_time,
        rules=rules,
        fixed=fixed,
        **limits,
    )
    return drawn.map(lambda case: case.instance)


@st.composite
def _cases(draw: st.DrawFn, problem: Problem, limits: Limits) -> Case:
    dice = Dice(lambda low, high: draw(st.integers(low, high)))
    fewest = limits.fewest_jobs(problem)
    most = fewest + _SPARE_JOBS if limits.max_jobs is None else limits.max_jobs
    jobs = dice.integer(fewest, min(most, limits.most_jobs(problem), MOST_JOBS))
    if jobs > _MOST_DRAWN_JOBS:
        dice = Dice.seeded(str(dice.integer(0, 2**32)))
    question = limits.question(problem)
    reach = None if has_algorithm(question) or jobs > MOST_PROVED_JOBS else is_provable
    # No solving: the first call compiles, which Hypothesis would report as a slow strategy.
    size = sized(dice, question, jobs)
    return chosen(dice, question, size, limits, solve=False, reach=reach).case()
