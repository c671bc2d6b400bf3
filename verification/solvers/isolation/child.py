"""Call functions in a child process, under limits on time, memory and output."""

import json
import math
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import Pipe, current_process
from multiprocessing.connection import wait
from pathlib import Path
from typing import Literal, TypeVar, cast

from gapsched.model import InputError
from verification.packages import holds_libraries
from verification.solvers.isolation.memory import Gauge, Memory

R = TypeVar("R")

MUCH_OUTPUT = 4 * 2**20
"""A call that prints this many bytes and gives no answer is a flood, not a hang."""
OUT_OF_MEMORY = "memory"
_MOST_OUTPUT = 64 * 2**20
_TAIL_BYTES = 2000
_POLL_SECONDS = 0.05


class ChildFailure(Exception):
    """A call gave no answer. ``kind`` is the kind of finding that this makes."""

    def __init__(
        self,
        kind: Literal["crash", "timeout", "bad-output"],
        reason: str,
        costly: bool = False,
        output: str = "",
        cause: str = "",
    ) -> None:
        super().__init__(kind, reason, costly, output, cause)
        self.kind = kind
        self.reason = reason
        self.costly = costly
        """Whether the call ran into a limit, so that repeating it is slow."""
        self.output = output
        """What it gave that is no answer."""
        self.cause = cause
        """What sets it apart from others of its kind, such as the class of an exception."""
        self.stderr = ""

    def __str__(self) -> str:
        return f"{self.reason}\n{self.stderr}".strip()


def exit_failure(code: int) -> ChildFailure:
    """By its exit status. A shell reports a signal as 128 plus its number."""
    with suppress(ValueError):
        name = signal.Signals(-code if code < 0 else code - 128).name
        return ChildFailure("crash", f"was killed by {name}", cause=name)
    return ChildFailure("crash", f"exited with status {code}", cause="exit")


class Child:
    """A process that starts on the first call, stays warm, and is replaced when it fails."""

    def __init__(self, memory: Memory | None = None) -> None:
        self._memory = memory
        self._process: _Process | None = None
        self._closed = False
        self._lock = threading.Lock()

    @property
    def running(self) -> bool:
        return self._process is not None

    def call(self, function: Callable[..., R], *arguments: object, seconds: float = math.inf) -> R:
        """The function's result. Errors of this project pass through; others are a ChildFailure."""
        with self._lock:
            if self._closed:
                raise ChildFailure("crash", "was stopped")
            process = self._process = self._process or _Process(self._memory)
        try:
            result, error = process.call(function, arguments, seconds)
        except BaseException as failure:
            self.stop()
            if isinstance(failure, ChildFailure):
                failure.stderr = process.tail
            raise
        if error is None:
            return cast(R, result)
        if isinstance(error, str):
            error = ChildFailure("crash", f"raised {error}")
        if isinstance(error, ChildFailure):
            error.stderr = error.stderr or process.tail
        raise error

    def stop(self) -> None:
        """Kill the process and all that it started. The next call starts a fresh one."""
        with self._lock:
            process, self._process = self._process, None
        if process is not None:
            process.kill()

    def close(self) -> None:
        """Stop for good. Another thread may call this, and a call under way then fails."""
        self._closed = True
        self.stop()


class _Process:
    def __init__(self, memory: Memory | None) -> None:
        if os.name != "posix":
            raise InputError("running solvers and oracles needs Linux, macOS or WSL")
        if getattr(current_process(), "_inheriting", False):  # It would go on without end.
            raise InputError('start the verifier only under `if __name__ == "__main__"`')
        self._tail = b""
        self._channel, far_channel = Pipe()
        far_lifeline, self._lifeline = Pipe(duplex=False)
        self._output, far_output = Pipe(duplex=False)
        handles = far_channel.fileno(), far_lifeline.fileno()
        program = Path(__file__).with_name("supervisor.py")
        # The user's folders come last, so that nothing in them hides a module from our code.
        folders = sorted(map(os.path.abspath, sys.path), key=holds_libraries, reverse=True)
        path = json.dumps(folders)
        with far_channel, far_lifeline, far_output:
            # In its own session the terminal's Ctrl-C passes it by, and we end it in good order.
            self._supervisor = subprocess.Popen(
                [sys.executable, "-P", str(program), *map(str, handles), path],
                stdin=subprocess.DEVNULL,
                stdout=far_output.fileno(),
                stderr=far_output.fileno(),
                pass_fds=handles,
                start_new_session=True,
            )
        self._gauge = memory and Gauge(memory, self._supervisor.pid)
        os.set_blocking(self._output.fileno(), False)

    @property
    def tail(self) -> str:
        """The end of what the last call printed."""
        return self._tail.decode(errors="replace").strip()

    def call(
        self, function: Callable[..., object], arguments: tuple[object, ...], seconds: float
    ) -> tuple[object, Exception | str | None]:
        self._tail = b""
        try:
            self._channel.send((function, arguments))
            self._await_reply(seconds)
            result, error = self._channel.recv()
        except (EOFError, OSError):
            with suppress(subprocess.TimeoutExpired):
                self._supervisor.wait(1)
            self.kill()
            self._read_output()
            raise exit_failure(self._supervisor.returncode) from None
        return result, error

    def kill(self) -> None:
        with suppress(OSError):
            self._lifeline.send_bytes(b"")
        try:
            self._supervisor.wait(5)
        except subprocess.TimeoutExpired:
            self._supervisor.kill()
            self._supervisor.wait()

    def _await_reply(self, seconds: float) -> None:
        start = inspected = time.monotonic()
        printed = 0
        while True:
            ready = wait([self._channel, self._output], min(seconds, _POLL_SECONDS))
            if self._output in ready:
                printed += self._read_output()
            if self._channel in ready:
                return
            now = time.monotonic()
            late = now - start > seconds
            if printed > (limit := MUCH_OUTPUT if late else _MOST_OUTPUT):
                raise flood(limit)
            if late:
                raise ChildFailure("timeout", f"gave no answer in {seconds:g} s", costly=True)
            if self._gauge is not None and now - inspected >= _POLL_SECONDS:
                if self._gauge.exceeded():
                    most = self._gauge.limit.most // 2**20
                    reason = f"took more than {most} MB of memory (see --memory)"
                    raise ChildFailure("crash", reason, costly=True, cause=OUT_OF_MEMORY)
                inspected = time.monotonic()

    def _read_output(self) -> int:
        try:
            data = os.read(self._output.fileno(), 2**20)
        except BlockingIOError:
            return 0
        self._tail = (self._tail + data)[-_TAIL_BYTES:]
        return len(data)


def flood(limit: int) -> ChildFailure:
    return ChildFailure(
        "bad-output", f"printed more than {limit // 2**20} MB", costly=True, cause="flood"
    )
