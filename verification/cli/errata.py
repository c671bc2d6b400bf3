"""``gapverify errata``."""

import json
from typing import TYPE_CHECKING, Annotated

import typer

from gapsched.cli.commands import AsJson
from gapsched.model import FORMAT, Value
from gapsched.model.numbers import readable
from verification.cli.flags import OlderWorkers

if TYPE_CHECKING:
    from verification.checker.case import Case
    from verification.errata import Catch


def errata(
    as_json: AsJson = False,
    seed: Annotated[int | None, typer.Option(metavar="N", help="Repeat an earlier run.")] = None,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Campaigns at a time; one a core by default.")
    ] = None,
    jobs: OlderWorkers = None,
) -> None:
    """Find each fault of the printed paper from scratch, and show its mend.

    Examples:
        gapverify errata
        gapverify errata --seed 1 --workers 2
    """
    from verification.campaign.options import Options
    from verification.errata import hunt

    options = Options(workers=workers, jobs=jobs, seed=seed)
    seed = options.chosen_seed()
    if not as_json:
        print(f"seed {seed}", flush=True)
    catches = hunt(seed=seed, workers=options.worker_count)
    caught = sum(catch.caught for catch in catches)
    if as_json:
        rows = [catch.to_json() for catch in catches]
        verdict = "pass" if caught == len(catches) else "fail"
        print(json.dumps({"format": FORMAT, "seed": seed, "verdict": verdict, "errata": rows}))
    else:
        print("", *map(_describe, catches), f"{caught} of {len(catches)} caught", sep="\n")
    raise typer.Exit(0 if caught == len(catches) else 1)


def _describe(catch: "Catch") -> str:
    erratum, finding = catch.erratum, catch.finding
    if finding is None:
        rows = {"result": "not caught"}
    else:
        rows = {
            "found by": f"case {finding.index + 1}",
            "input": _input(finding.case),
            "printed": _answer_text(catch.printed),
            "true": _answer_text(finding.expected),
        }
    lines = [f"  {name:<10}{text}\n" for name, text in (rows | {"mend": erratum.mend}).items()]
    heading = f"{erratum.number}. {erratum.section}, {erratum.problem}: {erratum.fault}\n"
    return heading + "".join(lines)


def _input(case: "Case") -> str:
    jobs = case.instance
    if case.problem.uses_deadlines:
        windows = zip(jobs.release, jobs.deadline, strict=True)
        parts = [" ".join(f"[{readable(r)},{readable(d)}]" for r, d in windows)]
    else:
        parts = ["releases " + " ".join(map(readable, jobs.release))]
    if case.problem.partial:
        parts.append("weights " + " ".join(map(readable, jobs.weight)))
    parts += [f"{name} {readable(value)}" for name, value in case.parameters.items()]
    return ", ".join(parts)


def _answer_text(answer: Value | str | None) -> str:
    return str(answer) if answer is None or isinstance(answer, str) else readable(answer)
