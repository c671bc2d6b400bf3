"""Pieces as JSON and Python nest them, laid out as a table with a row for each piece."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from gapsched.files.answer.claims import OBJECTIVE_KEYS, key_of
from gapsched.files.answer.schedules import PIECE_ROLES, PIECES_KEYS
from gapsched.files.cells.ids import POSITION
from gapsched.files.formats.json.objects import table_of
from gapsched.files.formats.json.wrappers import is_sequence
from gapsched.files.table.roles import FIRST, ID, LAST
from gapsched.files.table.table import Table
from gapsched.model import InputError, Instance
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt


def is_nested(value: Any) -> bool:
    """Whether a whole document is the jobs' lists of pieces, bare or in records."""
    if isinstance(value, Mapping):
        return not value
    return _is_list_of_entries(value) or _is_records(value)


def is_written_out(schedule: Any, instance: Instance) -> bool:
    """Whether each job has a list of pieces, with text or date-times in place of slots."""
    if not _is_list_of_entries(schedule) or len(schedule) != len(instance):
        return False
    ends = (end for entry in schedule if entry is not None for piece in entry for end in piece)
    return any(isinstance(end, str | date) for end in ends)


def piece_columns(given: Mapping[str, Any]) -> list[str]:
    """The keys of an object that is itself a table of pieces, or one row of one."""
    ids, *ends = ([key for key in given if role.candidates([key])] for role in (ID, FIRST, LAST))
    if not (ids and all(ends)):
        return []
    stated = [key for key in ("status", *OBJECTIVE_KEYS) if is_sequence(given.get(key))]
    return [*ids, *ends[0], *ends[1], *stated]


def _is_list_of_entries(value: Any) -> bool:
    """Whether each item is a job's list of pieces, and so no row of a table."""
    return isinstance(value, list | tuple) and all(
        entry is None or (is_sequence(entry) and all(map(is_sequence, entry))) for entry in value
    )


def _holds_pieces(column: Any) -> bool:
    return _is_list_of_entries(column) and any(entry is not None for entry in column)


def table_of_pieces(schedule: Any, ids: Any, instance: Instance) -> Table:
    """From lists of pieces, in the jobs' order, by id or in records. Rows stay as they are."""
    if ids is not None:
        return _unnested(_records({"id": ids, "pieces": schedule}))
    if isinstance(schedule, Mapping):
        keys = list(map(str, schedule))
        is_table = ID.candidates(keys) or "columns" in keys
        if not is_table or set(keys) <= set(instance.ids):
            return _unnested({"id": name, "pieces": entry} for name, entry in schedule.items())
        lists = [column for key, column in schedule.items() if key_of(key) in PIECES_KEYS]
        if lists and (not FIRST.candidates(keys) or any(map(_holds_pieces, lists))):
            return _unnested(_records(schedule))
    elif _is_list_of_entries(schedule):
        return _unnested({POSITION: k, "pieces": entry} for k, entry in enumerate(schedule, 1))
    elif _is_records(schedule):
        return _unnested(schedule)
    return table_of("", schedule, PIECE_ROLES)


def _is_records(value: object) -> bool:
    return isinstance(value, list | tuple) and all(
        isinstance(record, Mapping) and len(_pieces_keys(record)) == 1 for record in value
    )


def _pieces_keys(record: Mapping[Any, Any]) -> list[Any]:
    if not record.keys().isdisjoint((FIRST.name, LAST.name)):
        return []
    named = (key for key in record if key_of(key) in PIECES_KEYS)
    return [key for key in named if record[key] is None or is_sequence(record[key])]


def _records(columns: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    if odd := [key for key, column in columns.items() if not is_sequence(column)]:
        raise InputError(f"{excerpt(odd[0])} is not a list of values")
    try:
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    except ValueError:
        raise InputError("the columns differ in length") from None


def _unnested(records: Iterable[Mapping[Any, Any]]) -> Table:
    """A job without pieces gets a blank row, so that its id is looked up all the same."""
    rows, numbers = [], []
    for number, record in enumerate(records, 1):
        keys = _pieces_keys(record)
        pieces = [] if len(keys) != 1 or record[keys[0]] is None else list(record[keys[0]])
        if len(keys) != 1 or not all(map(_is_pair, pieces)):
            given = next((v for k, v in record.items() if key_of(k) in PIECES_KEYS), record)
            cause = f"{excerpt(given)} is not a list of pieces [first, last]"
            raise InputError(f"job {number}: {cause}")
        others = {key: value for key, value in record.items() if key != keys[0]}
        for first, last in pieces or [(None, None)]:
            rows.append({**others, FIRST.name: first, LAST.name: last})
            numbers.append(number)
    # A start or an end that only some jobs state must not pass for a misspelt "first" or "last".
    used = dict.fromkeys(key for row in rows for key in row)
    blanks = {key: None for key in used if any(r.candidates([str(key)]) for r in (FIRST, LAST))}
    rows = [row if blanks.keys() <= row.keys() else blanks | row for row in rows]
    table = table_of("", rows or {"id": [], FIRST.name: [], LAST.name: []}, PIECE_ROLES)
    return replace(table, origin=Origin("", numbers, "job"))


def _is_pair(piece: Any) -> bool:
    is_list = is_sequence(piece) and hasattr(piece, "__len__")
    return is_list and len(piece) == 2 and all(end is not None for end in piece)
