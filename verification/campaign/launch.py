"""Start a campaign: pick the cases, run the workers, and return the report."""

import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, Unpack

from gapsched.algorithms.registry import has_algorithm
from gapsched.model import InputError, Instance, Problem
from gapsched.model.catalogue import PARAMETERS
from gapsched.model.keywords import Amount
from verification.campaign import plan
from verification.campaign.choice import named_problems, problems_within, share_of
from verification.campaign.cluster import cluster_workers
from verification.campaign.coordinator import Coordinator
from verification.campaign.corpus import Corpus, read_corpus
from verification.campaign.options import CampaignOptions, Options, Settings
from verification.campaign.plan import Shard
from verification.campaign.render import describe, describe_unsettled, reproducing_command
from verification.campaign.report import Report
from verification.campaign.tally import Tally
from verification.campaign.verdict import Plan
from verification.campaign.workers import local_workers
from verification.cases.generators import DEFAULT_CASES
from verification.checker.case import Case


class Caller(NamedTuple):
    """How a command follows the campaign, and the line that started it."""

    progress: Callable[[Report], None] = lambda _: None
    invocation: str = ""
    tell: Callable[[str], None] = logging.getLogger("gapsched").warning
    """For what should not wait until the end."""


_QUIET = Caller()
_notes = logging.getLogger("gapsched")


def run(
    problems: str | Problem | Sequence[str | Problem] = (),
    *,
    solver: str | Callable[..., object] | None = None,
    instance: Instance | None = None,
    parameters: Mapping[str, Amount] | None = None,
    **options: Unpack[CampaignOptions],
) -> Report:
    """Cross-check a solver, or gapsched itself, on generated cases or on one instance.

    The options are the flags of ``gapverify run`` (docs/verifying.md).

    Args:
        problems: A name or a problem of your own, or several. None at all means every problem.
        solver: A function, called as ``solver(instance, **parameters)``, or ``"file.py:function"``
            or ``"module:function"``. With neither this nor ``command``, gapsched is tested.
        instance: Check these jobs, and excerpts of them, in place of generated cases.
        parameters: The parameters and rules of ``instance``, or of every generated case, such as
            ``{"gaps": 2}``. Each may also be given as a keyword, ``gaps=2``.
        min_jobs, min_time, min_weight, max_weight: Every case stays within these, ends included.
        min_length, max_length: So does each job's length, in a preemptive problem.
        min_parameter, max_parameter: So does the problem's parameter.
        command: A program to test, run once for each case.
        protocol: What the program reads: ``"json"``, the default, or ``"text"``.
        reference: A second solver, given as ``solver`` is. Its checked schedules can refute the
            first, also on cases that are too large to prove.
        rules: The rules to draw for each case, such as ``["min_gap", "capacity"]``.
        require: What every case must be: any of ``feasible``, ``agreeable``, ``unweighted``,
            ``distinct``, ``sorted``, ``nonnegative``, ``integer`` and ``same-release``.
        max_jobs: No case has more jobs.
        max_time: No time is later, and none is before its negative unless ``min_time`` says so.
        ratio: Accept a valid answer within this factor of the optimum. ``"inf"`` accepts any valid
            schedule.
        tolerance: First move each time and objective, by at most this, to the exact value that it
            stands for.
        ends: ``"exclusive"`` if the pieces in the solver's answers end before their second number.
        timeout: Seconds for the solver on one case, 10 by default.
        memory: Megabytes for the solver, up to 4096 by default.
        cases: How many for each problem: 400 by default, or 1,200 for one problem.
        seed: The same seed gives the same cases. It is random by default.
        time: Go on for this many seconds, or until ``cases`` runs out.
        oracle_time: Seconds for one oracle on one case. By default the case's size decides.
        shrink_time: Seconds to shrink one finding, 30 by default.
        fail_fast: Stop at the first finding.
        workers: Local processes, one for each core by default.
        jobs: Another name for ``workers``. If both are given, they must agree.
        scheduler: The address of a Dask cluster, in place of ``workers``.
        corpus: A folder in which each finding, and each unanswered or undecided case, is saved at
            once.

    Returns: A ``Report``, which is true only on a pass.
    Raises: ``InputError`` for an unknown problem, a bad option, limits that no case keeps, or a
        solver that cannot be loaded. A wrong, crashing or hanging solver is a finding, and raises
        nothing.
    Complexity: Linear in the number of cases, which the workers share.

    >>> run("cont-min-points", cases=5, seed=1, workers=1).verdict
    'pass'
    """
    chosen = named_problems([problems] if isinstance(problems, str | Problem) else problems)
    names = {*PARAMETERS, *(needed.name for problem in chosen for needed in problem.needs)}
    keywords = {k: v for k, v in options.items() if k in names - vars(Options()).keys()}
    others: dict[str, Any] = {k: v for k, v in options.items() if k not in keywords}
    given = _parameters(parameters or {}, keywords, names)
    if instance is None:
        report = run_generated(chosen, Options(solver=solver, fixed=given, **others))
    else:
        wholes = [Case.of(p, instance, **share_of(p, given, chosen)) for p in chosen]
        report = run_given(wholes, Options(solver=solver, **others))
    if report.interrupted:
        raise KeyboardInterrupt
    return report


