"""The instance that a release reads from each ordinary file of its tests.

As a plugin of pytest, this notes each small file that ``gapsched.read`` accepts. ``freeze.py`` runs
it on the tests of the readers.
"""

import base64
import json
import os
from collections import Counter
from pathlib import Path

import pytest

import gapsched

DESTINATION = "GAPSCHED_READINGS"
MOST_BYTES, MOST_JOBS = 6000, 12
MOST_PER_TEST = 3  # A property test makes hundreds of files that are much alike.


def instance_fields(instance):
    """An instance in terms that do not depend on how a release writes it."""
    names = "release", "deadline", "weight", "length", "ids"
    fields = {name: " ".join(map(str, getattr(instance, name))) for name in names}
    return fields | {"slot": str(instance.slot)}


def content_of(entry):
    """The bytes of a recorded file."""
    return entry["text"].encode() if "text" in entry else base64.b64decode(entry["base64"])


def note(destination, path, options, instance):
    content = path.read_bytes()
    try:
        stored = {"text": content.decode()}
    except UnicodeDecodeError:
        stored = {"base64": base64.b64encode(content).decode()}
    entry = {"name": path.name, **stored, "options": options, "instance": instance_fields(instance)}
    with open(destination, "a") as stream:
        stream.write(json.dumps(entry) + "\n")


def _is_ordinary(source, options, instance):
    is_small = isinstance(source, Path) and source.is_file() and source.stat().st_size <= MOST_BYTES
    is_plain = all(isinstance(value, str | int | None) for value in options.values())
    return is_small and is_plain and len(instance) <= MOST_JOBS


@pytest.fixture(autouse=True)
def _note_readings(request, monkeypatch):
    read, noted = gapsched.read, Counter()

    def noting(source, **options):
        instance = read(source, **options)
        if _is_ordinary(source, options, instance) and noted[request.node] < MOST_PER_TEST:
            noted[request.node] += 1
            note(os.environ[DESTINATION], source, options, instance)
        return instance

    monkeypatch.setattr(gapsched, "read", noting, raising=False)
