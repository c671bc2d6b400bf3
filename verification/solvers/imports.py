"""How a solver's own modules are imported in the child.

They are compiled afresh, and may have any name. If one is called ``random`` or ``verification``,
then the solver's code gets that one, while our code and the libraries get theirs. Both keep their
true name, which pickles need, so they take turns in ``sys.modules``.
"""

import builtins
import importlib
import importlib.util
import os
import pickle
import sys
import threading
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from importlib.machinery import (
    BuiltinImporter,
    FrozenImporter,
    ModuleSpec,
    PathFinder,
    SourceFileLoader,
)
from pathlib import Path
from types import CodeType, FrameType, ModuleType
from typing import Any, NamedTuple

from verification.packages import HOME, OURS, holds_libraries, holds_ours, is_library


class Place(NamedTuple):
    """Where a module was loaded from. A namespace package has folders and no file."""

    file: str | None
    folders: list[str] | None


class _FromSource(SourceFileLoader):
    """Cached bytecode misses an edit that keeps a file's size and comes within the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


def file_spec(name: str, file: str, folders: list[str] | None = None) -> ModuleSpec | None:
    loader = _FromSource(name, file) if file.endswith(".py") else None
    return importlib.util.spec_from_file_location(
        name, file, loader=loader, submodule_search_locations=folders
    )


class Imports:
    """Takes over this process's imports, for good.

    The solver's modules are in ``places``, or else on ``path``. A name in ``standard`` never hides
    another module.
    """

    def __init__(
        self, path: Sequence[str], places: Mapping[str, Place], standard: Collection[str]
    ) -> None:
        self._places, self._standard = places, standard
        self._libraries = list(filter(holds_libraries, sys.path))
        sys.path[:] = dict.fromkeys([*path, *sys.path])
        self._is_own: dict[str, bool] = {}
        self._clashes: set[str] = set()
        self._waiting: dict[str, ModuleType] = {}
        """The modules with those names whose turn it is not."""
        self._solvers_turn = False
        self._lock = threading.RLock()
        self._import, self._import_module = builtins.__import__, importlib.import_module
        builtins.__import__, importlib.import_module = self._statement, self._by_name
        sys.meta_path.insert(sys.meta_path.index(FrozenImporter) + 1, self)
        os.register_at_fork(after_in_child=lambda: setattr(self, "_lock", threading.RLock()))
        for name in places:
            self.is_own(name.partition(".")[0])

    @contextmanager
    def turn(self, *, solvers: bool) -> Iterator[None]:
        """Within this, a name that clashes means the solver's module, or else the other one."""
        before = self._solvers_turn
        self._give_turn(solvers)
        try:
            yield
        finally:
            self._give_turn(before)

    def is_taken(self, name: str) -> bool:
        """Whether Python, a library or this suite has a module of that name."""
        return _is_built_in(name) or self._others(name) is not None

    def is_own(self, name: str) -> bool:
        """Whether the solver means a module of its own by this name. The first answer stands."""
        with self._lock:
            if name not in self._is_own:
                own, others = self._solvers(name), self._others(name)
                if own is None and others is None:
                    return False  # The solver may yet extend the path.
                self._is_own[name] = own is not None and not (others and name in self._standard)
                if self._is_own[name] and others and not _same_file(own, others):
                    with self.turn(solvers=False):
                        self._clashes.add(name)
            return self._is_own[name]

    def clash_behind(self, error: Exception) -> str | None:
        """In words, if the error may only mean that a name led to the wrong module."""
        names = sorted(self._clashes) if isinstance(error, pickle.PickleError) else []
        if isinstance(error, ImportError) and error.name:
            names = [error.name.partition(".")[0]]
        elif isinstance(error, AttributeError) and isinstance(error.obj, ModuleType):
            names = [error.obj.__name__.partition(".")[0]]
        for name in names:
            own, others = self._solvers(name), self._others(name)
            if own and others and not _same_file(own, others):
                return f"both {own.origin or name + '/'} and {others.origin} are called {name}"
        return None

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if self._solvers_turn if top in self._clashes else self._is_own.get(top):
            spec = self._solvers(name) if path is None else self._placed(name)
        else:  # The solver's folders are early on the path, but hide nothing from a library.
            spec = self._others(name) if path is None else None
        spec = spec or PathFinder.find_spec(name, path, target)
        if spec is None or is_library(spec.origin):
            return spec if path is None else None
        if spec.origin and spec.origin.endswith(".py"):
            spec.loader = _FromSource(name, spec.origin)
        return spec

    def _solvers(self, name: str) -> ModuleSpec | None:
        """The user's module that the name would mean if this suite were not installed."""
        if _is_built_in(name):
            return None
        if placed := self._placed(name):
            return placed
        path = [entry for entry in sys.path if name not in OURS or not holds_ours(entry)]
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin is None:  # A folder, which may hold no code.
            folders = spec.submodule_search_locations or ()
            files = (str(file) for folder in folders for file in Path(folder).glob("**/*.py"))
            return None if is_library(next(files, None)) else spec
        return None if spec is None or is_library(spec.origin) else spec

    def _others(self, name: str) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, [HOME] if name in OURS else self._libraries)
        return spec if spec and spec.origin else None

    def _placed(self, name: str) -> ModuleSpec | None:
        file, folders = self._places.get(name, (None, None))
        if file and os.path.isfile(file):  # A cluster's workers need not have it there.
            return file_spec(name, file, folders)
        if not file and folders and os.path.isdir(folders[0]):
            namespace = ModuleSpec(name, None, is_package=True)
            namespace.submodule_search_locations = folders
            return namespace
        return None

    def _give_turn(self, solvers: bool) -> None:
        with self._lock:
            if solvers != self._solvers_turn and self._clashes:
                names = [n for n in list(sys.modules) if n.partition(".")[0] in self._clashes]
                leaving = {name: sys.modules.pop(name) for name in names}
                sys.modules.update(self._waiting)
                self._waiting = leaving
            self._solvers_turn = solvers

    def _turn_of(self, importer: FrameType, name: str) -> AbstractContextManager[None]:
        """An empty name stands for a relative import."""
        top = name.partition(".")[0]
        file = importer.f_globals.get("__file__") or importer.f_code.co_filename
        solvers = _is_users(file) and (not top or self.is_own(top))
        settled = name in sys.modules and top not in self._clashes
        return self.turn(solvers=solvers) if self._clashes and not settled else nullcontext()

    def _statement(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> ModuleType:
        # C code, such as pickle, passes a list. It then looks in sys.modules, so the turn stays.
        if fromlist == []:
            return self._import(name, globals, locals, fromlist, level)
        with self._turn_of(sys._getframe(1), "" if level else name):
            return self._import(name, globals, locals, fromlist, level)

    def _by_name(self, name: str, package: str | None = None) -> ModuleType:
        with self._turn_of(sys._getframe(1), name):
            return self._import_module(name, package)


@cache
def _is_users(file: str) -> bool:
    return not is_library(file)


def _is_built_in(name: str) -> bool:
    """No file can hide such a module, here or anywhere."""
    return bool(BuiltinImporter.find_spec(name) or FrozenImporter.find_spec(name))


def _same_file(one: ModuleSpec | None, other: ModuleSpec) -> bool:
    return bool(one and one.origin and other.origin and os.path.samefile(one.origin, other.origin))
