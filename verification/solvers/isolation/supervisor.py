"""The program behind a ``Child``: a server of calls, and above it a process that cleans up.

The supervisor runs no foreign code, so it still works when the server hangs. When the server dies,
or the lifeline from the parent stirs (it also closes if the parent is killed), the supervisor kills
every descendant. This file is run by its path, so that nothing starts a thread before the fork.
"""

import ctypes
import json
import os
import pickle
import resource
import selectors
import signal
import sys
import traceback
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from types import ModuleType

import psutil

_PR_SET_CHILD_SUBREAPER = 36


def serve(channel: Connection) -> None:
    """Answer each ``(function, arguments)`` with ``(result, None)`` or ``(None, error)``."""
    server = os.getpid()
    while True:
        try:
            request = channel.recv_bytes()
        except (EOFError, OSError):
            return
        try:
            function, arguments = pickle.loads(request)
            reply = pickle.dumps((function(*arguments), None))
        except Exception as error:
            reply = pickle.dumps((None, _portable(error)))
        for stream in sys.stdout, sys.stderr:
            with suppress(Exception):
                stream.flush()
        if os.getpid() != server:  # A fork that comes back here has nothing to say.
            return
        channel.send_bytes(reply)


def _portable(error: Exception) -> Exception | str:
    """Errors of this project cross as they are. The parent may not know any other class."""
    if type(error).__module__.partition(".")[0] in ("gapsched", "verification"):
        return error
    traceback.print_exception(error, limit=-8)
    return traceback.format_exception_only(error)[-1].strip()[:300]


def supervise(server: int, lifeline: int) -> int:
    """Wait for the end, leave no descendant alive, and give the server's status as a shell does."""
    status = 0
    selector = selectors.PollSelector()
    selector.register(lifeline, selectors.EVENT_READ)
    while not selector.select(0.02):
        ended, status = os.waitpid(-1, os.WNOHANG)
        if ended == server:
            break
    with suppress(ChildProcessError):
        while True:
            descendants = psutil.Process().children(recursive=True)
            with suppress(OSError):
                os.killpg(server, signal.SIGKILL)
            for process in descendants:
                with suppress(psutil.Error):
                    process.kill()
            os.wait()
    code = os.waitstatus_to_exitcode(status)
    return code if code >= 0 else 128 - code


def main(channel: int, lifeline: int, path: list[str]) -> None:
    if sys.platform == "linux":
        # Orphans come to us and not to init, so even a daemon stays a descendant.
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    server = os.fork()
    if server:
        os.close(channel)
        os._exit(supervise(server, lifeline))
    os.close(lifeline)
    os.setpgid(0, 0)
    os.set_inheritable(channel, False)
    sys.path.insert(0, str(Path(__file__).parents[3]))
    from verification.packages import prefer_ours

    prefer_ours()
    sys.path[:], sys.argv[1:] = path, []
    # A process that a solver spawns runs the main module again, and this file is not for it.
    sys.modules["__main__"] = sys.modules["__mp_main__"] = ModuleType("__main__")
    serve(Connection(channel))
    os._exit(0)


if __name__ == "__main__":
    main(int(sys.argv[1]), int(sys.argv[2]), json.loads(sys.argv[3]))
