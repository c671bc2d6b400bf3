"""The most that a file may hold. Below these limits, reading is linear in time and memory."""

from gapsched.model import TooLargeError

MAX_BYTES = 512 * 2**20
MAX_ROWS = 10_000_000
MAX_CELLS = 100_000_000
MAX_COLUMNS = 20_000
MAX_NESTING = 100


def require_at_most(name: str, count: int, limit: int, things: str) -> None:
    """Refuse the source called ``name`` if it has more than ``limit`` of something."""
    if count > limit:
        raise TooLargeError(f"{name}: more than the limit of {limit:,} {things}")
