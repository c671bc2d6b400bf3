"""Small instances and their schedules as plain text.

A column is one step of time where that fits. Otherwise the stretches in which nothing starts,
ends or runs are each folded into one column, so the picture never grows with the time values.
"""

import math
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from gapsched.model import Instance, Number, Problem
from gapsched.model.numbers import readable, simplest

MAX_JOBS = 25

_LONGEST_ID = 16
_LONGEST_NUMBER = 48

Times = Sequence[Number | None]


class _Column(NamedTuple):
    first: Number
    last: Number
    folded: bool = False


def printable(text: str, limit: int | None = None) -> str:
    """Text that cannot steer a terminal: control characters are written as escapes."""
    if limit is not None and len(text) > limit:
        text = text[: limit - 3] + "..."
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def timeline(
    problem: Problem, instance: Instance, schedules: Mapping[str, Times | None], width: int = 80
) -> str:
    """Each labelled schedule, with a row for every job: ``-`` is its window and ``#`` its time.

    The schedules need not be valid. With none, the windows are drawn alone. The result is empty
    if there are no jobs, or too many for the width.
    """
    if not 0 < len(instance) <= MAX_JOBS:
        return ""
    jobs = len(instance)
    given = {
        label: [*times, *[None] * jobs][:jobs]
        for label, times in schedules.items()
        if times is not None
    }
    names = [printable(name, _LONGEST_ID) for name in instance.ids]
    margin = max(len("busy"), *map(_display_width, names)) + 2
    ends = instance.deadline if problem.uses_deadlines else (None,) * jobs
    windows = list(zip(instance.release, ends, strict=True))
    busy = {time for times in given.values() for time in times if time is not None}
    edges = {edge for window in windows for edge in window if edge is not None}
    weights = instance.weight if problem.partial else None
    drawn: list[tuple[str, Times | None]] = list(given.items()) or [("", None)]
    sections = {label: (times, _notes(windows, weights, times)) for label, times in drawn}
    longest_note = max(len(note) for _, notes in sections.values() for note in notes)
    columns = _columns(busy, edges, width - margin, longest_note + 2)
    if not columns:
        return ""
    lines = []
    for label, (times, notes) in sections.items():
        lines += [f"{printable(label)}:"] if label else []
        lines += [" " * margin + row for row in _axis(columns)]
        for job, (name, window) in enumerate(zip(names, windows, strict=True)):
            row = _job_row(columns, window, None if times is None else times[job])
            lines.append(f"{name}{' ' * (margin - _display_width(name))}{row}  {notes[job]}")
        lines += [] if times is None else ["busy".ljust(margin) + _busy_row(columns, times)]
    lines += [f"{printable(k)}: no schedule" for k, times in schedules.items() if times is None]
    return "\n".join(line.rstrip() for line in lines)


def _columns(busy: set[Number], edges: set[Number], room: int, notes: int) -> list[_Column]:
    """The most faithful columns that fit: fold more, overrun with the notes, or drop the edges."""
    step = simplest(Fraction(1, math.lcm(*(time.denominator for time in busy | edges))))
    outline = busy | {min(edges), max(edges)}
    for anchors, limit in (busy | edges, room - notes), (outline, room - notes), (outline, room):
        for unfolded in limit, 8, 4, 2, 1:
            columns = _lay_out(sorted(anchors), step, unfolded)
            if len(columns) <= limit:
                return columns
    return []


def _lay_out(anchors: list[Number], step: Number, unfolded: int) -> list[_Column]:
    columns = [_Column(anchors[0], anchors[0])]
    for before, anchor in pairwise(anchors):
        between = (anchor - before) // step - 1
        if between > unfolded:
            columns.append(_Column(before + step, anchor - step, folded=True))
        else:
            columns += [
                _Column(before + k * step, before + k * step) for k in range(1, between + 1)
            ]
        columns.append(_Column(anchor, anchor))
    return columns


def _axis(columns: list[_Column]) -> tuple[str, str]:
    """A row of times, and a ruler in which ``|`` is under a time and ``~`` is a folded stretch."""
    labels = ruler = ""
    for place, column in enumerate(columns):
        natural = place == 0 or columns[place - 1].folded or column.first % 5 == 0
        overdue = place >= len(labels) + 6
        if not column.folded and (place == 0 or place > len(labels)) and (natural or overdue):
            labels = labels.ljust(place) + _short(column.first)
            ruler += "|"
        else:
            ruler += "~" if column.folded else "."
    return labels, ruler


def _job_row(
    columns: list[_Column], window: tuple[Number, Number | None], time: Number | None
) -> str:
    release, end = window
    if end is None:  # With no deadline, the dashes show how long the job waits.
        end = release if time is None else max(time, release)

    def mark(column: _Column) -> str:
        if not column.folded and column.first == time:
            return "#"
        return "-" if release <= column.last and column.first <= end else " "

    return "".join(map(mark, columns))


def _busy_row(columns: list[_Column], times: Times) -> str:
    """A time that several jobs share shows their number."""
    counts = Counter(times)
    return "".join(".#23456789+"[min(counts[column.first], 10)] for column in columns)


def _notes(
    windows: list[tuple[Number, Number | None]],
    weights: Sequence[Number] | None,
    times: Times | None,
) -> list[str]:
    notes = []
    for job, (release, end) in enumerate(windows):
        note = f"from {_short(release)}" if end is None else f"[{_short(release)}, {_short(end)}]"
        if weights is not None:
            note += f" weight {_short(weights[job])}"
        if times is not None:
            time = times[job]
            note += " left out" if time is None else f" at {_short(time)}"
        notes.append(note)
    return notes


def _short(number: Number) -> str:
    return printable(readable(number), _LONGEST_NUMBER)


def _display_width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(unicodedata.combining(character) > 0 for character in text)
