"""Turn whatever a solver returns into a ``Solution``, or say that it is junk."""

import json
from collections.abc import Mapping
from typing import Any

from gapsched.model import InputError, Solution
from gapsched.model.numbers import exact_value, excerpt


def as_solution(answer: object) -> Solution:
    """A ``Solution``, a mapping with its keys, a bare objective or ``"infeasible"``.

    Every field is read again, since a ``Solution`` can be built around anything.
    """
    if isinstance(answer, Solution):
        answer = {
            key: getattr(answer, key) for key in ("status", "objective", "times", "certificate")
        }
    if isinstance(answer, Mapping):
        solution = Solution.from_json(answer)
        empty = solution.objective is None and solution.times is None
        if empty and solution.status in ("optimal", "feasible"):
            raise InputError(f"the status is {solution.status}, but there is no objective or times")
        return solution
    if isinstance(answer, str) and answer.strip().lower() == "infeasible":
        return Solution("infeasible")
    try:
        return Solution("optimal", exact_value(answer))
    except InputError:
        raise InputError(
            f'{excerpt(answer)} is not a solution, an objective or "infeasible"'
        ) from None


def as_plain_data(certificate: object) -> Any:
    """A certificate as it would read back from a file, with no class of the solver's in it."""
    try:
        return json.loads(json.dumps(certificate, default=_plain))
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"the certificate is not JSON data: {error}") from None


def _plain(value: Any) -> Any:
    return value.tolist() if hasattr(value, "tolist") else str(value)
