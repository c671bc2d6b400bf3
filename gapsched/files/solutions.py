"""Reading a solution: a JSON document, or a table of ids and times."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from gapsched.files.dialect import Dialect
from gapsched.files.documents import Document, exact_json, parse_json
from gapsched.files.formats import identify, read_rows
from gapsched.files.headings import ID, STATUS, TIME
from gapsched.files.ids import loosely, read_ids
from gapsched.files.objects import table_of
from gapsched.files.source import is_file, load
from gapsched.files.table import Table
from gapsched.files.values import Reader
from gapsched.model import InputError, Instance, Number, Problem, Solution
from gapsched.model.numbers import excerpt

log = logging.getLogger(__name__)

_ROLES = (TIME, ID, STATUS)
_SCHEDULE_KEYS = ("times", "schedule", "jobs")
_CLAIM_KEYS = ("status", "objective", "certificate")


def read_solution(
    source: Any, instance: Instance, problem: str | Problem | None = None, **dialect: Any
) -> Solution:
    """Read what someone claims about ``instance``. Whether it is true is not looked into.

    Numbers are slots, and date-times are turned into slots with no rounding. ``problem`` is
    recorded if the source names none. ``dialect`` takes the options of ``gapsched.read`` from
    ``format`` to ``sheet``.
    """
    solution = _read(source, instance, Dialect(**dialect))
    name = problem.name if isinstance(problem, Problem) else problem
    return replace(solution, problem=solution.problem or name)


def _read(source: Any, instance: Instance, dialect: Dialect) -> Solution:
    if not is_file(source):
        return _of_document("", Document(source), instance, dialect)
    found = load(source)
    kind, data = identify(found, dialect)
    if len(data) < 100 and data.strip(b' \n"').lower() == b"infeasible":
        return Solution("infeasible")
    if kind == "json":
        document = parse_json(found.name, data, exact_json)
        return _of_document(found.name, document, instance, dialect)
    return _of_table(read_rows(kind, found.name, data, dialect, _ROLES), instance, dialect)


def _of_document(name: str, document: Document, instance: Instance, dialect: Dialect) -> Solution:
    value = document.value
    keys = {str(key).strip().lower(): key for key in value} if isinstance(value, Mapping) else {}
    tabular = "time" in keys and "id" in keys and "times" not in keys
    if tabular or not any(key in keys for key in (*_SCHEDULE_KEYS, *_CLAIM_KEYS)):
        if isinstance(value, Mapping) and not TIME.candidates(list(keys)):
            value = _by_id(value)
        return _of_table(table_of(name, value, _ROLES, document.lines), instance, dialect)
    fields = {key: value[original] for key, original in keys.items()}
    if fields.get("format") == "1":
        fields["format"] = 1
    schedule = next((fields[key] for key in _SCHEDULE_KEYS if key in fields), None)
    times = None
    if isinstance(schedule, Mapping) or (
        isinstance(schedule, list) and set(map(type, schedule)) & {str, dict}
    ):
        table = table_of(name, _by_id(schedule), _ROLES)
        times = _times(table, instance, dialect, any_length=True)
        schedule = []
    try:
        solution = Solution.from_json(fields | {"times": schedule})
    except InputError as error:
        raise InputError(f"{name}: {error}" if name else str(error)) from None
    return solution if times is None else replace(solution, times=times)


def _by_id(schedule: Any) -> Any:
    if not isinstance(schedule, Mapping) or any(isinstance(v, Mapping) for v in schedule.values()):
        return schedule
    return {"id": list(schedule), "time": list(schedule.values())}


def _of_table(table: Table, instance: Instance, dialect: Dialect) -> Solution:
    if (index := table.find(STATUS, strict=False)) is not None:
        statuses = {text.strip().lower() for text in table.column(index).texts()} - {""}
        if "infeasible" in statuses:
            time = table.find(TIME)
            if len(statuses) > 1 or (time is not None and table.column(time).filled().any()):
                raise table.error("the status is infeasible, and yet some job is scheduled")
            return Solution("infeasible")
    return Solution(times=_times(table, instance, dialect))


def _times(
    table: Table, instance: Instance, dialect: Dialect, *, any_length: bool = False
) -> tuple[Number | None, ...]:
    if list(table.header) == ["", ""]:
        table = replace(table, header=["id", "time"])
    index = table.find(TIME, required=True)
    assert index is not None
    cells = table.column(index)
    single = np.flatnonzero(cells.ends - cells.starts == 1)
    dashes = np.zeros(len(cells), bool)
    dashes[single] = np.frombuffer(cells.data, np.uint8)[cells.starts[single]] == ord("-")
    column, kind = Reader(table, dialect, [index]).read("time", cells.emptied(dashes))
    if kind not in ("number", None):
        if instance.slot is None:
            raise table.error(f"each time is a {kind}; give the slot length with --slot")
        column = column.scaled(1 / Fraction(instance.slot))
    if (id_index := _id_column(table, index, instance)) is None:
        if len(column) != len(instance) and not any_length:
            raise table.error(
                f"{len(column)} times for {len(instance)} jobs, and no id column to match them by"
            )
        if len(table.header) > 1:
            log.warning(
                "%s has no id column, so its rows are taken in the jobs' order", table.origin.name
            )
        return column.values
    names = read_ids(table, id_index)
    if len(names) != len(column):
        raise table.error("the columns differ in length")
    return _matched(table, names, column.values, instance)


def _id_column(table: Table, time: int, instance: Instance) -> int | None:
    """Beside the times, a column of the instance's own ids needs no known heading."""
    index = table.find(ID)
    if index is None and len(table.header) == 2 and instance._ids is not None:
        return 1 - time if set(read_ids(table, 1 - time)) <= set(instance.ids) else None
    return index


def _matched(
    table: Table, names: list[str], times: Sequence[Number | None], instance: Instance
) -> tuple[Number | None, ...]:
    """The times in the instance's order. A job that has no row is left out."""
    ids = instance.ids
    if len(set(ids)) < len(ids):
        job, name = _first_repeat(ids)
        raise InputError(
            f"{instance._origin.place(job)}: the id {excerpt(name)} is a duplicate, so "
            f"{table.origin.name or 'the solution'} cannot be matched by id; see --id"
        )
    if tuple(names) == ids:
        return tuple(times)
    jobs = list(map(dict(zip(ids, range(len(ids)), strict=True)).get, names))
    if None in jobs:
        loose = list(map(loosely, ids))
        counts = Counter(loose)
        unique = {key: job for job, key in enumerate(loose) if counts[key] == 1}
        pairs = zip(jobs, names, strict=True)
        jobs = [unique.get(loosely(name)) if job is None else job for job, name in pairs]
    ordered: list[Number | None] = [None] * len(ids)
    seen = bytearray(len(ids))
    for row, match in enumerate(jobs):
        if match is None:
            cause = f"no job has the id {excerpt(names[row])}" if names[row] else "the id is empty"
            raise table.error(cause, row)
        if seen[match]:
            raise table.error(f"the id {excerpt(names[row])} is a duplicate", row)
        ordered[match], seen[match] = times[row], True
    return tuple(ordered)


def _first_repeat(names: Sequence[str]) -> tuple[int, str]:
    first: dict[str, int] = {}
    return next((k, name) for k, name in enumerate(names) if first.setdefault(name, k) != k)
