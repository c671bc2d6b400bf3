"""Run the commands as users do, and wait for things without timing them."""

import os
import subprocess
import sys
import time
from pathlib import Path

import psutil

SOLVERS = Path(__file__).with_name("sample_solvers.py")
ROOT = Path(__file__).parents[2]
FIELD = ROOT / "tests" / "data" / "field" / "examples.py"
GAPVERIFY = [sys.executable, "-m", "verification"]


def gapverify(*arguments, **options):
    command = [*GAPVERIFY, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)


def patched(folder, code):
    """An environment in which every Python process runs ``code`` first."""
    (folder / "sitecustomize.py").write_text(code)
    return {**os.environ, "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)])}


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def survivors(folder):
    """The processes that noted themselves in the folder and are still there."""
    return [int(path.name) for path in folder.iterdir() if psutil.pid_exists(int(path.name))]
