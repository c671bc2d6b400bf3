"""A campaign's tasks on a Dask cluster, which may be empty, mismatched or lost on the way."""

import hashlib
import logging
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from gapsched.model import InputError
from verification.campaign.options import Settings
from verification.campaign.workers import Pool, Task, Workers, WorkLost

# A campaign whose client was killed must not leave its processes behind.
_IDLE_SECONDS = 30
_REPLY_SECONDS = 10
# Without --time, how long a cluster may have no worker that takes tasks.
_WAIT_SECONDS = 30
_SAME_VERSIONS = "every machine needs the same versions of gapsched, Python and Dask"

_pools: dict[str, Pool] = {}


@contextmanager
def cluster_workers(
    settings: Settings, address: str, seconds: float | None, tell: Callable[[str], None]
) -> Iterator[Workers]:
    """``seconds`` is the campaign's time, and ``tell`` gets what the user should know at once."""
    with _quiet_dask():
        cluster = _Cluster(_connect(address), settings, seconds, tell)
        try:
            yield Workers(cluster.submit, cluster.capacity, cluster.result)
        finally:
            cluster.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the extra "cluster": pip install ".[cluster]"'
        ) from None
    try:
        return Client(address, timeout=_REPLY_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(f"no Dask scheduler answers at {address}") from None
    except Exception as error:
        raise InputError(f"the scheduler at {address}: {_brief(error)}; {_SAME_VERSIONS}") from None


@contextmanager
def _quiet_dask() -> Iterator[None]:
    """Dask logs a traceback for each lost connection. The report says it in a line."""
    with suppress(ImportError):
        import distributed  # noqa: F401  (It sets up its loggers on import.)
    names = [n for n in logging.root.manager.loggerDict if n.startswith(("distributed", "tornado"))]
    loggers = {logger: logger.disabled for logger in map(logging.getLogger, names)}
    for logger in loggers:
        logger.disabled = True
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")
            yield
    finally:
        for logger, disabled in loggers.items():
            logger.disabled = disabled


class _Cluster:
    def __init__(
        self, client: Any, settings: Settings, seconds: float | None, tell: Callable[[str], None]
    ) -> None:
        self._client, self._settings, self._seconds, self._tell = client, settings, seconds, tell
        self._campaign = uuid.uuid4().hex
        # Dask moves a task when its worker dies. The retry covers a worker that dies slowly.
        self._executor = client.get_executor(pure=False, retries=2)
        self._started = self._served = time.monotonic()
        self._probe: Future[str] | None = None
        self._told: set[str] = set()
        self._mismatches: set[str] = set()
        self._lost = False

    def submit(self, task: Task, argument: object) -> "Future[Any]":
        # A worker with other code must refuse the task, and not first fail to unpickle it.
        work = pickle.dumps((self._settings, task, argument))
        with self._scheduler():
            future: Future[Any] = self._executor.submit(_run, _build(), self._campaign, work)
        return future

    def capacity(self) -> int:
        with self._scheduler():
            threads = sum(self._client.nthreads(callback_timeout=_REPLY_SECONDS).values())
            if self._probe is None:
                self._probe = self._executor.submit(_build)
                self._tell_mismatches()
        if threads and self._probe.done():
            self.result(self._probe)
            self._served = time.monotonic()
        else:
            self._wait(has_workers=bool(threads))
        return max(threads, 1)  # An adaptive cluster grows only when a task waits.

    def result(self, future: "Future[Any]") -> Any:
        if future.cancelled():
            self._lost = True
            raise WorkLost("the Dask scheduler was lost, or cancelled a task")
        try:
            return future.result()
        except (InputError, WorkLost):
            raise
        except Exception as error:
            raise WorkLost(
                f"the cluster failed a task: {_brief(error)}; {_SAME_VERSIONS}"
            ) from None

    def close(self) -> None:
        with suppress(Exception):
            self._executor.shutdown(wait=False)
            if not self._lost:
                self._client.run(_close, self._campaign, on_error="ignore", callback_timeout=1)
        with suppress(Exception):
            self._client.close(timeout=1)

    @contextmanager
    def _scheduler(self) -> Iterator[None]:
        try:
            yield
        except Exception:
            self._lost = True
            raise WorkLost("the Dask scheduler was lost") from None

    def _wait(self, has_workers: bool) -> None:
        """No task can run now. Say so, and give up when the time is over."""
        now = time.monotonic()
        cause = (
            "no worker of the cluster takes tasks" if has_workers else "the cluster has no workers"
        )
        if has_workers and now - self._served < _REPLY_SECONDS:
            return
        mismatches = sorted(self._mismatches)
        if self._seconds is None:
            # Workers that are only busy will get to us. Mismatched ones may never.
            busy = has_workers and not mismatches
            over = not busy and now - self._served > _WAIT_SECONDS
        else:
            over = now - self._started > self._seconds
        if over:
            raise WorkLost("; ".join([cause, *mismatches]))
        self._tell_once(f"{cause}; waiting")

    def _tell_mismatches(self) -> None:
        try:
            versions = self._client.get_versions(check=False)
        except Exception:
            return self._tell_mismatch(f"the versions may be mismatched; {_SAME_VERSIONS}")
        ours = versions["client"]["packages"]
        for machine in versions["scheduler"], *versions["workers"].values():
            for name in "python", "dask", "distributed", "cloudpickle":
                theirs = (machine or {}).get("packages", {}).get(name)
                if str(theirs).split(".")[:2] != str(ours.get(name)).split(".")[:2]:
                    self._tell_mismatch(
                        f"mismatched versions: {name} is {ours.get(name)} here "
                        f"and {theirs} on the cluster"
                    )
        return None

    def _tell_mismatch(self, note: str) -> None:
        self._mismatches.add(note)
        self._tell_once(note)

    def _tell_once(self, note: str) -> None:
        if note not in self._told:
            self._told.add(note)
            self._tell(note)


def _brief(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]


@cache
def _build() -> str:
    """A digest of this software. Two commits can bear one version number."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    for package in "gapsched", "oracles", "verification":
        for path in sorted((root / package).rglob("*.py")):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _run(build: str, campaign: str, work: bytes) -> Any:
    if build != _build():
        raise WorkLost(f"mismatched versions: a worker has another gapsched; {_SAME_VERSIONS}")
    settings, task, argument = pickle.loads(work)
    pool = _pools.setdefault(campaign, Pool(settings))
    try:
        return pool.run(task, argument)
    finally:
        pool.stop_when_idle(_IDLE_SECONDS)


def _close(campaign: str) -> None:
    if (pool := _pools.pop(campaign, None)) is not None:
        pool.close()
