"""``gapverify export``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gapsched.cli.commands import InstanceFile
from gapsched.cli.options import FileOptions, ParameterOptions, load_instance
from gapsched.files import check_destination, write_atomically
from verification.cli.problems import AnyProblem, load_problem


def export(
    problem: AnyProblem,
    file: InstanceFile,
    output: Annotated[str, typer.Option(metavar="MODEL", help="A file ending in .lp or .mps.")],
    parameters: ParameterOptions,
    reading: FileOptions,
) -> None:
    """Write the integer linear program, for another solver.

    A comment at the top explains the variables. An MPS file always minimises, so it holds a
    maximum negated. Give the solution file of HiGHS, SCIP, CBC or GLPK to "gapverify check", with
    the same problem, jobs, parameter and rules, to have it judged as a schedule.

    Examples:
        gapverify export min-gaps jobs.csv --output model.lp
        gapverify export max-throughput jobs.csv --gaps 2 --output model.mps
        gapverify export min-gaps jobs.csv --machines 3 --output model.lp
    """
    import oracles

    check_destination(output, (".lp", ".mps"), [file])
    stated = load_problem(problem)
    instance = load_instance(stated, file, reading)
    form: Any = Path(output).suffix.lower().removeprefix(".")
    write_atomically(output, oracles.export(stated, instance, format=form, **parameters.given()))
