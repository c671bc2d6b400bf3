"""Solvers as people write them: within limits, approximate, in floats, with several faults."""

import json
from xml.etree import ElementTree

import pytest

import gapsched
import verification
from gapsched import InputError
from tests.verification_tests import sample_solvers as solvers
from tests.verification_tests.processes import FIELD, gapverify
from verification.campaign.render import junit

PROBLEM = "cont-min-points"


def field(name, *flags, problem=PROBLEM):
    options = ["--seed", 1, "--cases", 40, "--workers", 1, "--json"]
    result = gapverify("run", problem, "--solver", f"{FIELD}:{name}", *options, *flags)
    report = json.loads(result.stdout)
    assert result.returncode == {"pass": 0, "fail": 1}[report["verdict"]]
    return report


def run(solver, problem=PROBLEM, **options):
    options = {"seed": 1, "cases": 40, "workers": 1} | options
    return verification.run(problem, solver=solver, **options)


def test_the_empty_instance_does_not_hide_touching_ends():
    empty, touching = field("needs_a_job")["findings"]
    assert (len(empty["instance"]["jobs"]), len(touching["instance"]["jobs"])) == (0, 2)
    assert ("--min-jobs 1" in empty["reason"], "--" in touching["reason"]) == (True, False)


def test_a_sentinel_at_the_least_time_is_found():
    limits = ["--require", "integer", "--min-time", -(2**31), "--max-time", 2**31 - 1]
    (finding,) = field("lowest_int_as_none", *limits)["findings"]
    assert finding["instance"]["jobs"][0]["release"] == -(2**31)
    assert "--min-time -2147483648 --max-time 2147483647" in finding["reproduce"]


def test_points_are_an_answer():
    assert field("as_points")["verdict"] == "pass"


def test_a_heuristic_is_held_to_its_ratio(tmp_path):
    assert [f["kind"] for f in field("each_at_its_deadline")["findings"]] == ["refuted"]
    valid = field("each_at_its_deadline", "--ratio", "inf", "--junit", tmp_path / "report.xml")
    assert (valid["verdict"], valid["ratio"]) == ("pass", "inf")
    assert "a ratio of inf was allowed" in (tmp_path / "report.xml").read_text()
    report = field("each_at_its_deadline", "--ratio", 2, "--corpus", tmp_path / "corpus")
    (finding,) = report["findings"]
    assert (len(finding["instance"]["jobs"]), finding["expected"], finding["got"]) == (3, 1, 3)
    replay = ["replay", tmp_path / "corpus", "--solver", f"{FIELD}:each_at_its_deadline"]
    broken, kept = (gapverify(*replay, "--ratio", ratio) for ratio in (2, 3))
    assert (broken.returncode, kept.returncode) == (1, 0)
    assert "worst ratio 3, mean ratio 3 over 1 case" in kept.stdout
    assert kept.stdout.endswith("a ratio of 3 was allowed\n")


def test_the_worst_and_the_mean_ratio_are_those_of_the_cases():
    # The first five cases have the optima 0, 1, 1, 1 and 1.
    def one_more_on_two_jobs(jobs):
        return solvers.right(jobs) + (len(jobs) != 1)

    tally = run(one_more_on_two_jobs, cases=5, ratio=2).to_json()["problems"][PROBLEM]
    ratios = tally["worst_ratio"], tally["mean_ratio"], tally["infinite_ratios"]
    assert ratios == ("inf", "5/4", 1)


def test_numbers_alone_never_show_validity():
    report = run(lambda jobs: len(jobs), ratio="inf")
    assert (report.verdict, report.findings) == ("inconclusive", [])


def test_floats_get_a_hint_and_pass_with_a_tolerance():
    limits = ["--require", "integer", "--max-time", 1000]
    findings = field("noisy", *limits)["findings"]
    assert {(f["kind"], "--tolerance 1e-6" in f["reason"]) for f in findings} == {("invalid", True)}
    assert field("noisy", *limits, "--tolerance", "1e-6")["verdict"] == "pass"


def test_a_fixed_parameter_keeps_a_solver_to_its_claim():
    flags = ["--require", "unweighted", "--gaps", 1000000]
    assert field("most_jobs", *flags, problem="max-throughput")["verdict"] == "pass"
    most_jobs = {"solver": f"{FIELD}:most_jobs", "problem": "max-throughput", "cases": 10}
    assert run(**most_jobs, require="unweighted", gaps=99)
    assert not run(**most_jobs, require="unweighted", parameters={"gaps": 0}, shrink_time=0)


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("min-gaps", {"span": 1}, "takes no parameter"),
        ("max-throughput", {"gaps": 1, "parameters": {"gaps": 2}}, "twice"),
        ("max-throughput", {"parameters": {"gap": 2}}, "not a parameter"),
        ("min-gaps", {"require": "feasible", "min_jobs": 4, "max_time": 1}, "room for 3 jobs"),
        ("cont-min-max-flow", {"require": "feasible", "points": 0}, "contradict"),
        (
            "cont-min-points-hit",
            {"require": "feasible", "throughput": 9, "max_weight": 2, "max_jobs": 4},
            "not for 5",
        ),
        ("min-gaps", {"min_jobs": 10**9}, "none is generated"),
    ],
)
def test_limits_that_no_case_keeps_are_bad_input(problem, options, message):
    with pytest.raises(InputError, match=message):
        verification.run(problem, **options)


def test_a_limit_that_binds_nothing_is_reported():
    assert run(solvers.right, cases=8, max_weight=5).notes == [
        "--max-weight is not used: the cases have no weight"
    ]


def many_faults(jobs, points):
    extreme = max(jobs.weight, default=0) > 2**53 or points >= 2**31 or points == 0
    return gapsched.solve("cont-max-hit", jobs, points=points).objective + (extreme and len(jobs))


def test_each_extreme_is_a_finding_that_names_its_flag(tmp_path):
    report = run(many_faults, "cont-max-hit", cases=150, max_jobs=7, workers=2)
    hints = [finding.reason.partition("which ")[2] for finding in report.findings]
    assert sorted(hints) == [
        f"--max-parameter {2**31 - 1} would exclude",
        f"--max-weight {2**53} would exclude",
        "--min-parameter 1 would exclude",
    ]
    names = [test.get("name") for test in ElementTree.fromstring(junit(report)).iter("testcase")]
    assert len(set(names)) == 3
    limits = {"min_parameter": 1, "max_parameter": 2**31 - 1, "max_weight": 2**53}
    assert run(many_faults, "cont-max-hit", max_jobs=7, **limits)


def test_one_fault_is_one_finding_and_crashes_differ_by_their_place():
    def two_crashes(jobs):
        if len(jobs) == 3:
            raise ValueError(len(jobs))
        if len(jobs) == 2:
            raise ValueError(len(jobs))
        return solvers.right(jobs)

    assert len(run(solvers.too_many).findings) == 1
    assert sorted(len(f.case.instance) for f in run(two_crashes).findings) == [2, 3]


def test_a_fault_on_plain_cases_does_not_hide_an_overflow():
    def two_faults(jobs):
        return solvers.right(jobs) + (len(jobs) == 1 or max(jobs.deadline, default=0) >= 2**31)

    findings = run(two_faults, cases=60, max_jobs=7, require="integer").findings
    assert [max(finding.case.instance.deadline) for finding in findings] == [0, 2**31]
