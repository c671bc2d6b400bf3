"""Where tasks run: worker processes on this machine, or the same ones under a Dask cluster."""

import os
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

from gapsched.model import InputError
from verification.campaign.examiner import Examiner
from verification.campaign.settings import Settings
from verification.isolation import Child

Task = Callable[[Examiner, Any], Any]

# On a cluster, a campaign whose client was killed must not leave its processes behind.
_IDLE_SECONDS = 30
_CONNECT_SECONDS = 10


class Workers(NamedTuple):
    submit: Callable[[Task, Any], "Future[Any]"]
    capacity: Callable[[], int]
    """How many tasks can run at once."""


def local_cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


@contextmanager
def local_workers(settings: Settings, count: int) -> Iterator[Workers]:
    """Threads only wait here. Each hands its task to a process of its own."""
    pool = _Pool(settings)
    threads = ThreadPoolExecutor(count)
    try:
        yield Workers(lambda task, what: threads.submit(pool.run, task, what), lambda: count)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()


@contextmanager
def cluster_workers(settings: Settings, address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster": pip install ".[cluster]"'
        ) from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
    campaign = uuid.uuid4().hex
    # Dask moves a task when its worker dies. The retry covers a worker that dies slowly.
    executor = client.get_executor(pure=False, retries=2)
    try:
        yield Workers(
            lambda task, what: executor.submit(_run_on_cluster, campaign, settings, task, what),
            lambda: max(sum(client.nthreads().values()), 1),
        )
    finally:
        with suppress(Exception):
            executor.shutdown(wait=False)
            client.run(
                _close_on_cluster, campaign, wait=True, on_error="ignore", callback_timeout=1
            )
        client.close(timeout=1)


class _Pool:
    """Worker processes that stay warm between tasks."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._all: list[Child] = []
        self._idle: list[Child] = []
        self._lock = threading.Lock()
        self._closed = False
        self._timer: threading.Timer | None = None

    def run(self, task: Task, argument: object) -> Any:
        with self._lock:
            if self._closed:
                raise RuntimeError("the campaign is over")
            if not self._idle:
                self._all.append(Child())
                self._idle.append(self._all[-1])
            worker = self._idle.pop()
        try:
            return worker.call(_run_in_worker, self._settings, task, argument)
        finally:
            with self._lock:
                self._idle.append(worker)

    def stop_when_idle(self, seconds: float) -> None:
        """Free the processes unless another task comes within that time."""
        with self._lock:
            if self._timer is not None:
                self._timer.cancel()
            self._timer = threading.Timer(seconds, self._stop_idle)
            self._timer.daemon = True
            self._timer.start()

    def close(self) -> None:
        with self._lock:
            self._closed = True
        closers = [threading.Thread(target=worker.close) for worker in self._all]
        for closer in closers:
            closer.start()
        for closer in closers:
            closer.join()

    def _stop_idle(self) -> None:
        with self._lock:
            for worker in self._idle:
                worker.stop()


_examiners: list[Examiner] = []
_pools: dict[str, _Pool] = {}


def _run_in_worker(settings: Settings, task: Task, argument: object) -> Any:
    if not _examiners:
        _examiners.append(Examiner(settings))
    return task(_examiners[0], argument)


def _run_on_cluster(campaign: str, settings: Settings, task: Task, argument: object) -> Any:
    pool = _pools.setdefault(campaign, _Pool(settings))
    try:
        return pool.run(task, argument)
    finally:
        pool.stop_when_idle(_IDLE_SECONDS)


def _close_on_cluster(campaign: str) -> None:
    if (pool := _pools.pop(campaign, None)) is not None:
        pool.close()
