"""Workbooks as ECMA-376 describes them, transitional and strict."""

import io
import zipfile
from datetime import datetime
from fractions import Fraction

import pandas as pd
import pytest

import gapsched
from gapsched import InputError, Instance
from gapsched.files.formats.xlsx.serials import parse_format
from tests.gapsched_tests.files.containers import formatted
from tests.gapsched_tests.files.test_field_rows import FIELD
from tests.gapsched_tests.files.test_workbooks import JOBS, ROWS, rewritten, workbook

MARCH_14 = 19796
HOUR_0 = 24 * MARCH_14
PREEMPTIVE = {"problem": "preemptive-min-gaps", "slack": 0}
LINKS = "xl/_rels/workbook.xml.rels"


def cell(stored, kind="n", code="General", heading="release", formula=""):
    """A workbook whose one job has this cell, written as it is given."""
    old, new = 't="n"><v>77</v>', f't="{kind}">{formula}<v>{stored}</v>'
    return rewritten(formatted(heading, (77, code)), lambda xml: xml.replace(old, new))


def archive(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as new:
        for name, data in parts.items():
            new.writestr(name, data)
    return content.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        return {name: old.read(name).decode() for name in old.namelist()}


@pytest.mark.parametrize(
    ("name", "slot", "release", "deadline"),
    [
        ("epoch1904-ext.xlsx", "1d", MARCH_14, MARCH_14 + 1),
        ("strict-noise.xlsx", "1h", HOUR_0 + 11, HOUR_0 + 16),
        ("formula-noise.xlsx", "100ms", 3, 8),
        ("iso-zone-format.xlsx", "1h", 475113, 475114),
        ("thai-date.xlsx", "1s", MARCH_14 * 86400, (MARCH_14 + 1) * 86400),
        ("strict-duration.xlsx", "1h", 10, 36),
        ("root-workbook.xlsx", None, 1, 2),
    ],
)
def test_the_first_window_of_a_field_file(name, slot, release, deadline):
    jobs = gapsched.read(FIELD / name, problem="min-gaps", slot=slot)
    assert (jobs.release[0], jobs.deadline[0]) == (release, deadline)


def test_escapes(read):
    assert gapsched.read(FIELD / "escape.xlsx").ids == ("中",)
    rows = [["id", "release"], ["_xD83D__xde00_", 1], ["_x005F_x0041_", 2], ["_xD83D_", 3]]
    content = workbook(_x4E2D_=rows)
    assert read(content, sheet="中").ids == ("\U0001f600", "_x0041_", "\ufffd")


def test_the_time_deltas_of_pandas_need_their_unit():
    path, options = FIELD / "timedelta.xlsx", {"slot": "1h", **PREEMPTIVE}
    with pytest.raises(InputError, match=r"'duration' hides fractions.*unit"):
        gapsched.read(path, **options)
    jobs = gapsched.read(path, unit="d", **options)
    assert gapsched.solve("preemptive-min-gaps", jobs).objective == 0


@pytest.mark.parametrize("heading", ["release", "length"])
def test_every_minute_of_pandas_reads_back(read, refusal, heading):
    minutes, stored = tuple(range(1, 1500, 7)), io.BytesIO()
    frame = pd.DataFrame({"release": datetime(2024, 3, 14)}, index=minutes)
    frame[heading] = pd.to_timedelta(minutes, "min")
    frame.to_excel(stored, index=False)
    options = {"slot": "1min", **PREEMPTIVE}
    assert "hides fractions" in refusal(stored.getvalue(), **options)
    assert getattr(read(stored.getvalue(), unit="d", **options), heading) == minutes


def test_a_hidden_fraction_is_read_where_no_unit_is_guessed(read):
    assert read(cell(1.5, code="0")).release == (Fraction(3, 2),)
    assert read(cell(1.5, code="0", heading="release (h)"), slot="1s").release == (5400,)
    assert read(cell(1710406800.5, code="0"), slot="0.5s").release == (3420813601,)


def test_a_fraction_of_an_hour_is_not_rounded_up_by_its_last_digit(read):
    content = formatted("length (h)", *[(k / 60, "0.00") for k in range(60)], beside="release")
    assert read(content, slot="1min", **PREEMPTIVE).length == tuple(range(60))


@pytest.mark.parametrize(
    ("stored", "formula", "number"),
    [
        ("0.30000000000000004", "", "0.3"),
        ("2.9999999999999996", "", "3"),
        ("0.33333333333333331", "", "0.333333333333333"),
        ("1710406800123456", "<f>A1</f>", "1710406800123456"),
        ("1710406800.1234560", "", "1710406800.123456"),
        ("1710406800.3000011", "<f>A1</f>", "1710406800.3"),
    ],
)
def test_the_digits_of_a_number(read, stored, formula, number):
    assert read(cell(stored, formula=formula)).release == (Fraction(number),)


@pytest.mark.parametrize(
    ("stored", "seconds"),
    [
        ("1970-01-02", 86400),
        ("1970-01-01T23:59:59.99999979", 86400),
        ("1970-01-01T15:59:59.99999979", 57600),
        ("1970-01-01T15:59:59.99999979+01:00", 54000),
        ("1970-01-01T01:00:00.2500002+01:00", Fraction(1, 4)),
        ("23:59:59.99999999999999999", 86400),
        ("T00:00:01.0000002", 1),
        ("P1DT1H1M1.5S", Fraction(180123, 2)),
        ("PT9H59M59.99999979S", 36000),
    ],
)
def test_iso_cells(read, stored, seconds):
    assert read(cell(stored, "d"), slot="1s").release == (seconds,)


@pytest.mark.parametrize("stored", ["P1M", "P1Y", "PT", "1970-01-01T10:61:00.0000001"])
def test_iso_cells_that_are_no_time(refusal, stored):
    assert stored in refusal(cell(stored, "d"), slot="1s")


@pytest.mark.parametrize(
    "code",
    [
        'yyyy-mm-dd hh:mm "CET"',
        r"yyyy\-mm\-dd\Thh:mm:ss.000\+\0\1\:\0\0",
        "yyyy-mm-ddThh:mm:ss+01:00",
        '[$-409]d/m/yy"; "h:mm AM/PM "(Europe/Paris)";@',
    ],
)
@pytest.mark.parametrize(("stored", "kind"), [("25570.5", "n"), ("1970-01-02T12:00:00", "d")])
def test_a_zone_in_a_format(read, stored, kind, code):
    assert read(cell(stored, kind, code), slot="1h").release == (35,)


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ('[=0]"-";[h]:mm', ("duration", "")),
        ("[ss].00", ("duration", "")),
        ("[ช]:นน:ทท", ("duration", "")),
        ("ว/ด/ปปปป", ("date", "")),
        ("yyyy-mm-01", ("date", "")),
        ("yyyy-mm-ddThh:mm:ssZ", ("date", "Z")),
        ("0.0 min", ("number", "min")),
        ('General "ms"', ("number", "ms")),
        ('0.0E+00 "s"', ("number", "s")),
        ("#,##0.00 USD", ("number", "")),
        ("@", ("number", "")),
    ],
)
def test_format_codes(code, expected):
    assert parse_format(164, code) == expected


