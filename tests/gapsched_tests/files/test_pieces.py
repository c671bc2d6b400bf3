"""Answers in pieces, in every form, and our own output read back."""

import json
import random

import numpy as np
import pandas as pd
import pytest

from gapsched import PROBLEMS, InputError, Instance, Solution
from gapsched.files import read_solution, write_solution
from gapsched.files.answer.solutions import transcribe

NAME = "preemptive-min-gaps"
JOBS = Instance([0, 0, 0], ids=["a", "007", "c"], slot="1min")
PIECES = (((0, 1), (5, 5)), ((2, 4),), ())
LISTS = "[[[0, 1], [5, 5]], [[2, 4]], []]"
ROWS = [{"id": k, "first": u, "last": v} for k, u, v in [("a", 5, 5), ("7", 2, 4), ("a", 0, 1)]]


@pytest.mark.parametrize(
    "content",
    [
        "id,first,last\na,0,1\na,5,5\n007,2,4\n",
        "id,first,last\na,5,5\nc,,\n7,2.0,4\na,0,1\n",
        "\nLast Slot;First Slot;Job\n1;0;a\n4;2;007\n5;5;a\n-;-;c\n".encode("utf-16"),
        "a,0,1\n007,2,4\na,5,5\n",
        "track,start,end\na,0,1\n007,2,4\na,5,5\n",
        "id,first (s),last (s)\na,0,60\n007,120,240\na,300,300\n",
        "id,first,last\na,00:00,00:01\n007,00:02,00:04\na,00:05,00:05\n",
        "position,first,last\n2,2,4\n1,5,5\n1,0,1\n",
        "id,start,duration\na,0,2\n007,2,3\na,5,1\nc,9,0\n",
        "id,start,length (s)\na,00:00,120\n007,00:02,180\na,00:05,60\n",
        "id,start,duration\na,1970-01-01 00:00,2min\n007,1970-01-01 00:02,0:03:00\n"
        "a,1970-01-01 00:05,PT1M\n",
        '{"id": ["a", "007", "a"], "start": [0, 2, 5], "duration": [2, 3, 1]}',
        LISTS,
        f'{{"times": {LISTS}}}',
        f'{{"pieces": {LISTS}}}',
        f'{{"times": {LISTS}, "schedule": [[[5, 5], [0, 1]], [[2, 4]], null]}}',
        f'{{"times": {LISTS}, "jobs": {json.dumps(ROWS)}}}',
        '{"times": [[[0, 1], [5, 5]], [["2", "4"]], []]}',
        '{"times": [[["0:00", "0:01"], ["0:05", "0:05"]], [["0:02", "0:04"]], null]}',
        '{"times": {"007": [[2, 4]], "a": [[0, 1], [5, 5]]}}',
        '{"007": [[2, 4]], "a": [[0, 1], [5, 5]], "c": []}',
        '{"ids": ["007", "c", "a"], "times": [[[2, 4]], [], [[0, 1], [5, 5]]]}',
        '{"id": ["007", "a"], "time": [[[2, 4]], [[0, 1], [5, 5]]]}',
        '[{"id": "007", "pieces": [[2, 4]]}, {"id": "a", "pieces": [[0, 1], [5, 5]]}]',
        '{"id": ["a", "007", "a"], "first": [0, 2, 5], "last": [1, 4, 5], "objective": 0}',
        json.dumps(ROWS),
        json.dumps({"schedule": ROWS}),
        "\n".join(map(json.dumps, ROWS)),
        pd.DataFrame(ROWS).to_json(orient="split"),
        pd.DataFrame(ROWS).to_json(),
    ],
)
def test_forms_of_one_schedule(saved, content):
    statement = transcribe(saved(content, "answer"), JOBS, PROBLEMS[NAME])
    assert statement.document["times"] == PIECES
    assert (statement.contradiction, statement.unchecked) == ("", ())


@pytest.mark.parametrize(
    "times",
    [
        PIECES,
        [np.array(pieces).reshape(-1, 2) for pieces in PIECES],
        pd.DataFrame(ROWS),
        pd.Series(PIECES[::-1], index=JOBS.ids[::-1]),
    ],
)
def test_python_objects(times):
    assert read_solution({"times": times}, JOBS, NAME).times == PIECES


