"""Through every way in, no solver that is wrong or silent passes, and none that is right fails."""

import json
import sys
from functools import partial

import pytest

import verification
from gapsched import InputError
from tests.support import exit_code, random_case
from tests.verification_tests import misbehaving
from tests.verification_tests.misbehaving import Habits, rows_of
from verification.cli import app

PROBLEM = "cont-max-hit"
CAMPAIGN = {"cases": 20, "max_jobs": 6, "seed": 1, "jobs": 1, "shrink_time": 0, "fail_fast": True}
LEEWAYS = [{}, {"ratio": 2, "tolerance": 1e-6}, {"ratio": "inf"}]


@pytest.mark.parametrize("first", range(0, 480, 120))
def test_one_answer_as_an_object_a_document_and_a_table(first, tmp_path, capsys):
    def checked(name, content):
        (tmp_path / name).write_text(content)
        line = ["check", PROBLEM, tmp_path / "jobs.json", tmp_path / name, "--points", points]
        return exit_code(app, line)

    seen = set()
    for seed in range(first, first + 120):
        habits, case = Habits.of(seed), random_case(PROBLEM, seed)
        jobs, points = rows_of(case.instance), case.parameter
        if not jobs:
            continue
        (tmp_path / "jobs.json").write_text(json.dumps(case.instance.to_json()))
        document, right = misbehaving.document(habits, jobs, points), not habits.sins_on(jobs)
        try:
            passed = bool(verification.check(PROBLEM, case.instance, document, points=points))
        except InputError:
            passed = False
        from_file = checked("answer.json", json.dumps(document))
        from_table = checked("answer.csv", misbehaving.table(habits, jobs, points))
        assert (from_file == 0, from_table == 0) == (passed, right), (seed, capsys.readouterr())
        assert {from_file, from_table} <= {0, 1, 2, 3}
        assert passed == right or (right and not habits.is_readable and from_file == 2), seed
        seen.add(habits.sin if habits.sins_on(jobs) else None)
    assert seen == {None, *misbehaving.SINS}


@pytest.mark.parametrize(
    "leeway",
    [
        {"ratio": 1},
        {"ratio": "inf"},
        {"tolerance": 1e-6},
        {"tolerance": 1e-6, "ratio": 2},
        {"tolerance": 1e-6, "ratio": "inf"},
    ],
    ids=str,
)
def test_leeway_pardons_no_sin(leeway):
    seen = set()
    for seed in range(480):
        habits, case = Habits.of(seed), random_case(PROBLEM, seed)
        jobs, points = rows_of(case.instance), case.parameter
        if jobs and habits.is_readable:
            write = misbehaving.in_floats if "tolerance" in leeway else misbehaving.document
            document = write(habits, jobs, points)
            try:
                verdict = verification.check(
                    PROBLEM, case.instance, document, points=points, **leeway
                )
            except InputError:
                verdict = False
            assert bool(verdict) != habits.sins_on(jobs), (seed, verdict)
            seen.add(habits.sin if habits.sins_on(jobs) else None)
    assert seen == {None, *misbehaving.SINS}


@pytest.mark.parametrize("way", ["function", "json", "text"])
@pytest.mark.parametrize("number", range(8))
def test_a_campaign(way, number):
    seed = number + 8 * len(way)
    while not Habits.of(seed).is_readable:
        seed += 8
    habits = Habits.of(seed)
    if way == "function":
        solver = {"solver": partial(misbehaving.function, habits)}
    else:
        command = [sys.executable, "-S", misbehaving.__file__, seed, way]
        solver = {"command": command, "protocol": way}
    leeway = LEEWAYS[(number + len(way) + (way == "text")) % len(LEEWAYS)]
    report = verification.run(PROBLEM, **solver, **CAMPAIGN, **leeway)
    silent = habits.sin == "gives up" and way != "text"
    assert report.verdict == ("inconclusive" if silent else "fail" if habits.sin else "pass")
    assert not any(finding.kind == "crash" for finding in report.findings)
