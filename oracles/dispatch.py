"""From a problem and an oracle's name to an answer in the user's units."""

from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Literal, TypeAlias, Unpack, cast

from gapsched.model import (
    InputError,
    Instance,
    Problem,
    Question,
    Solution,
    Value,
    find_problem,
    prepare,
)
from gapsched.model.keywords import Parameters
from gapsched.model.numbers import exact_value, excerpt
from gapsched.model.solution import Times
from oracles import definition, exhaustive
from oracles.coverage import COVERED, Oracle, has_fast_models, has_finitely_many_schedules
from oracles.task import Clock, Declined, OutOfTime, Task

FOREVER = 10**9
"""Seconds. A longer limit is none: the solvers could not represent it."""


@dataclass(frozen=True, kw_only=True, repr=False)
class OracleSolution(Solution):
    """An oracle's answer, and what it rests on.

    Attributes:
        oracle: Who answered.
        bound: No schedule is better than this. It equals the objective when the status is optimal,
            and is ``None`` if nothing is known.
        lemmas: What the model relied on besides the definition.
        declined: The oracle did not try: the model is too large, or its numbers are unsafe.

    >>> best = solve("min-gaps", Instance([0, 0, 5], [1, 3, 5]), oracle="exhaustive")
    >>> best.oracle, best.bound, best.declined
    ('exhaustive', 1, False)
    """

    oracle: Oracle
    bound: Value | None = None
    lemmas: tuple[str, ...] = ()
    declined: bool = False


if TYPE_CHECKING:
    # A test of the status tells a type checker which of these it has. At run time none exists.

    @dataclass(frozen=True, kw_only=True)
    class _Scheduled(OracleSolution):
        objective: Value
        times: Times

    @dataclass(frozen=True, kw_only=True)
    class _Unscheduled(OracleSolution):
        objective: None
        times: None

    class _Optimal(_Scheduled):
        status: Literal["optimal"]

    class _Feasible(_Scheduled):
        status: Literal["feasible"]

    class _Infeasible(_Unscheduled):
        status: Literal["infeasible"]

    class _Unknown(_Unscheduled):
        status: Literal["unknown"]

    OracleSolved: TypeAlias = _Optimal | _Feasible | _Infeasible | _Unknown
else:
    OracleSolved = OracleSolution


def available(problem: str | Problem) -> tuple[Oracle, ...]:
    """The oracles that take a problem.

    Args:
        problem: The problem's name.

    Returns: Their names, each a value for ``oracle`` in ``solve``.
    Raises: ``InputError`` for an unknown problem.
    Complexity: O(1).

    >>> available("min-total-flow")
    ('exhaustive', 'cpsat', 'ilp', 'graph')
    """
    declared = find_problem(problem)
    listed = tuple(oracle for oracle, problems in COVERED.items() if declared.name in problems)
    plain = has_finitely_many_schedules(declared) and "exhaustive" not in listed
    return ("exhaustive", *listed) if plain else listed


def solve(
    problem: str | Problem,
    instance: Instance,
    *,
    oracle: Oracle = "cpsat",
    time_limit: float | None = 60,
    lemma_free: bool = False,
    careful: bool = False,
    **parameters: Unpack[Parameters],
) -> OracleSolved:
    """Solve a problem by a general method (docs/oracles.md).

    Args:
        problem: The problem's name.
        instance: The jobs.
        oracle: One of ``available(problem)``.
        time_limit: Seconds, building the model included, or ``None`` for no limit.
        lemma_free: Work from the definition alone, or decline.
        careful: Turn the solver's presolve off.
        parameters: The problem's parameter, such as ``gaps=2``, and any rules.

    Returns: An ``OracleSolution``. Only ``"optimal"`` and ``"infeasible"`` are proved.
        ``"feasible"`` has a schedule, and ``"unknown"`` has none: the time ran out, or the oracle
        declined.
    Raises: ``InputError`` for an unknown problem or oracle, a bad parameter or time limit, or jobs
        that do not suit the problem.
    Complexity: Exponential at worst, and cut off at about ``time_limit``.

    >>> solve("min-gaps", Instance(release=[0, 0, 5], deadline=[1, 3, 5])).objective
    1
    """
    declared = find_problem(problem)
    if oracle not in (names := available(problem)):
        raise InputError(
            f"{declared.name} has no oracle {excerpt(oracle)}; use {', '.join(names) or 'none'}"
        )
    question = Question.of(declared, parameters)
    seconds = _seconds(time_limit)
    jobs = prepare(declared, instance)
    answer = _ask(oracle, question, jobs, seconds, lemma_free=lemma_free, careful=careful)
    return cast(OracleSolved, answer)


def _ask(
    oracle: Oracle,
    question: Question,
    jobs: Instance,
    seconds: float | None,
    **options: bool,
) -> OracleSolution:
    method = import_module(f"oracles.{oracle}")  # Loading a solver is not charged to the limit.
    clock = Clock(seconds)
    answer = partial(
        OracleSolution, problem=question.problem.name, parameters=question.parameters, oracle=oracle
    )
    try:
        if oracle == "exhaustive" and not has_fast_models(question):
            outcome = definition.solve(question, jobs, clock, options["lemma_free"])
        else:
            task = Task.of(question, jobs, clock, **options)
            outcome = task.user_outcome(method.solve(task))
    except (Declined, OutOfTime) as why:
        return answer("unknown", reason=str(why), declined=isinstance(why, Declined))
    objective = outcome.value
    if outcome.status == "feasible" and outcome.times is not None:
        # An encoding is tight only at its optimum, so an unproved schedule is measured.
        objective = question.problem.objective(question.schedule(jobs, outcome.times))
    return answer(
        outcome.status,
        objective,
        outcome.times,
        reason=outcome.reason,
        bound=objective if outcome.status == "optimal" else outcome.bound,
        lemmas=outcome.lemmas,
    )


def exhaustive_steps(question: Question, jobs: Instance) -> int | None:
    """The most work that ``exhaustive`` has with prepared jobs, or ``None`` if it declines them.

    Nothing is solved. A step takes about a microsecond.
    """
    if "exhaustive" not in available(question.problem):
        return None
    try:
        if has_fast_models(question):
            return exhaustive.steps(Task.of(question, jobs, Clock(None)))
        return definition.listing(question, jobs, Clock(None)).steps
    except Declined:
        return None


def _seconds(time_limit: object) -> float | None:
    if time_limit is None:
        return None
    try:
        seconds = exact_value(time_limit)
    except InputError as error:
        raise InputError(f"time_limit: {error}") from None
    if seconds < 0:
        raise InputError(f"time_limit must be 0 or more seconds, not {excerpt(time_limit)}")
    return float(seconds) if seconds < FOREVER else None
