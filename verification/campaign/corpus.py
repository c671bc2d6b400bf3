"""A folder of findings, one JSON file each, to be run again later."""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gapsched.files import read_json, write_atomically
from gapsched.model import FORMAT, InputError, Solution
from gapsched.model.solution import require_format
from verification.campaign.finding import Finding
from verification.case import Case


class Corpus:
    """A file is named after its case, so finding the same thing twice stores it once."""

    def __init__(self, folder: Path) -> None:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot make the corpus folder: {error.strerror}") from None
        if not os.access(folder, os.W_OK):
            raise InputError(f"{folder}: cannot write to the corpus folder")
        self._folder = folder
        self._written: set[Path] = set()

    def save(self, finding: Finding) -> None:
        """What an earlier run stored is never overwritten."""
        path = self._path(finding)
        if path in self._written or not path.exists():
            self._written.add(path)
            write_atomically(path, _readable({"format": FORMAT, **finding.to_json()}))

    def withdraw(self, finding: Finding, keeping: Iterable[Finding]) -> None:
        """Remove a file of this run that a smaller case has superseded."""
        path = self._path(finding)
        if path in self._written and path not in map(self._path, keeping):
            self._written.remove(path)
            path.unlink(missing_ok=True)

    def _path(self, finding: Finding) -> Path:
        digest = hashlib.sha256(json.dumps(finding.case.to_json()).encode()).hexdigest()
        return self._folder / f"{finding.problem}-{finding.kind}-{digest[:12]}.json"


def read_corpus(place: Path) -> list[tuple[Case, Solution | None]]:
    """Each stored case with its proved answer, from a folder or from one of its files."""
    if not place.exists():
        raise InputError(f"{place}: there is no such corpus folder")
    paths = sorted(place.rglob("[!.]*.json")) if place.is_dir() else [place]
    return [_read_entry(path) for path in paths]


def _read_entry(path: Path) -> tuple[Case, Solution | None]:
    document = read_json(path)
    try:
        if not isinstance(document, dict):
            raise InputError("a stored finding is a JSON object")
        require_format(document)
        case = Case.from_json(document)
        truth = None if document.get("truth") is None else Solution.from_json(document["truth"])
        if truth is not None and truth.status == "feasible":
            return case, None
        if (expected := document.get("expected")) is None:
            return case, truth
        return case, Solution.from_json({"objective": expected, "times": truth and truth.times})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _readable(document: dict[str, Any]) -> str:
    """One key a line, and one job a line."""
    lines = {key: json.dumps(value) for key, value in document.items()}
    jobs = ",".join(f"\n    {json.dumps(job)}" for job in document["instance"]["jobs"])
    lines["instance"] = f'{{"jobs": [{jobs}\n  ]}}'
    return "{\n" + ",\n".join(f'  "{key}": {text}' for key, text in lines.items()) + "\n}\n"
