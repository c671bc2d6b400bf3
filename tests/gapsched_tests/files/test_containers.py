"""What a container says beside its cells, and the wrappings that it puts around them."""

import json
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import gapsched
from gapsched import Instance
from gapsched.files.cells.scalars import date_time_cells
from gapsched.files.formats.json import objects
from gapsched.files.source import limits
from tests.gapsched_tests.files.containers import formatted

JOBS = Instance([1, 2], [4, 5], ids=["a", "b"])
RECORDS = [{"id": "a", "release": 1, "deadline": 4}, {"id": "b", "release": 2, "deadline": 5}]


@pytest.mark.parametrize(
    ("value", "code", "seconds"),
    [
        (5, '0 "min"', 300),
        (5, r"#,##0.0\ \h;[Red]-0", 18000),
        (5, '"No. "0', 5),
        (datetime(1970, 1, 2, 1), 'yyyy-mm-dd hh:mm "UTC+1"', 86400),
    ],
)
def test_a_number_format_states_a_unit_or_a_zone(read, value, code, seconds):
    assert read(formatted("release", (value, code)), slot="1s").release == (seconds,)


@pytest.mark.parametrize(
    ("heading", "codes", "cause"),
    [
        ("release", ['0 "min"', '0 "h"'], "two units"),
        ("release (s)", ['0 "min"'], "two units"),
        ("release", ['0 "min"', "General"], "only some cells"),
        ("release", ['0.0,"s"'], "x1000"),
    ],
)
def test_number_formats_that_leave_the_unit_open(refusal, heading, codes, cause):
    assert cause in refusal(formatted(heading, *[(5, code) for code in codes]), slot="1s")


def test_styles_have_a_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STYLES", 10)
    monkeypatch.setattr("gapsched.files.formats.xlsx.package._PIECE", 100)
    assert "10 styles" in refusal(formatted("release", *[(5, "0" * k) for k in range(1, 30)]))


def test_parquet_states_units_and_periods(tmp_path):
    path = tmp_path / "jobs.parquet"
    field = pa.field("release", pa.int64(), metadata={"unit": "ms"})
    pq.write_table(pa.table([[5000]], schema=pa.schema([field])), path)
    assert gapsched.read(path, slot="1s").release == (5,)
    for frequency, days in ("D", (31, 32)), ("M", (31, 59)):
        periods = pd.period_range("1970-02-01", periods=2, freq=frequency)
        pd.DataFrame({"release": periods}).to_parquet(path)
        assert gapsched.read(path, slot="1d").release == days
    pd.DataFrame({"release": pd.period_range("2024", periods=2, freq="W")}).to_parquet(path)
    with pytest.raises(gapsched.InputError, match="a period of W"):
        gapsched.read(path, slot="1d")


def test_date_times_are_printed_in_pieces(monkeypatch):
    monkeypatch.setattr("gapsched.files.cells.scalars._PIECE", 2)
    texts = ["2024-03-14", "", "12024-03-15", "1970-01-01", "1999-12-31"]
    assert date_time_cells(np.array(texts, "M8[D]"), zoned=False).texts() == texts


@pytest.mark.parametrize(
    "document",
    [
        {"took": 3, "hits": {"hits": [{"_id": "x", "_source": job} for job in RECORDS]}},
        {"records": [{"id": "rec", "fields": job} for job in RECORDS]},
        {"data": {"jobs": {"edges": [{"node": job} for job in RECORDS]}}},
        [
            {"id": j["id"], "deadline": j["deadline"], "a": {"release": j["release"]}}
            for j in RECORDS
        ],
        {"items": RECORDS, "users": [{"profile": {"available": 7}}]},
    ],
)
def test_records_that_are_each_wrapped(read, document):
    assert read(json.dumps(document), "jobs.json") == JOBS


def test_wrappings_that_leave_the_job_open(read, refusal, caplog):
    job = RECORDS[0]
    assert "'old' and 'new' could each" in refusal(json.dumps([{"old": job, "new": job}]), "j.json")
    assert "no object under 'node'" in refusal(json.dumps([{"node": job}, {"x": 1}]), "j.json")
    assert read(json.dumps([{"due": 9, "node": job}]), "j.json").deadline == (4,)
    assert "the key 'due' is not read" in caplog.text


def test_rare_keys_are_not_compared_with_each_other(monkeypatch):
    monkeypatch.delattr(objects, "get_close_matches")
    records = [{"release": "09:00", f"key{k}": "x"} for k in range(20)]
    assert gapsched.read(records, slot="1h").release == (9,) * 20


def test_an_escaped_bar_in_markdown(read):
    assert read("| id | release |\n|:--|--:|\n| a\\|b | 1 |\n").ids == ("a|b",)


def test_the_box_of_duckdb(read, caplog):
    box = """\
┌─────────┬─────────┬──────────────┐
│   id    │ release │   deadline   │
│ varchar │  int32  │ decimal(3,1) │
├─────────┼─────────┼──────────────┤
│ a       │       1 │          4.0 │
│ b       │       2 │          5.0 │
├─────────┴─────────┴──────────────┤
│ 2 rows                 3 columns │
└──────────────────────────────────┘
"""
    assert read(box) == JOBS
    assert not caplog.text
