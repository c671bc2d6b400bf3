"""The whole trade-off between a budget of gaps or points and throughput or flow."""

from dataclasses import dataclass
from typing import Any, Unpack

from gapsched.algorithms.registry import find_trade_off, has_trade_off
from gapsched.model import (
    FORMAT,
    InputError,
    Instance,
    Number,
    Problem,
    Question,
    find_problem,
    prepare,
)
from gapsched.model.catalogue import inverse
from gapsched.model.keywords import Parameters
from gapsched.model.numbers import to_json
from gapsched.model.parameters import CAPACITY, spelled


@dataclass(frozen=True)
class Frontier:
    """The optimum for each budget, from the least that works to the first that more cannot beat.

    Attributes:
        problem: The name that was asked for.
        budget: What is counted: ``"gaps"`` or ``"points"``.
        metric: What is optimised: ``"throughput"``, ``"total_flow"`` or ``"max_flow"``.
        points: Pairs of a budget and its optimum, by rising budget.
        capacity: The most jobs in a point, or ``None`` for no limit.

    >>> found = frontier("min-gaps-max-flow", Instance(release=[0, 2, 10]))
    >>> found.budget, found.metric, dict(found.points)[1]
    ('gaps', 'max_flow', 1)
    """

    problem: str
    budget: str
    metric: str
    points: tuple[tuple[int, Number], ...]
    capacity: int | None = None

    def to_json(self) -> dict[str, Any]:
        """The document of ``gapsched frontier --json``.

        Returns: Plain data, with an object for each budget. A capacity is under ``parameters``.
        Complexity: Linear in the number of budgets.

        >>> frontier("min-total-flow", Instance(release=[0, 2])).to_json()["frontier"]
        [{'gaps': 0, 'objective': 1}, {'gaps': 1, 'objective': 0}]
        """
        return {
            "format": FORMAT,
            "problem": self.problem,
            **({"parameters": {"capacity": to_json(self.capacity)}} if self.capacity else {}),
            "budget": self.budget,
            "metric": self.metric,
            "frontier": [
                {self.budget: budget, "objective": to_json(value)} for budget, value in self.points
            ],
        }


def frontier(problem: str, instance: Instance, **rules: Unpack[Parameters]) -> Frontier:
    """Solve a problem for every budget at once. A problem and its inverse have the same frontier.

    Args:
        problem: One with a budget of gaps or points, or its inverse.
        instance: The jobs.
        rules: Only ``capacity``, for the continuous flow problems. The frontier then starts at the
            fewest points that hold all the jobs.

    Returns: A ``Frontier``.
    Raises: ``InputError`` for any other problem or rule, and otherwise as ``solve`` does.
    Complexity: Two solves for discrete throughput. For hitting weight and total flow, at most two
        near-linear passes for each corner. For maximum flow, at most a bisection for each budget.

    >>> frontier("min-total-flow", Instance(release=[0, 2, 10])).points
    ((0, 15), (1, 1), (2, 0))
    >>> frontier("cont-min-max-flow", Instance(release=[0, 2, 10]), capacity=2).points
    ((2, 2), (3, 0))
    """
    budgeted = _with_a_budget(find_problem(problem))
    assert budgeted.parameter is not None
    given = {name: value for name, value in rules.items() if value is not None}
    for name in given:
        if name != CAPACITY.name:
            raise InputError(
                f"a frontier does not take {spelled(name)}: it covers every budget, and its only "
                f"rule is {spelled(CAPACITY.name)}"
            )
    question = Question.of(budgeted, {budgeted.parameter: 0, **given})
    if given and not has_trade_off(question.variant):
        raise InputError(
            f"{problem} has no frontier with {spelled(CAPACITY.name)}; only the continuous flow "
            "problems have one"
        )
    limit = {rule.name: int(value) for rule, value in question.rules.items()}
    optima = find_trade_off(question.variant)(prepare(budgeted, instance), **limit)
    return Frontier(problem, budgeted.parameter, budgeted.objective.name, tuple(optima), **limit)


def _with_a_budget(problem: Problem) -> Problem:
    for other in problem, inverse(problem):
        if other is not None and other.counts:
            return other
    raise InputError(
        f"{problem.name} has no trade-off; only the problems with --gaps or --points, and their "
        "inverses, have one"
    )
