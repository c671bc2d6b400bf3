"""Lengths in files: read exactly by the preemptive problems, and by no other."""

import io
import json
import logging
import pickle
from datetime import timedelta
from fractions import Fraction

import pandas as pd
import pytest

import gapsched
from gapsched import PROBLEMS, InputError, Instance
from gapsched.model import prepare
from tests.gapsched_tests.files.containers import formatted

NAME = "preemptive-min-gaps"
PREEMPTIVE = {"problem": NAME, "slack": 0}


@pytest.fixture(autouse=True)
def all_notes(caplog):
    caplog.set_level(logging.INFO, "gapsched")


def length_cells(*cells):
    return formatted("length", *cells, beside="release")


def swf(*jobs):
    """Each job is its id, its run time and its status."""
    rows = (
        f"{job} {job}0 -1 {run} 1 -1 -1 -1 60 -1 {status}{' -1' * 7}\n" for job, run, status in jobs
    )
    return "; Version: 2.2\n" + "".join(rows)


@pytest.mark.parametrize(
    ("heading", "options", "note"),
    [
        ("length", {}, ""),
        ("Job Length", {}, ""),
        ("length (slots)", {}, ""),
        ("run_time", {}, "the column 'run_time' is read as the length; see --length"),
        ("Duration", {}, "the column 'Duration' is read as the length; see --length"),
        ("work", {"length": "work"}, ""),
        ("work", {"length": 2}, ""),
        ("d", {"length": "d"}, ""),
    ],
)
def test_the_column_is_found_and_slack_counts_from_the_finish(read, caplog, heading, options, note):
    jobs = read(f"release,{heading}\n0,3\n5,0\n7,{10**12}\n", problem=NAME, slack=2, **options)
    assert jobs == Instance([0, 5, 7], [4, 7, 10**12 + 8], length=[3, 0, 10**12])
    assert caplog.messages == [note] * bool(note)


@pytest.mark.parametrize("problem", [NAME, None, "min-gaps"])
@pytest.mark.parametrize("content", ["release,work\n0,3\n", "0\n", '[{"release": 0}]'])
def test_without_a_column_every_length_is_said_to_be_1(read, caplog, content, problem):
    jobs = read(content, name="jobs", problem=problem, slack=0)
    assert prepare(PROBLEMS[NAME], jobs).length == (1,)
    assert caplog.messages == [
        "no column is read as the length, so every length is 1; see --length"
    ]


