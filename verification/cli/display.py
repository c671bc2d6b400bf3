"""A campaign on the screen: the seed, then progress, then the findings and the evidence."""

import sys
import time
from collections import Counter
from typing import Self, get_args

from rich.console import Console
from rich.progress import BarColumn, Progress, TimeElapsedColumn

from gapsched.cli.summary import aligned
from gapsched.timeline import printable
from oracles.coverage import Oracle
from verification.campaign.render import describe, describe_unsettled
from verification.campaign.report import Report
from verification.campaign.tally import Tally
from verification.cli.outputs import Outputs

_LOG_SECONDS = 10
_ORACLES = get_args(Oracle)


class Display:
    """Progress goes to standard error: a bar on a terminal, and now and then a line in a log."""

    def __init__(self, outputs: Outputs, cases_each: int | None, quiet: bool) -> None:
        self._print, self._cases_each, self._quiet = outputs.print, cases_each, quiet
        self._logged: float | None = None
        columns = "{task.description}", BarColumn(), TimeElapsedColumn()
        self._bar = Progress(*columns, console=Console(stderr=True), transient=True)
        self._task = self._bar.add_task("", total=None)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar.live.is_started:
            self._bar.stop()

    def tell(self, note: str) -> None:
        self._print(f"note: {printable(note)}", to_stderr=True)

    def update(self, report: Report) -> None:
        now = time.monotonic()
        if self._logged is None:
            self._logged = now
            if report.mode != "replay":
                self._print(f"seed {report.seed}", to_stderr=self._quiet)
            if sys.stderr.isatty():
                self._bar.start()
        done = sum(t.counts["cases"] + t.counts["skipped"] for t in report.problems.values())
        total = self._cases_each and self._cases_each * len(report.problems)
        text = (
            f"{done:,}{f' of {total:,}' if total else ''} cases, findings: {len(report.findings)}"
        )
        self._bar.update(self._task, description=text, completed=done, total=total)
        if not sys.stderr.isatty() and now - self._logged >= _LOG_SECONDS:
            self._logged = now
            self._print(text, to_stderr=True)


def summary(report: Report) -> str:
    total = Tally()
    for tally in report.problems.values():
        total.add(tally)
    paragraphs = [
        *map(describe, report.findings),
        *(describe_unsettled(report, problem) for problem in report.problems),
        _counts("lemma checked", total.lemmas),
        _counts("relation checked", total.relations),
        _counts(
            "oracle proof that relies on a lemma",
            Counter({": ".join(k): n for k, n in total.relied_on.items()}),
        ),
        _table(report, total),
        "\n".join(_coverage(report, problem) for problem in report.whole),
        "\n".join(f"{p}: {t._ratios}" for p, t in report.problems.items() if t._ratios.worst),
        "\n".join(f"note: {printable(note)}" for note in report.notes),
        _conclusion(report, total),
    ]
    return "\n" + "\n\n".join(filter(None, paragraphs))


def _counts(title: str, counts: Counter[str]) -> str:
    rows = [(name, f"{count:,}") for name, count in sorted(counts.items())]
    return aligned([(title, "cases"), *rows]) if rows else ""


def _table(report: Report, total: Tally) -> str:
    rare = [name for name in ("failed", "unrefuted", "unanswered", "skipped") if total.counts[name]]
    counts = ["cases", "proved", *rare, "undecided"]
    rows = [["problem", *counts, *_ORACLES, "2+ oracles", "certificate"]]
    for name, tally in [*report.problems.items(), *[("all", total)] * (len(report.problems) > 1)]:
        numbers = [tally.counts[count] for count in counts] + [tally.compared[o] for o in _ORACLES]
        numbers += [tally.counts["two_oracles"], tally.counts["certified"]]
        rows.append(
            [name, *(f"{n:,}".rjust(len(h)) for n, h in zip(numbers, rows[0][1:], strict=True))]
        )
    return aligned(rows) if report.problems else ""


def _coverage(report: Report, problem: str) -> str:
    whole, tally = report.whole[problem], report.problems[problem]
    proofs = ["a certificate"] * whole.counts["certified"] + sorted(whole.compared)
    if whole.counts["failed"]:
        text = "the whole instance has a finding"
    elif whole.counts["proved"]:
        text = f"the whole instance is proved by {', '.join(proofs)}"
    else:
        text = "the whole instance is not proved optimal"
    if whole.counts["methods"] and not whole.counts["failed"]:
        text += "; both methods agree on it"
    if excerpts := tally.tiers["excerpt"]:
        proved = tally.counts["proved"] - whole.counts["proved"]
        text += f"; {proved} of {excerpts} excerpts are proved, which covers those jobs only"
    return f"{problem}: {text}."


def _conclusion(report: Report, total: Tally) -> str:
    counts, found = total.counts, len(report.findings)
    text = f"{counts['proved']:,} of {counts['cases']:,} cases proved in {report.seconds:.0f} s"
    if unrefuted := counts["unrefuted"]:
        text += f"; {unrefuted:,} more are not beaten by the reference, which is no proof"
    if found:
        text = f"{found} finding{'s' * (found > 1)}; {text}"
    if report._leeway:
        text += f"; {report._leeway}"
    judgement = report._judgement
    if report.interrupted:
        text += "; interrupted"
    elif judgement.grade == "inconclusive":
        text += "".join(f"\n  {printable(reason)}" for reason in judgement.reasons)
    return f"{judgement.grade}: {text}"
