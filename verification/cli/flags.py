"""The flags that commands share. ``campaign.options.Options`` holds their defaults."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapsched.cli.commands import AsJson

if TYPE_CHECKING:
    from verification.campaign.options import Options


def _flags(panel: str) -> Callable[..., Any]:
    def flag(metavar: str | None, text: str, *names: str) -> Any:
        return typer.Option(*names, metavar=metavar, help=text, rich_help_panel=panel)

    return flag


_solver, _cases = _flags("The solver under test"), _flags("Cases")
_effort, _results = _flags("Effort"), _flags("Results")
_limit, _leeway = _flags("The limits of every case, ends included"), _flags("How answers are taken")

OlderWorkers = Annotated[int | None, typer.Option("--jobs", hidden=True)]
"""The first name of ``--workers``. It is a flag of its own, so that a conflict is seen."""


@dataclass(frozen=True)
class SolverFlags:
    solver: Annotated[
        str | None, _solver("MODULE_OR_FILE:FUNCTION", "A Python function.", "--solver")
    ] = None
    command: Annotated[str | None, _solver("CMD", "A program, run once for each case.")] = None
    protocol: Annotated[str | None, _solver("NAME", "What it reads: json (default) or text.")] = (
        None
    )
    reference: Annotated[
        str | None,
        _solver("MODULE_OR_FILE:FUNCTION", "A second solver, to refute the first."),
    ] = None
    timeout: Annotated[float | None, _solver("SECONDS", "For each case; 10 by default.")] = None
    memory: Annotated[int | None, _solver("MB", "For each case; up to 4096 by default.")] = None


@dataclass(frozen=True)
class CaseFlags:
    cases: Annotated[int | None, _cases("N", "How many for each problem.")] = None
    seed: Annotated[int | None, _cases("N", "The same seed gives the same cases.")] = None
    time: Annotated[float | None, _cases("SECONDS", "Go on until this time is over.")] = None
    shrink_time: Annotated[float | None, _effort("SECONDS", "For each finding; 30 by default.")] = (
        None
    )
    corpus: Annotated[str | None, _results("DIR", "Save each finding and unsettled case here.")] = (
        None
    )


@dataclass(frozen=True)
class LimitFlags:
    """Numbers stay text, so that 1e9 will do."""

    rules: Annotated[
        list[str] | None,
        _limit("RULES", "Draw these for each case, such as min-gap,capacity.", "--with"),
    ] = None
    require: Annotated[
        list[str] | None,
        _limit(
            "LIST",
            "Any of feasible, agreeable, unweighted, distinct, sorted, nonnegative, integer, "
            "same-release.",
        ),
    ] = None
    min_jobs: Annotated[str | None, _limit("N", "The fewest jobs.")] = None
    max_jobs: Annotated[str | None, _limit("N", "The most jobs.")] = None
    min_time: Annotated[str | None, _limit("T", "The first time; by default minus the last.")] = (
        None
    )
    max_time: Annotated[str | None, _limit("T", "The last time.")] = None
    min_weight: Annotated[str | None, _limit("N", "The least weight.")] = None
    max_weight: Annotated[str | None, _limit("N", "The greatest weight.")] = None
    min_length: Annotated[str | None, _limit("N", "The least length of a job.")] = None
    max_length: Annotated[str | None, _limit("N", "The greatest length of a job.")] = None
    min_parameter: Annotated[str | None, _limit("N", "The least parameter.")] = None
    max_parameter: Annotated[str | None, _limit("N", "The greatest parameter.")] = None


@dataclass(frozen=True)
class LeewayFlags:
    ratio: Annotated[
        str | None, _leeway("R", "Accept a valid answer within this factor, or any with inf.")
    ] = None
    tolerance: Annotated[
        str | None, _leeway("EPS", "Read floats this near as exact values, such as 1e-6.")
    ] = None
    ends: Annotated[
        str | None, _leeway("KIND", "exclusive, if a piece ends before its second number.")
    ] = None


@dataclass(frozen=True)
class EffortFlags:
    workers: Annotated[int | None, _effort("N", "Processes; one for each core by default.")] = None
    jobs: OlderWorkers = None
    scheduler: Annotated[str | None, _effort("ADDRESS", "Run on this Dask cluster.")] = None
    oracle_time: Annotated[float | None, _effort("SECONDS", "For an oracle on a case.")] = None
    fail_fast: Annotated[bool, _effort(None, "Stop at the first finding.", "--fail-fast")] = False


@dataclass(frozen=True)
class ResultFlags:
    as_json: AsJson = False
    junit: Annotated[str | None, _results("FILE", "Write a JUnit XML report.")] = None
    plot: Annotated[str | None, _results("FILE", "Draw the findings: .png, .svg or .pdf.")] = None


def options_of(*groups: Any) -> "Options":
    from verification.campaign.options import Options

    given = {k: v for group in groups for k, v in asdict(group).items() if v is not None}
    return Options(**given)
