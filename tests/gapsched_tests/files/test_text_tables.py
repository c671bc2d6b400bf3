"""CSV and its kin: every ordinary form gives the clean file's instance, or a clear refusal."""

import csv
import gzip
import io
import random
from fractions import Fraction

import pytest

import gapsched
from gapsched import Instance
from gapsched.files.formats.text.splitting import split

HEADER, BODY = "id,release,deadline,weight\n", "José,0,3,2.5\nb,1200,1500,1\n007,-4,7,4\n"
CLEAN = HEADER + BODY
JOBS = Instance([0, 1200, -4], [3, 1500, 7], ["5/2", 1, 4], ["José", "b", "007"])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def each_line(change):
    return "".join(change(line) + "\n" for line in CLEAN.splitlines())


FORMS = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accent": CLEAN.replace("é", "e\u0301"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "code fence": f"```csv\n{CLEAN}```\n",
    "semicolons": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands spaces": SEMICOLONS.replace("1200", "1\u202f200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "declared separator": "sep=;\n" + SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "aligned": each_line(lambda line: "  " + line.replace(",", " \t ")),
    "numpy header": "# " + CLEAN.replace(",", " "),
    "spaces around cells": CLEAN.replace(",", " , "),
    "all quoted": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "quoted and spaced": each_line(lambda line: '"' + line.replace(",", '" , "') + '"'),
    "title": "Release plan; deadline list\n\n" + CLEAN,
    "metadata": "Release,2.1\nName,export\n,,,\n" + CLEAN,
    "two-row header": "job,window,window,job\n" + CLEAN,
    "units": HEADER + "-,(s),(s),kg\n" + BODY,
    "no units": HEADER + ",-,-,-\n" + BODY,
    "empty rows": "\n" + HEADER + "\n,,,\n   \n" + BODY + ",,,\n\n",
    "comments": "# made by hand\n" + HEADER + "# the first three\n" + BODY,
    "totals": CLEAN + "Total,,,7.5\n",
    "index column": "," + HEADER + "".join(f"{k},{x}\n" for k, x in enumerate(BODY.split())),
    "trailing separator": each_line(lambda line: line + ","),
    "other columns": each_line(lambda line: f'"a, ""b""\nc",{line}'),
    "reversed columns": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "synonyms": "Job ID,Release Time, DUE ,Weight (kg)\n" + BODY,
    "more synonyms": "name,arrival_time,dueDate,profit\n" + BODY,
    "other spellings": HEADER + "José,0.0,3e0,5/2\nb,+1200,1.5E+3,\uff11\n007,\u22124,7.,4.00\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_an_ordinary_form_gives_the_clean_instance(read, form):
    assert read(FORMS[form]) == JOBS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("release,deadline\n0,1\n\n5,3\n", "row 4: deadline 3 is before release 5"),
        ("release,deadline\n0,1\n1.5,3\n", "row 3: release 1.5 is not a whole slot"),
        ("release,deadline\n0,NaN\n", "row 2: deadline 'NaN' is not a number"),
        ("release,deadline\n0,1\nlater,2\nx,3\n", "row 3: release 'later' is not"),
        ("release,deadline\n2\u00b2,30\n", "row 2: release '2\u00b2' is not"),
        ("release,deadline,weight\n0,1,-2\n", "row 2: weight -2 is negative"),
        ("release,deadline,weight\n0,1,\n", "row 2: the weight is missing"),
        ("release,deadline\n0,1\n,2\n", "row 3: the release is missing"),
        ("release,deadline\n0,1\n1,\n", "row 3: the deadline is missing"),
        ("release\n0\n", "--slack"),
        ("release\n#N/A\n", "row 2: release '#N/A'"),
        ("when,until\n0,1\n", "no release column; found 'when', 'until'"),
        ("id,deadline\nr,1\n", "no release column; found 'id', 'deadline'"),
        ("p,0,1\nr,2,3\ns,4,5\n", "no header row"),
        ("release,deadline,Release\n0,1,2\n", "could be column 1 ('release') and 3"),
        ("arrival,submit,due\n0,1,2\n", "--release"),
        ("release,deadline,weight\n0,1,2,5\n", "row 2: '0,1,2,5' is not 3 cells but 4"),
        ("Job ID release deadline\na 0 1\n", "row 2: 'a 0 1' is not 4 cells but 3"),
        ('id,release,deadline\n"a,0,1\n"b",2,3\n', "row 2: a quoted cell"),
        ('release,deadline\n"1,200",1300\n', "--decimal"),
        ("release;deadline\n1.200;1300\n", "--decimal"),
        ("1,5\n2,5\n", "--decimal comma or --delimiter"),
        ("release,deadline\n1/0,2\n", "'1/0' is not a number"),
        ("release (ms),deadline (s)\n1,2\n", "different units"),
        ("id,release,deadline,cost\na,1,5,1\n3,4,7\n", "row 3: '3,4,7' is not 4 cells but 3"),
        ("1,2\nrelease,deadline\n3,4\n", "row 1: '1,2' looks like a job"),
        ("id,release,deadline,kind\na,0,1,max\nb,,2,sum\n", "row 3: the release is missing"),
        ("id,release,deadline\na,-,-\nb,1,2\n", "row 2: release '-' is not"),
        ("id,release,deadline\na,(none),\nb,1,2\n", "row 2: release '(none)' is not"),
        ("NaN\n2\n3\n", "row 1: release 'NaN' is not"),
        ('release\n1\n""\n2\n', "row 3: the release is an empty cell"),
        (" \n\n", "empty"),
        (b"\x1f\x8b\x08 cut short", "gzip"),
        (b"\xd0\xcf\x11\xe0 an xls file", "save it as"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(refusal, content, expected):
    assert expected in refusal(content, problem="max-throughput")


@pytest.mark.parametrize(
    ("content", "options", "releases"),
    [
        ('release,x\n"1,200",a\n', {"decimal": "point"}, (1200,)),
        ('release,x\n"1,200",a\n', {"decimal": "comma"}, (Fraction(6, 5),)),
        ("release;x\n1,200;a\n", {}, (Fraction(6, 5),)),
        ("release;x\n0.125;a\n", {}, (Fraction(1, 8),)),
        ("release;weight\n1.200;2,5\n", {"problem": "min-max-flow"}, (1200,)),
        ("1,5\n2,5\n", {"decimal": "comma"}, (Fraction(3, 2), Fraction(5, 2))),
        ("1,5\n2,6\n", {"delimiter": ",", "release": 2}, (5, 6)),
        ("x:release\n1:2\n", {"delimiter": ":"}, (2,)),
        ("When,release\n1,2\n", {"release": "when"}, (1,)),
        ("# seconds\n5\n\n-3\n7/2\n", {}, (5, -3, Fraction(7, 2))),
        ("release,deadline\n", {}, ()),
        *((f"{mark}release\n0{mark}5\n1{mark}7\n", {}, (5, 7)) for mark in ",;\t"),
        ("release,\n5,\n7,\n", {}, (5, 7)),
        ("release,deadline,weight\n1,soon,heavy\n", {"problem": "min-max-flow"}, (1,)),
        ("arrival_ms\n1500\n", {"slot": "0.5s"}, (3,)),
        ("id,release\na,1\nb,2\ntotal,9\n", {}, (1, 2, 9)),
    ],
)
def test_releases_as_the_file_and_the_options_say(read, content, options, releases):
    assert read(content, **options).release == releases


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (CLEAN.encode("cp1252"), "--encoding"),
        ("release\tx\n1.200\ta\n", "--decimal comma"),
        ("id,release,note\na,3\n", "row 2: 'a,3' is not 3 cells but 2"),
        ("Week,10\nrelease,deadline\n3,4\n", "row 1 is above the header, and is not read"),
        (FORMS["totals"], "row 5 is a row of totals"),
        ("release\n45352.5\n", "--dates serial"),
    ],
)
def test_a_guess_is_told(read, caplog, content, note):
    read(content, slot="1s")
    assert note in caplog.text


