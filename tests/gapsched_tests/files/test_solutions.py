"""Solutions in every form, and our own output read back."""

import csv
import json
import os
import stat
from fractions import Fraction

import pytest

from gapsched import InputError, Instance, Solution
from gapsched.files import read_solution, write_atomically, write_solution

JOBS = Instance([0, 0, 0], ids=["a", "007", "c"], slot="1min")
TIMES = (2, Fraction(7, 2), None)


@pytest.mark.parametrize(
    "content",
    [
        "id,time\na,2\n007,3.5\nc,\n",
        "id,time\n007,7/2\na,2.0\n",
        "Result\n\nStart Time;Job ID\n3,5;7\n2;a\n-;c\n".encode("utf-16"),
        "track,time\n007,3.5\na,2\n",
        "a,2\n007,3.5\n",
        "id,time\na,1970-01-01 00:02\n007,1970-01-01T01:03:30+01:00\n",
        '{"times": [2, 3.5, null], "time": 0.02}',
        '{"times": ["1970-01-01 00:02", "1970-01-01 00:03:30", null]}',
        '{"times": {"007": "7/2", "a": 2}}',
        '{"007": 3.5, "a": 2}',
        '{"schedule": [{"id": "007", "time": 3.5}, {"id": "a", "time": 2}]}',
        '{"id": "007", "time": 3.5}\n{"id": "a", "time": 2}\n',
        '{"id": ["007", "a"], "time": [3.5, 2]}',
        "[2, 3.5, null]",
        "id,time\nc, - \na,2\n007,3.5\n",
        "id,time (s)\na,120\n007,210\n",
        '{"objective": 1, "time": [2, 3.5, null]}',
        '{"ids": ["007", "a"], "times": [3.5, 2]}',
    ],
)
def test_forms_of_one_schedule(saved, content):
    assert read_solution(saved(content, "answer"), JOBS).times == TIMES


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,time\na,1\nc,2\na,3\n", "row 4: the id 'a' is a duplicate"),
        ("id,time\nz,1\n", "row 2: no job has the id 'z'"),
        ("id,time\n,1\n", "row 2: the id is empty"),
        ("id,time\na,NaN\n", "row 2: time 'NaN' is not a number"),
        ("id,when\na,1\n", "no time column; found 'id', 'when'"),
        ("time\n1\n2\n", "2 times for 3 jobs"),
        ("id,time,status\na,1,infeasible\n", "yet some job is scheduled"),
        (",time\n2,1\n0,2\n1,3\n", "the column 1 may tell the jobs apart"),
        ("ref,time,x\nc,1,y\na,2,y\n007,3,y\n", "the column 'ref' may tell the jobs apart"),
        ('{"objective": 1, "slots": [1, 1, 1]}', "'slots' is not a key of a solution"),
        ('{"times": [1, true, 2]}', "time of job 2"),
        ('{"format": 2, "times": []}', "format 2"),
    ],
)
def test_bad_solutions(saved, content, expected):
    with pytest.raises(InputError, match=f"answer.*{expected}"):
        read_solution(saved(content, "answer"), JOBS)


def test_a_first_job_that_is_left_out_is_no_header_or_row_of_units(saved):
    for content in "-\n1\n2\n", "time\n-\n1\n2\n":
        assert read_solution(saved(content), JOBS).times == (None, 1, 2)


def test_duplicate_ids_matter_only_when_matching_by_id(read, saved):
    jobs = read("id,release\na,0\na,1\n")
    assert read_solution(saved('{"times": [0, 1]}', "answer.json"), jobs).times == (0, 1)
    with pytest.raises(InputError, match=r"jobs\.csv, row 3: the id 'a' is a duplicate"):
        read_solution(saved("id,time\na,0\na,1\n", "answer.csv"), jobs)


@pytest.mark.parametrize("slot", [None, "1s"])
def test_our_own_table_reads_back_though_ids_repeat(tmp_path, slot):
    jobs = Instance([0, 0], ids=["a", "a"], slot=slot)
    write_solution(tmp_path / "out.csv", jobs, Solution(times=(1, 0)))
    assert read_solution(tmp_path / "out.csv", jobs).times == (1, 0)


def test_a_certificate_is_kept_and_holds_no_float(saved):
    content = '{"objective": Infinity, "certificate": {"kind": "x", "price": 0.1, "at": [2.0]}}'
    solution = read_solution(saved(content, "answer.json"), JOBS, "max-min-gap")
    assert solution.certificate == {"kind": "x", "price": "1/10", "at": [2]}
    assert (solution.objective, solution.problem) == (float("inf"), "max-min-gap")


@pytest.mark.parametrize("name", ["out.json", "out.csv", "OUT.TSV", "out"])
@pytest.mark.parametrize("slot", [None, "10ms"])
def test_our_own_output_reads_back(tmp_path, name, slot):
    ids = ["=1+1", "'=1+1", "@a", "-1", "007", "7", "3-1", 'a,"b"\nc', " x", "é", "# y", "Total"]
    times = (*range(-2, 6), Fraction(1, 3), Fraction(9, 8), None, 2**70)
    jobs = Instance([-5] * len(ids), ids=ids, slot=slot)
    for solution in Solution(times=times), Solution("infeasible"):
        write_solution(tmp_path / name, jobs, solution)
        assert read_solution(tmp_path / name, jobs) == solution


def test_a_spreadsheet_sees_ids_as_text(tmp_path):
    jobs = Instance([0] * 5, ids=["=cmd()", "+1", "007", "12", "b"], slot="1h")
    write_solution(tmp_path / "out.csv", jobs, Solution(times=range(5)))
    rows = list(csv.reader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row[0] for row in rows] == ["id", "'=cmd()", "'+1", "'007", "12", "b"]
    assert rows[2][1:] == ["1", "1970-01-01T01:00:00Z"]


def test_the_input_is_not_overwritten(read, tmp_path):
    jobs = read("release\n0\n")
    (tmp_path / "link.csv").symlink_to(tmp_path / "jobs.csv")
    with pytest.raises(InputError, match="is the input file"):
        write_solution(tmp_path / "link.csv", jobs, Solution(times=[0]))


def test_a_failed_write_leaves_the_old_file_and_no_litter(saved, tmp_path, monkeypatch):
    path = saved("[1]", "out.json")

    def disk_full(descriptor):
        assert [file.name for file in tmp_path.glob("*.json")] == ["out.json"]
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, "[2]")
    assert (json.loads(path.read_text()), list(tmp_path.iterdir())) == ([1], [path])


def test_a_link_and_a_mode_outlive_a_write(saved, tmp_path):
    path, link = saved("old"), tmp_path / "link"
    path.chmod(0o600)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o600)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reading = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, "through")
    assert os.read(reading, 100) == b"through"
    os.close(reading)
