"""A failed write is told. It hides no wrong result, and is never exit 0."""

import json
import os
import subprocess

import pytest

from tests.verification_tests.processes import GAPVERIFY, SOLVERS, gapverify, patched

pytestmark = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")

FULL = "No space left on device"


def campaign(solver):
    flags = ["--seed", "1", "--cases", "10", "--workers", "1", "--shrink-time", "0", "--fail-fast"]
    return ["run", "cont-min-points", "--solver", f"{SOLVERS}:{solver}", *flags]


@pytest.fixture
def plot(tmp_path):
    (tmp_path / "plot.svg").symlink_to("/dev/full")
    return tmp_path / "plot.svg"


def test_a_finding_outlasts_a_failed_junit_file_and_a_failed_plot(plot):
    result = gapverify(*campaign("too_many"), "--junit", "/dev/full", "--plot", plot)
    assert (result.returncode, result.stderr.count(FULL)) == (1, 2)
    assert "fail: 1 finding" in result.stdout


def test_a_pass_whose_report_is_lost_is_exit_2():
    result = gapverify(*campaign("right"), "--junit", "/dev/full")
    assert (result.returncode, FULL in result.stderr) == (2, True)


@pytest.mark.parametrize(("solver", "code"), [("too_many", 1), ("right", 2)])
@pytest.mark.parametrize("flags", [[], ["--json", "--junit", "-"]])
@pytest.mark.parametrize("log_too", [False, True])
def test_standard_output_is_full(solver, code, flags, log_too):
    with open("/dev/full", "w") as full:
        errors = full if log_too else subprocess.PIPE
        line = [*GAPVERIFY, *campaign(solver), *flags]
        result = subprocess.run(line, stdout=full, stderr=errors, text=True, timeout=600)
    assert result.returncode == code
    assert log_too or FULL in result.stderr


@pytest.mark.parametrize(("solver", "code"), [("too_many", 1), ("right", 141)])
def test_a_closed_pipe_costs_no_other_output(solver, code, tmp_path):
    reading, writing = os.pipe()
    os.close(reading)
    line = [*GAPVERIFY, *campaign(solver), "--junit", tmp_path / "report.xml"]
    result = subprocess.run(line, stdout=writing, timeout=600)
    os.close(writing)
    assert (result.returncode, (tmp_path / "report.xml").exists()) == (code, True)


def test_a_finding_stays_in_the_corpus_if_its_shrunk_form_cannot_be_written(tmp_path):
    filling = """
import errno, os
fsync, calls = os.fsync, []
def full_after_one_file(handle):
    calls.append(handle)
    if len(calls) > 1:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    fsync(handle)
os.fsync = full_after_one_file
"""
    (jobs := tmp_path / "jobs.csv").write_text("release,deadline\n5,7\n5,8\n6,9\n")
    flags = ["--input", jobs, "--corpus", tmp_path / "corpus", "--json", "--workers", 1]
    line = ["run", "cont-min-points", "--solver", f"{SOLVERS}:too_many", *flags]
    result = gapverify(*line, env=patched(tmp_path, filling))
    (note,), (stored,) = json.loads(result.stdout)["notes"], (tmp_path / "corpus").iterdir()
    assert (result.returncode, FULL in note) == (1, True)
    assert len(json.loads(stored.read_text())["instance"]["jobs"]) == 3


@pytest.mark.parametrize(("time", "code"), [(9, 1), (0, 2)])
def test_the_same_holds_for_check(time, code, plot, tmp_path):
    (jobs := tmp_path / "jobs.csv").write_text("release,deadline\n0,1\n")
    (answer := tmp_path / "answer.json").write_text(json.dumps({"times": [time]}))
    result = gapverify("check", "cont-min-points", jobs, answer, "--plot", plot)
    assert (result.returncode, FULL in result.stderr) == (code, True)
