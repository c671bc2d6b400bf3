"""Parquet, through pyarrow. Only the columns that are asked for are unpacked."""

import base64
import json
import os
import re
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np

from gapsched.files.cells.buffer import Cells
from gapsched.files.cells.scalars import cells_of, clock_text, date_time_cells
from gapsched.files.cells.units import DAY
from gapsched.files.source import limits
from gapsched.files.table.table import Table
from gapsched.model import InputError
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt

_MAGIC = b"PAR1"
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_PERIODS: dict[str, str] = {unit: unit for unit in ("M", "D", "h", *_TICKS)}
_PERIODS |= {"Y-DEC": "Y", "A-DEC": "Y", "H": "h", "min": "m", "T": "m", "S": "s", "L": "ms"}
"""NumPy's unit for each frequency of pandas that has one."""
_SPARK = b"org.apache.spark.sql.parquet.row.metadata"
_ARROW_BEFORE_22 = re.compile(r"parquet-cpp(-arrow)? version (1?\d|2[01])\.")
"""These writers mark every time of day as UTC, whatever it is."""


def looks_like_parquet(data: bytes) -> bool:
    return data.startswith(_MAGIC) and (data.endswith(_MAGIC) or data[4:5] == b"\x15")


def read_parquet(name: str, data: bytes) -> Table:
    """The table in a Parquet file. Its footer tells its size before anything is unpacked."""
    if "pyarrow" not in sys.modules:
        # Arrow's own allocator reserves a gigabyte at once, which counts against a cap on memory.
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    try:
        import pyarrow.parquet
    except ImportError:
        raise InputError(
            f"{name}: this is a Parquet file; install the extra that reads it, with "
            'pip install ".[parquet]", or save it as CSV'
        ) from None

    opened = partial(pyarrow.parquet.ParquetFile, pyarrow.BufferReader(data))
    with _refusing_damage(name):
        file = opened()
        groups = list(map(file.metadata.row_group, range(file.num_row_groups)))
        size = sum(group.num_rows for group in groups)
        limits.require_table(name, size, file.metadata.num_columns)
        unpacked = sum(group.total_byte_size for group in groups)
        limits.require_at_most(name, unpacked, limits.MAX_BYTES, "bytes after unpacking")
        fields, meant = list(file.schema_arrow), _meant_types(file)
        counters, leaves = _counters(file.schema_arrow, size), {c.path: c for c in file.schema}

    @cache
    def column(index: int) -> Cells:
        with _refusing_damage(name):
            if index >= len(fields):
                return cells_of(list(counters.values())[index - len(fields)])
            key = fields[index].name
            return _column(name, opened, fields[index], leaves.get(key), meant.get(key, ""), size)

    header = [heading.strip() for heading in (*file.schema_arrow.names, *counters)]
    origin, units = Origin(name, range(1, size + 1)), list(map(_unit, fields))
    return Table(origin, header, lambda index, _: column(index), units=units)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{name}: not a readable Parquet file ({excerpt(error, 80)})") from None


def _counters(schema: Any, size: int) -> dict[str, range]:
    """A named index that pandas describes and does not store. With another length it is void."""
    indexes = (schema.pandas_metadata or {}).get("index_columns", [])
    named = [i for i in indexes if isinstance(i, dict) and i["name"] not in (None, *schema.names)]
    counters = {str(i["name"]): range(i["start"], i["stop"], i["step"]) for i in named}
    return {name: counter for name, counter in counters.items() if len(counter) == size}


def _meant_types(file: Any) -> dict[str, str]:
    """Each column's type in its writer's words, which may say more than Parquet's types can."""
    from pyarrow import ipc

    metadata = file.metadata.metadata or {}
    if stored := metadata.get(b"ARROW:schema"):
        return {f.name: _arrow_type(f) for f in ipc.open_stream(base64.b64decode(stored)).schema}
    if _SPARK in metadata:
        return {f["name"]: str(f["type"]) for f in json.loads(metadata[_SPARK])["fields"]}
    columns = (file.schema_arrow.pandas_metadata or {}).get("columns", [])
    return {column["name"]: str(column.get("numpy_type")) for column in columns}


