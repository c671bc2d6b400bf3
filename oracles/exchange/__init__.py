"""A model goes out to another solver, and that solver's file comes back as a schedule."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Literal, Unpack

from gapsched.model import InputError, Instance, Problem, Question, Solution, TooLargeError, prepare
from gapsched.model.definition import Definition
from gapsched.model.keywords import Parameters
from gapsched.model.numbers import excerpt
from oracles.coverage import COVERED
from oracles.task import Declined

if TYPE_CHECKING:
    from oracles.exchange.model import Model


def export(
    problem: str | Problem,
    instance: Instance,
    *,
    format: Literal["lp", "mps"],
    **parameters: Unpack[Parameters],
) -> str:
    """Write an integer program whose optimum is that of the problem, for another solver.

    Args:
        problem: The problem's name.
        instance: The jobs.
        format: The kind of file. An MPS file always minimises, so it holds a maximum negated.
        parameters: The problem's parameter, such as ``gaps=2``, and any rules.

    Returns: The text of the file. A comment at the top explains the variables, and gives the
        number that stands for ``inf`` if the optimum can be that.
    Raises: ``InputError`` for an unknown problem or format, a problem of your own, a bad parameter,
        or jobs that do not suit the problem. ``TooLargeError`` if the model is too large or its
        numbers are unsafe.
    Complexity: That of building the model of the ``ilp`` oracle. Nothing is solved.

    >>> "Minimize" in export("min-gaps", Instance([0, 0, 5], [1, 3, 5]), format="lp")
    True
    """
    from oracles.exchange.writing import model_text

    if format not in ("lp", "mps"):
        raise InputError(f"the format {excerpt(format)} is not known; use lp or mps")
    return model_text(_model(problem, instance, parameters), format)


def import_solution(
    problem: str | Problem, instance: Instance, text: str, **parameters: Unpack[Parameters]
) -> Solution:
    """Read the solution file of Gurobi, CPLEX, HiGHS, SCIP, CBC or GLPK for an exported model.

    Args:
        problem: The problem's name, as given to ``export``.
        instance: The same jobs.
        text: The content of the file.
        parameters: The same parameter and rules.

    Returns: What the file claims, for ``verification.check`` to judge. The status is
        ``"feasible"`` for a schedule that is not called optimal, and ``"unknown"`` if the solver
        stopped without one. ``reason`` quotes the solver.
    Raises: ``InputError`` if the file is of an unknown kind, cut short or for another model, or if
        its values are fractional or break the model's rows. Also whatever ``export`` raises.
    Complexity: That of ``export``.

    >>> text = "no solution available"
    >>> print(import_solution("min-gaps", Instance([0, 0], [0, 0]), text))
    unknown: SCIP gives no status
    """
    from oracles.exchange.decoding import decode
    from oracles.exchange.reports import read_reports

    if not isinstance(text, str):
        raise InputError(f"expected the text of a solution file, not {excerpt(text)}")
    reports = read_reports(text)
    return decode(_model(problem, instance, parameters), reports)


def _model(problem: str | Problem, instance: Instance, parameters: Mapping[str, object]) -> "Model":
    from oracles.exchange.model import Model

    question = Question.of(problem, parameters)
    name = question.problem.name
    if isinstance(question.problem, Definition):
        raise InputError(
            f"{name} is defined in Python, so it has no integer program to export; "
            "`gapverify solve` tries its schedules"
        )
    if name not in COVERED["ilp"]:
        raise InputError(f"{name} has no integer program to export")
    try:
        return Model(question, prepare(question.problem, instance))
    except Declined as why:
        raise TooLargeError(f"{name} cannot be exported: {why}") from None
