"""Which problems a campaign takes, and which of the given values each of them gets."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from gapsched.model import PROBLEMS, InputError, Problem, find_problem
from verification.cases.generators import require_cases
from verification.cases.limits import Limits

T = TypeVar("T")


def named_problems(named: Sequence[str | Problem]) -> list[Problem]:
    """Each once. A report knows a problem by its name, so two may not share one."""
    problems = list(dict.fromkeys(map(find_problem, named)))
    names = [problem.name for problem in problems]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"two of the problems are called {twice[0]}")
    return problems


def problems_needing(names: Collection[str]) -> list[Problem]:
    """Those of the catalogue that need one of these values."""
    return [problem for problem in PROBLEMS.values() if problem.parameter in names]


def problems_within(limits: Limits, named: Sequence[str | Problem]) -> list[Problem]:
    """The problems to generate cases for. With none named, those that the values suit."""
    problems = named_problems(named)
    if not problems:
        pool = problems_needing(dict(limits.fixed)) or list(PROBLEMS.values())
        problems = [p for p in pool if limits_for(p, limits, pool).suits(p)] or pool
    for problem in problems:
        require_cases(problem, limits_for(problem, limits, problems))
    return problems


def share_of(problem: Problem, given: Mapping[str, T], among: Collection[Problem]) -> dict[str, T]:
    """A value that some of the problems need is for those alone. Any other is a rule for all."""
    own = {needed.name for needed in problem.needs}
    others = {needed.name for other in among for needed in other.needs} - own
    return {name: value for name, value in given.items() if name not in others}


def limits_for(problem: Problem, limits: Limits, among: Collection[Problem]) -> Limits:
    if not limits.fixed:
        return limits
    return replace(limits, fixed=tuple(share_of(problem, dict(limits.fixed), among).items()))
