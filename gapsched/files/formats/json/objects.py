"""Tables from Python data and parsed JSON: records, columns, rows, arrays and data frames."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np

from gapsched.files.cells.buffer import Cells
from gapsched.files.cells.scalars import cells_of, text_of
from gapsched.files.formats.json import wrappers
from gapsched.files.formats.json.wrappers import NOWHERE, is_records, is_sequence
from gapsched.files.source import limits
from gapsched.files.table.grid import Grid
from gapsched.files.table.layout import table_in
from gapsched.files.table.ledger import DOUBT
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table
from gapsched.model import InputError
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt

_SAMPLE = 1000


def table_of(
    name: str, data: Any, roles: Sequence[Role], lines: Sequence[int] | None = None
) -> Table:
    """The table that ``data`` holds, in whichever of the usual layouts."""
    origin = Origin(name, lines, "line")
    if isinstance(data, Mapping):
        return _of_mapping(origin, data, roles)
    if hasattr(data, "columns"):
        return _of_frame(origin, data)
    if fields := getattr(getattr(data, "dtype", None), "names", None):
        return _of_columns(origin, [(field, data[field]) for field in fields])
    if not is_sequence(data):
        raise _error(name, f"{excerpt(data)} is not a table of jobs")
    if isinstance(data, np.ndarray) and data.ndim == 2 and data.dtype.kind in "iufmM":
        return _of_columns(origin, [("", column) for column in data.T])
    if not hasattr(data, "dtype"):
        data = list(data)
        if data and all(hasattr(item, "_asdict") for item in data):
            data = [item._asdict() for item in data]
    limits.require_at_most(name or "the input", len(data), limits.MAX_ROWS, "rows")
    first: object = next(iter(data), {})
    if isinstance(first, Mapping):
        return _of_records(origin, list(data), roles)
    if all(map(is_sequence, data)):
        return _of_rows(name or "the input", list(map(list, data)), roles)
    return _of_columns(origin, [("", data)])


def _error(name: str, cause: str) -> InputError:
    return InputError(f"{name}: {cause}" if name else cause)


def _of_rows(name: str, rows: list[list[Any]], roles: Sequence[Role]) -> Table:
    limits.require_table(name, len(rows), max(map(len, rows)), sum(map(len, rows)))
    rows = [row or [None] for row in rows]
    grid = Grid.of(name, cells_of(chain.from_iterable(rows)), map(len, rows), "data")
    return table_in(grid, roles)


def _of_mapping(origin: Origin, data: Mapping[Any, Any], roles: Sequence[Role]) -> Table:
    name, role, values = origin.name or "the input", roles[0], list(data.values())

    def beside(table: Table, read: Iterable[object]) -> Table:
        return table.omitting(*wrappers.unread_members(name, data, read, roles))

    for rows in "data", "rows":
        is_split = is_sequence(data.get("columns")) and is_sequence(data.get(rows))
        if is_split and not is_records(data[rows]):
            table = table_of(origin.name, [data["columns"], *data[rows]], roles)
            return beside(table, ["columns", "index", rows])
    nested = bool(values) and all(isinstance(value, Mapping) for value in values)
    # A job may have the id "r" or "data", so its own keys tell better than the outer ones.
    by_id = nested and all(wrappers.rank_as_job(job, role) <= 1 for job in values[:2])
    if not by_id and (member := wrappers.member_with_jobs(name, data, role)):
        return beside(table_of(origin.name, data[member[0]], roles), member)
    named = [] if by_id else role.candidates([text_of(key).strip() for key in data])
    if nested and not named:
        return _of_records(origin, [{"id": key, **job} for key, job in data.items()], roles)
    limits.require_at_most(name, len(data), limits.MAX_COLUMNS, "columns")
    if nested:
        labels = dict.fromkeys(chain.from_iterable(values))
        limits.require_table(name, len(labels), len(data))
        return _of_columns(origin, [(k, list(map(v.get, labels))) for k, v in data.items()])
    if (named and is_sequence(values[named[0]])) or (values and all(map(is_sequence, values))):
        columns = {key: value for key, value in data.items() if _is_column(key, value, roles)}
        read = [k for k, column in columns.items() if wrappers.rank_within(column, role) == NOWHERE]
        return beside(_of_columns(origin, list(columns.items())), read)
    if not named:
        found = ", ".join(map(excerpt, list(data)[:30])) or "nothing"
        raise _error(origin.name, f'no "jobs" and no {role.name} column; found {found}')
    # An object that is taken for the only job may be the envelope of others.
    inner = {key: value for key, value in data.items() if wrappers.is_nested(value)}
    return _of_jobs(origin, [dict(data)], roles).omitting(*wrappers.omitted(name, inner, DOUBT))


def _is_column(key: object, value: object, roles: Sequence[Role]) -> bool:
    """Metadata may stand beside the columns, but not under a column's name."""
    return is_sequence(value) or any(role.candidates([text_of(key)]) for role in roles)


def _of_frame(origin: Origin, frame: Any) -> Table:
    if not hasattr(frame, "items"):
        return _of_columns(origin, [(name, frame[name]) for name in frame.columns])
    levels = [name for name in frame.index.names if name and name not in frame.columns]
    index = [(name, frame.index.get_level_values(name)) for name in levels]
    return _of_columns(origin, [*frame.items(), *index])


