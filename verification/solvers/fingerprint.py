"""What a callable is made of, in a form that two processes can compare.

The walk follows the user's code through its globals, closures, defaults and attributes. It stops at
installed libraries, which both processes import alike, but notes code that was patched into one.
"""

import hashlib
import inspect
import io
import pickle
import sys
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, partial
from types import CellType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from gapsched.model.definition import Definition
from verification.packages import OURS, is_library

CACHED = type(cache(len))
_ATOMS = (type(None), bool, float, complex, str, bytes)


class Fingerprint(NamedTuple):
    code: frozenset[str]
    """A digest of each function that it can reach."""
    state: str
    """A digest of all that it can reach, values included."""
    modules: frozenset[str]
    """The user's modules that it draws on."""


def own_package(solver: object) -> str | None:
    """The solver's own package counts as the user's, also when it is installed."""
    while isinstance(solver, partial):
        solver = solver.func
    package = str(getattr(solver, "__module__", "")).partition(".")[0]
    return None if package in (*OURS, *sys.stdlib_module_names) else package


def globals_of(function: FunctionType) -> dict[str, Any]:
    """The globals that a function can use: those that it names, or all if it may look them up."""
    space, (_, names) = function.__globals__, _describe(function.__code__)
    if {"globals", "modules", "eval", "exec"} & set(names):
        return public(space)
    return {name: space[name] for name in names if name in space}


def public(space: dict[str, Any]) -> dict[str, Any]:
    return {name: space[name] for name in sorted(space) if not name.startswith("__")}


def fingerprint(value: object, own: str | None) -> Fingerprint:
    walk = _Walk(value, own)
    return Fingerprint(frozenset(walk.code), walk.state.hexdigest(), frozenset(walk.modules))


class _Walk:
    def __init__(self, root: Any, own: str | None) -> None:
        self.code: set[str] = set()
        self.modules: set[str] = set()
        self.state = hashlib.blake2b()
        self._own = own
        seen: dict[int, tuple[int, object]] = {}
        waiting = [root]
        while waiting:
            value = waiting.pop()
            if type(value) in _ATOMS:
                self._note(repr(value))
            elif type(value) is int:
                self._note(hex(value))
            elif type(value) is tuple:  # Equal constants are shared in one process and not another.
                self._note(f"tuple {len(value)}")
                waiting += value
            elif issubclass(type(value), io.IOBase):  # A test runner swaps the standard streams.
                self._note("a stream")
            elif id(value) in seen:  # It matters which of the known objects a name stands for.
                self._note(f"object {seen[id(value)][0]}")
            else:
                seen[id(value)] = len(seen), value
                parts = list(self._parts(value))
                self._note(f"{type(value).__qualname__} {len(parts)}")
                waiting += parts

    def _note(self, text: str) -> None:
        self.state.update(text.encode(errors="backslashreplace") + b"\0")

    def _is_users(self, module: object, file: str | None = None) -> bool:
        name = str(module)
        file = file or getattr(sys.modules.get(name), "__file__", None)
        unplaced = file is None and (name == "__main__" or name not in sys.modules)
        users = name.partition(".")[0] == self._own or unplaced or not is_library(file)
        if users:
            self.modules.add(name)
        return users

    def _parts(self, value: Any) -> Iterable[object]:
        kind = type(value)
        if kind is FunctionType:
            return self._of_function(value)
        if kind is MethodType:
            return value.__func__, value.__self__
        if kind in (staticmethod, classmethod):
            return (value.__func__,)
        if kind is CellType:
            return ()
        if kind is property:
            return value.fget, value.fset
        if issubclass(kind, ModuleType):
            users = self._is_users(value.__name__, getattr(value, "__file__", None))
            return [value.__name__, *(public(vars(value)).items() if users else ())]
        if issubclass(kind, type):
            return self._of_class(value)
        return self._of_instance(value)

    def _of_function(self, function: FunctionType) -> Iterator[object]:
        digest, names = _describe(function.__code__)
        self.code.add(digest)
        yield digest
        cells = function.__closure__ or ()
        yield cells  # As objects, since it matters which functions share them.
        values: list[Any] = [function.__defaults__, function.__kwdefaults__]
        for cell in cells:
            with suppress(ValueError):  # A cell may be empty.
                values.append(cell.cell_contents)
        if self._is_users(function.__globals__.get("__name__"), function.__code__.co_filename):
            values += [vars(function), *globals_of(function).values()]
        yield from values
        yield from self._patches([v for v in values if isinstance(v, ModuleType)], names)

    def _patches(self, modules: list[ModuleType], names: list[str]) -> Iterator[object]:
        """The user's code under those names, in libraries and in those that they lead to."""
        for module in modules:
            if self._is_users(module.__name__, getattr(module, "__file__", None)):
                continue
            for name in filter(vars(module).__contains__, names):
                value = vars(module)[name]
                if inspect.isroutine(value) and getattr(value, "__name__", name) != name:
                    self.code.add(f"{module.__name__}.{name} is {value.__name__}")
                if isinstance(value, ModuleType):
                    modules += [value] * (value not in modules)
                elif _is_patch(value):
                    self.code.add(f"a patch in {module.__name__}")
                    yield value

    def _of_class(self, kind: type) -> Iterator[object]:
        yield kind.__module__, kind.__name__
        if self._is_users(kind.__module__):
            yield kind.__bases__
            for name, value in sorted(vars(kind).items()):
                special = name.startswith(("__", "_abc_")) and type(value) is not FunctionType
                yield from () if special else (name, value)

    def _of_instance(self, value: Any) -> Iterator[object]:
        kind = type(value)
        yield kind
        attributes = getattr(value, "__dict__", None) or {}
        if isinstance(value, partial):
            yield from (value.func, value.args, value.keywords)
        elif isinstance(value, dict):
            yield from dict.items(value)
        elif isinstance(value, list | tuple):
            yield from value
        elif isinstance(value, set | frozenset):
            yield from sorted(value, key=repr)
        elif kind is SimpleNamespace:
            yield attributes
        elif not self._is_users(kind.__module__):
            yield from self._of_library_object(value, attributes)
        if self._is_users(kind.__module__):
            yield object.__getstate__(value)

    def _of_library_object(self, value: Any, attributes: dict[str, Any]) -> Iterator[object]:
        if type(value) is CACHED:
            yield {name: item for name, item in attributes.items() if name != "cache_parameters"}
        elif isinstance(value, Definition):  # The rest of it is new at each import.
            yield value.name, value.sense, *(needed.choices for needed in value.needs)
        elif "__wrapped__" in attributes:  # A compiler, around the user's function.
            yield attributes["__wrapped__"]
        else:
            with suppress(Exception):  # A lock or a C library has no state that could be compared.
                yield hashlib.blake2b(pickle.dumps(value)).digest()
            yield from (v for v in attributes.values() if isinstance(v, FunctionType | ModuleType))


def _is_patch(value: object) -> bool:
    if type(value) is FunctionType:
        file = value.__code__.co_filename
        return not is_library(file) and (not file.startswith("<") or value.__name__ == "<lambda>")
    return type(value).__module__ == "unittest.mock"


def _describe(code: CodeType) -> tuple[str, list[str]]:
    """A digest of what the code does, wherever it stands, and the names that it uses."""
    names, constants = set(code.co_names), []
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            constant, inner = _describe(constant)
            names.update(inner)
        constants.append(sorted(constant, key=repr) if type(constant) is frozenset else constant)
    text = repr((code.co_code, code.co_names, code.co_varnames, constants))
    return hashlib.blake2b(text.encode(errors="backslashreplace")).hexdigest(), sorted(names)
