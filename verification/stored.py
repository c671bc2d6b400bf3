"""The cases of a corpus, one by one, for a test suite."""

import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gapsched.model import InputError, Instance, Problem, find_problem
from gapsched.model.keywords import Amount
from verification.campaign.corpus import read_corpus
from verification.checker.evidence import Verdict
from verification.checking import check
from verification.solvers.answers import Ends
from verification.solvers.own import DEFAULT_SECONDS


@dataclass(frozen=True)
class StoredCase:
    """One file of a corpus. It prints as its name, which suits a test's id.

    Attributes:
        name: Its path within the corpus.
        problem: The problem's name.
        instance: The jobs.
        parameters: The problem's parameters and rules, to pass as keywords.

    >>> print(StoredCase("001.json", "min-gaps", Instance([0], [1]), {}))
    001.json
    """

    name: str
    problem: str
    instance: Instance
    parameters: dict[str, Any]
    _definition: Problem | None = field(default=None, repr=False, compare=False)

    def __str__(self) -> str:
        return self.name

    def check(
        self,
        solution: object,
        *,
        time_limit: float = DEFAULT_SECONDS,
        ratio: Amount | None = None,
        tolerance: Amount | None = None,
        ends: Ends | None = None,
    ) -> Verdict:
        """Judge an answer to this case. The optimum is proved afresh, not taken from the file.

        Args:
            solution, time_limit, ratio, tolerance, ends: As for ``verification.check``.

        Returns: A ``Verdict``, which is true only if the solution is correct.
        Raises: ``InputError``, as ``verification.check`` does.
        Complexity: That of ``verification.check``.

        >>> from gapsched import Instance
        >>> StoredCase("001.json", "min-gaps", Instance([0], [1]), {}).check(0).verdict
        'correct'
        """
        return check(
            self._definition or self.problem,
            self.instance,
            solution,
            time_limit=time_limit,
            ratio=ratio,
            tolerance=tolerance,
            ends=ends,
            **self.parameters,
        )


def stored_cases(
    corpus: str | os.PathLike[str], problem: str | Problem | None = None
) -> list[StoredCase]:
    """Read a corpus, as ``gapverify replay`` does, to make one test of each case.

    Args:
        corpus: A folder that ``--corpus`` or ``gapverify generate`` wrote, or one file of it.
        problem: Take only the cases of this problem. A problem of your own must be given here.

    Returns: The cases, in the order of their paths. There is at least one.
    Raises: ``InputError`` for a corpus that cannot be read or has no such case, since pytest would
        skip a test without cases and stay green.
    Complexity: Linear in the size of the files.

    >>> import pathlib
    >>> entry = '{"problem": "min-gaps", "instance": {"jobs": [{"release": 0, "deadline": 1}]}}'
    >>> _ = pathlib.Path("one.json").write_text(entry)
    >>> [(case.name, case.problem) for case in stored_cases(".")]
    [('one.json', 'min-gaps')]
    """
    place, wanted = Path(corpus), [find_problem(problem)] if problem else []
    stored = read_corpus(place, wanted)
    if stored.note:
        logging.getLogger("gapsched").warning(stored.note)
    folder = place if place.is_dir() else place.parent
    cases = [
        StoredCase(
            path.relative_to(folder).as_posix(),
            case.name,
            case.instance,
            case.parameters,
            case.problem,
        )
        for path, (case, _) in zip(stored.paths, stored.entries, strict=True)
    ]
    if not cases:
        of_it = f" of {wanted[0].name}" if wanted else ""
        raise InputError(f"{place}: the corpus has no case{of_it}")
    return cases
