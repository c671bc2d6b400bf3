"""``gapverify check``."""

import json
import logging
from dataclasses import asdict, replace
from typing import Annotated, Any

import typer

from gapsched.cli.commands import AsJson
from gapsched.cli.options import FileOptions, ParameterOptions, load_instance
from gapsched.cli.results import PLOT_SUFFIXES
from gapsched.cli.summary import describe_reading
from gapsched.files import check_destination
from gapsched.model import Problem, Solution
from gapsched.model.numbers import excerpt, readable
from gapsched.model.problem import known_parameters
from gapsched.timeline import printable
from verification.checker.case import Case
from verification.checker.submitting import require_an_answer_to
from verification.cli.answer_files import load_answer
from verification.cli.codes import EXIT_CODES
from verification.cli.flags import LeewayFlags
from verification.cli.outputs import Outputs
from verification.cli.problems import AnyProblem, load_problem

_notes = logging.getLogger("gapsched")


def check(
    problem: AnyProblem,
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The jobs.")],
    solution: Annotated[
        str,
        typer.Argument(
            metavar="SOLUTION",
            help="JSON, CSV with id,time or id,first,last, or a MIP solver's file.",
        ),
    ],
    parameters: ParameterOptions,
    reading: FileOptions,
    leeway: LeewayFlags,
    timeout: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", help="For the oracles, if no certificate exists; 60 by default."
        ),
    ] = 60,
    as_json: AsJson = False,
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw it, beside any better schedule.")
    ] = None,
) -> None:
    """Say whether a solution from anywhere is valid and optimal.

    Examples:
        gapverify check min-gaps jobs.csv answer.json
        gapverify check min-total-flow jobs.csv times.csv --gaps 2 --json
        gapverify check cont-min-points jobs.csv points.json --ratio 2 --tolerance 1e-6
    """
    from verification import checking

    declared = load_problem(problem)
    if plot is not None:
        check_destination(plot, PLOT_SUFFIXES, [instance, solution])
    jobs = load_instance(declared, instance, reading)
    statement = load_answer(declared, solution, jobs, reading, leeway.ends, **parameters.given())
    claimed = statement.solution
    case = Case.of(declared, jobs, **_parameters(declared, parameters.given(), claimed))
    require_an_answer_to(case, statement)
    # The notes have already said if the file is for another question.
    statement = statement._replace(solution=replace(claimed, problem=None, parameters={}))
    verdict = checking.check(
        declared, jobs, statement, time_limit=timeout, **asdict(leeway), **case.parameters
    )
    answers = {"given": claimed, "better": verdict.better}
    shown = {k: replace(v, parameters=case.parameters) for k, v in answers.items() if v is not None}
    outputs = Outputs()
    if as_json:
        outputs.print(json.dumps(verdict.to_json()))
    else:
        outputs.print(f"{verdict.verdict}: {printable(verdict.reason)}")
        outputs.print(f"read: {printable(describe_reading(jobs))}")
        if verdict.better:
            from verification.campaign.render import show_schedules

            outputs.print("\n" + "\n".join(show_schedules(case, shown)).rstrip())
    if plot is not None:
        from gapsched.plots import plot_comparison, save

        with outputs.writing():
            save(
                plot_comparison(declared, jobs, shown, f"{declared.name}: {verdict.verdict}"), plot
            )
    outputs.exit(EXIT_CODES[verdict.verdict])


def _parameters(problem: Problem, given: dict[str, Any], claimed: Solution) -> dict[str, Any]:
    """The command line sets the question. The file only fills in what the problem needs."""
    if claimed.problem not in (None, problem.name):
        _notes.info(
            f"the solution is for {excerpt(claimed.problem)}, but is judged as {problem.name}"
        )
    asked = dict(given)
    for name, parameter in known_parameters(problem).items():
        if name not in claimed.parameters:
            continue
        theirs = " ".join(parameter.words(readable(claimed.parameters[name])))
        if name in given and parameter.read(problem.name, given) != claimed.parameters[name]:
            _notes.info(f"the solution is for {theirs}, but is judged with {given[name]}")
        elif name not in given and parameter in problem.needs:
            _notes.info(f"{theirs} is taken from the solution file")
            asked[name] = claimed.parameters[name]
    return asked
