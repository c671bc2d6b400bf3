"""Ways to save rows in a file, with all that people and programs put around them."""

import csv
import gzip
import io
import json
from datetime import date, time

import openpyxl
import pyarrow
import pyarrow.parquet


def text(cell):
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def with_totals(rng, header, rows):
    """A row that adds up the columns of numbers, after some of the jobs or after all."""
    if "id" not in header or rng.random() < 0.7:
        return rows
    end = rng.randint(1, len(rows))
    sums = [sum(c) if isinstance(c[0], int) else "" for c in zip(*rows[:end], strict=True)]
    sums[header.index("id")] = "Grand total" if end == len(rows) else "Subtotal"
    return [*rows[:end], sums, *rows[end:]]


def delimited(rng, header, units, rows):
    out = io.StringIO()
    style = {"delimiter": rng.choice(",;\t|"), "lineterminator": rng.choice(["\n", "\r\n"])}
    writer = csv.writer(out, quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]), **style)
    out.write(rng.choice(["", "", "Plan for week 10\n\n", "# exported, then checked\n"]))
    writer.writerows([header, *units])
    for row in with_totals(rng, header, rows):
        writer.writerow(map(text, row))
        if rng.random() < 0.15:
            out.write(rng.choice(["\n", "# second shift, checked\n", "# later\n"]))
    data = out.getvalue().encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    return gzip.compress(data) if rng.random() < 0.1 else data


def printed(rng, header, units, rows):
    """As sacct, psql, MySQL and Markdown print a table."""
    grid = [header, *units, *([text(cell) for cell in row] for row in rows)]
    widths = [max(3, *map(len, column)) for column in zip(*grid, strict=True)]
    style, pad = (
        rng.choice(["sacct", "psql", "mysql", "markdown"]),
        rng.choice([str.ljust, str.rjust]),
    )
    if style != "sacct" and any("|" in cell for row in grid for cell in row):
        style = "sacct"
    cells = [list(map(pad, row, widths)) for row in grid]
    dashes = ["-" * width for width in widths]
    if style == "sacct":
        lines = [" ".join(row) for row in (cells[0], dashes, *cells[1:])]
    elif style == "psql":
        lines = [" " + " | ".join(row) for row in cells] + [f"({len(rows)} rows)"]
        lines.insert(1, "-" + "-+-".join(dashes) + "-")
    else:
        lines = [f"| {' | '.join(row)} |" for row in (cells[0], dashes, *cells[1:])]
        if style == "mysql":
            rule = f"+-{'-+-'.join(dashes)}-+"
            lines = [rule, lines[0], rule, *lines[2:], rule]
    return "\n".join([*lines, ""]).encode()


def workbook(rng, header, units, rows):
    book, out = openpyxl.Workbook(), io.BytesIO()
    if rng.random() < 0.3:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    above = rng.choice([[], [["Plan"], []]])
    for row in [*above, header, *units, *with_totals(rng, header, rows)]:
        book.active.append([str(c) if isinstance(c, int) and c >= 10**15 else c for c in row])
    book.save(out)
    return out.getvalue()


def formatted(heading, *cells, beside="id"):
    """A workbook with a column of (value, number format) cells, beside one of row numbers."""
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append([beside, heading])
    for row, (value, code) in enumerate(cells, 2):
        book.active.append([row, value])
        book.active.cell(row, 2).number_format = code
    book.save(saved)
    return saved.getvalue()


def headings(header, units):
    """With no place for a row of units, each goes into its heading."""
    below = units[0] if units else [""] * len(header)
    return [f"{name} ({unit})" if unit else name for name, unit in zip(header, below, strict=True)]


def document(rng, header, units, rows):
    header = headings(header, units)
    records = [dict(zip(header, row, strict=True)) for row in rows]
    layouts = [
        [records],
        records,
        [{"jobs": records}],
        [{"count": len(rows), "next": None, "results": records}],
        [{"start": 0, "end": 100, "requests": records}],
        [{"meta": {"page": 1}, "response": {"items": records}}],
        [dict(zip(header, zip(*rows, strict=True), strict=True))],
        [{"columns": header, "data": rows}],
    ]
    return "".join(json.dumps(value, default=text) + "\n" for value in rng.choice(layouts)).encode()


def parquet(rng, header, units, rows):
    columns = dict(zip(headings(header, units), map(list, zip(*rows, strict=True)), strict=True))
    out = io.BytesIO()
    pyarrow.parquet.write_table(pyarrow.table(columns), out, row_group_size=rng.choice([2, 100]))
    return out.getvalue()


def swf(rng, start, release):
    """A log whose jobs are numbered from 1, some with a line for each of their parts too."""
    lines = ["; Version: 2.2", f"; UnixStartTime: {start}"]
    for number, seconds in enumerate(release, 1):
        for status in rng.choice([[1], [1], [0], [1, 2, 3]]):
            lines.append(f"{number} {seconds - start} 0 30 1 -1 -1 1 -1 -1 {status}" + " -1" * 7)
    return "\n".join([*lines, ""]).encode()


CONTAINERS = delimited, delimited, printed, workbook, document, parquet
