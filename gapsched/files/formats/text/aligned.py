"""Tables whose cells stand apart by spaces alone, though a cell may hold spaces or be empty."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from typing import TypeAlias

import numpy as np

from gapsched.files.cells.buffer import Cells, Indexes, Mask
from gapsched.files.formats.text.quotes import read_quoted
from gapsched.files.formats.text.splitting import check_size
from gapsched.files.table.grid import Grid
from gapsched.files.table.layout import COMMENT, HEAD_ROWS, find_header, table_in, uncommented
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table, is_value, may_be_value
from gapsched.model import InputError

Span: TypeAlias = tuple[int, int]

_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+(?: \S+)*")
_LINE = re.compile(rb"\S[^\n]*")
_NUMBERS = re.compile(r"[-+\d.,/]+(?: +[-+\d.,/]+)+")
_BEFORE_CLOCK = re.compile(r"(?<=\d) (?=\d\d?:\d\d)")
_LONGEST_LINE = 2**12


def read_ruled(name: str, data: bytes, rule: str, roles: Sequence[Role]) -> Table | None:
    """The table whose columns the strokes of a rule line mark, if no cell crosses between them."""
    spans = [stroke.span() for stroke in _WORD.finditer(rule)]
    if len(spans) < 2 or b"\t" in data:
        return None
    starts, lines = _head(data)
    edges = [0, *(start for start, _ in spans[1:]), _LONGEST_LINE]
    rows = ([line[a:b].strip() for a, b in pairwise(edges)] for line in lines)
    if (header := find_header(rows, roles)) is None or not header.has_first_role:
        return None
    gaps = [slice(left[1], right[0]) for left, right in pairwise(spans)]
    body = uncommented(lines[header.row :])
    if any(line[gap].strip() for line in body for gap in gaps):
        return None
    check_size(name, data, " ")
    with suppress(InputError):
        return table_in(_cut_by_position(name, data, starts[header.row], spans), roles)
    return None


def read_spaced(name: str, data: bytes, rule: str, roles: Sequence[Role]) -> Table:
    """Cut by position, at wide gaps, or at every space: the likeliest way that fits all rows."""
    check_size(name, data, " ")
    starts, lines = _head(data)
    headers = [find_header(map(way.findall, lines), roles) for way in (_PHRASE, _WORD)]
    header = max(filter(None, headers), key=lambda found: found[:2], default=None)
    top = header.row if header else 0
    head = lines[top : top + 1] + uncommented(lines[top + 1 :])
    words, phrases = ([way.findall(line) for line in head] for way in (_WORD, _PHRASE))

    def by_position(spans: list[Span]) -> Callable[[], Table]:
        return lambda: table_in(_cut_by_position(name, data, starts[top], spans), roles)

    def at_gaps() -> Table:
        return table_in(_cut_at_gaps(name, data), roles)

    def at_spaces() -> Table:
        return read_quoted(name, data, " ", roles)

    ways: list[Callable[[], Table]] = [at_spaces]
    # To cut a date from its time would give a job that seems whole.
    dated = any(_BEFORE_CLOCK.search(cell) and is_value(cell) for row in phrases for cell in row)
    if phrases != words and len(phrases[0]) > 1 and (dated or header):
        if dated and phrases[0] != words[0]:
            ways = [at_gaps]
        elif _is_likely(phrases, words[0], roles):
            ways.insert(0, at_gaps)
    if header and b"\t" not in data:
        for spans in _spans(head, rule):
            rows = [[line[slice(*span)].strip() for span in spans] for line in head]
            if _is_likely(rows, words[0], roles):
                ways.insert(len(ways) if rows == words else 0, by_position(spans))
                break
    refusals = []
    for way in ways:
        try:
            return way()
        except InputError as error:
            refusals.append(error)
    raise refusals[ways.index(at_gaps if at_gaps in ways else at_spaces)]


def _is_likely(rows: list[list[str]], words: list[str], roles: Sequence[Role]) -> bool:
    """Whether cells of several words lose no role that a word has, and join no two numbers."""
    header, first = rows[0], roles[0].candidates(rows[0])
    return (
        all(role.candidates(header) or not role.candidates(words) for role in roles)
        and all(k < len(row) and may_be_value(row[k]) for row in rows[1:2] for k in first)
        and not any(_NUMBERS.fullmatch(c) or c[:1] == c[-1:] == '"' for row in rows for c in row)
    )


def _spans(head: list[str], rule: str) -> list[list[Span]]:
    """Where the columns may be: under the strokes of a rule, or where the head is filled."""
    ruled = [stroke.span() for stroke in _WORD.finditer(rule)]
    whole_times = [_BEFORE_CLOCK.sub("_", line) for line in head]
    whole_headings = [_PHRASE.sub(lambda match: "x" * len(match[0]), head[0]), *whole_times[1:]]
    options = [ruled, *map(_filled_spans, [whole_headings, whole_times, head])]
    return [
        s for s in options if len(s) > 1 and not any("  " in head[0][a:b].strip() for a, b in s)
    ]


def _filled_spans(head: list[str]) -> list[Span]:
    """The stretches between blank strips.

    One that lacks a heading or values, and stands a single space from the next, is a part of it.
    """
    size = max(map(len, head))
    heading = head[0].ljust(size + 1)
    marks = np.array([list(line.ljust(size + 1)) for line in head]) != " "
    body = marks[1:].any(axis=0)
    filled = np.where(marks.any(axis=0), "x", " ")
    spans = [match.span() for match in _WORD.finditer("".join(filled))]
    flush_right = marks[:, size - 1].all() or not marks[:, 0].all()
    for start, end in spans:
        is_headed = bool(heading[start:end].strip())
        is_index = not start and all(line[:end].strip().isdigit() for line in head[1:])
        if is_index or (is_headed and body[start:end].any()):
            continue
        line = marks[0] if is_headed else body
        gaps = [k for k in (start - 1, end) if 0 < k < size and line[k - 1] and line[k + 1]]
        if gaps:
            filled[gaps[-1] if flush_right else gaps[0]] = "x"
    return [match.span() for match in _WORD.finditer("".join(filled))]


def _head(data: bytes) -> tuple[list[int], list[str]]:
    """Where the first lines that are not blank start, and their texts."""
    starts = [data.rfind(b"\n", 0, m.start()) + 1 for m in islice(_LINE.finditer(data), HEAD_ROWS)]
    lines = (data[start : start + _LONGEST_LINE].partition(b"\n")[0] for start in starts)
    return starts, [line.decode(errors="ignore") for line in lines]


def _words(data: bytes) -> tuple[Cells, Indexes, Indexes]:
    """The words of a text, the line of each from 0, and where each line starts."""
    codes = np.frombuffer(data, np.uint8)
    edges = np.flatnonzero(np.diff(codes > ord(" "), prepend=False, append=False))
    firsts = np.append(0, np.flatnonzero(codes == ord("\n")) + 1)
    words = Cells(data, edges[::2], edges[1::2])
    return words, np.searchsorted(firsts, words.starts, "right") - 1, firsts


def _joined(words: Cells, opens: Mask) -> Cells:
    """Cells of one or more words, given the words that open one."""
    return Cells(words.data, words.starts[opens], words.ends[np.roll(opens, -1)])


def _cut_at_gaps(name: str, data: bytes) -> Grid:
    """A single space is inside a cell."""
    words, lines, _ = _words(data)
    before = np.frombuffer(data, np.uint8)[words.ends[:-1]]
    opens = np.append(True, (words.starts[1:] - words.ends[:-1] > 1) | (before != ord(" ")))
    return Grid.of_lines(name, _joined(words, opens), lines[opens] + 1, " ")


def _cut_by_position(name: str, data: bytes, top: int, spans: list[Span]) -> Grid:
    """Between two spans runs a strip that is blank in every row from the byte ``top`` on."""
    words, lines, firsts = _words(data)
    trailing = np.flatnonzero(np.frombuffer(data, np.uint8) >> 6 == 0b10)

    def characters(offsets: Indexes) -> Indexes:
        return np.asarray(offsets - np.searchsorted(trailing, offsets))

    margins = characters(firsts)
    lefts, rights = (characters(edges) - margins[lines] for edges in (words.starts, words.ends))
    marked = words.widened().starting_with(COMMENT.encode())
    comments = lines[marked & (lefts == 0) & (words.starts > top)]
    inside = (words.starts >= top) & ~np.isin(lines, comments)
    lengths = np.diff(margins, append=characters(np.array([len(data) + 1])))[firsts > top] - 1
    # Rows that merely start like the header say nothing by their positions.
    if not spans[-1][0] < lengths.max(initial=0) < _LONGEST_LINE:
        raise InputError(f"{name}: the columns are not aligned")
    size = max(int(rights[inside].max()), spans[-1][1]) + 1
    depth = np.bincount(lefts[inside], minlength=size) - np.bincount(rights[inside], minlength=size)
    covered = "".join(np.where(np.cumsum(depth) > 0, "x", " "))
    cuts = [_strip(name, covered, left[1], right[0]) for left, right in pairwise(spans)]
    places = np.searchsorted(cuts, lefts)
    opens = np.append(True, (np.diff(lines) > 0) | (np.diff(places) > 0))
    return Grid.of_lines(name, _joined(words, opens), lines[opens] + 1, " ", places[opens])


def _strip(name: str, covered: str, start: int, end: int) -> int:
    """A position in the widest blank strip between two spans, or in the one that touches one."""
    strips = sorted(
        (len(strip[0]), strip.start() == start or strip.end() == end, strip.start())
        for strip in re.compile(" +").finditer(covered, start, end)
    )
    if not strips or (len(strips) > 1 and strips[-1][:2] == strips[-2][:2]):
        raise InputError(f"{name}: the columns are not aligned")
    return strips[-1][2]