@pytest.mark.parametrize(
    ("heading", "cell", "seconds"),
    [
        *(
            ("length", cell, 5400)
            for cell in [
                *("5400", "5399.01", "01:30:00", "1:30", "90m", "90 min", "1.5h", "1,5 Std"),
                *("1h30m", "1 hour, 30 minutes", "PT1H30M", "0 days 01:30:00", "5400000000µs"),
            ]
        ),
        ("length", "2-00:00:01", 172_801),
        ("length", "1 day, 0:00:00.001", 86_401),
        ("length", "P1W1DT0.5S", 691_201),
        ("length", "277777777:46:40", 10**12),
        ("length", "1700000000000", 1_700_000_000_000),
        ("length", "20240314", 20_240_314),
        ("length (min)", "90", 5400),
        ("length_hour", "1.5", 5400),
        ("lengthMs", "1001", 2),
        ("length (mm:ss)", "90:01", 5401),
        ("length (hhmm)", "130", 5400),
    ],
)
def test_with_a_slot_lengths_are_durations_that_round_up(read, heading, cell, seconds):
    content = f"release;{heading}\n2024-03-01 10:00;{cell}\n"
    assert read(content, slot="1s", **PREEMPTIVE).length == (seconds,)
    assert read(content, slot="1h", **PREEMPTIVE).length == (-(-seconds // 3600),)


def test_a_row_of_units_may_have_one_for_the_lengths_alone(read, caplog):
    content = "job,submit,length\n,,min\na,2024-03-01 10:00,1.5\n"
    assert read(content, slot="1s", **PREEMPTIVE).length == (90,)
    assert "row 2 is read as a row of units" in caplog.text


def test_time_deltas_and_spreadsheet_durations(read):
    deltas = [timedelta(minutes=90), timedelta(days=2, seconds=1)]
    frame = pd.DataFrame({"release": [0, 0], "length": deltas})
    options = {"slot": "1min", **PREEMPTIVE}
    for source in frame, io.BytesIO(frame.to_parquet()), io.StringIO(frame.to_csv()):
        assert gapsched.read(source, **options).length == (90, 2881)
    shown = length_cells((1 / 24, "h:mm"), (1.5, "[h]:mm:ss"))
    assert read(shown, "a.xlsx", **options).length == (60, 2160)
    assert read(length_cells((2, '0 "h"')), "a.xlsx", **options).length == (120,)
    serial = "release,length\n45000,0.0416666666666667\n"
    assert read(serial, dates="serial", unit="d", **options).length == (60,)


@pytest.mark.parametrize(
    ("content", "unit", "release", "length", "note"),
    [
        ("release,length\n120,120\n", None, 2, 2, "'length' is read as seconds"),
        ("release,length\n2,3\n", "slot", 2, 3, ""),
        ("release,length (h)\n120,1\n", None, 2, 60, "says nothing of the times"),
        ("release,length (h)\n2,1\n", "min", 2, 60, ""),
        ("release (h),length\n2,3\n", "min", 120, 3, "'release (h)' is read in h"),
        ("release (h),length (h)\n2,3\n", "min", 2, 3, "overrules the unit of the column"),
        ("release,length\n1970-01-01 00:02,3\n", "min", 2, 3, ""),
    ],
)
def test_no_column_speaks_for_another(read, caplog, content, unit, release, length, note):
    jobs = read(content, slot="1min", unit=unit, **PREEMPTIVE)
    assert (jobs.release, jobs.length) == ((release,), (length,))
    assert note in caplog.text if note else not caplog.text


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("release,length\n0,1\n0,\n", {}, "row 3: the length is missing"),
        ("release,length\n0,-2\n", {}, "row 2: length -2 is negative"),
        ("release,length\n0,1.5\n", {}, "row 2: length 1.5 is not a whole slot"),
        ("release,length\n0,long\n", {}, "row 2: length 'long' is not a number"),
        ("release,length\n0,90m\n", {}, "row 2: length '90m' is a duration; give the slot length"),
        ("release,length,length\n0,1,2\n", {}, "give its name or number with --length"),
        ("release (s),length (min)\n0,1\n", {}, "in different units; give --slot"),
        ("release,length\n0,2024-03-01\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,1:30 PM\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,-1:30:00\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,2 months\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,P1M\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,1h30\n", {"slot": 1}, "is not a number, or a duration"),
        ("release,length\n0,1h\n0,5\n", {"slot": 1}, "is a number, but the first is a duration"),
        ("release,length\n0,1:05:30\n0,5:30\n", {"slot": 1}, "write all as hh:mm:ss"),
        ("release,length\n0,5:30\n0,1-01:05:30\n", {"slot": 1}, "write all as hh:mm:ss"),
        ("release,length (min)\n0,1:30\n", {"slot": 1}, "may not start with hours"),
        ("release,length (ticks)\n0,1\n", {"slot": 1}, "unknown length (ticks); give --unit"),
        ("release (ms),length\n0,1\n", {"slot": 1}, "states no unit, and the times do"),
        ("release,length,length unit\n0,1,h\n", {"slot": 1}, "may hold the unit of 'length'"),
        ("release,length\n45000,1\n", {"slot": 1, "dates": "serial"}, "may count days"),
        ('[{"release": 0, "length": 2}, {"release": 0, "lenght": 2}]', {}, "use one name"),
        ('[{"release": 0, "length": null}]', {}, "the length is missing"),
        (length_cells((2, '0 "h"'), (2, "0")), {"slot": 1}, "give them all one format"),
        (swf((1, 5, 1), (2, -1, 5), (3, -1, 5)), {}, "row 3 (like 4): the run time is -1"),
        (swf((1, 5, 2), (1, 6, 3)), {}, "row 2: the run time is that of only a part"),
    ],
    ids=lambda value: "xlsx" if isinstance(value, bytes) else None,
)
def test_a_bad_column_stops_only_the_preemptive_problems(read, refusal, content, options, expected):
    options = {"name": "jobs", "slack": 2, **options}
    assert expected in refusal(content, problem=NAME, **options)
    unit_jobs = read(content, problem="min-gaps", **options)
    assert set(unit_jobs.length) == {1}
    assert unit_jobs.deadline == tuple(release + 2 for release in unit_jobs.release)

    jobs = read(content, **options)
    assert prepare(PROBLEMS["min-gaps"], jobs).to_json() == unit_jobs.to_json()
    with pytest.raises(InputError) as caught:
        gapsched.solve(NAME, pickle.loads(pickle.dumps(jobs)))
    assert expected in str(caught.value)
    stored = jobs.to_json()
    for copy in jobs.take([0]), Instance.from_json(stored), read(json.dumps(stored), "a.json"):
        assert len(prepare(PROBLEMS["min-gaps"], copy)) == len(copy)
        with pytest.raises(InputError, match=r"length|run time"):
            gapsched.solve(NAME, copy)


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({}, "the length column 'length' is not used by min-gaps"),
        ({"length": "end"}, "the length column 'end' is not used by min-gaps"),
        ({"length": "none such"}, "--length is not used by min-gaps"),
    ],
)
def test_other_problems_say_that_it_is_not_used(read, caplog, options, note):
    jobs = read("release,end,length\n0,4,?\n", problem="min-gaps", **options)
    assert jobs.to_json() == {"jobs": [{"release": 0, "deadline": 4}]}
    assert note in caplog.messages