def test_the_built_in_formats():
    times = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59), *range(71, 82)}
    assert {k for k in range(164) if "number" not in parse_format(k, None)[0]} == times


def test_a_style_with_a_fallback(read):
    def wrap(xml):
        start = xml.index('<xf numFmtId="14"')
        style = xml[start : xml.index(">", start) + 1]
        choices = f'<m:Choice Requires="h">{style}</m:Choice><m:Fallback>{style}</m:Fallback>'
        return xml.replace(style, f'<m:AlternateContent xmlns:m="m">{choices}</m:AlternateContent>')

    content = rewritten(cell(25570, code="mm-dd-yy"), wrap, "xl/styles.xml")
    assert read(content, slot="1d").release == (1,)


def test_names_in_another_namespace_are_not_ours(read):
    parts = parts_of(workbook(a=ROWS))
    for part, old, new in [
        ("xl/workbook.xml", "<sheets>", '<sheets><o:sheet xmlns:o="o" name="b"/>'),
        ("xl/workbook.xml", "<sheet ", '<sheet xmlns:o="o" o:id="rId2" '),
        ("xl/worksheets/sheet1.xml", "</worksheet>", '<row xmlns="o" r="x"/></worksheet>'),
        (LINKS, "</Rel", '<Relationship Id="x" Type="o/styles" Target="workbook.xml"/></Rel'),
    ]:
        assert old in parts[part]
        parts[part] = parts[part].replace(old, new)
    assert read(archive(parts)) == JOBS


