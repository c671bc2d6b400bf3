"""Tables from Python data and parsed JSON: records, columns, rows, arrays and data frames."""

from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from datetime import date, time, timedelta
from difflib import get_close_matches
from fractions import Fraction
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np

from gapsched.files import limits
from gapsched.files.cells import Cells
from gapsched.files.headings import Role
from gapsched.files.table import Grid, Table
from gapsched.model import InputError
from gapsched.model.clock import duration_seconds
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt, readable

_WRAPPERS = ("instance", "jobs", "schedule", "tasks", "data", "records")


class Numeral(str):
    """A JSON number, kept as it was written."""


def cells_of(values: Any) -> Cells:
    """Any column of values as text. ``None`` and the missing values of pandas become blank."""
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    if kind == "M" and hasattr(values.dtype, "base"):
        moments = np.asarray(values, dtype=values.dtype.base)  # In UTC, if the series has a zone.
        if np.datetime_data(moments.dtype)[0] in ("Y", "M", "W", "h", "generic"):
            moments = moments.astype("datetime64[s]")
        texts = np.datetime_as_string(moments).tolist()
        return Cells.of(texts).emptied(np.isnat(moments) | np.ma.getmask(values))
    items = values.tolist() if kind in ("i", "u") else list(values)
    if kind == "f" and isinstance(values.dtype, np.dtype) and not np.ma.isMaskedArray(values):
        # A narrow float prints as the short decimal that it stands for; widened, it does not.
        items = values.tolist() if values.dtype == np.float64 else list(np.asarray(values))
    types = set(map(type, items))
    if types <= {str}:
        return Cells.of(items)
    if types <= {int, Numeral}:
        with suppress(ValueError):  # An integer can be too long to print.
            return Cells.of(list(map(str, items)), np.ones(len(items), bool))
    typed = np.fromiter(map(_is_typed, items), bool, len(items))
    return Cells.of(list(map(_text, items)), typed)


def _is_typed(value: object) -> bool:
    return isinstance(value, Numeral) or not isinstance(value, str | bytes)


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if value is None or value is np.ma.masked or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, float | np.floating):
        return "" if value != value else str(int(value) if value.is_integer() else value)
    if isinstance(value, np.datetime64):
        return cells_of(np.array([value])).texts()[0]
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, timedelta | np.timedelta64):
        return "" if value != value else _clock_text(Fraction(duration_seconds(value)))
    try:
        return str(value)
    except (ValueError, RecursionError):
        return excerpt(value)


def _clock_text(seconds: Fraction) -> str:
    minutes, rest = divmod(abs(seconds), 60)
    clock = f"{minutes // 60}:{minutes % 60:02}:{'0' * (rest < 10)}{readable(rest)}"
    return f"-{clock}" if seconds < 0 else clock


def grid_of(name: str, rows: Sequence[Any], style: str = "data") -> Grid:
    rows = [row if len(row) else [None] for row in rows]
    return Grid.of(name, cells_of(chain.from_iterable(rows)), map(len, rows), style)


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
    if not _is_sequence(data):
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
    if all(map(_is_sequence, data)):
        return grid_of(name or "the input", list(map(list, data))).table(roles)
    return _of_columns(origin, [("", data)])


def _is_sequence(value: object) -> bool:
    return (
        isinstance(value, Iterable)
        and not isinstance(value, str | bytes | Mapping | Set)
        and getattr(value, "ndim", 1) > 0
    )


def _error(name: str, cause: str) -> InputError:
    return InputError(f"{name}: {cause}" if name else cause)


def _of_mapping(origin: Origin, data: Mapping[Any, Any], roles: Sequence[Role]) -> Table:
    keys = {_text(key).strip().lower(): key for key in data}
    if _is_sequence(data.get("columns")) and _is_sequence(data.get("data")):
        return table_of(origin.name, [data["columns"], *data["data"]], roles)
    named = roles[0].candidates([_text(key).strip() for key in data])
    values = list(data.values())
    if named and _is_sequence(values[named[0]]) and not _is_records(data.get("jobs")):
        columns = [(key, value) for key, value in data.items() if _is_column(key, value, roles)]
        return _of_columns(origin, columns)
    nested = bool(values) and all(isinstance(value, Mapping) for value in values)
    # A job may have the id "r" or "data", so its own keys tell better than the outer ones.
    if nested and all(_is_job(value, roles) for value in values[:2]):
        return _of_records(origin, [{"id": key, **job} for key, job in data.items()], roles)
    for wrapper in _WRAPPERS:
        inner = data[keys[wrapper]] if wrapper in keys else None
        if _is_sequence(inner) or isinstance(inner, Mapping):
            return table_of(origin.name, inner, roles)
    if nested:
        if not named:
            return _of_records(origin, [{"id": key, **job} for key, job in data.items()], roles)
        labels = dict.fromkeys(chain.from_iterable(values))
        return _of_columns(origin, [(k, list(map(v.get, labels))) for k, v in data.items()])
    if values and all(map(_is_sequence, values)):
        return _of_columns(origin, list(data.items()))
    if not named:
        found = ", ".join(map(excerpt, list(data)[:30])) or "nothing"
        raise _error(origin.name, f'no "jobs" and no {roles[0].name} column; found {found}')
    return _of_records(origin, [data], roles)


def _is_records(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], Mapping)


def _is_job(record: Mapping[Any, Any], roles: Sequence[Role]) -> bool:
    """Whether some key surely names the first role, and holds one value."""
    return any(
        roles[0].rank(_text(key)) in (0, 1) and not isinstance(value, Mapping | list)
        for key, value in islice(record.items(), limits.MAX_COLUMNS)
    )


def _is_column(key: object, value: object, roles: Sequence[Role]) -> bool:
    """Metadata may stand beside the columns, but not under a column's name."""
    return _is_sequence(value) or any(role.candidates([_text(key)]) for role in roles)


def _of_frame(origin: Origin, frame: Any) -> Table:
    if not hasattr(frame, "items"):
        return _of_columns(origin, [(name, frame[name]) for name in frame.columns])
    levels = [name for name in frame.index.names if name and name not in frame.columns]
    index = [(name, frame.index.get_level_values(name)) for name in levels]
    return _of_columns(origin, [*frame.items(), *index])


def _of_columns(origin: Origin, columns: Sequence[tuple[object, Any]]) -> Table:
    header = [_text(name).strip() for name, _ in columns]
    values = []
    for heading, (_, column) in zip(header, columns, strict=True):
        if not _is_sequence(column) or getattr(column, "ndim", 1) != 1:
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
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    limits.require_at_most(origin.name or "the input", len(keys), limits.MAX_COLUMNS, "columns")

    header = [_text(key).strip() for key in keys]

    def fetch(index: int, absent: object) -> Cells:
        key = keys[index]
        with suppress(KeyError):
            return cells_of(list(map(itemgetter(key), records)))
        others = {keys[k] for k in _other_spellings(header, index, roles)}
        for job, record in enumerate(records if others else ()):
            if key not in record and (other := others.intersection(record)):
                raise InputError(
                    f"{origin.place(job)}: the key {excerpt(other.pop())} stands where others "
                    f"have {excerpt(key)}; use one name"
                )
        return cells_of([record.get(key, absent) for record in records])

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
