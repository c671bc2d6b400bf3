"""The most that a file may hold. Below these limits, reading is linear in time and memory."""

from gapsched.model import TooLargeError

MAX_BYTES = 512 * 2**20
MAX_ROWS = 10_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 20_000
MAX_NESTING = 100
MAX_STYLES = 200_000

CHUNK = 2**22
"""Until a source is known to be within the limits, it is handled in pieces of this many bytes."""


def require_at_most(name: str, count: int, limit: int, things: str) -> None:
    """Refuse the source called ``name`` if it has more than ``limit`` of something."""
    if count > limit:
        raise TooLargeError(f"{name}: more than the limit of {limit:,} {things}")


def require_table(name: str, rows: int, columns: int, cells: int | None = None) -> None:
    """Refuse a table of that size. Unless ``cells`` are counted, its rows are all full."""
    require_at_most(name, rows, MAX_ROWS, "rows")
    require_at_most(name, columns, MAX_COLUMNS, "columns")
    require_at_most(name, rows * columns if cells is None else cells, MAX_CELLS, "cells")
