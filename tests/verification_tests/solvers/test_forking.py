"""A solver may start processes of its own."""

import os
import resource
import subprocess
import sys
import time

import psutil
import pytest

import verification
from gapsched import Instance
from verification.solvers.isolation import Child, ChildFailure

JOBS = Instance([0, 5], [1, 6])
SOLVERS = """
import multiprocessing, os, sys, time
from concurrent.futures import ProcessPoolExecutor

MB = 2**20

def shares(jobs):
    table = b"1" * 100 * MB
    with multiprocessing.get_context("fork").Pool(4) as pool:
        pool.map(time.sleep, [0.5] * 4)
    return 2

def hoard(size):
    table = b"1" * size
    time.sleep(600)

def hoards_together(jobs):
    with multiprocessing.get_context("fork").Pool(4) as pool:
        pool.map(hoard, [100 * MB] * 4)

def status_of(ending):
    if not (fork := os.fork()):
        return ending()
    return os.waitstatus_to_exitcode(os.waitpid(fork, 0)[1])

def fork_returns(jobs): return 2 if status_of(lambda: "junk") == 0 else 7
def fork_raises(jobs): return 1 + status_of(lambda: 1 / 0)
def fork_exits(jobs): return status_of(lambda: sys.exit(2))

def fork_stays(jobs):
    if not os.fork():
        time.sleep(600)
    return 2

class Pooled:
    def __init__(self, method): self.method = method
    def count(self, jobs): return len(jobs)
    def __call__(self, jobs):
        with ProcessPoolExecutor(1, multiprocessing.get_context(self.method)) as pool:
            return pool.submit(self.count, jobs).result()

fork, spawn, forkserver = map(Pooled, ["fork", "spawn", "forkserver"])
"""


@pytest.fixture
def run(tmp_path):
    def run(name, file="mine.py", **options):
        (tmp_path / file).write_text(SOLVERS)
        options = {"instance": JOBS, "workers": 1, "shrink_time": 0, "timeout": 60, **options}
        return verification.run("cont-min-points", solver=f"{tmp_path / file}:{name}", **options)

    return run


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells which pages are shared")
def test_shared_pages_count_once_and_the_others_add_up(run):
    assert run("shares", memory=300).verdict == "pass"
    (finding,) = run("hoards_together", memory=300).findings
    assert "more than 300 MB" in finding.reason


@pytest.mark.parametrize("name", ["fork_returns", "fork_raises", "fork_exits", "fork_stays"])
def test_only_the_solvers_own_process_answers(run, name):
    assert run(name).verdict == "pass"


@pytest.mark.parametrize("file", ["mine.py", "verification.py", "version1.2.py"])
def test_a_spawned_process_finds_the_solvers_file(run, file):
    assert run("spawn", file).verdict == "pass"


def test_a_pool_finds_what_a_script_defines(tmp_path):
    (script := tmp_path / "script.py").write_text(
        f"""{SOLVERS}
if __name__ == "__main__":
    import gapsched, verification
    jobs = gapsched.Instance([0, 5], [1, 6])
    for solver in fork, spawn, forkserver:
        verification.assert_correct("cont-min-points", solver, instance=jobs, workers=1, timeout=60)
"""
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_child_is_ended_also_when_many_files_are_open():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(limits[0], 2048), limits[1]))
    files = [os.open(os.devnull, os.O_RDONLY) for _ in range(1100)]
    child = Child()
    try:
        server = child.call(os.getpid)
        with pytest.raises(ChildFailure, match="no answer"):
            child.call(time.sleep, 30, seconds=0.1)
        assert not psutil.pid_exists(server)
    finally:
        child.close()
        for file in files:
            os.close(file)
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