def test_parts_are_found_by_their_links(read):
    parts = parts_of(cell(25570, code="yyyy-mm-dd"))
    parts["_rels/.rels"] = parts["_rels/.rels"].replace("xl/workbook.xml", "/a/Main.xml")
    parts["a/main.xml"] = parts.pop("xl/workbook.xml")
    parts["my styles.xml"] = parts.pop("xl/styles.xml")
    parts["a/_rels/main.xml.rels"] = parts.pop(LINKS).replace("styles.xml", "../my%20styles.xml")
    assert read(archive(parts), slot="1d").release == (1,)


def test_other_archives_are_refused(refusal):
    links = parts_of(workbook(a=ROWS))["_rels/.rels"]
    for part, data in ("word/document.xml", "<document/>"), ("xl/workbook.bin", "\x83\x01"):
        parts = {"_rels/.rels": links.replace("xl/workbook.xml", part), part: data}
        assert "no xlsx workbook" in refusal(archive(parts))
    assert "no xlsx workbook" in refusal(archive({"jobs.csv": "1"}))


def test_a_cell_that_spans_jobs_is_told(read, refusal, caplog):
    rows = [["Plan"], ["release", "deadline"], [0, 5], [1]]

    def merged(*ranges):
        return workbook(lambda book: list(map(book.active.merge_cells, ranges)), a=rows)

    assert read(merged("A1:B1"), strict=True) == Instance([0, 1], [5, None])
    assert read(merged("B3:B4")) == Instance([0, 1], [5, None])
    assert "row 4 has a cell merged from above" in caplog.text
    assert "--strict" in refusal(merged("B3:B4"), strict=True)


@pytest.mark.parametrize(
    ("value", "code", "cause"),
    [(2**53, "General", "store it as text"), (10**9, "yyyy-mm-dd", "out of range for a date")],
)
def test_an_id_that_the_workbook_has_lost_is_refused(refusal, value, code, cause):
    message = refusal(formatted("id", (7, "General"), (value, code), beside="release"))
    assert "row 3: the id is lost" in message
    assert cause in message


def test_text_is_not_taken_for_what_the_reader_says_of_a_cell(read):
    name = "formula with no saved value"
    assert read(workbook(a=[["id", "release"], [name, 1]])).ids == (name,)
    rows = [["release", "length"], ["s", "(in parts)"], [0, 2]]
    assert read(workbook(a=rows), slot="1s", length_unit="s", **PREEMPTIVE).length == (2,)


def test_the_lengths_of_pandas_are_settled_by_their_own_flag():
    path, options = FIELD / "timedelta.xlsx", {"slot": "1h", **PREEMPTIVE}
    with pytest.raises(InputError, match="--length-unit") as caught:
        gapsched.read(path, **options)
    assert "length_unit" in caught.value.flags
    assert gapsched.read(path, length_unit="d", **options).length == (2, 3)


def test_a_bare_column_hides_fractions_wherever_it_stands(refusal):
    stored = io.BytesIO()
    frame = pd.DataFrame(pd.to_timedelta([90, 150], "min"))
    frame.to_excel(stored, index=False, header=False, startcol=2)
    assert "hides fractions" in refusal(stored.getvalue(), slot="1min")
