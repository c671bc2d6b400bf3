"""The cases of a corpus, one by one, for a test suite."""

import logging
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gapsched.model import InputError, Instance, find_problem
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
        parameters: The problem's parameter, to pass as keywords.

    >>> print(StoredCase("001.json", "min-gaps", Instance([0], [1]), {}))
    001.json
    """

    name: str
    problem: str
    instance: Instance
    parameters: dict[str, Any]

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
            self.problem,
            self.instance,
            solution,
            time_limit=time_limit,
            ratio=ratio,
            tolerance=tolerance,
            ends=ends,
            **self.parameters,
        )


def stored_cases(corpus: str | os.PathLike[str], problem: str | None = None) -> list[StoredCase]:
    """Read a corpus, as ``gapverify replay`` does, to make one test of each case.

    Args:
        corpus: A folder that ``--corpus`` or ``gapverify generate`` wrote, or one file of it.
        problem: Take only the cases of this problem.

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
    place, wanted = Path(corpus), problem and find_problem(problem).name
    stored = read_corpus(place)
    if stored.note:
        logging.getLogger("gapsched").warning(stored.note)
    folder = place if place.is_dir() else place.parent
    cases = [
        StoredCase(path.relative_to(folder).as_posix(), case.name, case.instance, case.parameters)
        for path, (case, _) in zip(stored.paths, stored.entries, strict=True)
        if wanted in (None, case.name)
    ]
    if not cases:
        raise InputError(f"{place}: the corpus has no case{f' of {wanted}' if wanted else ''}")
    return cases
