"""Finding the character that stands between the cells of a text."""

import csv
import io
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import dropwhile, islice

from gapsched.files.cells.buffer import shape_of
from gapsched.files.cells.numerals import is_number
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.layout import HEAD_ROWS, find_header, uncommented, usual_width
from gapsched.files.table.roles import Role
from gapsched.files.table.table import is_value
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

ONE_COLUMN = "\x1f"
"""Stands for the delimiter of a file that has none."""

_USUAL = (",", ";", "\t", "|")
_SAMPLE = 2**17
_BLANK = re.compile(rb"[ \n]*")


def sample_of(data: bytes) -> str:
    """The first lines of a text, enough to tell its form."""
    blank = _BLANK.match(data)
    start = data.rfind(b"\n", 0, blank.end() if blank else 0) + 1
    return data[start : start + _SAMPLE].decode(errors="ignore")


def find_delimiter(name: str, data: bytes, dialect: Dialect, roles: Sequence[Role]) -> str:
    """The delimiter that reveals the best header, or else the one that most rows agree on."""
    sample = sample_of(data)
    heads = {mark: _head(sample, mark) for mark in (ONE_COLUMN, *_USUAL, " ")}
    if usual_width(map(len, heads[" "])) <= len((dialect.time_format or "").split()):
        heads[" "] = []  # All the spaces are within one time.
    present = [mark for mark in heads if mark == ONE_COLUMN or mark in sample]
    headers = {mark: found for mark in present if (found := find_header(heads[mark], roles))}
    named = [mark for mark, header in headers.items() if header.has_first_role]
    whole = [row[0] for row in heads[ONE_COLUMN]]
    # Any title splits at its spaces into words that may look like headings.
    if named := [mark for mark in named if mark != " "] or named:
        # Headings match without their punctuation, so ",release" fits as one cell and as two.
        best = max(named, key=lambda mark: (headers[mark][:3], len(heads[mark][headers[mark].row])))
        if best in (ONE_COLUMN, " ") and len(lines := whole[headers[best].row :]) > 1:
            heading, body = lines[0], uncommented(lines[1:])
            for mark in _USUAL if body and "  " not in heading else ():
                if mark != dialect.decimal_mark and heading.count(mark) == body[0].count(mark) > 0:
                    return mark  # The name that fits is a part of a heading, or spans two.
            best = _space_or_none(name, heading, body, roles, best) if heads[" "] else best
        if best == ONE_COLUMN and dialect.decimal is None and re.search(r"\d,\d", sample):
            guess(f"{name} has one heading, so its commas are read as part of numbers", "decimal")
        return best
    lines = uncommented(whole)
    if lines and is_value(lines[0]) and not _may_be_cells(name, lines, dialect):
        return ONE_COLUMN
    values = list(dropwhile(lambda line: not is_value(line), lines))[: HEAD_ROWS // 2]
    if values and all(":" in line and is_value(line) for line in values):
        return ONE_COLUMN
    widths = {mark: usual_width(map(len, heads[mark])) for mark in heads}
    return next((mark for mark in ("\t", ";", "|", ",", " ") if widths[mark] > 1), ONE_COLUMN)


def _space_or_none(
    name: str, heading: str, body: list[str], roles: Sequence[Role], likelier: str
) -> str:
    """Whether a line of words is one heading or several. The lines below it tell."""
    words = re.sub(r"^# (?! )", "", heading).split()
    if len(words) < 2 or not body:
        return likelier
    named = sum(bool(role.candidates(words)) for role in roles)
    alike = all(len(line.split()) == len(words) for line in body)
    if is_value(body[0]) and not is_number(shape_of(body[0])):
        # "2024-03-14 5" may be a date and its hour, or a release and a weight.
        is_whole = ":" in body[0] or len(body[0].split()) > 2
        return ONE_COLUMN if is_whole or named < 2 else likelier
    if not all(map(is_value, body)):
        return " " if alike and (named > 1 or "  " in heading) else likelier
    if not alike:
        return ONE_COLUMN if named < 2 else likelier
    if (named > 1) == (likelier == ONE_COLUMN):
        reading = "one number" if likelier == ONE_COLUMN else f"{len(words)} cells"
        guess(f"{name}: {excerpt(body[0])} is read as {reading}", "delimiter")
    return likelier


def _may_be_cells(name: str, lines: list[str], dialect: Dialect) -> bool:
    """Whether lines that start with a number such as ``1,5`` or ``1 200`` hold several cells."""
    if not is_number(shape_of(lines[0])) or dialect.decimal is not None:
        return False
    if all("," in line for line in lines) and all(map(is_value, lines)):
        raise InputError(
            f"{name}: {excerpt(lines[0])} could be one number or two cells; add a header row, "
            "or give --decimal comma or --delimiter comma"
        )
    return any(all(mark in line for line in lines) for mark in ", ")


def _head(sample: str, delimiter: str) -> list[list[str]]:
    rows = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True)
        for row in islice(filter(any, reader), HEAD_ROWS):
            rows.append([cell.strip() for cell in row])
    return rows
