"""Workbooks: what a cell holds, and what a sheet does not show."""

import io
import re
import zipfile
from datetime import datetime, timedelta
from fractions import Fraction

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from gapsched import Instance
from gapsched.files.formats.xlsx.serials import parse_format

JOBS = Instance([0, 12], [3, 15], ["1/10", 1], ["a", "b"])
ROWS = [["id", "release", "deadline", "weight"], ["a", 0, 3, 0.1], ["b", 12, 15, 1]]
SHEET = "xl/worksheets/sheet1.xml"


def workbook(change=lambda book: None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    change(book)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def rewritten(content, change, part=SHEET):
    """The workbook as another program might have written one of its parts."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(result, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name).decode()) if name == part else old.read(name))
    return result.getvalue()


def test_workbook_layouts(read):
    indented = [["Plan"], [], *([None, *row] for row in ROWS), []]
    as_text = [list(map(str, row)) for row in ROWS]
    notes = [["release", "the first slot"]]
    for sheets in {"a": ROWS}, {"a": indented}, {"a": as_text}, {"notes": notes, "a": ROWS}:
        assert read(workbook(**sheets), "jobs.xlsx") == JOBS


def test_two_sheets_of_jobs_need_a_choice(read, refusal):
    content = workbook(May=[["release"], [7]], June=ROWS)
    assert "'May', 'June' all fit; choose one with --sheet" in refusal(content, "jobs.xlsx")
    assert read(content, sheet="june") == read(content, sheet=2) == JOBS
    assert "no sheet 'July'" in refusal(content, sheet="July")


def test_workbook_cells(read, refusal):
    def column(*cells):
        return workbook(a=[["release"], *([cell] for cell in cells)])

    moment = datetime(1970, 1, 2, 0, 0, 1, 500000)
    assert read(column(moment, moment.date()), slot="0.5s").release == (172803, 172800)
    assert read(column(1.125, "2,5")).release == (Fraction(9, 8), Fraction(5, 2))
    assert "sheet 'a', row 3: release '#N/A'" in refusal(column(1, "#N/A"))
    assert "store it as text" in refusal(column(2**62 + 1))
    assert "not a readable xlsx" in refusal(column(1)[:200])


@pytest.mark.parametrize(
    "change",
    [
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("><", ">\n  <"),
        lambda xml: xml.replace("0.1", "1.0000000000000001E-1"),
        lambda xml: xml.replace("<v>12", "<f>3*4</f><v>12"),
        lambda xml: xml.replace("</row>", "</row>" + " " * 20_000),
        lambda xml: re.sub(
            r'<c r="B1".*?</c>',
            '<c r="B1" t="inlineStr"><is><r><t>rel</t></r><r><t>ease</t></r>'
            "<rPh><t>x</t></rPh></is></c>",
            xml,
        ),
    ],
)
def test_the_xml_of_other_writers(read, change):
    assert read(rewritten(workbook(a=ROWS), change)) == JOBS


def test_a_document_type_is_refused(refusal):
    content = rewritten(workbook(a=ROWS), lambda xml: '<!DOCTYPE a [<!ENTITY b "c">]>' + xml)
    assert "document type" in refusal(content)


@pytest.mark.parametrize("is_1904", [False, True])
@pytest.mark.parametrize(
    ("number_format", "values", "seconds"),
    [
        ("hh:mm", [0.5, 1, 1.25], (43200, 86400, 108000)),
        ("h:mm AM/PM", [0, 2], (0, 172800)),
        ("[h]:mm:ss", [timedelta(days=400, seconds=1)], (34560001,)),
        ("mm:ss.0", [330.5 / 86400], (Fraction(661, 2),)),
        ("yyyy-mm-dd hh:mm", [datetime(1970, 1, 2, 0, 1)], (86460,)),
        ("hh:mm", [datetime(1970, 1, 2, 0, 1)], (86460,)),
    ],
)
def test_times_by_their_format_and_epoch(read, is_1904, number_format, values, seconds):
    def change(book):
        book.epoch = CALENDAR_MAC_1904 if is_1904 else book.epoch
        for cell in book.active["A"]:
            cell.number_format = number_format

    content = workbook(change, a=[["release"], *([value] for value in values)])
    assert read(content, slot="1s").release == seconds


def test_plain_day_numbers_count_from_the_epoch_of_1904(read):
    content = workbook(lambda book: setattr(book, "epoch", CALENDAR_MAC_1904), a=[["r"], [24108]])
    assert read(content, slot="1d", dates="serial").release == (1,)


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        *((code, "number") for code in ("General", '0 "days"', "[Red]0.0", r"0\h", "0.0E+0")),
        *((code, "date") for code in ("mmm", "[$-409]d/m/yy h:mm;@")),
        ("[$-F400]h:mm:ss AM/PM", "clock"),
        ("[mm]:ss", "duration"),
    ],
)
def test_number_formats(code, shown):
    assert parse_format(164, code)[0] == shown


def test_a_formula_with_no_saved_value_is_refused_where_it_is_used(read, refusal):
    for column, heading in enumerate(ROWS[0]):
        row = [*ROWS[2][:column], "=1+1", *ROWS[2][column + 1 :]]
        message = refusal(workbook(a=[*ROWS[:2], row]))
        assert re.search(f"row 3: .*{heading}.*formula with no saved value", message)
    totals = ["Total", "=SUM(B2:B3)", "=SUM(C2:C3)"]
    assert read(workbook(a=[*([*row, "=1"] for row in ROWS), totals])) == JOBS


def test_hidden_rows_are_read_and_told(read, caplog):
    def hide(book):
        book.active.row_dimensions[3].hidden = True

    assert read(workbook(hide, a=ROWS)) == JOBS
    assert "row 3 is hidden or filtered out, and is read" in caplog.text


def test_another_sheet_with_values_is_told(read, refusal, caplog):
    def hide(book):
        book["old"].sheet_state = "hidden"

    assert read(workbook(hide, a=ROWS, old=ROWS, more=[["c", 4, 5, 1]])) == JOBS
    assert "sheet 'old' is hidden and not read" in caplog.text
    assert "sheet 'more' is not read" in caplog.text
    assert read(workbook(hide, a=[], old=ROWS), sheet="old") == JOBS
    assert "choose among 'old' with --sheet" in refusal(workbook(hide, a=[], old=ROWS))


def test_a_far_cell_is_a_row_like_any_other(refusal):
    def add(book):
        book.active["XFD1048576"] = 1

    assert "row 1048576: the release is missing" in refusal(workbook(add, a=ROWS))
