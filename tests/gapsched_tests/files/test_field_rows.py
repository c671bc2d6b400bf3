"""Files from the field, on which rows are easy to lose, invent or refuse."""

import gzip
import io
import json
import tracemalloc
from pathlib import Path

import pytest

import gapsched
import verification
from gapsched import InputError, Instance, TooLargeError
from gapsched.files import read_solution, write_solution

FIELD = Path(__file__).parents[2] / "data" / "field" / "files"
NINE_OCLOCK = 1710406800


@pytest.mark.parametrize(
    ("name", "slot", "expected", "note"),
    [
        ("ditto.tsv", None, [range(0, 40, 10), range(0, 40, 10), None, list("abcd")], ""),
        ("formula-zero.xlsx", None, [[0, 5], [3, 9], [0, 0], ["a", "b"]], "never calculated"),
        ("envelope.json", None, [[1, 50], [2, 60]], "'start', 'end' are not read"),
        ("subtotal.csv", None, [[1, 3, 7], [4, 6, 8], None, list("abc")], "row 4 is a row of tot"),
        ("commented-job.csv", None, [[0], [3], None, ["a"]], "row 3 is commented out"),
        ("partial.swf", "1s", [[1700000000, 1700000100], None, None, [1, 2]], "row 3 (like 4)"),
        ("two-word-heading.csv", "1h", [[NINE_OCLOCK, NINE_OCLOCK + 86400]], ""),
        ("midnight.xlsx", "1s", [[43200, 77760], [51840, 86400]], ""),
        ("wrapper.json", None, [[1], [2]], ""),
        ("rule-line.txt", None, [[5], [9], None, [1]], ""),
        ("aligned.txt", None, [[0], [3], None, [1]], ""),
        ("comment-with-comma.csv", None, [[0, 2], [3, 5], None, ["a", "c"]], ""),
    ],
)
def test_the_right_jobs(caplog, name, slot, expected, note):
    length = [30, 5] if name == "partial.swf" else None
    assert gapsched.read(FIELD / name, slot=slot) == Instance(*expected, length=length, slot=slot)
    assert note in caplog.text


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("formula-unsaved.xlsx", "row 3: release 'formula with no saved value'"),
        ("archive.tar.gz", "this is a tar archive"),
    ],
)
def test_the_right_refusal(name, cause):
    with pytest.raises(InputError, match=cause):
        gapsched.read(FIELD / name)


def test_ids_that_differ_in_spaces_are_checked_from_our_own_table(tmp_path):
    jobs = gapsched.read(FIELD / "spaced-ids.json")
    write_solution(tmp_path / "out.csv", jobs, gapsched.solve("min-gaps", jobs))
    solution = read_solution(tmp_path / "out.csv", jobs)
    assert verification.check("min-gaps", jobs, solution).verdict == "correct"


@pytest.fixture
def peak():
    """The most bytes that have been in use during the test."""
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


def test_a_stray_cell_takes_no_room(peak):
    assert gapsched.read(FIELD / "stray-cell.xlsx") == Instance([0], [3])
    assert peak() < 50 * 2**20


def test_json_lines_past_the_limit_on_rows(peak):
    lines = gzip.compress(b'{"r":1}\n' * 100_000) * 100 + gzip.compress(b'{"r":1}\n')
    with pytest.raises(TooLargeError, match="10,000,000 rows"):
        gapsched.read(io.BytesIO(lines))
    assert peak() < 300 * 2**20  # Parsed, the rows take 2 GB.


def test_json_past_the_limit_on_columns():
    columns = {"release": [0]} | {f"c{k}": [0] for k in range(20_001)}
    with pytest.raises(TooLargeError, match="20,000 columns"):
        gapsched.read(io.StringIO(json.dumps(columns) + " what follows is never parsed"))
