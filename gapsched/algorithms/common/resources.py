"""Long solves: refuse early what cannot fit in memory, and report progress on the rest."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from gapsched.model import TooLargeError
from gapsched.model.column import Integers

Listener = Callable[[str, int, int], None]
"""Called with the name of a stage, the steps done and the steps in all."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)

# Asking the system costs more than a small solve does.
_ALWAYS_FITS = 64 * 2**20
# After so many seconds, a run that is heading past so many is refused.
_SECONDS_TO_JUDGE_BY, _MOST_SECONDS = 3, 3600


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send this thread's progress to ``listener``."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report(stage: str, done: int, total: int) -> None:
    """Tell the listener, if there is one, how far a stage has come."""
    if (listener := _listener.get()) is not None:
        listener(stage, done, total)


def chunks(stage: str, total: int, size: int) -> Iterator[tuple[int, int]]:
    """Cut ``range(total)`` into kernel calls. Python sees Ctrl-C only between them."""
    size = max(size, 1)
    for start in range(0, total, size):
        report(stage, start, total)
        yield start, min(start + size, total)


def reserve(size: int, advice: str) -> None:
    """Raise ``TooLargeError`` unless ``size`` more bytes fit in memory."""
    if size > _ALWAYS_FITS and size > (free := available_memory()):
        raise TooLargeError(
            f"this solve needs about {_gigabytes(size)} of memory and {_gigabytes(free)} is free; "
            f"try {advice}"
        )


def forecast_time(seconds: float, load: Callable[[], NDArray[Any]], step: int, advice: str) -> None:
    """Raise ``TooLargeError`` if a run that took ``seconds`` up to this step needs over an hour.

    ``load`` gives, for each step, a positive number that the time up to it grows with.
    """
    if seconds < _SECONDS_TO_JUDGE_BY:
        return
    so_far = load()
    if (in_all := seconds * so_far[-1] / so_far[step]) > _MOST_SECONDS:
        raise TooLargeError(f"this solve needs about {in_all / 3600:,.0f} hour(s); try {advice}")


def cell_bytes(values: Integers) -> int:
    """What one such value takes: a word, or a pointer and a Python integer of about 100 bits."""
    return 56 if values.dtype.hasobject else 8


def available_memory() -> int:
    """The bytes that this process can still take, within a container's or ``ulimit``'s cap."""
    import psutil

    process = psutil.Process()
    room = [psutil.virtual_memory().available]
    for name in "/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes":
        with suppress(OSError, ValueError):
            room.append(int(Path(name).read_text()) - process.memory_info().rss)
    if hasattr(psutil, "RLIMIT_AS") and (cap := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(cap - process.memory_info().vms)
    return max(min(room), 0)


def _gigabytes(size: int) -> str:
    tenths = size // 10**8
    return f"{tenths // 10:,}.{tenths % 10} GB"
