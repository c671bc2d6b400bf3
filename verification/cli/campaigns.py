"""``gapverify run`` and ``gapverify replay``."""

import json
import shlex
import signal
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapsched.cli.options import FileOptions, ParameterOptions, load_instance
from gapsched.cli.results import PLOT_SUFFIXES
from gapsched.cli.running import FAULT
from gapsched.files import check_destination, write_atomically
from gapsched.files.write import is_standard_output
from gapsched.model import PROBLEMS, InputError, Problem
from verification.checker.case import Case
from verification.cli.codes import EXIT_CODES
from verification.cli.flags import (
    CaseFlags,
    EffortFlags,
    LeewayFlags,
    LimitFlags,
    ResultFlags,
    SolverFlags,
    options_of,
)
from verification.cli.outputs import Outputs
from verification.cli.problems import load_problem

if TYPE_CHECKING:
    from verification.campaign.launch import Caller
    from verification.campaign.report import Report


def run(
    *,
    problems: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="PROBLEM", help="A name, or your own as FILE.py:NAME; all by default."
        ),
    ] = None,
    file: Annotated[
        str | None, typer.Option("--input", metavar="FILE", help="Cross-check this instance.")
    ] = None,
    solver: SolverFlags,
    leeway: LeewayFlags,
    cases: CaseFlags,
    limits: LimitFlags,
    effort: EffortFlags,
    results: ResultFlags,
    parameters: ParameterOptions,
    reading: FileOptions,
) -> None:
    """Cross-check gapsched, or your solver, on generated cases or on your own instance.

    Examples:
        gapverify run --seed 1 --workers 2
        gapverify run min-gaps --solver mine.py:solve --require feasible
        gapverify run min-energy --solver mine.py:solve --with min-gap,min-block
        gapverify run cont-min-points --command ./greedy --protocol text
        gapverify run cont-max-hit --solver mine.py:greedy --ratio 1.6 --max-jobs 100
        gapverify run max-throughput --input jobs.csv --gaps 2
    """
    from verification.campaign.choice import named_problems, problems_within
    from verification.campaign.launch import planned_cases, run_generated, run_given

    _prepare_files(results, file)
    options = options_of(solver, leeway, cases, limits, effort)
    named = named_problems(list(map(load_problem, problems or [])))
    options.require_named(named)
    if file is None:
        if reading != FileOptions():
            raise InputError("a flag for reading a file goes with --input FILE")
        options = replace(options, fixed=parameters.given())
        each = planned_cases(problems_within(options.limits, named), options)
        _conduct(lambda caller: run_generated(named, options, caller), results, each)
    else:
        wholes = _read_cases(named, file, parameters.given(), reading)
        _conduct(lambda caller: run_given(wholes, options, caller), results)


def replay(
    *,
    folder: Annotated[str, typer.Argument(metavar="DIR", help="A corpus, or one file of it.")],
    problem: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this problem's cases; your own is FILE.py:NAME."),
    ] = None,
    solver: SolverFlags,
    leeway: LeewayFlags,
    effort: EffortFlags,
    results: ResultFlags,
) -> None:
    """Run the cases of a corpus again, on gapsched or on your solver.

    Examples:
        gapverify replay corpus
        gapverify replay corpus --problem min-gaps --solver mine.py:solve
    """
    from verification.campaign.launch import run_stored

    _prepare_files(results, folder)
    options = options_of(solver, leeway, effort)
    named = list(map(load_problem, problem or []))
    _conduct(lambda caller: run_stored(Path(folder), named, options, caller), results)


def _read_cases(
    named: list[Problem], file: str, given: dict[str, Any], reading: FileOptions
) -> list[Case]:
    """With no problem named, take those that the parameters and the file are enough for."""
    from verification.campaign.choice import problems_needing, share_of

    instance = load_instance(named[0] if len(named) == 1 else None, file, reading)
    problems = named or problems_needing(given) or [p for p in PROBLEMS.values() if not p.needs]
    cases, refusals = [], []
    for problem in problems:
        try:
            cases.append(Case.of(problem, instance, **share_of(problem, given, problems)))
        except InputError as error:
            if named:
                raise
            refusals.append(error)
    if not cases:
        raise InputError(f"{refusals[0]}, or name a problem and its parameter")
    return cases


def _prepare_files(results: ResultFlags, read: str | None) -> None:
    """An earlier run's green report must not stand for a run that is refused or killed."""
    from verification.campaign.render import junit
    from verification.campaign.report import Report

    inputs = [read] if read else []
    if results.junit is not None:
        check_destination(results.junit, None, inputs)
        if Path(results.junit).is_file() and not is_standard_output(results.junit):
            unfinished = Report(0, "generated", {}, stopped="it did not start, or did not finish")
            write_atomically(results.junit, junit(unfinished))
    if results.plot is not None:
        check_destination(results.plot, PLOT_SUFFIXES, inputs)


def _conduct(
    start: Callable[["Caller"], "Report"],
    results: ResultFlags,
    cases_each: int | None = None,
) -> None:
    from verification.campaign.launch import Caller
    from verification.campaign.render import junit
    from verification.cli.display import Display, summary

    for stop in signal.SIGINT, signal.SIGTERM:
        signal.signal(stop, _interrupt_once)
    outputs = Outputs()
    with Display(outputs, cases_each, quiet=results.as_json) as display:
        invocation = shlex.join(["gapverify", *sys.argv[1:]])
        report = start(Caller(display.update, invocation, display.tell))
    if results.junit is not None:
        with outputs.writing():
            write_atomically(results.junit, junit(report))
    outputs.print(json.dumps(report.to_json()) if results.as_json else summary(report))
    if results.plot is not None and not report.interrupted:
        with outputs.writing():
            _plot(report, Path(results.plot))
    verdict = report.verdict
    outputs.exit(FAULT if report._our_fault and verdict != "fail" else EXIT_CODES[verdict])


def _interrupt_once(*_: object) -> None:
    """A second Ctrl-C must not cost the report."""
    for stop in signal.SIGINT, signal.SIGTERM:
        signal.signal(stop, signal.SIG_IGN)
    raise KeyboardInterrupt


def _plot(report: "Report", path: Path) -> None:
    """The first finding goes to the path, and the others to numbered files beside it."""
    from gapsched.plots import plot_comparison, save
    from verification.campaign.render import labelled

    for number, finding in enumerate(report.findings, 1):
        title = f"{finding.problem}: {finding.kind}"
        figure = plot_comparison(
            finding.case.problem, finding.case.instance, labelled(finding), title
        )
        save(figure, path if number == 1 else path.with_stem(f"{path.stem}-{number}"))
