"""Which job each row of an answer's table is about."""

from collections import Counter
from collections.abc import Collection, Sequence

from gapsched.files.answer.claims import OBJECTIVE_KEYS
from gapsched.files.cells.ids import POSITION, REPEATED_ID, loosely, on_one_line
from gapsched.files.columns.ids import read_ids
from gapsched.files.notes import guess
from gapsched.files.table.roles import DEADLINE, ID, RELEASE, TIME, WEIGHT, key_of
from gapsched.files.table.table import Table
from gapsched.model import InputError, Instance, Number
from gapsched.model.column import Column
from gapsched.model.numbers import excerpt
from gapsched.model.solution import Times

_OTHER_ROLES = (TIME, RELEASE, DEADLINE, WEIGHT)


def in_job_order(
    table: Table, column: Column, ids: int | None, instance: Instance, any_length: bool
) -> Times:
    """The times in the instance's order. A job that has no row is left out."""
    if ids is None:
        if len(column) != len(instance) and not any_length:
            raise table.error(
                f"{len(column)} times for {len(instance)} jobs, and no id column to match them by"
            )
        if len(table.header) > 1:
            guess(f"{table.origin.name} has no id column, so its rows are taken in the jobs' order")
        return column.values
    jobs = _jobs_named(table, names := read_ids(table, ids), instance)
    if jobs == range(len(instance)):
        return column.values
    ordered: list[Number | None] = [None] * len(instance)
    seen = bytearray(len(instance))
    for row, (job, time) in enumerate(zip(jobs, column.values, strict=True)):
        if seen[job]:
            raise table.error(f"the id {excerpt(names[row])} is a duplicate", row)
        ordered[job], seen[job] = time, True
    return tuple(ordered)


def id_column(table: Table, time: int, instance: Instance) -> tuple[int | None, bool]:
    """The column that names the jobs, if any, and whether the rows must be matched by it.

    Beside the times, a column of the instance's own ids needs no known heading.
    """
    if (index := table.find(ID)) is not None:
        return index, True
    in_order = instance.ids, tuple(map(str, range(len(instance))))
    known = set().union(*in_order)
    for index, heading in enumerate(table.header):
        has_a_role = any(role.candidates([heading]) for role in _OTHER_ROLES)
        if index == time or has_a_role or key_of(heading) in OBJECTIVE_KEYS:
            continue
        names = tuple(read_ids(table, index))
        if names == instance.ids:
            return index, False
        if len(table.header) == 2 and instance._ids is not None and set(names) <= set(instance.ids):
            return index, True
        if names not in in_order and len(set(names) & known) == len(names) > 0:
            raise table.error(
                f"the column {table.label(index)} may tell the jobs apart; call it id, or remove it"
            )
    return None, False


def jobs_of_pieces(
    table: Table, times: Collection[int], instance: Instance
) -> tuple[Sequence[int], list[int]]:
    """The job of each row, and the columns that tell it. A job may have any number of rows."""
    headed = {key_of(heading): index for index, heading in enumerate(table.header)}
    others = [index for index in range(len(table.header)) if index not in times]
    index = table.find(ID)
    if index is None and POSITION in headed:
        jobs = _positions(table, headed[POSITION], len(instance))
        if (repeated := headed.get(key_of(REPEATED_ID))) is None:
            return jobs, [headed[POSITION]]
        _require_names(table, read_ids(table, repeated), jobs, instance)
        return jobs, [headed[POSITION], repeated]
    if index is None and len(others) == 1 and instance._ids is not None:
        index = others[0] if set(read_ids(table, others[0])) <= set(instance.ids) else None
    if index is None:
        raise table.error("no id column; a solution in pieces has the columns id, first and last")
    return _jobs_named(table, read_ids(table, index), instance), [index]


def _positions(table: Table, index: int, count: int) -> list[int]:
    numbers = {str(job + 1): job for job in range(count)}
    names = list(map(loosely, read_ids(table, index)))
    for row, name in enumerate(names):
        if name not in numbers:
            raise table.error(f"no job has the {POSITION} {excerpt(name)}", row)
    return [numbers[name] for name in names]


def _require_names(table: Table, names: list[str], jobs: list[int], instance: Instance) -> None:
    for row, (name, job) in enumerate(zip(names, jobs, strict=True)):
        if loosely(name) != loosely(on_one_line(instance.ids[job])):
            cause = f"the job at {POSITION} {job + 1} does not have the id {excerpt(name)}"
            raise table.error(cause, row)


def _jobs_named(table: Table, names: list[str], instance: Instance) -> Sequence[int]:
    ids = instance.ids
    if len(set(ids)) < len(ids):
        first: dict[str, int] = {}
        job, name = next((k, name) for k, name in enumerate(ids) if first.setdefault(name, k) != k)
        raise InputError(
            f"{instance._origin.place(job)}: the id {excerpt(name)} is a duplicate, so "
            f"{table.origin.name or 'the solution'} cannot be matched by id; see --id"
        )
    if tuple(names) == ids:
        return range(len(ids))
    jobs = list(map(dict(zip(ids, range(len(ids)), strict=True)).get, names))
    if None in jobs:
        loose = list(map(loosely, ids))
        counts = Counter(loose)
        unique = {key: job for job, key in enumerate(loose) if counts[key] == 1}
        pairs = zip(jobs, names, strict=True)
        jobs = [unique.get(loosely(name)) if job is None else job for job, name in pairs]
    if None in jobs:
        name = names[row := jobs.index(None)]
        raise table.error(f"no job has the id {excerpt(name)}" if name else "the id is empty", row)
    return [job for job in jobs if job is not None]