def _parameters(
    listed: Mapping[str, object], keywords: Mapping[str, object], names: Collection[str]
) -> dict[str, object]:
    given = {name: value for name, value in listed.items() if value is not None}
    if unknown := sorted(given.keys() - names):
        raise InputError(f"{unknown[0]!r} is not a parameter; there are {', '.join(sorted(names))}")
    for name, value in keywords.items():
        if value is not None and given.setdefault(name, value) != value:
            raise InputError(f"{name} is given twice, as {given[name]!r} and as {value!r}")
    return given


def assert_correct(
    problem: str | Problem,
    solver: str | Callable[..., object] | None,
    *,
    instance: Instance | None = None,
    parameters: Mapping[str, Amount] | None = None,
    **options: Unpack[CampaignOptions],
) -> None:
    """For a test suite: fail with the smallest input on which the solver is wrong.

    Args:
        problem: The problem's name, or a problem of your own.
        solver: As for ``run``. It is ``None`` only with ``command``.
        instance, parameters: As for ``run``.
        options: Those of ``run``, but ``seed`` is 0 and ``fail_fast`` is true unless given, so the
            test is steady and quick.

    Returns: Nothing, on a pass.
    Raises: ``AssertionError`` with the finding, or with the reasons why the run is inconclusive.
        ``InputError`` as ``run`` does.
    Complexity: That of ``run``.

    >>> try:
    ...     assert_correct("cont-min-points", lambda jobs: 0, shrink_time=0, workers=1)
    ... except AssertionError as failure:
    ...     print("its answer is 0" in str(failure))
    True
    """
    __tracebackhide__ = True
    if solver is None and options.get("command") is None:
        raise InputError("the solver is None; to test gapsched itself, use verification.run")
    options = {"seed": 0, "fail_fast": True, **options}
    report = run(problem, solver=solver, instance=instance, parameters=parameters, **options)
    judgement = report._judgement
    if judgement.grade != "pass":
        found = "\n\n".join(map(describe, report.findings))
        paragraphs = [
            found or f"{judgement.grade}: {'; '.join(judgement.reasons)}",
            *(describe_unsettled(report, name) for name in report.problems),
            "\n".join(f"note: {note}" for note in report.notes),
            str(report._leeway),
        ]
        raise AssertionError("\n\n".join(filter(None, paragraphs)))
    for note in filter(None, [str(report._leeway), *report.notes]):
        _notes.warning(note)


def run_generated(
    named: Sequence[str | Problem], options: Options, caller: Caller = _QUIET
) -> Report:
    options.require_named(named)
    problems = problems_within(options.limits, named)
    settings = options.settings(problems, options.chosen_seed())
    cases = planned_cases(problems, options)
    plans = {
        p.name: Plan(cases, int(min(settings.limits_for(p).most_jobs(p), 2))) for p in problems
    }
    report = Report(settings.seed, "generated", {}, _plans=plans)
    report._notes += settings.limits.idle(problems)
    return _conduct(report, plan.generated(list(plans), cases), settings, options, caller)


