"""The ``gapsched`` command, and the parts of it that ``gapverify`` shares."""

import atexit
import gc


def main() -> None:
    # Importing numba makes many objects and no garbage. Collecting among them, at the start and
    # again at exit, would take a quarter of the time of a small solve.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)

    from gapsched.cli.commands import app
    from gapsched.cli.running import run_app

    run_app(app)
