"""Differences, nested keys, ``records``, ``skip_missing`` and ``length_unit``."""

import json

import pytest

import gapsched
from gapsched import InputError

PREEMPTIVE = {"problem": "preemptive-min-gaps", "slack": 0}


@pytest.mark.parametrize(
    ("content", "release", "options", "expected"),
    [
        ("end,took\n10,4\n", "end-took", {}, 6),
        ("end,took\n10,4\n", "end - took", {}, 6),
        ("10,4,x\n", "1-2", {}, 6),
        ("end-time,run-time\n10,4\n", "end-time-run-time", {}, 6),
        ("a,b,a-b\n10,4,1\n", "a-b", {}, 1),
        ("end,took\n1970-01-01 02:00,1h 30m\n", "end-took", {"slot": "1min"}, 30),
        ("end,took (ms)\n1970-01-01 00:01,2000\n", "end-took", {"slot": "1s"}, 58),
        ("day,at,took\n1970-01-02,01:00,2:00:00\n", "day+at-took", {"slot": "1h"}, 23),
    ],
)
def test_a_time_less_a_length(read, content, release, options, expected):
    assert read(content, release=release, **options).release == (expected,)


@pytest.mark.parametrize(
    ("row", "options", "expected"),
    [
        ("3,10", {}, 7),
        ("1720000000000,1720000002000", {"slot": "1s"}, 2),
        ("2024-03-31 01:00,2024-03-31 04:00", {"slot": "1h", "zone": "Europe/Paris"}, 2),
    ],
)
def test_a_length_between_two_times(read, row, options, expected):
    assert read(f"start,end\n{row}\n", length="end-start", **PREEMPTIVE, **options).length == (
        expected,
    )


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("release,a,b\n0,5,\n", {"length": "a-b"}, "missing"),
        ("release,a,b\n0,,5\n", {"length": "a-b"}, "missing"),
        ("release,a,b\n0,1,5\n", {"length": "a-b"}, "negative"),
        ("release,a,b\n0,1,5\n", {"length": "a+b"}, "one column"),
        ("release,a,b\n0,1,5\n", {"length": "a-c"}, "no length column"),
        ("release,a (s),b (ms)\n0,9,5\n", {"length": "a-b"}, "different units"),
        ("release,a,b\n0,2024-01-01,5\n", {"length": "a-b", "slot": "1s"}, "is a date-time"),
        ("a,b\n2024-01-02,2024-01-01\n", {"release": "a-b", "slot": "1s"}, "or a duration"),
        ("a,b\n5,\n", {"release": "a-b"}, "missing"),
        ("release,a,b\n0,1,5\n", {"join": "a-b"}, "no join column"),
    ],
)
def test_a_difference_that_means_nothing_is_refused(refusal, content, options, cause):
    assert cause in refusal(content, **options)


@pytest.mark.parametrize("cell", ["-1", "+1", "(1)", "#1", "1."])
def test_a_column_number_matches_no_cell(read, cell):
    assert read(f"10,lathe,{cell}\n20,drill,4\n", release=1).release == (10, 20)


def test_a_name_does_not_match_across_a_delimiter(refusal):
    assert "no release column" in refusal("job,begun\n10,4\n12,2\n", release="job begun")


def test_nested_keys_serve_every_role():
    jobs = [{"at": {"from": 1, "to": {"sharp": 9}}, "meta": {"name": "a", "cost": 3}}]
    names = {"release": "at.from", "weight": "meta.cost", "length": "at.to.sharp-at.from"}
    found = gapsched.read({"items": jobs}, id="meta.name", **names)
    assert found == gapsched.Instance([1], None, [3], ["a"], length=[8])


@pytest.mark.parametrize("document", [{"log": {"entries": [[3]]}}, {"log.entries": [[3]]}])
def test_records_names_the_list(read, document):
    content = json.dumps({"jobs": [{"release": 1}], **document})
    assert read(content, "jobs.json", records="log.entries").release == (3,)


@pytest.mark.parametrize("content", ['{"log": {"lines": []}}', "[1]", "release\n1\n"])
def test_records_that_are_not_there_are_refused(refusal, content):
    assert "--records" in refusal(content, records="log.entries")


