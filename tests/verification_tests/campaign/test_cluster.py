import json
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

import gapsched
import oracles
import verification
from tests.verification_tests.processes import GAPVERIFY, ROOT, SOLVERS, wait_until

distributed = pytest.importorskip("distributed")


class Cluster:
    """A real scheduler and its workers, on the loopback address only."""

    def __init__(self, folder):
        self.folder, self.started = folder, []

    def start(self):
        contact = self.folder / "scheduler.json"
        self.scheduler = self.dask("scheduler", "--port", "0", "--scheduler-file", str(contact))
        wait_until(lambda: contact.exists() and contact.read_text().strip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def dask(self, *arguments, **options):
        loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command = [sys.executable, "-m", "dask", *arguments, *loopback]
        options = {"cwd": self.folder, "stderr": subprocess.DEVNULL, **options}
        self.started.append(subprocess.Popen(command, **options))
        return self.started[-1]

    def add_workers(self, count, **options):
        flags = "--nthreads", "1", "--no-nanny"
        workers = [self.dask("worker", self.address, *flags, **options) for _ in range(count)]
        with distributed.Client(self.address, set_as_default=False) as client:
            client.wait_for_workers(count, timeout=120)
        return workers

    def campaign(self, *flags):
        line = ["run", "cont-min-points", "--scheduler", self.address, "--seed", 1, "--json"]
        line += ["--junit", self.folder / "report.xml", *flags]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.started.append(subprocess.Popen([*GAPVERIFY, *map(str, line)], **pipes))
        return self.started[-1]


@pytest.fixture
def cluster(tmp_path):
    cluster = Cluster(tmp_path)
    try:
        cluster.start()
        yield cluster
    finally:
        for process in cluster.started:
            process.kill()
            process.communicate()


def ending(campaign):
    output, messages = campaign.communicate(timeout=300)
    assert "Traceback" not in messages
    return campaign.returncode, json.loads(output)


def test_a_finding_outlives_the_scheduler(cluster, tmp_path):
    cluster.add_workers(1)
    flags = ["--solver", f"{SOLVERS}:too_many", "--time", 600, "--corpus", tmp_path / "corpus"]
    campaign = cluster.campaign(*flags)
    wait_until(lambda: any((tmp_path / "corpus").glob("*.json")))
    cluster.scheduler.kill()
    code, report = ending(campaign)
    assert (code, [finding["kind"] for finding in report["findings"]]) == (1, ["refuted"])
    assert "scheduler was lost" in report["notes"][0]
    assert "<failure" in (tmp_path / "report.xml").read_text()


def test_with_no_workers_the_time_is_honoured(cluster, tmp_path):
    code, report = ending(cluster.campaign("--time", 1))
    assert (code, report["notes"]) == (3, ["the cluster has no workers"])
    assert "<error" in (tmp_path / "report.xml").read_text()


def test_a_worker_with_other_code_is_named_and_not_used(cluster, tmp_path):
    other = tmp_path / "other"
    for package in "gapsched", "oracles", "verification":
        shutil.copytree(ROOT / package, other / package, ignore=lambda *_: ["__pycache__"])
    (other / "gapsched" / "later.py").write_text("NEW = True")
    cluster.add_workers(1, cwd=other)
    code, report = ending(cluster.campaign("--time", 600))
    assert (code, report["problems"]["cont-min-points"]["cases"]) == (3, 0)
    assert "mismatched versions" in report["notes"][0]


def test_a_cluster_that_loses_a_worker_gives_the_local_result(cluster):
    address, (doomed, _) = cluster.address, cluster.add_workers(2)
    options = {"solver": f"{SOLVERS}:unhurried", "cases": 125, "seed": 5, "shrink_time": 300}
    with (
        ThreadPoolExecutor(1) as thread,
        distributed.Client(address, set_as_default=False) as client,
    ):
        remote = thread.submit(verification.run, "cont-min-points", scheduler=address, **options)
        wait_until(lambda: sum(map(bool, client.processing().values())) == 2)
        doomed.kill()
        assert not remote.done()
        there = remote.result(timeout=600).to_json()
        assert len(client.nthreads()) == 1
    here = verification.run("cont-min-points", **options).to_json()
    assert there["findings"] == here["findings"] != []
    for key in "cases", "digest", "failed":
        assert there["problems"]["cont-min-points"][key] == here["problems"]["cont-min-points"][key]


def test_a_defined_problem_reaches_the_workers_with_no_file(cluster):
    cluster.add_workers(1)
    power = 2
    problem = gapsched.define("powers", minimize=lambda s: sum(g**power for g in s.gaps))
    options = {"scheduler": cluster.address, "seed": 1, "cases": 25, "fail_fast": True}
    right = partial(oracles.solve, problem, oracle="exhaustive")
    assert verification.run(problem, solver=right, **options).verdict == "pass"
    finding = verification.run(problem, solver=lambda jobs: 0, **options).findings[0]
    assert (finding.case.problem, len(finding.case.instance)) == (problem, 2)