def test_with_no_problem_lengths_move_deadlines_only_if_named(read):
    content = "release,length\n0,3\n"
    found, named = read(content, slack=1), read(content, slack=1, length="length")
    assert (found.length, found.deadline) == ((3,), (1,))
    assert (named.length, named.deadline) == ((3,), (3,))
    for jobs in found, named, found.take([0]):
        assert prepare(PROBLEMS[NAME], jobs) == Instance([0], [3], length=[3])
        assert prepare(PROBLEMS["min-gaps"], jobs) == Instance([0], [1])
    assert read(content, slot=2).length == (Fraction(3, 2),)
    with pytest.raises(InputError, match="is not a number"):
        read("release,length\n0,?\n", length="length")


def test_with_no_problem_a_duration_is_neither_guessed_nor_forgotten(read):
    jobs = read("release,deadline,duration\n0,9,3\n", weight="duration")
    assert jobs == Instance([0], [9], [3])
    with pytest.raises(InputError, match="'duration' may hold the lengths; name it with --length"):
        gapsched.solve(NAME, jobs)


def test_a_column_keeps_its_other_role(read, caplog):
    content = "start,length\n00:00,0:05:00\n"
    jobs = read(content, problem=NAME, deadline="start+length", slot="1min")
    assert (jobs.deadline, jobs.length) == ((5,), (5,))
    caplog.clear()
    content = "release,deadline,length\n0,9,3\n"
    assert read(content, problem="max-throughput", weight="length") == Instance([0], [9], [3])
    assert not caplog.messages


def test_a_length_is_not_joined_to_a_date(read):
    jobs = read("release,time\n1970-01-02,01:00:00\n", length="time", slot="1h", **PREEMPTIVE)
    assert (jobs.release, jobs.length) == ((24,), (1,))


def test_a_record_without_the_key_takes_one_slot(read, caplog):
    content = '[{"release": 0, "length": 1.5}, {"release": 0}]'
    assert read(content, "a.json", slot="10ms", **PREEMPTIVE).length == (150, 1)
    assert "job 2 has no 'length', and takes one slot" in caplog.text


def test_swf_has_them_in_field_4(read, caplog):
    log = swf((1, 61, 1), (1, 30, 2), (1, 31, 3), (2, 0, 1))
    assert read(log, "a.swf").length == read(log, "a.swf", **PREEMPTIVE).length == (61, 0)
    assert read("; UnixStartTime: 600\n" + log, "a.swf", slot=60, **PREEMPTIVE).length == (2, 0)
    assert read(swf((1, -1, 5)), "a.swf", length=9, **PREEMPTIVE).length == (60,)
    assert "length" not in caplog.text


def test_a_job_of_length_0_needs_no_slot_in_its_window(read):
    assert read("release,deadline,length\n1,2,0\n", problem=NAME, slot=60).length == (0,)
    with pytest.raises(InputError, match="rounds to no slot"):
        read("release,deadline,length\n1,2,1\n", problem=NAME, slot=60)
