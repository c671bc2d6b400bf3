"""Lengths and pieces through a whole campaign: solvers, findings, corpora and given instances."""

import json
import shlex
import subprocess
import sys

import pytest

import oracles
import verification
from gapsched import Instance
from tests.support import brute_force
from tests.verification_tests import earliest_pieces
from tests.verification_tests.processes import GAPVERIFY, gapverify
from verification.campaign import plan
from verification.campaign.render import describe
from verification.cases.limits import Limits
from verification.checker.case import Case

GAPS, ENERGY = "preemptive-min-gaps", "preemptive-min-energy"
EARLIEST = f"{earliest_pieces.__file__}:solve"
QUICK = {"seed": 1, "cases": 20, "workers": 1}


@pytest.mark.parametrize("protocol", ["json", "text"])
def test_a_program_gets_lengths_and_gives_valid_pieces(protocol):
    command = [sys.executable, "-S", earliest_pieces.__file__, protocol]
    options = {"command": command, "protocol": protocol, "require": "integer", "ratio": "inf"}
    report = verification.run(ENERGY, **options, **QUICK)
    assert (report.verdict, report.problems[ENERGY].counts["proved"]) == ("pass", 20)


def test_a_finding_keeps_its_lengths_when_shown_reproduced_and_replayed(tmp_path):
    options = {"corpus": tmp_path, "min_length": 2, "fail_fast": True}
    (finding,) = verification.run(GAPS, solver=EARLIEST, **options, **QUICK).findings
    jobs = finding.case.instance
    assert (finding.kind, finding.expected, finding.got) == ("refuted", 0, 1)
    assert (jobs.release, jobs.deadline, jobs.length) == ((0, 3), (2, 4), (2, 2))
    assert "1 0 2 2 0..1 1..2" in " ".join(describe(finding).split())

    line = finding.reproduce.replace("| gapverify", f"| {shlex.join(GAPVERIFY)}")
    again = subprocess.run(["sh", "-c", f"{line} --json"], capture_output=True, timeout=600)
    assert json.loads(again.stdout)["findings"][0]["instance"] == jobs.to_json()

    (stored,) = verification.stored_cases(tmp_path)
    assert stored.instance == jobs
    assert gapverify("replay", tmp_path, "--solver", EARLIEST).returncode == 1
    assert gapverify("replay", tmp_path).returncode == 0


def test_a_solver_that_ignores_lengths_passes_only_on_unit_jobs():
    def as_unit_jobs(instance):
        best = oracles.solve("min-gaps", instance, oracle="exhaustive").objective
        return "infeasible" if best is None else best

    options = {"solver": as_unit_jobs, "max_jobs": 4, "max_time": 5, "min_length": 1, **QUICK}
    assert verification.run(GAPS, max_length=1, **options)
    assert verification.run(GAPS, shrink_time=0, **options).verdict == "fail"


def test_a_text_suite_has_lengths_and_true_answers(tmp_path):
    flags = ["--protocol", "text", "--max-jobs", 3, "--max-time", 3, "--cases", 20, "--seed", 1]
    assert gapverify("generate", GAPS, "--output", tmp_path, *flags).returncode == 0
    lengths = set()
    for path in tmp_path.glob("*.in"):
        _, *rows = ([*map(int, line.split())] for line in path.read_text().splitlines())
        release, deadline, length = ([row[column] for row in rows] for column in range(3))
        best = brute_force(Case.of(GAPS, Instance(release, deadline, length=length)))
        assert path.with_suffix(".ans").read_text() == f"{'infeasible' if best is None else best}\n"
        lengths.update(length)
    assert {0, 1, 2} <= lengths


def test_excerpts_keep_their_lengths():
    jobs = Instance(range(0, 3000, 100), range(90, 3090, 100), length=range(30))
    shards = list(plan.given([Case.of(GAPS, jobs)], 5, 1, lambda _: Limits()))
    assert len(shards) == 5
    for shard in shards:
        part = shard.given[0].case.instance
        assert part.length == tuple(release // 100 for release in part.release)


@pytest.mark.parametrize("named", [[GAPS], ["min-gaps", GAPS], []])
def test_a_given_file_has_lengths_for_the_preemptive_problem_alone(tmp_path, named):
    """With these lengths there is no gap, and as unit jobs there is one."""
    (tmp_path / "jobs.csv").write_text("release,deadline,length\n0,0,1\n1,3,3\n4,4,1\n")
    flags = ["--input", tmp_path / "jobs.csv", "--command", "echo 0", "--shrink-time", 0]
    report = json.loads(gapverify("run", *named, *flags, "--workers", 1, "--json").stdout)
    verdicts = {name: tally["verdict"] for name, tally in report["problems"].items()}
    assert (verdicts[GAPS], verdicts.get("min-gaps", "fail")) == ("pass", "fail")
