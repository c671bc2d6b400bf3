"""Let the ordinary campaign find each erratum, knowing nothing but the solver."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import Any

from gapsched.model import Value
from gapsched.model.numbers import to_json
from verification.campaign.finding import Finding
from verification.errata.catalogue import ERRATA, MENDED, Erratum
from verification.errata.faults import NoAnswer

# A campaign stops at its first finding, so a generous count costs nothing.
_CASES = 5000


@dataclass(frozen=True)
class Catch:
    """The shrunk counterexample and the printed algorithm's answer to it, if one was found."""

    erratum: Erratum
    finding: Finding | None = None
    printed: Value | str | None = None

    @property
    def caught(self) -> bool:
        return self.finding is not None

    def to_json(self) -> dict[str, Any]:
        erratum, finding = self.erratum, self.finding
        document = {
            "number": erratum.number,
            "section": erratum.section,
            "problem": erratum.problem,
            "fault": erratum.fault,
            "mend": erratum.mend,
            "caught": self.caught,
        }
        if finding is None:
            return document
        printed, true = (
            value if isinstance(value, str) else to_json(value)
            for value in (self.printed, finding.expected)
        )
        found = {"printed": printed, "true": true, "cases": finding.index + 1}
        return document | finding.case.to_json() | found


def hunt(*, seed: int, workers: int) -> list[Catch]:
    """Run a campaign for each erratum, ``workers`` of them at a time.

    Starting its processes is most of a campaign's work here, so each has one worker. The threads
    only wait.
    """
    over = threading.Event()
    with ThreadPoolExecutor(workers) as threads:
        try:
            return list(threads.map(partial(_catch, seed=seed, over=over), ERRATA))
        finally:
            over.set()


def _catch(erratum: Erratum, seed: int, over: threading.Event) -> Catch:
    # Every child imports this package for its solver, and has no use for the campaign's modules.
    from verification.campaign.launch import Caller, run_generated
    from verification.campaign.options import Options

    def pass_on_interrupt(_: object) -> None:
        """Ctrl-C reaches only the main thread."""
        if over.is_set():
            raise KeyboardInterrupt

    options = Options(
        solver=erratum.solver,
        cases=_CASES,
        seed=seed,
        max_jobs=erratum.max_jobs,
        fail_fast=True,
        workers=1,
    )
    for finding in run_generated([erratum.problem], options, Caller(pass_on_interrupt)).findings:
        instance, parameters = finding.case.instance, finding.case.parameters
        try:
            printed = erratum.solver(instance, **parameters)
        except NoAnswer as instead:
            printed = str(instead)
        # A finding counts only if this fault explains it: the mend must give the true answer.
        if printed != finding.expected == MENDED[erratum.problem](instance, **parameters):
            return Catch(erratum, finding, printed)
    return Catch(erratum)
