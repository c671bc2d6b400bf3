"""Get the very function that was given into the child, or refuse.

The child first imports it from the files that this process loaded. If that is not the same code
and state, as after a patch or an edit, it takes a copy of the function with all that it refers to.
"""

import os
import pickle
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

import cloudpickle

from gapsched.model import InputError
from verification.packages import is_library
from verification.solvers.copying import copy_of
from verification.solvers.fingerprint import Fingerprint, fingerprint, own_package
from verification.solvers.imports import Place


@dataclass(frozen=True)
class Parcel:
    """A callable on its way to another process."""

    expected: Fingerprint
    own: str | None
    by_name: tuple[bytes, ...]
    """Pickles that import what can be imported, to be tried in turn."""
    by_value: bytes | str
    """The copy, or why there is none."""
    places: Mapping[str, Place]
    libraries: frozenset[str]
    """The names that stand for a library in the process that sent it."""
    script: Mapping[str, object]

    @classmethod
    def of(cls, solver: object) -> "Parcel":
        own, by_name = own_package(solver), []
        expected = fingerprint(solver, own)
        if in_script := expected.modules & {"__main__"}:
            with suppress(Exception):
                by_name.append(copy_of(solver, in_script, own))
        with suppress(Exception):
            by_name.append(cloudpickle.dumps(solver))
        try:
            by_value: bytes | str = copy_of(solver, expected.modules, own)
        except Exception as error:
            by_value = f"{type(error).__name__}: {error}"
            if not by_name:
                raise InputError(f"the solver cannot be sent to a child process: {error}") from None
        places, script = _places(), _script() if in_script else {}
        libraries = frozenset(name for name in list(sys.modules) if name not in places)
        return cls(expected, own, tuple(by_name), by_value, places, libraries, script)

    def open(self) -> Any:
        """In the child: the same callable, or an error that says why it cannot be had."""
        vars(sys.modules["__main__"]).update(self.script)
        for by_name in self.by_name:
            with suppress(BaseException):  # A test module may exit or skip on import.
                solver = pickle.loads(by_name)
                if fingerprint(solver, self.own)[:2] == self.expected[:2]:
                    return solver
        if isinstance(self.by_value, str):
            cause = f"it cannot be copied ({self.by_value})"
        elif (
            fingerprint(solver := pickle.loads(self.by_value), self.own).code == self.expected.code
        ):
            return solver
        else:
            cause = "a copy lacks some of its code, such as a patch in a library"
        raise ImportError(
            f"importing it gives another function than the one given, and {cause}; "
            "to test what a file holds, name it as FILE:FUNCTION"
        )


def _places() -> dict[str, Place]:
    places = {}
    for name, module in list(sys.modules.items()):
        with suppress(Exception):
            file, folders = vars(module).get("__file__"), vars(module).get("__path__")
            place = Place(file and os.path.abspath(file), folders and list(folders))
            if name != "__main__" and not is_library(place.file or (place.folders or [""])[0]):
                places[name] = place
    return places


def _script() -> dict[str, object]:
    """What a spawned process needs to import the script, unless that would start the run again."""
    main = vars(sys.modules["__main__"])
    with suppress(KeyError, OSError):
        if b"__main__" in Path(file := os.path.abspath(main["__file__"])).read_bytes():
            spec = main.get("__spec__")
            return {"__file__": file, "__spec__": spec and ModuleSpec(spec.name, None)}
    return {}
