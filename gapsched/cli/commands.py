"""``gapsched problems``, ``solve`` and ``frontier``."""

import json
import logging
from typing import Annotated, cast

import typer

import gapsched
from gapsched.algorithms.registry import require_algorithm
from gapsched.cli import listing
from gapsched.cli.help import Command, Program
from gapsched.cli.options import FileOptions, ParameterOptions, load_instance, option_groups
from gapsched.cli.progress import watched
from gapsched.cli.results import Destinations
from gapsched.cli.running import common_options
from gapsched.model import Question, find_problem
from gapsched.model.keywords import Method

app = typer.Typer(
    name="gapsched",
    add_completion=False,
    callback=common_options,
    cls=Program,
    help="""Exact schedules for jobs on one machine, when the idle gaps between them matter.

    Examples:
        gapsched problems
        gapsched solve min-gaps jobs.csv
        gapsched solve --help
    """,
)

ProblemName = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A name from `gapsched problems`.")
]
InstanceFile = Annotated[
    str,
    typer.Argument(metavar="FILE", help="The jobs: CSV, JSON, xlsx, Parquet, SWF, or - for stdin."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Output = Annotated[
    str | None, typer.Option(metavar="FILE", help="Write the result as .json, .csv or .tsv.")
]
Plot = Annotated[
    str | None, typer.Option(metavar="FILE", help="Draw the result as .png, .svg or .pdf.")
]


@app.command(cls=Command)
def problems(as_json: AsJson = False) -> None:
    """List the problems by what they are for, each with its parameter.

    Examples:
        gapsched problems
        gapsched problems --json
    """
    print(json.dumps(listing.as_document()) if as_json else listing.as_text())


@app.command(cls=Command)
@option_groups
def solve(
    problem: ProblemName,
    file: InstanceFile,
    parameters: ParameterOptions,
    reading: FileOptions,
    method: Annotated[
        str,
        typer.Option(metavar="NAME", help="auto (the fastest; default) or paper (as published)."),
    ] = "auto",
    certify: Annotated[
        bool, typer.Option("--certify", help="Add a certificate even where that costs extra.")
    ] = False,
    as_json: AsJson = False,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Find an optimal schedule, or say why there is none.

    Examples:
        gapsched solve min-gaps jobs.csv
        gapsched solve max-throughput jobs.csv --gaps 2 --certify --output best.json
        gapsched solve min-gaps log.csv --release arrival --slot 10ms --slack 5
        gapsched solve preemptive-min-gaps jobs.csv --length run_time --slack 60
    """
    declared, given = find_problem(problem), parameters.given()
    require_algorithm(Question.of(declared, given))
    destinations = Destinations(as_json, output, plot)
    destinations.check(file)
    instance = load_instance(declared, file, reading)
    chosen = cast(Method, method)  # solve refuses any other text.
    solution = watched(
        lambda: gapsched.solve(problem, instance, method=chosen, certify=certify, **given)
    )
    if certify and solution.certificate is None:
        logging.getLogger("gapsched").info(solution.reason)
    destinations.give_solution(declared, instance, solution)


@app.command(cls=Command)
@option_groups
def frontier(
    problem: ProblemName,
    file: InstanceFile,
    reading: FileOptions,
    capacity: Annotated[
        str | None,
        typer.Option(metavar="N", help="The most jobs in a point, in a continuous flow problem."),
    ] = None,
    as_json: AsJson = False,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Show the whole trade-off between gaps (or points) and throughput or flow.

    It takes no rule but --capacity.

    Examples:
        gapsched frontier min-total-flow jobs.csv
        gapsched frontier cont-min-max-flow jobs.csv --capacity 8
        gapsched frontier max-throughput jobs.csv --plot frontier.png
    """
    declared = find_problem(problem)
    destinations = Destinations(as_json, output, plot)
    destinations.check(file)
    instance = load_instance(declared, file, reading)
    found = watched(lambda: gapsched.frontier(problem, instance, capacity=capacity))
    destinations.give_frontier(instance, found)
