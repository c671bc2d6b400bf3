"""The strict reader. Every answer comes through it, and it guesses nothing.

It takes a ``Solution``, a bare objective, ``"infeasible"``, or a document of format 1 with exactly
the ``KEYS``. It refuses any other form, which must first be turned into such a document.
"""

import json
from collections import Counter
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np

from gapsched.model import InputError, Instance, Number, Problem, Solution
from gapsched.model.numbers import MAX_DIGITS, exact, exact_value, excerpt, to_json
from gapsched.model.points import read_points, schedule_at
from gapsched.model.solution import plain_certificate, plain_times, read_times

_FIELDS = tuple(field.name for field in fields(Solution))
KEYS = ("format", *_FIELDS, "points")
MAX_DEPTH = 100

# Not a pandas series, whose index may give its values to other jobs.
_LISTS = (list, tuple, range, np.ndarray)
_TYPES: dict[str, tuple[type, ...]] = {
    "format": (int,),
    "parameters": (dict,),
    "status": (str,),
    "reason": (str,),
    "times": _LISTS,
    "points": _LISTS,
}


class Statement(NamedTuple):
    """An answer as it was given. Nothing here says whether it is true."""

    solution: Solution
    points: frozenset[Number] | None = None
    """The points that it lists, used or not."""
    from_points: bool = False
    """Whether it gave only points, from which the times were derived."""
    contradiction: str = ""
    """How it states one thing in two ways, which makes it wrong whatever the instance."""
    unchecked: tuple[str, ...] = ()
    """What the form that it came in held beside the answer."""


def read_statement(given: object, instance: Instance, problem: Problem) -> Statement:
    """Read an answer whole, or raise ``InputError``."""
    if isinstance(given, Solution):  # It can be built around anything, so it is read again.
        given = document_of(given)
    if isinstance(given, dict) and given:
        return _of_document(given, instance, problem)
    if _is_infeasible(given):
        return Statement(Solution("infeasible"))
    try:
        return Statement(Solution("optimal", exact_value(given)))
    except InputError:
        raise InputError(
            f'{excerpt(given)} is not a solution, an objective or "infeasible"'
        ) from None


def document_of(solution: Solution) -> dict[str, Any]:
    """Its fields, unconverted."""
    return {name: getattr(solution, name) for name in _FIELDS}


def _is_infeasible(given: object) -> bool:
    return isinstance(given, str) and given.strip().lower() == "infeasible"


def _of_document(document: dict[Any, Any], instance: Instance, problem: Problem) -> Statement:
    _require_keys_and_types(document)
    given = {key: value for key, value in document.items() if value is not None}
    times, points = given.pop("times", None), given.pop("points", None)
    contradiction = ""
    if _is_infeasible(given.get("objective")):
        del given["objective"]
        if (status := given.get("status", "infeasible").lower()) != "infeasible":
            contradiction = f"the status is infeasible and {status}"
        given["status"] = "infeasible"
    certificate = plain_certificate(given.pop("certificate", None))
    solution = Solution.from_json({"status": "optimal", "certificate": certificate} | given)
    gives_none = solution.status in ("infeasible", "unknown")
    if times is not None:
        times = read_times(times) if problem.preemptive else plain_times(times)
    if points is not None:
        points = read_points(points, problem, beside_times=times is not None)
        points = None if gives_none and not points else points
    from_points = times is None and points is not None
    if from_points:
        times = schedule_at(points, instance, problem)
    if times is None and solution.objective is None and not gives_none:
        raise InputError('a solution needs "times" or "objective", or the status infeasible')
    return Statement(replace(solution, times=times), points, from_points, contradiction)


def _require_keys_and_types(document: dict[Any, Any]) -> None:
    for key, value in document.items():
        if key not in KEYS:
            raise InputError(f"{excerpt(key)} is not a key of a solution")
        if key not in _TYPES or value is None:
            continue
        if not isinstance(value, _TYPES[key]) or getattr(value, "ndim", 1) == 0:
            raise InputError(f'"{key}" cannot be {excerpt(value)}')


def parse_json(text: str) -> object:
    """One JSON value, with no key twice, no float on the way, and a bounded depth.

    A decimal becomes exact. ``NaN`` and ``Infinity`` stay words, which are no numbers.
    """
    too_deep = InputError(f"more than the limit of {MAX_DEPTH} levels of nesting")
    try:
        value = json.loads(
            text,
            parse_float=lambda literal: to_json(exact(literal)),
            parse_constant=str,
            object_pairs_hook=_with_distinct_keys,
        )
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON: {error}") from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"a number has more than {MAX_DIGITS} digits") from None
    if _depth(value) > MAX_DEPTH:
        raise too_deep
    return value


def _with_distinct_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(members := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"an object has the key {excerpt(key)} twice")
    return members


def _depth(value: object) -> int:
    depth, level = 0, [value]
    while containers := [item for item in level if isinstance(item, list | dict)]:
        depth += 1
        level = [v for c in containers for v in (c.values() if isinstance(c, dict) else c)]
    return depth
