"""The ``gapverify`` command. Each command imports its heavy parts itself, so help is quick."""

# ruff: noqa: E402
from verification.packages import prefer_ours

prefer_ours()  # Before the first import of gapsched.

import typer

from gapsched.cli.help import Command, Program
from gapsched.cli.options import option_groups
from gapsched.cli.running import common_options, run_app
from verification.cli.bench import bench
from verification.cli.campaigns import replay, run
from verification.cli.check import check
from verification.cli.errata import errata
from verification.cli.export import export
from verification.cli.generate import generate
from verification.cli.solve import solve

app = typer.Typer(
    name="gapverify",
    add_completion=False,
    callback=common_options,
    cls=Program,
    help="""Cross-check solvers and solutions.

    Exit codes: 0 verified, 1 wrong, 2 bad input, 3 inconclusive, 4 a fault in this software.

    Examples:
        gapverify run min-gaps --solver mine.py:solve
        gapverify check min-gaps jobs.csv answer.json
        gapverify run --help
    """,
)
for command in run, check, solve, replay, generate, errata, export, bench:
    app.command(cls=Command)(option_groups(command))


def main() -> None:
    run_app(app)
