"""Writing results. A file is either as it was or complete, whenever the writer is stopped."""

import csv
import io
import json
import os
import stat
import sys
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from gapsched.files.cells.ids import POSITION, REPEATED_ID, guarded, loosely, on_one_line
from gapsched.model import PROBLEMS, InputError, Instance, Number, Solution
from gapsched.model.clock import iso_text
from gapsched.model.numbers import readable

StrPath = str | os.PathLike[str]

RESULT_SUFFIXES = (".json", ".csv", ".tsv", "")
"""A name without an extension, such as ``/dev/stdout``, gets JSON."""

_STANDARD_OUTPUT = ("-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1")


def is_standard_output(path: StrPath) -> bool:
    return os.fspath(path) in _STANDARD_OUTPUT


def check_destination(
    path: StrPath, suffixes: Collection[str] | None = None, inputs: Iterable[StrPath] = ()
) -> None:
    """Refuse, before any long work, a path that cannot be written or that is one of the inputs."""
    if suffixes is not None and Path(path).suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {', '.join(filter(None, suffixes))}")
    if is_standard_output(path) or _is_stream(path):
        return
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if os.path.isdir(target) or os.fspath(path).endswith(os.sep):
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not os.path.isdir(folder):
        raise InputError(f"{path}: cannot be written: the folder {folder} does not exist")
    if not all(os.access(p, os.W_OK) for p in (folder, target) if os.path.exists(p)):
        raise InputError(f"{path}: cannot be written: permission denied")
    if any(_is_same_file(target, source) for source in inputs):
        raise InputError(f"{path}: this is the input file; write to another name")


def _is_same_file(path: StrPath, source: StrPath) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.stat(0 if source == "-" else source))
    except (OSError, ValueError):
        return False


def write_atomically(path: StrPath, data: bytes | str) -> None:
    """Replace a file in one step. A link is followed, and a pipe or a device is written to."""
    content = data.encode(errors="backslashreplace") if isinstance(data, str) else data
    try:
        if is_standard_output(path):
            sys.stdout.flush()
            sys.stdout.buffer.write(content)
            sys.stdout.buffer.flush()
        elif _is_stream(path):
            Path(path).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(path)), content)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be written: {cause}") from None


def _is_stream(path: StrPath) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _replace(target: Path, content: bytes) -> None:
    temporary = target.parent / f".gapsched-{os.urandom(6).hex()}.tmp"
    try:
        with temporary.open("xb") as stream:
            with suppress(FileNotFoundError):
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(temporary, target)
    finally:
        temporary.unlink(missing_ok=True)


def write_result(path: StrPath, document: Any, rows: Iterable[Sequence[object]]) -> None:
    """Write the rows if the name ends in .csv or .tsv, and otherwise the document as JSON."""
    check_destination(path, RESULT_SUFFIXES)
    delimiter = {".csv": ",", ".tsv": "\t"}.get(Path(path).suffix.lower())
    if delimiter is None:
        write_atomically(path, json.dumps(document) + "\n")
        return
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    write_atomically(path, text.getvalue())


def write_solution(path: StrPath, instance: Instance, solution: Solution) -> None:
    """Write a solution as JSON, or as a table of times or pieces, by the name's extension."""
    check_destination(path, inputs=[instance._origin.name])
    write_result(path, solution.to_json(), _solution_rows(instance, solution))


def _solution_rows(instance: Instance, solution: Solution) -> Iterator[Sequence[object]]:
    problem = PROBLEMS.get(solution.problem or "")
    in_pieces = problem is not None and problem.preemptive
    if solution.times is None:
        headings = ("id", "first", "last") if in_pieces else ("id", "time")
        yield from [(*headings, "status"), (*[""] * len(headings), solution.status)]
        return
    # Ids that repeat cannot be matched. Under another heading, the rows read back in their order.
    # A carriage return comes back as a line feed, so its id is matched only loosely.
    keys = map(loosely, instance.ids) if "\r" in "".join(instance.ids) else instance.ids
    label = "id" if len(set(keys)) == len(instance) else REPEATED_ID
    names = map(guarded, instance.ids if label == "id" else map(on_one_line, instance.ids))
    in_pieces = in_pieces or not {list, tuple}.isdisjoint(map(type, solution.times))
    rows = _piece_rows if in_pieces else _time_rows
    table = rows(label, zip(names, solution.times, strict=True), instance.slot)
    if solution.status != "optimal":  # A table that says nothing claims to be optimal.
        yield *next(table), "status"
        table = ((*row, solution.status) for row in table)
    yield from table


def _time_rows(
    label: str, jobs: Iterable[tuple[str, Any]], slot: Number | None
) -> Iterator[Sequence[object]]:
    yield (label, "time") if slot is None else (label, "time", "datetime")
    for name, time in jobs:
        row = name, "" if time is None else readable(time)
        yield row if slot is None else (*row, "" if time is None else iso_text(time * slot))


def _piece_rows(
    label: str, jobs: Iterable[tuple[str, Any]], slot: Number | None
) -> Iterator[Sequence[object]]:
    """A job has any number of rows, so where ids repeat, its position stands in for their order."""
    numbered = label == REPEATED_ID
    dates = () if slot is None else ("first_datetime", "last_datetime")
    yield label, "first", "last", *dates, *[POSITION] * numbered
    for position, (name, pieces) in enumerate(jobs, 1):
        for piece in pieces or ():
            moments = () if slot is None else (iso_text(end * slot) for end in piece)
            yield name, *map(readable, piece), *moments, *[position] * numbered
