"""Python's values as cells of text, with no digit lost."""

import io
from contextlib import suppress
from datetime import date, time, timedelta
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapsched.files.cells.buffer import Cells
from gapsched.model.clock import duration_seconds
from gapsched.model.numbers import excerpt, readable

_PIECE = 2**16


class Numeral(str):
    """A JSON number, kept as it was written."""


def cells_of(values: Any) -> Cells:
    """Any column of values as text. ``None`` and the missing values of pandas become blank."""
    kind = getattr(getattr(values, "dtype", None), "kind", None)
    if kind == "M" and hasattr(values.dtype, "base"):
        moments = np.asarray(values, dtype=values.dtype.base)  # In UTC, if the series has a zone.
        zoned = getattr(values.dtype, "tz", None) is not None
        cells = date_time_cells(moments, zoned=zoned)
        return cells.emptied(np.ma.getmaskarray(values)) if np.ma.isMaskedArray(values) else cells
    if kind == "f" and isinstance(values.dtype, np.dtype) and not np.ma.isMaskedArray(values):
        # A narrow float prints as the short decimal that it stands for; widened, it does not.
        items = values.tolist() if values.dtype == np.float64 else list(np.asarray(values))
    else:
        items = values.tolist() if kind in ("i", "u") else list(values)
    types = set(map(type, items))
    if types <= {str}:
        return Cells.of(items)
    if types <= {int, Numeral}:
        with suppress(ValueError):  # An integer can be too long to print.
            return Cells.of(list(map(str, items)), np.ones(len(items), bool))
    typed = np.fromiter(map(_is_typed, items), bool, len(items))
    return Cells.of(list(map(text_of, items)), typed)


def date_time_cells(moments: NDArray[np.datetime64], *, zoned: bool) -> Cells:
    """In ISO 8601, a piece at a time: NumPy's own strings take some 200 bytes each."""
    if np.datetime_data(moments.dtype)[0] in ("Y", "M", "W", "h", "generic"):
        moments = moments.astype("datetime64[s]")
    if np.datetime_data(moments.dtype)[0] in ("ms", "us", "ns"):
        seconds = moments.astype("datetime64[s]")
        moments = seconds if ((seconds == moments) | np.isnat(moments)).all() else moments
    text, ends = io.BytesIO(), np.empty(len(moments), np.intp)
    for start in range(0, len(moments), _PIECE):
        piece = slice(start, start + _PIECE)
        texts = np.datetime_as_string(moments[piece], timezone="UTC" if zoned else "naive")
        cells = Cells.of(texts.tolist())
        ends[piece] = cells.ends + text.tell()
        text.write(cells.data)
    return Cells(text.getvalue(), np.append(0, ends)[:-1], ends).emptied(np.isnat(moments))


def _is_typed(value: object) -> bool:
    return isinstance(value, Numeral) or not isinstance(value, str | bytes)


def text_of(value: Any) -> str:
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
        return "" if value != value else clock_text(Fraction(duration_seconds(value)))
    try:
        return str(value)
    except (ValueError, RecursionError):
        return excerpt(value)


def clock_text(seconds: Fraction) -> str:
    minutes, rest = divmod(abs(seconds), 60)
    clock = f"{minutes // 60}:{minutes % 60:02}:{'0' * (rest < 10)}{readable(rest)}"
    return f"-{clock}" if seconds < 0 else clock
