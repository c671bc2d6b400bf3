"""Rows that have the form of a job and may be none: totals, steps, comments, rows with no time."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate

import numpy as np

from gapsched.files.cells.buffer import Cells, Indexes
from gapsched.files.columns.values import Form, Reader, Values
from gapsched.files.formats import swf
from gapsched.files.notes import guess
from gapsched.files.options import Dialect
from gapsched.files.table.layout import COMMENT
from gapsched.files.table.ledger import ASKED, DOUBT, places
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table, is_value
from gapsched.model import InputError
from gapsched.model.numbers import exact

_TOTALS = "total sum summe zwischensumme gesamt gesamtsumme итого 合計 合计 小計 小计 average mean"
_STATISTICS = "count min minimum max maximum median avg std stdev stddev variance overall summary"
_LABEL = re.compile(
    r"\W*(?:(?P<total>(?:grand|sub)[ -]?totals?\b.*|(?:.* )?totals?|totals?[ :].*|(?-i:All)"
    rf"|{_TOTALS.replace(' ', '|')})|{_STATISTICS.replace(' ', '|')}|all)\W*",
    re.IGNORECASE,
)
_NO_NAME = re.compile(r"\W*(?:grand|sub)[ -]?totals?\W*", re.IGNORECASE)
_STEMS = ("grand", "subtotal", "all", *_TOTALS.split(), *_STATISTICS.split())
_LONGEST_LABEL = 100
_LABEL_COLUMNS = 8
_NO_TIME = re.compile(r"|-+|\?|#?n/?a|na[nt]|null|none|unknown", re.IGNORECASE)
_TAG = re.compile(r"#[^\W\d]")
_COMMENTED_ID = re.compile(rf"{COMMENT}(?!\s*\d+\s*$)")
_COMMENT_MARKS = (b"#", b"//", b"-- ", b";", b"%")


def only_jobs(table: Table, dialect: Dialect, roles: Sequence[Role]) -> Table:
    """The table less such rows. The roles are release, deadline, weight and id, in that order."""
    *numeric, named = (next(iter(table.candidates(role)), None) for role in roles[:4])
    if table.header and table.style != "data":
        table = _without_commented_jobs(table, named)
    if numeric[0] is None and len(table.header) == 1:
        numeric[0] = 0
    if numeric[0] is None:
        return table
    columns = list(dict.fromkeys(k for k in numeric if k is not None))
    table = _without_totals(table, dialect, columns, named)
    if table.style != "data":
        _note_unlabelled_total(table, columns)
        _note_steps(table, named)
    return table


def without_missing(table: Table, roles: Sequence[Role]) -> Table:
    """The table less the rows that lack a time in a column of these roles."""
    indexes = [index for role in roles for index in table.candidates(role)]
    indexes = indexes or [0] * (len(table.header) == 1)
    rows: set[int] = set()
    for index in indexes:
        texts = table.column(index).texts()
        marks = {text for text in set(texts) if _NO_TIME.fullmatch(text.strip())}
        marks |= {"-1", "-1.0", "-1.00"} if swf.is_log(table) else set()
        rows.update(row for row, text in enumerate(texts) if text in marks)
        if rows and len(rows) == len(texts):
            raise table.error(f"--skip-missing leaves no job; see the column {table.label(index)}")
    why = f"without a time ({len(rows):,} in all)"
    return table.without(_sorted(rows), why, ASKED, indexes)


def _without_commented_jobs(table: Table, named: int | None) -> Table:
    """Only "# " before an id that is no number is surely a comment: "# 1" may mean number one."""
    firsts = table.column(0).trimmed()
    marks = [mark for mark in _COMMENT_MARKS if mark[:1] in firsts.data]
    rows = np.flatnonzero(np.logical_or.reduce([firsts.starting_with(mark) for mark in marks]))
    if not len(rows) or len(rows) == len(firsts) > 1:
        return table
    marked = dict(zip(rows.tolist(), firsts.take(rows).texts(), strict=True))
    comments = set()
    if named:  # Beside the ids, "#ops" is a tag, unless other rows have "ops".
        plain = set(firsts.texts())
        marked = {
            k: text for k, text in marked.items() if not _TAG.match(text) or text[1:] in plain
        }
    elif named == 0 and table.style != "workbook" and len(firsts) > 1:
        comments = {k for k, text in marked.items() if _COMMENTED_ID.match(text)}
    if len(kept := _sorted(marked.keys() - comments)):
        guess(f"{places(table.origin, kept)} is read as a job, not a comment")
    return table.without(_sorted(comments), "commented out", DOUBT, _first_columns(table))


def _first_columns(table: Table) -> range:
    return range(min(len(table.header), _LABEL_COLUMNS))


def _without_totals(table: Table, dialect: Dialect, numeric: list[int], named: int | None) -> Table:
    """A total has its label, and either no release, or no other id and numbers that add up.

    A row with less evidence than that is a job, of which the user is warned.
    """
    searched = [*(_first_columns(table) if table.style != "data" else ()), named]
    cells = {k: table.column(k).trimmed() for k in dict.fromkeys(searched) if k is not None}
    labels = _labels(cells, named)
    blank = set() if named is None else _rare_blanks(cells[named])
    if not labels and not blank:
        return table
    release = table.column(numeric[0])
    labelled = {row for row, label in labels.items() if label["total"]}
    totals = {
        row
        for row in labelled
        if not any(map(str.isdigit, release.text(row)))
        and (len(table.header) > 1 or row == len(release) - 1)  # Or its sum may follow below it.
    }
    suspects = {
        row
        for row in labelled - totals
        if named is None or cells[named].text(row) in ("", labels[row].string)
    }
    blank -= labels.keys()
    columns = _summands(table, dialect, numeric, totals) if suspects or blank else []
    sure = {row for row in suspects if _NO_NAME.fullmatch(labels[row].string)}
    # Max may be a statistic or a person, so the sums are tried with and without such rows.
    for others in totals, labels.keys() - suspects:
        sums = _adding_up(columns, suspects, others, sure)
        if 2 * len(sums) >= len(suspects):  # A few among many add up by chance.
            totals = totals | sums
            break
    if len(kept := _sorted(labels.keys() - totals | _adding_up(columns, blank, totals, set()))):
        guess(f"{places(table.origin, kept)} is read as a job, not a total")
    shown = list(dict.fromkeys([*cells, *numeric]))
    return table.without(_sorted(totals), "a row of totals", DOUBT, shown)


def _labels(cells: dict[int, Cells], named: int | None) -> dict[int, re.Match[str]]:
    """The rows whose id is a word for a summary, or whose first word is."""
    labels = {}
    for index, column in cells.items():
        rows = _may_be_labels(column)
        texts = column.take(rows).texts()
        joined = "\n".join(texts).lower()
        if not any(stem in joined for stem in _STEMS):
            continue
        for row, text in zip(rows.tolist(), texts, strict=True):
            if len(text) < _LONGEST_LABEL and (label := _LABEL.fullmatch(text.strip())):
                before = [other.text(row) for k, other in cells.items() if k < index]
                has_id = named is not None and cells[named].text(row)
                is_first = not any(t and not is_value(t) for t in before)
                # Outside the ids, a word such as "min" is mostly data. It takes two signs.
                is_placed = sum([index == 0, not has_id, bool(label["total"])]) > 1
                if index == named or (is_first and is_placed):
                    labels[row] = label
    return labels


def _may_be_labels(cells: Cells) -> Indexes:
    """A quick test by the two bytes at either end, which spares most cells the search."""
    body = np.frombuffer(cells.data, np.uint8)[cells.starts.min(initial=len(cells.data)) :]
    if body.max(initial=0) < ord("A"):
        return np.empty(0, np.intp)
    is_mark = np.array([not bytes([code]).isalnum() for code in range(256)])
    opens = np.outer(is_mark, [not bytes([code]).isdigit() for code in range(256)])
    for stem in _STEMS:
        for spelling in stem, stem.title(), stem.upper():
            opens[tuple(spelling.encode()[:2])] = True
    closes = is_mark | np.isin(np.arange(256), list(b"lLsS"))
    first, second, last = map(cells.codes, (cells.starts, cells.starts + 1, cells.ends - 1))
    return np.flatnonzero((opens[first, second] | closes[last]) & (cells.ends - cells.starts > 2))


def _rare_blanks(ids: Cells) -> set[int]:
    """A total is often the one row that has no id."""
    rows = np.flatnonzero(ids.starts == ids.ends)
    return set(rows.tolist()) if 2 * len(rows) < len(ids) else set()


def _summands(table: Table, dialect: Dialect, numeric: list[int], gone: set[int]) -> list[Values]:
    """The columns that can be read. Any other is refused later, if it is used."""
    columns = []
    for index in numeric:
        cells = table.column(index)
        cells = cells.emptied(np.isin(np.arange(len(cells)), _sorted(gone)))
        with suppress(InputError):
            columns.append(Reader(table, dialect, numeric).read("total", cells, Form()))
    return columns


def _adding_up(
    columns: list[Values], suspects: set[int], others: set[int], sure: set[int]
) -> set[int]:
    """The suspects whose every number is the sum of the jobs up or down to another, or an end.

    A copy of one row proves nothing, so some sum must have two terms, or a label that is ``sure``
    to be no job's name. Dates have no sum.
    """
    fitting, shown, proven, skipped = set(suspects), set(), set(sure), suspects | others
    for column in columns if suspects else ():
        values = column.column.numerators.tolist()
        terms = [0 if row in skipped else value for row, value in enumerate(values)]
        sums, counts = [0, *accumulate(terms)], [0, *accumulate(map(bool, terms))]
        marks = {sums[row]: counts[row] for row in (0, -1, *skipped)}
        for row in [row for row in fitting if values[row]]:
            ends = marks.keys() & {sums[row] - values[row], sums[row] + values[row]}
            if not ends or column.kind == "date-time":
                fitting.remove(row)
            shown.add(row)
            if any(abs(marks[end] - counts[row]) > 1 for end in ends):
                proven.add(row)
    return fitting & shown if fitting & proven else set()


def _note_unlabelled_total(table: Table, numeric: list[int]) -> None:
    """In any language, or with no label at all. Among very few numbers, a sum may be chance."""
    columns = [table.column(index) for index in numeric]
    if len(columns) > 1 and len(columns[0]) > 3 and all(map(_ends_with_its_sum, columns)):
        last = table.origin.place(-1)
        guess(f"{last} is the sum of the rows above it, and is read as a job, not a total")


def _ends_with_its_sum(cells: Cells) -> bool:
    try:
        rest = whole = exact(cells.text(-1))
        for row in reversed(range(len(cells) - 1)):
            if (rest := rest - exact(cells.text(row))) < 0:
                break
    except InputError:
        return False
    return whole > 0 == rest


def _note_steps(table: Table, named: int | None) -> None:
    """Slurm lists each step of a job, such as 101.batch, in a row of its own."""
    if named is not None and table.header[named] in ("JobID", "JobIDRaw"):
        steps = np.flatnonzero(["." in name for name in table.column(named).texts()])
        if len(steps):
            rows = places(table.origin, steps)
            guess(f"{rows} is a step of a job, and is read as a job; sacct -X leaves steps out")


def _sorted(rows: set[int]) -> Indexes:
    return np.array(sorted(rows), np.intp)
