"""Reading a solution: a JSON document, or a table of ids and times."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from gapsched.files.cells import Cells, Mask
from gapsched.files.dialect import Dialect
from gapsched.files.documents import Document, exact_json, parse_json
from gapsched.files.formats import identify, read_rows
from gapsched.files.headings import DEADLINE, ID, RELEASE, STATUS, TIME, WEIGHT
from gapsched.files.ids import loosely, read_ids
from gapsched.files.objects import table_of
from gapsched.files.source import is_file, load
from gapsched.files.table import Table
from gapsched.files.values import Reader
from gapsched.model import InputError, Instance, Number, Problem, Solution
from gapsched.model.clock import slot_seconds
from gapsched.model.numbers import excerpt

log = logging.getLogger(__name__)

_ROLES = (TIME, ID, STATUS)
_OTHER_ROLES = (TIME, RELEASE, DEADLINE, WEIGHT)
_SCHEDULE_KEYS = ("times", "schedule", "jobs")
_CLAIM_KEYS = ("status", "objective", "certificate")
_NO_TIMES = (*_CLAIM_KEYS, "parameters")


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
    tabular = "time" in keys and "id" in keys and "times" not in keys and "objective" not in keys
    if tabular or not any(key in keys for key in (*_SCHEDULE_KEYS, *_CLAIM_KEYS)):
        if isinstance(value, Mapping) and not TIME.candidates(list(keys)):
            value = _by_id(value)
        return _of_table(table_of(name, value, _ROLES, document.lines), instance, dialect)
    fields = {key: value[original] for key, original in keys.items()}
    if fields.get("format") == "1":
        fields["format"] = 1
    schedule = _schedule(name, fields)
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


def _schedule(name: str, fields: dict[str, Any]) -> Any:
    """A schedule under an unknown key is refused, or the objective would be judged without it."""
    lists = [
        k for k, v in fields.items() if isinstance(v, list | dict) and v and k not in _NO_TIMES
    ]
    key = next((key for key in _SCHEDULE_KEYS if key in fields), "time")
    schedule = fields.get(key) if key != "time" or key in lists else None
    if schedule is None and lists and str(fields.get("status")).lower() != "infeasible":
        cause = f'{excerpt(lists[0])} is not a key of a solution; call the schedule "times"'
        raise InputError(f"{name}: {cause}" if name else cause)
    ids = next((fields[key] for key in ("ids", "id") if key in lists), None)
    if ids is not None and isinstance(schedule, list) and dict not in map(type, schedule):
        return {"id": ids, "time": schedule}
    return schedule


def _by_id(schedule: Any) -> Any:
    if not isinstance(schedule, Mapping) or set(map(type, schedule.values())) & {dict, list}:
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
    column, kind = Reader(table, dialect, [index]).read("time", cells.emptied(_dashes(cells)))
    if kind not in ("number", None):
        if instance.slot is None:
            raise table.error(f"each time is a {kind}; give the slot length with --slot")
        column = column.scaled(1 / Fraction(instance.slot))
    elif instance.slot is not None and (unit := table.unit(index)):
        column = column.scaled(slot_seconds(unit) / Fraction(instance.slot))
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


def _dashes(cells: Cells) -> Mask:
    """The cells that hold a dash alone, which leaves a job out."""
    lasts = np.frombuffer(cells.data or b" ", np.uint8).take(cells.ends - 1, mode="clip")
    dashes: Mask = np.isin(lasts, list(b"- \t"))
    dashes[dashes] = [text.strip() == "-" for text in cells.take(np.flatnonzero(dashes)).texts()]
    return dashes


def _id_column(table: Table, time: int, instance: Instance) -> int | None:
    """Beside the times, a column of the instance's own ids needs no known heading."""
    if (index := table.find(ID)) is not None:
        return index
    in_order = instance.ids, tuple(map(str, range(len(instance))))
    known = set().union(*in_order)
    for index, heading in enumerate(table.header):
        if index == time or any(role.candidates([heading]) for role in _OTHER_ROLES):
            continue
        names = tuple(read_ids(table, index))
        if names == instance.ids:
            return None
        if len(table.header) == 2 and instance._ids is not None and set(names) <= set(instance.ids):
            return index
        if names not in in_order and len(set(names) & known) == len(names) > 0:
            raise table.error(
                f"the column {excerpt(heading or index + 1)} may tell the jobs apart; "
                "call it id, or remove it"
            )
    return None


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
