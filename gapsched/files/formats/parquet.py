"""Parquet, through pyarrow. Only the columns that are asked for are unpacked."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from gapsched.files.cells.buffer import Cells
from gapsched.files.cells.scalars import cells_of, clock_text, date_time_cells
from gapsched.files.source import limits
from gapsched.files.table.table import Table
from gapsched.model import InputError
from gapsched.model.instance import Origin
from gapsched.model.numbers import excerpt

_MAGIC = b"PAR1"
_TICKS = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}
_PERIODS: dict[str | None, str] = {unit: unit for unit in ("M", "D", "h", *_TICKS)}
_PERIODS |= {"Y-DEC": "Y", "A-DEC": "Y", "H": "h", "min": "m", "T": "m", "S": "s", "L": "ms"}
"""NumPy's unit for each frequency of pandas that has one."""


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

    def opened(**options: object) -> Any:
        return pyarrow.parquet.ParquetFile(pyarrow.BufferReader(data), **options)

    with _refusing_damage(name):
        file = opened()
        groups = list(map(file.metadata.row_group, range(file.num_row_groups)))
        size = sum(group.num_rows for group in groups)
        limits.require_table(name, size, file.metadata.num_columns)
        unpacked = sum(group.total_byte_size for group in groups)
        limits.require_at_most(name, unpacked, limits.MAX_BYTES, "bytes after unpacking")
        fields, counters = list(file.schema_arrow), _counters(file.schema_arrow)

    @cache
    def column(index: int) -> Cells:
        with _refusing_damage(name):
            if index < len(fields):
                return _column(name, opened, fields[index], size)
            counter = counters[index - len(fields)]
            return cells_of(range(counter["start"], counter["stop"], counter["step"])[:size])

    header = [field.name for field in fields] + [str(counter["name"]) for counter in counters]
    rows: Any = range(1, size + 1)
    header, units = list(map(str.strip, header)), list(map(_unit, fields))
    return Table(Origin(name, rows), header, lambda index, _: column(index), units=units)


@contextmanager
def _refusing_damage(name: str) -> Iterator[None]:
    import pyarrow

    try:
        yield
    except (InputError, MemoryError):
        raise
    except (pyarrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{name}: not a readable Parquet file ({excerpt(error, 80)})") from None


def _counters(schema: Any) -> list[dict[str, Any]]:
    """A named index that counts up, which pandas describes and does not store."""
    indexes = (schema.pandas_metadata or {}).get("index_columns", [])
    return [i for i in indexes if isinstance(i, dict) and i["name"] not in (None, *schema.names)]


def _column(name: str, opened: Any, field: Any, size: int) -> Cells:
    import pyarrow as pa

    def read(**options: object) -> Any:
        return opened(**options).read([field.name], use_threads=False).column(field.name)

    kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
    if (frequency := _frequency(field)) in _PERIODS:
        return _periods(read(), _PERIODS[frequency])
    if frequency or pa.types.is_nested(kind):
        what = f"period of {frequency}" if frequency else kind
        return Cells.of([f"a {what}"[:40]]).take(np.zeros(size, np.intp))
    if pa.types.is_timestamp(kind):
        return _date_times(read, kind.tz)
    if pa.types.is_duration(kind):
        ticks, unit = read().cast(pa.int64()).to_pylist(), _TICKS[kind.unit]
        return Cells.of(["" if t is None else clock_text(Fraction(t, unit)) for t in ticks])
    if pa.types.is_floating(kind):
        return cells_of(read().cast(kind).to_numpy())
    if pa.types.is_primitive(kind) or pa.types.is_decimal(kind):
        return _numbers(read().cast(pa.large_string()))
    return _strings(name, read(read_dictionary=[field.name]))


def _date_times(read: Any, zone: str | None) -> Cells:
    moments = read().to_numpy()
    if moments.dtype == "M8[ns]":  # Spark's 96 bits overflow as nanoseconds, as in the year 9999.
        coarse = read(coerce_int96_timestamp_unit="us").to_numpy()
        if (moments.astype(coarse.dtype).view(np.int64) != coarse.view(np.int64)).any():
            moments = coarse
    return date_time_cells(moments, zoned=bool(zone))


def _frequency(field: Any) -> str | None:
    """That of a pandas period. Arrow knows the type only if pandas has told it."""
    metadata = field.metadata or {}
    if getattr(field.type, "extension_name", None) == "pandas.period":
        return str(field.type.freq)
    if metadata.get(b"ARROW:extension:name") == b"pandas.period":
        return str(json.loads(metadata[b"ARROW:extension:metadata"])["freq"])
    return None


def _periods(column: Any, unit: str) -> Cells:
    """A period is stored as the number of its kind since 1970, and stands for its start."""
    counts = column.cast("int64").fill_null(np.iinfo(np.int64).min).to_numpy()
    return date_time_cells(counts.view(f"M8[{unit}]"), zoned=False)


def _unit(field: Any) -> str:
    """What the metadata of a column says that its numbers count."""
    import pyarrow as pa

    if pa.types.is_temporal(field.type):
        return ""
    stated = (v for k, v in (field.metadata or {}).items() if k.lower() in (b"unit", b"units"))
    return b", ".join(stated).decode(errors="replace")


def _strings(name: str, column: Any) -> Cells:
    """A dictionary keeps a text once, however many rows have it. So measure before copying."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if not pa.types.is_dictionary(column.type):
        return cells_of(column.to_pylist())
    lengths = (pc.binary_length(part.dictionary).take(part.indices) for part in column.chunks)
    size = sum(pc.sum(part).as_py() or 0 for part in lengths)
    limits.require_at_most(name, size, limits.MAX_BYTES, "bytes after unpacking")
    return cells_of(column.cast(column.type.value_type).to_pylist())


def _numbers(column: Any) -> Cells:
    """Arrow prints them exactly, and lays out its strings as cells are laid out."""
    strings = column.fill_null("").combine_chunks()
    _, offsets, text = strings.buffers()
    edges = np.frombuffer(offsets, np.int64)[strings.offset :][: len(strings) + 1].astype(np.intp)
    return Cells(bytes(text or b""), edges[:-1], edges[1:], np.ones(len(strings), bool))