@pytest.mark.parametrize(
    ("name", "encoding"), [("Задача", "cp1251"), ("注文ジョブ", "cp932"), ("任务一", "gbk")]
)
def test_code_pages_are_detected(read, name, encoding):
    assert read(f"id,release\n{name},1\n".encode(encoding)).ids == (name,)


def test_a_stated_encoding_is_obeyed(read, refusal):
    content = "id,release\nŁódź,1\n".encode("cp1250")
    assert read(content, encoding="cp1250").ids == ("Łódź",)
    assert "not valid utf-8" in refusal(content, encoding="utf-8")


def test_a_stray_byte_does_not_spoil_utf8(read):
    content = "id,release\nZoë,1\n".encode() + "José,2\n".encode("cp1252")
    assert read(content).ids == ("Zoë", "José")


def test_open_files_and_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(FORMS["gzip"])))
    for source in "-", io.StringIO("\ufeff" + CLEAN), io.BytesIO(FORMS["utf-16"]):
        assert gapsched.read(source) == JOBS


def test_a_path_that_cannot_be_read(tmp_path):
    for path in tmp_path, tmp_path / "absent.csv":
        with pytest.raises(gapsched.InputError, match="cannot be read"):
            gapsched.read(path)


def test_swf(read, refusal):
    rest = " -1" * 16
    log = f"; Version: 2.2\n;\n    1        0{rest}\n   57\t1460 {rest}  \n"
    for name in "log.swf", "log.txt":
        assert read(log, name) == Instance([0, 1460], ids=[1, 57])
    assert "row 5: the submit time is -1" in refusal(log + f"58 -1{rest}\n", "log.swf")
    assert "row 5: 3 fields" in refusal(log + "58 7 1\n", "log.swf")


@pytest.mark.parametrize("rows", [1, 5, 600])
def test_splitting_agrees_with_the_csv_module(rows):
    rng = random.Random(rows)
    for _ in range(3000 // rows // 5):
        cells = [
            ["".join(rng.choices('a1é,"\n ', k=rng.randrange(4))) for _ in "abc"]
            for _ in range(rows)
        ]
        text = io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        csv.writer(text, quoting=quoting, lineterminator="\n").writerows(cells)
        grid = split("jobs.csv", text.getvalue().encode(), ",")
        assert grid.cells.texts() == [cell for row in cells for cell in row]
        assert grid.bounds.tolist() == list(range(0, 3 * rows + 1, 3))