@pytest.mark.parametrize("mark", ["", "N/A", "Unknown", "null", "-", "#N/A"])
@pytest.mark.parametrize("row", ["b,{},5", "b,2,{}"])
def test_a_row_with_no_time_is_left_out_and_counted(read, caplog, mark, row):
    content = f"id,release,due\na,1,4\n{row.format(mark)}\nc,3,6\n"
    assert read(content, problem="min-gaps", skip_missing=True, strict=True).ids == ("a", "c")
    assert "row 3 is without a time (1 in all)" in caplog.text


def test_only_the_times_that_are_read_make_a_row_go(read):
    content = "release,due,length\n1,N/A,N/A\n2,3,1\n"
    assert len(read(content, problem="min-max-flow", skip_missing=True)) == 2
    assert len(read(content, **PREEMPTIVE, skip_missing=True)) == 1


@pytest.mark.parametrize("content", ['1\n""\n-1\n', 'release\n1\n""\n""\n-1\n', "[1, null, -1]"])
def test_a_lone_column_may_lack_a_time(read, content):
    assert read(content, skip_missing=True).release == (1, -1)


def test_skipping_hides_no_other_fault(refusal):
    assert "'12x' is not a number" in refusal("release\n1\n12x\n", skip_missing=True)
    assert "leaves no job" in refusal("release,due\n1,\n2,\n", skip_missing=True)


def test_a_log_may_not_know_a_time(read, refusal):
    rows = [(1, 0, 5), (2, -1, 5), (3, 7, -1)]
    log = "".join(f"{job} {at} 0 {length}{' 1' * 14}\n" for job, at, length in rows)
    assert "--skip-missing" in refusal(log, **PREEMPTIVE)
    assert read(log, **PREEMPTIVE, skip_missing=True).ids == ("1",)
    assert read(log, problem="min-max-flow", skip_missing=True).ids == ("1", "3")


@pytest.mark.parametrize("heading", ["length", "length (s)", "length (ticks)"])
def test_the_lengths_have_a_unit_of_their_own(read, heading):
    content = f"release,{heading}\n2,3000\n"
    jobs = read(content, **PREEMPTIVE, slot="1s", unit="min", length_unit="ms", strict=True)
    assert (jobs.release, jobs.length) == ((120,), (3,))


@pytest.mark.parametrize("options", [{"length_unit": "ms"}, {"length_unit": "x", "slot": "1s"}])
def test_a_length_unit_that_cannot_apply_is_refused(read, options):
    with pytest.raises(InputError, match="--length-unit"):
        read("release,length\n2,3\n", **options)


@pytest.mark.parametrize(
    ("heading", "cells"), [("length", "01:30.5\n0,01:30"), ("length (hh:mm)", "01:30.5")]
)
def test_minutes_are_not_guessed_where_the_file_says_hours(refusal, heading, cells):
    assert "01:30" in refusal(f"release,{heading}\n0,{cells}\n", **PREEMPTIVE, slot="1s")


@pytest.mark.parametrize("content", ["day,release\nMon,930\nMon,1045\n", "release\n0930\n1045\n"])
def test_a_clock_without_colons_is_not_read_as_seconds(read, refusal, content):
    assert "may hold times of day" in refusal(content, slot="1s")
    assert read(content, slot="1s", unit="s").release == (930, 1045)


@pytest.mark.parametrize("last", ["7, 9, mend the pump.", "7,9,mend the pump.", "7 9 mend."])
def test_a_job_below_a_blank_line_is_no_footer(read, last):
    above = "release,due,note\n1,2,oil" if "," in last else "release  due  note\n1  2  oil"
    assert read(f"{above}\n\n{last}\n").release == (1, 7)


def test_a_negative_length_is_not_taken_from_a_time():
    with pytest.raises(InputError, match="2: the length is negative"):
        gapsched.read({"end": [10, 20], "duration": [4, -1]}, release="end-duration", slack=0)


def test_a_unit_beside_a_nested_time_is_not_passed_over():
    jobs, flags = [{"start": {"value": 5000, "unit": "ms"}}], {"slot": "1s", "slack": 0}
    with pytest.raises(InputError, match="may hold the unit"):
        gapsched.read(jobs, release="start.value", **flags)
    assert gapsched.read(jobs, release="start.value", unit="ms", **flags).release == (5,)
