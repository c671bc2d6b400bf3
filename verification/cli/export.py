"""``gapverify export``."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gapsched.cli.commands import InstanceFile, ProblemName
from gapsched.cli.options import FileOptions, ParameterOptions, load_instance
from gapsched.files import check_destination, write_atomically


def export(
    problem: ProblemName,
    file: InstanceFile,
    output: Annotated[str, typer.Option(metavar="MODEL", help="A file ending in .lp or .mps.")],
    parameters: ParameterOptions,
    reading: FileOptions,
) -> None:
    """Write the integer linear program, for another solver.

    A comment at the top explains the variables. An MPS file always minimises, so it holds a
    maximum negated. Give the solution file of HiGHS, SCIP, CBC or GLPK to "gapverify check", with
    the same problem, jobs and parameter, to have it judged as a schedule.

    Examples:
        gapverify export min-gaps jobs.csv --output model.lp
        gapverify export max-throughput jobs.csv --gaps 2 --output model.mps
    """
    import oracles

    check_destination(output, (".lp", ".mps"), [file])
    instance = load_instance(problem, file, reading)
    form: Any = Path(output).suffix.lower().removeprefix(".")
    write_atomically(output, oracles.export(problem, instance, format=form, **parameters.given()))
