"""What a program draws around a table that it prints: rule lines, a frame, a count of the rows."""

import re
from typing import NamedTuple

from gapsched.files.formats.text.delimiters import sample_of
from gapsched.files.source import limits
from gapsched.files.table.layout import HEAD_ROWS
from gapsched.files.table.ledger import DOUBT, Omission
from gapsched.files.table.table import is_value
from gapsched.model.numbers import excerpt

_LONGEST_PROSE = 1000
_STROKES = "-=\u2500\u2501\u2550"
_UPRIGHTS = "\u2502\u2503\u2551"
_DRAWN_LINE = re.compile(rb"\n(?:[-=+|: \t]|\xe2[\x94\x95][\x80-\xbf]){3,}+(?![^\n])")
_COLOUR = re.compile(rb"\x1b\[[\d;]{0,30}m")
_INDENTED_EDGE, _PADDED_EDGE = re.compile(rb"\n[ \t]++\|"), re.compile(rb"\|[ \t]++\n")
_FOOTER = re.compile(
    rb"\n(?:\((\d{1,9}) rows?(?: affected)?\)|(\d{1,9}) rows? (?:in set.*|selected\.)"
    rb"|\xe2\x94\x82 (\d{1,9}) rows?(?: ++\d+ columns?)? ++\xe2\x94\x82) *(?![^\n])"
)
# Sentences below a blank line, after a row whose cells stand apart as their words do not.
_PROSE = re.compile(
    rb'(?:  |[\t,;|]).*\n((?:\n+\w+(?! \d)(?:(?:,(?= [a-z]))? [^\s,;|"]+){2,40}(?<=[a-z])\.)+)\s*\Z'
)
# DuckDB prints the type of each column below its heading.
_TYPES = re.compile(
    r"(?m)^(\u2502.*\n)(?:\u2502 ++(?:varchar|u?(?:tiny|small|big|huge)?int|double|float|decimal"
    r"|bool|date|time|uuid|blob|json|enum|struct|map|\"?null)[^\u2502\n]*+)++\u2502(?=\n\u251c)"
)


class Printout(NamedTuple):
    """A text whose decoration is blanked out, so that its lines keep their numbers."""

    text: bytes
    rule: str = ""
    """The line that was drawn beside the header."""
    framed: bool = False
    """Whether bars stand between the cells."""
    stated_rows: int | None = None
    """The number of rows that it claims to have."""


def without_prose(name: str, data: bytes) -> tuple[bytes, list[Omission]]:
    """The text less the sentences with which a program closes its table."""
    if not (prose := _PROSE.search(data, max(len(data) - _LONGEST_PROSE, 0))):
        return data, []
    lines = prose[1].decode().strip().split("\n")
    note = f"{name}: the text below the table is not read: {excerpt(lines[0])}"
    return data[: prose.start(1)], [Omission(note, DOUBT, lambda: ([line] for line in lines))]


def undecorated(name: str, data: bytes) -> Printout:
    """Blank the rule lines and footers, and turn a frame into plain bars between the cells."""
    rules, count = _rules(_COLOUR.sub(b"", data[: limits.CHUNK])), None
    frames = [rule.strip() for rule in rules if set(rule) - set(f"{_STROKES}: \t")]
    if frames:
        bars = sum(data.count(upright.encode()) for upright in f"|{_UPRIGHTS}")
        limits.require_at_most(name, bars - data.count(b"\n"), limits.MAX_CELLS, "cells")
    if (rules or _FOOTER.search(data[-200:])) and (footers := _FOOTER.findall(data)):
        data, count = _FOOTER.sub(b"\n", data), sum(int(b"".join(found)) for found in footers)
    if not rules:
        return Printout(data, stated_rows=count)
    # The rules of one table are equally long. Other dashes stand for a missing value.
    lengths = {len(rule.strip()) for rule in rules}

    def blanked(match: re.Match[bytes]) -> bytes:
        line = match[0].decode().strip()
        return b"\n" if len(line) in lengths and _is_rule(line) else match[0]

    data = _COLOUR.sub(b"", data)
    if types := _TYPES.search(sample_of(data)):
        data = data.replace(types[0].encode(), types[1].encode(), 1)
    data = _DRAWN_LINE.sub(blanked, b"\n%s\n" % data)
    if frames:
        for upright in _UPRIGHTS:
            data = data.replace(upright.encode(), b"|")
        if frames[0][0] not in f"{_STROKES}:":
            data = _INDENTED_EDGE.sub(b"\n|", _PADDED_EDGE.sub(b"|\n", data))
            data = data.replace(b"\n|", b"\n").replace(b"|\n", b"\n")
    return Printout(data[1:-1], rules[-1], bool(frames), count)


def _rules(data: bytes) -> list[str]:
    """The rule lines that touch a line of words, outside quotes."""
    lines, rules, quotes = sample_of(data).split("\n")[:HEAD_ROWS], [], 0
    for number, line in enumerate(lines):
        quotes += line.count('"')
        beside = lines[max(number - 1, 0) : number + 2]
        if quotes % 2 == 0 and _is_rule(line) and any(map(_is_words, beside)):
            rules.append(line)
    return rules


def _is_rule(line: str) -> bool:
    if not _DRAWN_LINE.fullmatch(f"\n{line.strip()}".encode()):
        return False
    is_markdown = line.startswith("|") and "-" in line
    return is_markdown or any(2 * stroke in line for stroke in _STROKES)


def _is_words(line: str) -> bool:
    words = re.split(rf"[\s,;|{_UPRIGHTS}]+", line)
    return any(map(str.isalpha, line)) and not any(map(is_value, words))
