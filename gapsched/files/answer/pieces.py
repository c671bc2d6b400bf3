"""Pieces as JSON and Python nest them, laid out as a table with a row for each piece."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from gapsched.files.answer.claims import OBJECTIVE_KEYS
from gapsched.files.answer.schedules import PIECE_ROLES, PIECES_KEYS
from gapsched.files.cells.ids import POSITION
from gapsched.files.cells.scalars import text_of
from gapsched.files.formats.json.objects import table_of
from gapsched.files.formats.json.wrappers import is_sequence
from gapsched.files.table.roles import FIRST, ID, LAST, LENGTH, key_of
from gapsched.files.table.table import Table
from gapsched.model import InputError, Instance
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt

_LIST_KEYS = (*PIECES_KEYS, "slots")


def is_nested(value: Any) -> bool:
    """Whether a whole document is the jobs' lists of pieces, bare or in records."""
    if not isinstance(value, list | tuple):
        return isinstance(value, Mapping) and not value
    return _is_records(value) or all(
        entry is None or (is_sequence(entry) and all(map(is_sequence, entry))) for entry in value
    )


def piece_columns(given: Mapping[str, Any]) -> list[str]:
    """The keys of an object that is itself a table of pieces, or one row of one."""
    roles = ID, FIRST, LAST, LENGTH
    ids, firsts, lasts, lengths = ([k for k in given if role.candidates([k])] for role in roles)
    ends = lasts or lengths
    times = [*firsts, *ends] if firsts and ends else given.keys() & {"slot"}
    stated = [key for key in ("status", *OBJECTIVE_KEYS) if is_sequence(given.get(key))]
    return [*ids, *times, *stated] if ids and times else []


def table_of_pieces(label: str, schedule: Any, ids: Any, instance: Instance) -> Table:
    """From the jobs' lists, in their order, by id or in records. Rows stay as they are."""
    key = "slots" if key_of(label) == "slots" else "pieces"
    if ids is not None:
        return _unnested(_records({"id": ids, key: schedule}))
    if isinstance(schedule, Mapping):
        keys = list(map(str, schedule))
        is_table = ID.candidates(keys) or "columns" in keys
        if not is_table or set(keys) <= set(instance.ids):
            return _unnested([{"id": name, key: entry} for name, entry in schedule.items()])
        lists = [column for name, column in schedule.items() if key_of(name) in _LIST_KEYS]
        if any(is_sequence(column) and any(map(is_sequence, column)) for column in lists):
            return _unnested(_records(schedule))
    elif _is_records(schedule):
        return _unnested(schedule)
    elif isinstance(schedule, list | tuple) and not any(isinstance(e, Mapping) for e in schedule):
        if len(schedule) != len(instance):
            raise InputError(f"{len(schedule)} lists of pieces for {len(instance)} jobs")
        return _unnested([{POSITION: k, key: entry} for k, entry in enumerate(schedule, 1)])
    return table_of("", schedule, PIECE_ROLES)


def _is_records(value: object) -> bool:
    return isinstance(value, list | tuple) and all(
        isinstance(record, Mapping) and len(_pieces_keys(record)) == 1 for record in value
    )


def _pieces_keys(record: Mapping[Any, Any]) -> list[Any]:
    if not record.keys().isdisjoint((FIRST.name, LAST.name, "slot")):
        return []
    named = (key for key in record if key_of(key) in _LIST_KEYS)
    return [key for key in named if record[key] is None or is_sequence(record[key])]


def _records(columns: Mapping[Any, Any]) -> list[dict[Any, Any]]:
    if odd := [key for key, column in columns.items() if not is_sequence(column)]:
        raise InputError(f"{excerpt(odd[0])} is not a list of values")
    try:
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    except ValueError:
        raise InputError("the columns differ in length") from None


def _unnested(records: Sequence[Mapping[Any, Any]]) -> Table:
    """A job without pieces gets a blank row, so that its id is looked up all the same."""
    entries = [_entry(number, record) for number, record in enumerate(records, 1)]
    # Two numbers may be two slots or the ends of one piece, unless the key or another job tells.
    in_slots = any(
        items and not is_sequence(items[0]) and (len(items) != 2 or key_of(key) == "slots")
        for key, items in entries
    )
    header = ["slot"] if in_slots else [FIRST.name, LAST.name]
    rows, numbers = [], []
    for number, (record, (key, items)) in enumerate(zip(records, entries, strict=True), 1):
        pieces = [[item] for item in items] if in_slots else items
        if not all(_is_piece(piece, len(header)) for piece in pieces):
            cause = f"{excerpt(items)} is not a list of pieces [first, last]"
            raise InputError(f'job {number}: {cause}; call a list of slots "slots"')
        others = {name: value for name, value in record.items() if name != key}
        for piece in pieces or [[None] * len(header)]:
            rows.append(others | dict(zip(header, piece, strict=True)))
            numbers.append(number)
    # A start or an end that only some jobs state must not pass for a misspelt "first" or "last".
    used = dict.fromkeys(key for row in rows for key in row)
    blanks = {key: None for key in used if any(r.candidates([str(key)]) for r in (FIRST, LAST))}
    rows = [row if blanks.keys() <= row.keys() else blanks | row for row in rows]
    table = table_of("", rows or {"id": [], FIRST.name: [], LAST.name: []}, PIECE_ROLES)
    return replace(table, origin=Origin("", numbers, "job"))


def _entry(number: int, record: Mapping[Any, Any]) -> tuple[Any, list[Any]]:
    """The key of a job's list, and its items."""
    if len(keys := _pieces_keys(record)) != 1:
        given = next((v for k, v in record.items() if key_of(k) in _LIST_KEYS), record)
        raise InputError(f"job {number}: {excerpt(given)} is not a list of pieces [first, last]")
    return keys[0], [] if record[keys[0]] is None else list(record[keys[0]])


def _is_piece(piece: Any, size: int) -> bool:
    is_list = is_sequence(piece) and hasattr(piece, "__len__")
    return is_list and len(piece) == size and all(type(end) is int or text_of(end) for end in piece)
