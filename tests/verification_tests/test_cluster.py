import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import verification
from tests.verification_tests.processes import SOLVERS, wait_until

distributed = pytest.importorskip("distributed")


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two workers, on the loopback address only."""
    started = []

    def dask(*arguments):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        started.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    contact = tmp_path / "scheduler.json"
    try:
        dask("scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for name in "doomed", "survivor":
            dask("worker", address, "--nthreads", "1", "--no-nanny", "--name", name)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, client, started[1]
    finally:
        for process in started:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cluster):
    address, client, doomed = cluster
    options = {"solver": f"{SOLVERS}:unhurried", "cases": 125, "seed": 5, "shrink_time": 300}
    with ThreadPoolExecutor(1) as thread:
        remote = thread.submit(verification.run, "cont-min-points", scheduler=address, **options)
        wait_until(lambda: sum(map(bool, client.processing().values())) == 2)
        doomed.kill()
        assert not remote.done()
        there = remote.result(timeout=600).to_json()
    here = verification.run("cont-min-points", **options).to_json()
    assert len(client.nthreads()) == 1
    assert there["findings"] == here["findings"] != []
    for key in "cases", "digest", "failed":
        assert there["problems"]["cont-min-points"][key] == here["problems"]["cont-min-points"][key]