def _of_columns(origin: Origin, columns: Sequence[tuple[object, Any]]) -> Table:
    limits.require_at_most(origin.name or "the input", len(columns), limits.MAX_COLUMNS, "columns")
    header = [text_of(name).strip() for name, _ in columns]
    values = []
    for heading, (_, column) in zip(header, columns, strict=True):
        if not is_sequence(column) or getattr(column, "ndim", 1) != 1:
            raise _error(origin.name, f"{excerpt(heading)} is not a list of values")
        values.append(column if hasattr(column, "__len__") else list(column))
        limits.require_at_most(origin.name or "the input", len(values[-1]), limits.MAX_ROWS, "rows")
    return Table(origin, header, lambda index, absent: cells_of(values[index]))


def _of_records(origin: Origin, records: list[Any], roles: Sequence[Role]) -> Table:
    if not set(map(type, records)) <= {dict}:
        for index, record in enumerate(records):
            if not isinstance(record, Mapping):
                raise InputError(f"{origin.place(index)}: {excerpt(record)} is not an object")
        records = list(map(dict, records))
    if not records:
        header = [role.chosen or role.name for role in roles if role.chosen or role is roles[0]]
        return Table(origin, list(dict.fromkeys(header)), lambda *_: Cells.of([]))
    if paths := " ".join(role.chosen for role in roles if role.chosen and "." in role.chosen):
        records = [dict(wrappers.unnested(record, paths)) for record in records]
    role, sample = roles[0], records[:_SAMPLE]
    holders = {
        key: value
        for record in sample
        for key, value in islice(record.items(), limits.MAX_COLUMNS)
        if isinstance(value, list | dict) and wrappers.rank_within(value, role) < NOWHERE
    }
    if not holders and (wrapping := wrappers.wrapping_keys(sample, role)):
        if len(wrapping) > 1:
            listed = " and ".join(map(excerpt, wrapping[:5]))
            raise _error(origin.name, f"{listed} could each hold an object's job; keep one")
        return _of_wrapped(origin, records, wrapping[0], roles)
    if holders and wrappers.is_weak(min(wrappers.rank_as_job(r, role) for r in sample), role):
        if len(records) == 1:
            return _of_mapping(origin, records[0], roles)
        if not all(wrappers.is_weak(wrappers.rank_within(v, role), role) for v in holders.values()):
            raise _error(
                origin.name,
                f"each object has jobs of its own under {excerpt(next(iter(holders)))}; put them "
                f"in one list, or give --{role.name} if the outer objects are the jobs",
            )
    inner = wrappers.omitted(origin.name or "the input", holders, DOUBT)
    return _of_jobs(origin, records, roles).omitting(*inner)


def _of_wrapped(origin: Origin, records: list[Any], key: object, roles: Sequence[Role]) -> Table:
    """Each record holds one job under a key. Its other keys add what the job does not say."""
    jobs = [record.get(key) for record in records]
    for index, job in enumerate(jobs):
        if not isinstance(job, dict):
            raise InputError(f"{origin.place(index)}: there is no object under {excerpt(key)}")
    inner = dict.fromkeys(chain.from_iterable(jobs))
    outer = {k: value for record in records for k, value in record.items() if k != key}
    said = [role for role in roles if wrappers.rank_of(inner, role) < NOWHERE]
    left = {
        k: value
        for k, value in outer.items()
        if k in inner or any(wrappers.rank_of([k], role) < NOWHERE for role in said)
    }
    merged = [
        job | {k: value for k, value in record.items() if k != key and k not in left}
        for job, record in zip(jobs, records, strict=True)
    ]
    name = f"{origin.name or 'the input'}, beside {excerpt(key)}"
    unread = wrappers.unread_members(name, left, (), roles)
    return _of_records(origin, merged, roles).omitting(*unread)


def _of_jobs(origin: Origin, records: list[dict[Any, Any]], roles: Sequence[Role]) -> Table:
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    limits.require_at_most(origin.name or "the input", len(keys), limits.MAX_COLUMNS, "columns")
    header = [text_of(key).strip() for key in keys]

    @cache
    def holders() -> dict[Any, list[int]]:
        """The records that have each key, so that a rare key costs no pass over them all."""
        found = defaultdict(list)
        for job, record in enumerate(records):
            for key in record:
                found[key].append(job)
        return found

    def fetch(index: int, absent: object) -> Cells:
        key = keys[index]
        with suppress(KeyError):
            return cells_of(list(map(itemgetter(key), records)))
        jobs = holders()[key]
        places = np.zeros(len(records), np.intp)
        places[jobs] = np.arange(1, len(jobs) + 1)
        # Where no role is at stake, a blank is either not used or refused.
        if absent is not None or any(role.rank(header[index]) is not None for role in roles):
            for other in (keys[k] for k in _other_spellings(header, index, roles)):
                if lacking := [job for job in holders()[other] if not places[job]]:
                    raise InputError(
                        f"{origin.place(lacking[0])}: the key {excerpt(other)} stands where "
                        f"others have {excerpt(key)}; use one name"
                    )
        return cells_of([absent, *(records[job][key] for job in jobs)]).take(places)

    return Table(origin, header, fetch)


def _other_spellings(header: list[str], index: int, roles: Sequence[Role]) -> list[int]:
    """The headings that may mean the same as a given one: synonyms and slips of the pen."""
    close = get_close_matches(header[index][:40], [text[:40] for text in header], cutoff=0.75)
    same = [role for role in roles if role.rank(header[index]) is not None]
    return [
        k
        for k, text in enumerate(header)
        if k != index and (text in close or any(role.rank(text) is not None for role in same))
    ]
