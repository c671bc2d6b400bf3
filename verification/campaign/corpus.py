"""A folder of findings and unsettled cases, one JSON file each, to be run again later."""

import hashlib
import json
import os
import re
import stat
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from gapsched.files import read_json, write_atomically
from gapsched.model import FORMAT, InputError, Problem, Solution
from gapsched.model.solution import require_format
from verification.campaign.finding import Finding
from verification.campaign.unsettled import Unsettled
from verification.checker.case import Case

_ENTRY = re.compile(r"[^.].*\.json(\.gz)?", re.IGNORECASE | re.DOTALL)
_LITTER = re.compile(r"\.git\w+|\.gapsched-\w+\.tmp")


def require_writable(folder: Path) -> None:
    """Make the folder if it is missing."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
    if not os.access(folder, os.W_OK):
        raise InputError(f"{folder}: cannot write to the folder")


class Corpus:
    """A file is named after its case, so finding the same thing twice stores it once."""

    def __init__(self, folder: Path) -> None:
        require_writable(folder)
        self._folder = folder
        self._written: set[Path] = set()

    def save(self, entry: Finding | Unsettled) -> None:
        """What an earlier run stored is never overwritten."""
        path = self._path(entry)
        if path in self._written or not os.path.exists(path):
            write_atomically(path, entry_text({"format": FORMAT, **entry.to_json()}))
            self._written.add(path)

    def withdraw(self, finding: Finding, keeping: Iterable[Finding]) -> None:
        """Remove a file of this run that a smaller case has superseded."""
        path = self._path(finding)
        if path in self._written and path not in map(self._path, keeping):
            self._written.remove(path)
            with suppress(OSError):  # If it stays, it is still a case that fails.
                path.unlink()

    def _path(self, entry: Finding | Unsettled) -> Path:
        case = {key: value for key, value in entry.case.to_json().items() if key != "definition"}
        digest = hashlib.sha256(json.dumps(case).encode()).hexdigest()
        return self._folder / f"{entry.problem}-{entry.kind}-{digest[:12]}.json"


class Stored(NamedTuple):
    entries: list[tuple[Case, Solution | None]]
    """Each case, with its proved answer."""
    paths: list[Path]
    unread: list[Path]
    """The files that are no JSON by their names, or are hidden."""

    @property
    def note(self) -> str:
        more = f" and {len(self.unread) - 3:,} more" if len(self.unread) > 3 else ""
        names = ", ".join(map(str, self.unread[:3]))
        return names and f"not read, being hidden or not *.json: {names}{more}"


def read_corpus(place: Path, problems: Sequence[Problem] = ()) -> Stored:
    """A folder with all those within it or linked from it, or one file of it.

    With ``problems``, only their cases are taken. A user's own problem must be among them.
    """
    try:
        files = sorted(_files_under(place, set())) if _is_folder(place) else [place]
    except OSError as error:
        cause = "there is no such corpus folder" if not os.path.lexists(place) else error.strerror
        raise InputError(f"{error.filename}: the corpus cannot be read: {cause}") from None
    chosen = {path for path in files if path == place or _ENTRY.fullmatch(path.name)}
    wanted = {problem.name: problem for problem in problems}
    entries = {path: entry for path in sorted(chosen) if (entry := _read_entry(path, wanted))}
    return Stored(
        list(entries.values()),
        list(entries),
        [path for path in files if path not in chosen and not _LITTER.fullmatch(path.name)],
    )


def _is_folder(path: Path) -> bool:
    """Unlike ``is_dir``, this raises for a broken link or a path that may not be looked at."""
    return stat.S_ISDIR(path.stat().st_mode)


def _files_under(folder: Path, seen: set[Path]) -> Iterator[Path]:
    if (real := folder.resolve()) not in seen:
        seen.add(real)
        for path in sorted(folder.iterdir()):
            if not _is_folder(path):
                yield path
            elif path.name != ".git":
                yield from _files_under(path, seen)


def _read_entry(path: Path, wanted: Mapping[str, Problem]) -> tuple[Case, Solution | None] | None:
    document = read_json(path)
    try:
        if not isinstance(document, dict):
            raise InputError("a stored finding is a JSON object")
        require_format(document)
        problem = wanted.get(str(document.get("problem")))
        is_unwanted = wanted and problem is None
        if is_unwanted and "definition" in document:
            return None
        case = Case.from_json(document, problem)
        if is_unwanted:
            return None
        truth = None if document.get("truth") is None else Solution.from_json(document["truth"])
        if truth is not None and truth.status == "feasible":
            return case, None
        if (expected := document.get("expected")) is None:
            return case, truth
        return case, Solution.from_json({"objective": expected, "times": truth and truth.times})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def entry_text(document: dict[str, Any]) -> str:
    """One key a line, and one job a line."""
    lines = {key: json.dumps(value) for key, value in document.items()}
    jobs = ",".join(f"\n    {json.dumps(job)}" for job in document["instance"]["jobs"])
    lines["instance"] = f'{{"jobs": [{jobs}\n  ]}}'
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in lines.items()) + "\n}\n"