def planned_cases(problems: Sequence[Problem], options: Options) -> int | None:
    """The generated cases for each problem, or ``None`` if only the time ends the run."""
    if options.cases is not None or options.time is not None:
        return options.cases
    # With one problem there is time for more, and a subtle fault may show once in hundreds.
    return DEFAULT_CASES * (3 if len(set(problems)) == 1 else 1)


def run_given(wholes: Sequence[Case], options: Options, caller: Caller = _QUIET) -> Report:
    if not wholes:
        raise InputError("name the problem to solve on the instance")
    wholes = list({whole.name: whole for whole in wholes}.values())
    problems = [whole.problem for whole in wholes]
    for whole in wholes:
        if missing := [rule for rule in options.limits.rules if rule not in whole.parameters]:
            raise InputError(f"--with draws {missing[0]} for generated cases; give its value")
        if not options.limits.admits(whole):
            raise InputError(f"the input is outside the limits {' '.join(options.limits.flags)}")
    # As in a generated campaign, the given values bind the shrinking too.
    options = replace(
        options, fixed={k: v for whole in wholes for k, v in whole.parameters.items()}
    )
    settings = options.settings(problems, options.chosen_seed(), [w.question for w in wholes])
    cases = options.cases or 1 + plan.DEFAULT_EXCERPTS
    shards = plan.given(wholes, cases, settings.seed, settings.limits_for)
    return _conduct(Report(settings.seed, "input", {}), shards, settings, options, caller)


def run_stored(
    place: Path, problems: Sequence[str | Problem], options: Options, caller: Caller = _QUIET
) -> Report:
    """Run a corpus again. The solver comes from the options, never from a stored file."""
    chosen = named_problems(problems)
    stored = read_corpus(place, chosen)
    entries = stored.entries
    counts = Counter(case.name for case, _ in entries)
    present = dict.fromkeys([*(case.problem for case, _ in entries), *chosen])
    settings = options.settings(list(present), 0, [case.question for case, _ in entries])
    if len(settings.problems) > 1 and not options.told_the_problem:
        _notes.warning(
            f"the corpus holds {', '.join(settings.problems)}, and the solver is not told which "
            "problem a case belongs to; --problem picks one"
        )
    plans = {name: Plan(counts[name]) for name in settings.problems}
    report = Report(settings.seed, "replay", {}, _plans=plans)
    report._notes += filter(None, [stored.note])
    return _conduct(report, plan.stored(entries), settings, options, caller)


def _conduct(
    report: Report,
    shards: Iterator[Shard],
    settings: Settings,
    options: Options,
    caller: Caller,
) -> Report:
    started = time.monotonic()
    report.problems = {name: Tally() for name in settings.problems}
    report._leeway = settings.leeway
    if settings.leeway and settings.solver is None:
        report._notes.append("gapsched itself is held to the exact optimum all the same")
    if settings.solver is None and not all(map(has_algorithm, settings.questions)):
        report._notes.append("where gapsched has no algorithm, only the oracles were tested")
    invocation = None if report.mode == "generated" else caller.invocation
    coordinator = Coordinator(
        report,
        shards,
        corpus=None if options.corpus is None else Corpus(Path(options.corpus)),
        reproduce=partial(reproducing_command, settings, invocation),
        progress=caller.progress,
        seconds=options.time or math.inf,
        fail_fast=options.fail_fast,
    )
    coordinator.progress(report)
    if options.scheduler is None:
        place = local_workers(settings, options.worker_count)
    else:
        place = cluster_workers(settings, options.scheduler, options.time, caller.tell)
    try:
        with place as workers:
            coordinator.run(workers)
    except KeyboardInterrupt:
        report.interrupted = True
    order = list(settings.problems)
    report.findings.sort(key=lambda f: (order.index(f.problem), f.index, f.kind))
    report._unsettled.sort(key=lambda u: (order.index(u.problem), u.index))
    report.seconds = time.monotonic() - started
    return report
