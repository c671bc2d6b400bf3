"""``gapverify solve``."""

from typing import Annotated, Any

import typer

from gapsched.cli.commands import AsJson, InstanceFile, Output, Plot
from gapsched.cli.options import FileOptions, ParameterOptions, load_instance
from gapsched.cli.results import Destinations
from gapsched.model import Question
from verification.cli.codes import EXIT_CODES
from verification.cli.problems import AnyProblem, load_problem


def solve(
    problem: AnyProblem,
    file: InstanceFile,
    parameters: ParameterOptions,
    reading: FileOptions,
    oracle: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Ask only this one: exhaustive, cpsat, ilp or graph."),
    ] = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="For the oracles; 60 by default.")
    ] = 60,
    as_json: AsJson = False,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Solve a problem under any rules, or one of your own, by the best means at hand.

    Short of a proof it gives its best schedule and bound, and exits with 3.

    Examples:
        gapverify solve min-energy jobs.csv --wake-cost 5 --min-gap 3 --min-block 2
        gapverify solve preemptive-min-gaps jobs.csv --max-pieces 1 --oracle cpsat --timeout 10
    """
    from verification import solving

    question = Question.of(load_problem(problem), parameters.given())
    destinations = Destinations(as_json, output, plot)
    destinations.check(file)
    instance = load_instance(question.problem, file, reading)
    chosen: Any = oracle  # An unknown name is refused with the list.
    solution = solving.solve(
        question.problem, instance, oracle=chosen, time_limit=timeout, **question.parameters
    )
    destinations.give_solution(question.problem, instance, solution)
    is_proved = solution.status in ("optimal", "infeasible")
    raise typer.Exit(0 if is_proved else EXIT_CODES["inconclusive"])
