"""``gapverify generate``."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from gapsched.cli.options import ParameterOptions
from verification.cli.codes import EXIT_CODES
from verification.cli.flags import LimitFlags, options_of
from verification.cli.outputs import Outputs
from verification.cli.problems import AnyProblem, load_problem

_DEFAULT_CASES = 100


def generate(
    *,
    problem: AnyProblem,
    output: Annotated[str, typer.Option(metavar="DIR", help="A folder with no suite in it.")],
    cases: Annotated[
        int, typer.Option(metavar="N", help=f"How many; {_DEFAULT_CASES} by default.")
    ] = _DEFAULT_CASES,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="The same seed gives the same cases.")
    ] = None,
    protocol: Annotated[
        str, typer.Option(metavar="NAME", help="json (default), or text for .in and .ans files.")
    ] = "json",
    limits: LimitFlags,
    parameters: ParameterOptions,
) -> None:
    """Write numbered cases with proved answers, to keep in a project of your own.

    Examples:
        gapverify generate min-gaps --output suite --seed 1
        gapverify generate cont-min-points --output suite --protocol text --require integer
    """
    from verification.campaign.choice import problems_within
    from verification.campaign.render import describe
    from verification.campaign.suite import Suite

    options = replace(options_of(limits), fixed=parameters.given(), cases=cases, seed=seed)
    problems = problems_within(options.limits, [load_problem(problem)])
    settings = options.settings(problems, options.chosen_seed())
    suite = Suite(Path(output), protocol, cases)
    outputs = Outputs()
    outputs.print(f"seed {settings.seed}")
    suite.fill(settings)
    notes = settings.limits.idle(problems)
    if suite.unproved:
        notes.append(f"cases left out, since nothing proved their answers: {suite.unproved:,}")
    if len(suite.distinct) < suite.written:
        notes.append(f"only {len(suite.distinct):,} of the cases differ from each other")
    for note in notes:
        outputs.print(f"note: {note}", to_stderr=True)
    for finding in suite.findings:
        outputs.print(f"{describe(finding)}\n")
    outputs.print(
        f"wrote {suite.written:,} of {cases:,} cases to {output}, each with a proved answer"
    )
    grade = "fail" if suite.findings else "pass" if suite.written == cases else "inconclusive"
    outputs.exit(EXIT_CODES[grade])
