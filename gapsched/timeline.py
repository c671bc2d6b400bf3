"""Small instances and their schedules as plain text.

A column is one step of time where that fits. Otherwise the stretches in which nothing starts
or ends are each folded into one column, so the picture never grows with the times or the lengths.
"""

import math
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from itertools import chain, pairwise
from typing import NamedTuple

from gapsched.model import Instance, Number, Problem
from gapsched.model.numbers import readable, simplest
from gapsched.model.parameters import MACHINES
from gapsched.model.problem import uses_weights
from gapsched.model.solution import Times
from gapsched.runs import Extreme, Runs, blocks_of_machines, extremes, runs_by_job, settings_of

MAX_JOBS = 25

_LONGEST_ID = 16
_LONGEST_NUMBER = 48
_MOST_PIECES = 3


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
    problem: Problem,
    instance: Instance,
    schedules: Mapping[str, Times | None],
    width: int = 80,
    parameters: Mapping[str, Number] | None = None,
) -> str:
    """Each labelled schedule, with a row for every job: ``-`` is its window and ``#`` its time.

    ``^`` marks each gap, block or span that is optimised or bounded. The schedules need not be
    valid. With none, the windows are drawn alone. The result is empty if there are no jobs, or
    too many jobs or pieces for the width.
    """
    if not 0 < len(instance) <= MAX_JOBS:
        return ""
    jobs = len(instance)
    given = {k: runs_by_job(times, jobs) for k, times in schedules.items() if times is not None}
    names = [printable(name, _LONGEST_ID) for name in instance.ids]
    settings = settings_of(problem, parameters or {})
    margin = (
        max(len("machine 25" if MACHINES in settings else "busy"), *map(_display_width, names)) + 2
    )
    ends = instance.deadline if problem.uses_deadlines else (None,) * jobs
    windows = list(zip(instance.release, ends, strict=True))
    busy = {end for runs in chain.from_iterable(given.values()) for run in runs for end in run}
    edges = {edge for window in windows for edge in window if edge is not None}
    drawn: list[tuple[str, list[Runs] | None]] = list(given.items()) or [("", None)]
    sections = {label: (runs, _notes(problem, instance, windows, runs)) for label, runs in drawn}
    longest_note = max(len(note) for _, notes in sections.values() for note in notes)
    columns = _columns(busy, edges, width - margin, longest_note + 2)
    if not columns:
        return ""
    lines = []
    for label, (runs, notes) in sections.items():
        lines += [f"{printable(label)}:"] if label else []
        lines += [" " * margin + row for row in _axis(columns)]
        for job, (name, window) in enumerate(zip(names, windows, strict=True)):
            row = _job_row(columns, window, () if runs is None else runs[job])
            lines.append(f"{name}{' ' * (margin - _display_width(name))}{row}  {notes[job]}")
        if runs is not None:
            lines.append("busy".ljust(margin) + _busy_row(columns, runs))
            in_use = blocks_of_machines(runs, settings, ()) if MACHINES in settings else ()
            for number, blocks in enumerate(in_use[:MAX_JOBS], 1):
                lines.append(f"machine {number}".ljust(margin) + _busy_row(columns, [blocks]))
            for marked in extremes(problem, runs, settings):
                lines.append(" " * margin + _extreme_row(columns, marked))
    lines += [f"{printable(k)}: no schedule" for k, times in schedules.items() if times is None]
    return "\n".join(line.rstrip() for line in lines)


def _columns(busy: set[Number], edges: set[Number], room: int, notes: int) -> list[_Column]:
    """The most faithful columns that fit: fold more, overrun with the notes, or drop the edges."""
    if len(busy) > room:
        return []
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


def _job_row(columns: list[_Column], window: tuple[Number, Number | None], runs: Runs) -> str:
    release, end = window
    if end is None:  # With no deadline, the dashes show how long the job waits.
        end = max([release, *(last for _, last in runs)])

    def mark(column: _Column) -> str:
        if _covering(column, runs):
            return "#"
        return "-" if release <= column.last and column.first <= end else " "

    return "".join(map(mark, columns))


def _covering(column: _Column, runs: Runs) -> int:
    """No run starts or ends in a folded column, so its first time speaks for all of it."""
    return sum(first <= column.first <= last for first, last in runs)


def _busy_row(columns: list[_Column], runs: list[Runs]) -> str:
    """A time that several jobs share shows their number."""
    every = list(chain.from_iterable(runs))
    return "".join(".#23456789+"[min(_covering(column, every), 10)] for column in columns)


def _extreme_row(columns: list[_Column], marked: Extreme) -> str:
    stretch = [(marked.first, marked.last)]
    row = "".join(" ^"[_covering(column, stretch)] for column in columns)
    return f"{row}  {marked.name}: {printable(marked.size, _LONGEST_NUMBER)}"


def _notes(
    problem: Problem,
    instance: Instance,
    windows: list[tuple[Number, Number | None]],
    runs: list[Runs] | None,
) -> list[str]:
    notes = []
    for job, (release, end) in enumerate(windows):
        note = f"from {_short(release)}" if end is None else f"[{_short(release)}, {_short(end)}]"
        if uses_weights(problem):
            note += f" weight {_short(instance.weight[job])}"
        if problem.preemptive:
            note += f" length {_short(instance.length[job])}"
        if runs is not None and runs[job]:
            note += f" at {_listed(runs[job])}"
        elif runs is not None and (instance.length[job] or not problem.preemptive):
            note += " left out"
        notes.append(note)
    return notes


def _listed(runs: Runs) -> str:
    shown = ", ".join("..".join(map(_short, dict.fromkeys(run))) for run in runs[:_MOST_PIECES])
    return shown + f" and {len(runs) - _MOST_PIECES:,} more" * (len(runs) > _MOST_PIECES)


def _short(number: Number) -> str:
    return printable(readable(number), _LONGEST_NUMBER)


def _display_width(text: str) -> int:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    return len(text) + wide - sum(unicodedata.combining(character) > 0 for character in text)