def test_a_single_row(saved):
    answer = saved('{"id": "c", "first": 1, "last": 2}', "answer")
    assert read_solution(answer, JOBS, NAME).times == ((), (), ((1, 2),))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("id,when\na,1\n", "no first column; found 'id', 'when'; a solution in pieces has"),
        ("id,time,duration\na,1,2\n", "'time' may be a start or a single slot"),
        ("id,slot,start,length\na,1,1,1\n", "'slot' may hold a second schedule"),
        ("id,start,duration\na,1,\n", "row 2: the piece has no last slot"),
        ('{"times": [[0, 1, 5], [[2, 4]], []]}', "is not a number"),
        ('{"times": [[0, 1, null], [2], []]}', "job 1: .* is not a list of pieces"),
        ('{"times": [[0, 1, 5], [2]]}', "2 lists of pieces for 3 jobs"),
        (f'{{"times": {LISTS}, "slots": [[0], [2], []]}}', "contradicts itself"),
        (f'{{"times": {LISTS}, "slots": [0, 1, 2]}}', "'slots' is not a key"),
        ("id,first\na,1\n", "no last column"),
        ("first,last\n0,1\n2,3\n4,5\n", "no id column"),
        ("id,first,last\na,0,1\na,2,\n", "row 3: the piece has no last slot"),
        ("id,first,last\nz,0,1\n", "row 2: no job has the id 'z'"),
        ("id,first,last\na,0,x\n", "row 2: time 'x' is not a number"),
        ("position,first,last\n4,0,1\n", "row 2: no job has the position '4'"),
        ("repeated id,first,last,position\na,0,1,2\n", "position 2 does not have the id 'a'"),
        ("id,first,last,last datetime\na,0,1,1970-01-01 00:02\n", "'last datetime' differ"),
        ("id,first,last,status\na,,1,infeasible\n", "infeasible, and yet some job is scheduled"),
        ("id,time,status\na,1,infeasible\n", "infeasible, and yet some job is scheduled"),
        ('{"times": [[0, 1], [2, 4], []]}', 'job 1: .* call a list of slots "slots"'),
        ('{"times": {"a": [0, 1]}}', "job 1: .* is not a list of pieces"),
        ('{"times": {"a": [[0, 1, 2]]}}', "job 1: .* is not a list of pieces"),
        ('{"times": {"a": [[null, null]]}}', "job 1: .* is not a list of pieces"),
        ('{"times": {"a": [[0, 1], [3, 4]], "z": []}}', "job 2: no job has the id 'z'"),
        ('{"ids": ["a"], "times": [3]}', "job 1: '?3'? is not a list of pieces"),
        ('{"ids": ["a", "c"], "times": [[[0, 1]]]}', "differ in length"),
        (f'{{"times": {LISTS}, "pieces": [[[0, 1]], [[2, 4]], []]}}', "contradicts itself"),
        (f'{{"times": {LISTS}, "jobs": {json.dumps(ROWS[1:])}}}', "contradicts itself"),
        ('{"points": [0, 1, 2]}', "each job runs in pieces"),
        (f'{{"times": {LISTS}, "points": [0]}}', "each job runs in pieces"),
    ],
)
def test_refusals(saved, content, expected):
    with pytest.raises(InputError, match=expected):
        read_solution(saved(content, "answer"), JOBS, NAME)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (f'{{"times": {LISTS}}}', "time of job 1: .* is not a number; only a preemptive"),
        ('{"times": [0, [], 1]}', "time of job 2: .* is not a number"),
        (f'{{"points": {LISTS}}}', "time of job 1: .* is not a number"),
        (f'{{"ids": ["a", "7", "c"], "times": {LISTS}}}', "is not a number"),
        ("id,first,last\na,0,0\n", "no time column"),
    ],
)
@pytest.mark.parametrize("problem", ["min-gaps", "cont-min-points"])
def test_other_problems_take_no_pieces(saved, problem, content, expected):
    with pytest.raises(InputError, match=expected):
        read_solution(saved(content, "answer"), JOBS, problem)


def test_other_columns_are_listed_and_an_end_is_said_to_be_inclusive(saved, caplog):
    answer = saved("id,start,end,length\na,0,1,9\n", "answer")
    assert transcribe(answer, JOBS, PROBLEMS[NAME]).unchecked == ("length",)
    assert "'end' is read as the last slot that a piece takes" in caplog.text


def test_a_table_has_a_row_for_each_piece(tmp_path):
    path = tmp_path / "out.csv"
    write_solution(path, JOBS, Solution(times=PIECES))
    assert path.read_text().splitlines() == [
        "id,first,last,first_datetime,last_datetime",
        "a,0,1,1970-01-01T00:00:00Z,1970-01-01T00:01:00Z",
        "a,5,5,1970-01-01T00:05:00Z,1970-01-01T00:05:00Z",
        "'007,2,4,1970-01-01T00:02:00Z,1970-01-01T00:04:00Z",
    ]
    write_solution(path, JOBS, Solution("infeasible", problem=NAME))
    assert path.read_text().splitlines() == ["id,first,last,status", ",,,infeasible"]
    assert read_solution(path, JOBS, NAME).status == "infeasible"


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv"])
def test_what_is_written_reads_back_equal(tmp_path, suffix):
    rng, path = random.Random(suffix), tmp_path / f"out.{suffix}"
    names = ["a", "007", "7", "=A1", "x,y", "a\rb", "first", "last", "id", "# c", " d", "Total"]
    for _ in range(60):
        size, scale = rng.randrange(5), rng.choice([1, 10**12, 10**30])
        ids = rng.choice([None, rng.sample(names, size), rng.choices(names[:6], k=size)])
        jobs = Instance([0] * size, ids=ids, slot=rng.choice([None, "10ms", "1d"]))
        ends = [sorted(rng.sample(range(-9, 30), 2 * rng.randrange(3))) for _ in range(size)]
        times = tuple(
            tuple((u * scale, v * scale) for u, v in zip(own[::2], own[1::2], strict=True))
            for own in ends
        )
        write_solution(path, jobs, Solution(times=times, problem=NAME))
        if suffix != "json":
            header, *rows = path.read_bytes().split(b"\r\n")[:-1]
            path.write_bytes(b"\r\n".join([header, *rng.sample(rows, len(rows)), b""]))
        for problem in PROBLEMS[NAME], None:
            statement = transcribe(path, jobs, problem)
            assert statement.document["times"] == times
            assert (statement.contradiction, statement.unchecked) == ("", ())
