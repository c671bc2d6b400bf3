"""What a program reads and prints: JSON, or contest-style text."""

import json
from collections.abc import Callable
from typing import NamedTuple

from gapsched.model import InputError
from gapsched.model.numbers import excerpt, to_json
from gapsched.model.problem import uses_weights
from verification.checker.case import Case
from verification.checker.statement import parse_json


class Protocol(NamedTuple):
    write: Callable[[Case], str]
    read: Callable[[str], object]
    """From the output to what a Python function would have returned."""


def _columns(case: Case) -> dict[str, list[int | str | None]]:
    """The columns that the problem uses, in the order release, deadline, weight, length."""
    used = {
        "release": True,
        "deadline": case.problem.uses_deadlines,
        "weight": uses_weights(case.problem),
        "length": case.problem.preemptive,
    }
    return {
        name: [to_json(value) for value in getattr(case.instance, name)]
        for name in used
        if used[name]
    }


def _write_json(case: Case) -> str:
    columns = {"id": case.instance.ids, **_columns(case)}
    document = {
        "problem": case.name,
        "parameters": {name: to_json(value) for name, value in case.parameters.items()},
        "jobs": [
            dict(zip(columns, job, strict=True)) for job in zip(*columns.values(), strict=True)
        ],
    }
    return json.dumps(document) + "\n"


def _read_json(output: str) -> object:
    if not output.lstrip().startswith(("{", "[", '"')):
        return output.strip()  # 7/2, inf and infeasible need no quotes.
    return parse_json(output)


def _write_text(case: Case) -> str:
    head = [len(case.instance), *map(to_json, case.parameters.values())]
    rows = [head, *zip(*_columns(case).values(), strict=True)]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def _read_text(output: str) -> object:
    first, _, rest = output.strip().partition("\n")
    if not rest:
        return first
    if first.strip().lower() == "infeasible":
        raise InputError(f"{excerpt(rest)} follows infeasible")
    return {"objective": first, "times": list(map(_read_word, rest.split()))}


def _read_word(word: str) -> object:
    """One job's time, its pieces as in ``0..2,5..5``, or ``-`` if it does not run."""
    if ".." not in word:
        return None if word == "-" else word
    pieces = [piece.split("..") for piece in word.split(",")]
    if "..." in word or any(len(piece) != 2 for piece in pieces):
        raise InputError(f"{excerpt(word)} is not a list of pieces such as 0..2,5..5")
    return pieces


PROTOCOLS = {"json": Protocol(_write_json, _read_json), "text": Protocol(_write_text, _read_text)}


def require_protocol(name: str) -> None:
    if name not in PROTOCOLS:
        raise InputError(f"--protocol is {' or '.join(PROTOCOLS)}, not {excerpt(name)}")
