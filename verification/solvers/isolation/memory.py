"""Whether the processes under a child take more memory than they may."""

from contextlib import suppress
from typing import NamedTuple

import psutil


class Memory(NamedTuple):
    """A limit on the resident bytes of all that a child starts, and perhaps of the child too."""

    most: int
    counts_the_child: bool


class Gauge:
    """Counts a page once, however many of the processes share it."""

    def __init__(self, limit: Memory, supervisor: int) -> None:
        self.limit, self._supervisor = limit, supervisor
        self._was_over = False

    def exceeded(self) -> bool:
        """Resident sizes are quick to read, and shares are not. So the first decide if they can."""
        processes = self._processes()
        sizes = list(map(_resident, processes))
        if max(sizes, default=0) > self.limit.most:
            return True
        over = sum(sizes) > self.limit.most and _together(processes) > self.limit.most
        # A program that is being started counts all of its parent's pages again, for a moment.
        confirmed, self._was_over = over and self._was_over, over
        return confirmed

    def _processes(self) -> list[psutil.Process]:
        counted = []
        with suppress(psutil.Error):
            supervisor = psutil.Process(self._supervisor)
            ours = supervisor.cmdline()
            for process in supervisor.children(recursive=True):
                with suppress(psutil.Error):
                    # Until a fork has become the program, its memory is still ours.
                    if self.limit.counts_the_child or process.cmdline() != ours:
                        counted.append(process)
        return counted


def _together(processes: list[psutil.Process]) -> int:
    shares = list(map(_share, processes))
    # One that has ended meanwhile left its share to those that were read after it.
    return sum(map(min, shares, map(_resident, processes)))


def _resident(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def _share(process: psutil.Process) -> int:
    """Its proportional set size, which divides a page among its users. Only Linux tells it."""
    with suppress(psutil.Error):
        sizes = process.memory_full_info()
        return getattr(sizes, "pss", sizes.rss)
    return _resident(process)