def _arrow_type(field: Any) -> str:
    """Arrow knows a period only if pandas has told it. Otherwise the metadata still say so."""
    if hasattr(field.type, "freq"):
        return f"period[{field.type.freq}]"
    if (field.metadata or {}).get(b"ARROW:extension:name") == b"pandas.period":
        return f"period[{json.loads(field.metadata[b'ARROW:extension:metadata'])['freq']}]"
    return str(getattr(field.type, "value_type", field.type))


def _column(name: str, opened: Any, field: Any, stored: Any, meant: str, size: int) -> Cells:
    """Its type is told three times: by Arrow, as Parquet has stored it, and as it was meant."""
    import pyarrow as pa
    import pyarrow.compute as pc

    def read(**options: object) -> Any:
        return opened(**options).read([field.name], use_threads=False).column(field.name)

    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    word, _, unit = meant.removesuffix("]").partition("[")
    if word == "period" and unit in _PERIODS:  # They count from 1970, and stand for their starts.
        counts = read().cast("int64").fill_null(np.iinfo(np.int64).min).to_numpy()
        return date_time_cells(counts.view(f"M8[{_PERIODS[unit]}]"), zoned=False)
    is_nested = stored is None or pa.types.is_nested(kind)
    if is_nested or re.match("period|interval (year|month)", word):
        what = kind if is_nested else f"period of {unit or 'months'}"
        return Cells.of([f"a {what}"[:40]]).take(np.zeros(size, np.intp))
    if stored.physical_type == "INT96":  # It is UTC, unless its writer names a unit and no zone.
        return date_time_cells(_moments(read), zoned=unit not in _TICKS)
    if pa.types.is_timestamp(kind):
        return date_time_cells(read().to_numpy(), zoned=bool(kind.tz))
    if stored.converted_type == "INTERVAL":
        return Cells.of([_interval(value) if value else "" for value in read().to_pylist()])
    if word.startswith(("duration", "timedelta", "interval ")):
        ticks, per = read().cast("int64").to_pylist(), _TICKS[getattr(kind, "unit", unit or "us")]
        return Cells.of(["" if t is None else clock_text(Fraction(t, per)) for t in ticks])
    if pa.types.is_floating(kind):
        return cells_of(read().cast(kind).to_numpy())
    if not (pa.types.is_primitive(kind) or pa.types.is_decimal(kind)):
        return _strings(name, read(read_dictionary=[field.name]))
    texts = read().cast(pa.large_string())
    is_utc = json.loads(stored.logical_type.to_json()).get("isAdjustedToUTC")
    if is_utc and not _ARROW_BEFORE_22.match(opened().metadata.created_by or ""):
        texts = pc.binary_replace_slice(texts, start=99, stop=99, replacement="Z")  # At the end.
    return _printed(texts)


def _moments(read: Any) -> Any:
    """Spark's 96 bits overflow as nanoseconds, as in the year 9999."""
    fine, coarse = (read(coerce_int96_timestamp_unit=unit).to_numpy() for unit in ("ns", "us"))
    return fine if np.array_equal(fine.astype(coarse.dtype), coarse, equal_nan=True) else coarse


def _interval(value: bytes) -> str:
    months, days, milliseconds = struct.unpack("<3I", value)
    return f"{months} months" if months else clock_text(days * DAY + Fraction(milliseconds, 1000))


def _unit(field: Any) -> str:
    """What the metadata of a column says that its numbers count."""
    stated = (v for k, v in (field.metadata or {}).items() if k.lower() in (b"unit", b"units"))
    is_time = str(field.type).startswith(("time", "date", "duration"))
    return "" if is_time else b", ".join(stated).decode(errors="replace")


def _strings(name: str, column: Any) -> Cells:
    """A dictionary keeps a text once, however many rows have it. So measure before copying."""
    import pyarrow.compute as pc

    if not hasattr(column.type, "index_type"):
        return cells_of(column.to_pylist())
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    size = sum(pc.sum(part).as_py() or 0 for part in lengths)
    limits.require_at_most(name, size, limits.MAX_BYTES, "bytes after unpacking")
    return cells_of(column.cast(column.type.value_type).to_pylist())


def _printed(column: Any) -> Cells:
    """Arrow prints numbers and times exactly, and lays out its strings as cells are laid out."""
    strings = column.fill_null("").combine_chunks()
    _, offsets, text = strings.buffers()
    edges = np.frombuffer(offsets, np.int64)[strings.offset :][: len(strings) + 1].astype(np.intp)
    return Cells(bytes(text or b""), edges[:-1], edges[1:], np.ones(len(strings), bool))
