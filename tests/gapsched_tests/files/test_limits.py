"""Each limit refuses a source before the work on it is done."""

import gzip
import json
import random

import pytest

from gapsched import TooLargeError
from gapsched.files.source import limits
from gapsched.files.source.json_outline import check_outline
from tests.gapsched_tests.files.test_parquet import parquet
from tests.gapsched_tests.files.test_workbooks import workbook

WIDE = {"release": 1} | {f"c{k}": 1 for k in range(1000)}
TALL = [["release"], *[[1]] * 1000]

CASES = [
    ("MAX_BYTES", lambda: b"1\n" * 600, "bytes"),
    ("MAX_BYTES", lambda: gzip.compress(b"1\n" * 600), "bytes after gzip"),
    ("MAX_BYTES", lambda: ("\u4e00" * 400).encode("utf-16"), "bytes as UTF-8"),
    (
        "MAX_BYTES",
        lambda: parquet(
            {"release": [1] * 9, "id": ["x" * 120] * 9}, store_schema=False, write_statistics=False
        ),
        "bytes after unp",
    ),
    ("MAX_ROWS", lambda: b"1\n" * 1001, "rows"),
    ("MAX_ROWS", lambda: b"; log\n" + (b"1" + b" 1" * 17 + b"\n") * 1001, "rows"),
    ("MAX_ROWS", lambda: json.dumps([1] * 1001), "rows"),
    ("MAX_ROWS", lambda: json.dumps({"jobs": [{"release": 1}] * 1001}), "rows"),
    ("MAX_ROWS", lambda: '{"release": 1}\n' * 1001, "rows"),
    ("MAX_ROWS", lambda: workbook(a=TALL), "rows"),
    ("MAX_ROWS", lambda: parquet({"release": [1] * 1001}), "rows"),
    ("MAX_CELLS", lambda: b"release,a\n" + b"1,2\n" * 500, "cells"),
    ("MAX_CELLS", lambda: b"release  a\n" + b"1  2\n" * 500, "cells"),
    ("MAX_CELLS", lambda: b"|release|a|\n|--|--|\n" + b"|1|2|\n" * 500, "cells"),
    ("MAX_CELLS", lambda: workbook(a=TALL), "cells"),
    ("MAX_CELLS", lambda: parquet({"release": [1] * 501, "a": [1] * 501}), "cells"),
    ("MAX_COLUMNS", lambda: b"release" + b",a" * 1000, "columns"),
    ("MAX_COLUMNS", lambda: b"release" + b"  a" * 1000, "columns"),
    ("MAX_COLUMNS", lambda: json.dumps([WIDE | {"a": []}]), "columns"),
    ("MAX_COLUMNS", lambda: "".join(f'{{"{key}": 1}}\n' for key in WIDE), "columns"),
    ("MAX_COLUMNS", lambda: (json.dumps(WIDE) + "\n") * 2, "columns"),
    ("MAX_COLUMNS", lambda: json.dumps({key: [1] for key in WIDE}), "columns"),
    ("MAX_COLUMNS", lambda: json.dumps({"data": {key: [1] for key in WIDE}}), "columns"),
    ("MAX_COLUMNS", lambda: json.dumps({key: {"0": 1} for key in WIDE}), "columns"),
    ("MAX_COLUMNS", lambda: json.dumps([list(WIDE), [1] * 1001]), "columns"),
    ("MAX_COLUMNS", lambda: workbook(a=[list(WIDE)]), "columns"),
    ("MAX_COLUMNS", lambda: parquet({key: [1] for key in WIDE}), "columns"),
]


@pytest.mark.parametrize(("limit", "make", "things"), CASES)
def test_a_limit_holds_before_parsing(read, monkeypatch, limit, make, things):
    content = make()
    monkeypatch.setattr(limits, limit, 1000)
    parsers = "json.documents._in_one_call", "text.splitting.Cells", "xlsx.worksheet.Worksheet.read"
    for parser in parsers:
        monkeypatch.setattr(f"gapsched.files.formats.{parser}", None)
    with pytest.raises(TooLargeError, match=f"limit of 1,000 {things}"):
        read(content)


def test_a_source_at_the_limits_is_read(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    monkeypatch.setattr(limits, "MAX_COLUMNS", 10)
    record = dict(list(WIDE.items())[:10])
    by_id = {f"job {k}": {"release": 1} for k in range(1000)}
    for document in [record] * 1000, by_id, {key: [1] * 1000 for key in record}:
        assert len(read(json.dumps(document))) == 1000
    assert len(read((json.dumps(record) + "\n") * 1000)) == len(read("1\n" * 1000)) == 1000


def test_what_a_workbook_unpacks_to_is_limited(read, monkeypatch):
    content = workbook(a=[["release", "id"], *[[1, "x" * 30_000]] * 10])
    monkeypatch.setattr(limits, "MAX_BYTES", 20_000)
    with pytest.raises(TooLargeError, match="bytes after unzipping"):
        read(content)


def test_one_long_row_of_a_workbook(read, monkeypatch):
    content = workbook(a=[list(WIDE) * 3, *TALL])
    monkeypatch.setattr(limits, "MAX_COLUMNS", 1000)
    monkeypatch.setattr("gapsched.files.formats.xlsx.worksheet.Worksheet._read_row", None)
    with pytest.raises(TooLargeError, match="columns"):
        read(content)


def test_text_is_decoded_across_pieces(read, monkeypatch):
    monkeypatch.setattr(limits, "CHUNK", 7)
    for encoding in "utf-8", "utf-16", "cp1252":
        assert read("id,release\nJosé,1\nZoë,2\n".encode(encoding)).ids == ("José", "Zoë")


@pytest.mark.parametrize("chunk", [1, 2, 7, 1000])
def test_the_outline_of_json_is_exact_in_pieces_of_any_size(monkeypatch, chunk):
    rng, sizes, keys = random.Random(chunk), [], []

    def value(depth):
        if not depth:
            return "".join(rng.choices('\\"[{,:}]', k=3))
        items = [value(rng.randrange(depth)) for _ in range(rng.randint(1, 6))]
        sizes.append(len(items))
        if rng.random() < 0.5:
            return items
        keys.extend(items)
        return {f'{k}"\\': item for k, item in enumerate(items)}

    monkeypatch.setattr(limits, "CHUNK", chunk)
    for _ in range(5):
        del sizes[:], keys[:]
        data = json.dumps([value(2)]).encode()
        monkeypatch.setattr(limits, "MAX_ROWS", max(*sizes, len(sizes)))
        assert check_outline("a", data, tabular=True) == len(keys)
        monkeypatch.setattr(limits, "MAX_ROWS", max(sizes) - 1)
        with pytest.raises(TooLargeError):
            check_outline("a", data, tabular=True)
