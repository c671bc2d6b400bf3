"""A copy of a callable with the user's code and values that it refers to.

A copied function takes its module's real namespace in the child as its globals, and writes the
values that it needs into it. So a module and its functions go on sharing their state.
"""

import ctypes
import functools
import io
import sys
import threading
from contextlib import suppress
from importlib import import_module
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from verification.solvers.fingerprint import CACHED, fingerprint, globals_of, public

_LOCKS = (type(threading.Lock()), type(threading.RLock()))
_OF_A_FUNCTION = ("__defaults__", "__kwdefaults__", "__module__", "__qualname__", "__dict__")
_registry_lock = threading.Lock()


def copy_of(solver: object, modules: frozenset[str], own: str | None) -> bytes:
    """A pickle that holds, by value, whatever the solver uses from the named modules."""
    names = set(filter(_is_python, modules))
    with _registry_lock:
        # This makes cloudpickle copy their classes.
        added = [sys.modules[name] for name in names - cloudpickle.list_registry_pickle_by_value()]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            copier = _Copier(stream := io.BytesIO(), names, own)
            copier.dump(_Call(_with_names, solver, copier.named))
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


def _is_python(name: str) -> bool:
    module = sys.modules.get(name)
    file = getattr(module, "__file__", None) or ".py"
    return getattr(module, "__name__", None) == name and file.endswith(".py")


class _Call:
    """Unpickles as the result of a call."""

    def __init__(self, function: Any, *arguments: object) -> None:
        self._reduced = function, arguments

    def __reduce__(self) -> Any:
        return self._reduced


class _Trial(cloudpickle.Pickler):  # type: ignore[misc]
    """Tells whether a value can be copied, apart from the code that it refers to."""

    def persistent_id(self, value: Any) -> int | None:
        kind = type(value)
        if issubclass(kind, io.IOBase | ctypes.CDLL) and kind not in (io.StringIO, io.BytesIO):
            raise TypeError("cloudpickle would make something else of it")
        is_code = issubclass(kind, FunctionType | ModuleType | type | CACHED)
        return 0 if is_code or kind in _LOCKS else None


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, stream: io.BytesIO, modules: set[str], own: str | None) -> None:
        super().__init__(stream)
        self._modules, self._own = modules, own
        self._copyable: dict[int, bool] = {}
        self.named: list[tuple[str, str, object]] = []
        """The copies so far that their modules know by name."""

    def reducer_override(self, value: Any) -> Any:
        kind = type(value)
        if issubclass(kind, FunctionType | type | CACHED) and value.__module__ in self._modules:
            module, name = value.__module__, getattr(value, "__name__", "")
            if vars(sys.modules[module]).get(name) is value:
                self.named.append((module, name, value))
        if kind in _LOCKS:
            return _lock, (kind is _LOCKS[1],)
        if kind is CellType:
            with suppress(ValueError):
                return _cell, (), [value.cell_contents], None, None, _fill_cell
            return _cell, ()
        if kind is CACHED and value.__module__ in self._modules:
            attributes = {k: v for k, v in vars(value).items() if k != "cache_parameters"}
            return _cached, (value.__wrapped__, value.cache_parameters()), attributes
        if kind is ModuleType and value.__name__ in self._modules:
            values = self._globals(value.__name__, public(vars(value)))
            return _module, (value.__name__,), values, None, None, _fill_module
        home = value.__globals__.get("__name__") if kind is FunctionType else None
        if home in self._modules and value.__globals__ is vars(sys.modules[home]):
            return self._reduce_function(value, home)
        return super().reducer_override(value)

    def _reduce_function(self, function: FunctionType, module: str) -> Any:
        values = self._globals(module, globals_of(function))
        attributes = {name: getattr(function, name) for name in _OF_A_FUNCTION}
        packages = tuple(f"{v.__name__}." for v in values.values() if isinstance(v, ModuleType))
        names = set(function.__code__.co_names)
        # After "import a.b", only a is a global.
        imports = [n for n in list(sys.modules) if n.startswith(packages)]
        imports = [n for n in imports if set(n.split(".")[1:]) <= names]
        arguments = function.__code__, module, function.__name__, function.__closure__, imports
        return _function, arguments, (values, attributes), None, None, _fill_function

    def _globals(self, module: str, values: dict[str, Any]) -> dict[str, Any]:
        """What cannot be copied is left to the child's own import, if that gives the same."""
        return {
            name: value
            if self._can_copy(value)
            else _Call(_imported, module, name, fingerprint(value, self._own).state, self._own)
            for name, value in values.items()
        }

    def _can_copy(self, value: object) -> bool:
        if id(value) not in self._copyable:
            self._copyable[id(value)] = False
            with suppress(Exception):
                _Trial(io.BytesIO()).dump(value)
                self._copyable[id(value)] = True
        return self._copyable[id(value)]


# The rest runs in the child.

_made: dict[str, ModuleType] = {}


def _module(name: str) -> ModuleType:
    """The module as the child imports it, or an empty one if it cannot."""
    if name not in _made:
        _made[name] = ModuleType(name)
        with suppress(BaseException):  # A test module may exit or skip on import.
            _made[name] = import_module(name)
        sys.modules.setdefault(name, _made[name])
    return _made[name]


def _with_names(solver: object, named: list[tuple[str, str, object]]) -> object:
    """A pool of processes finds a function or a class by its name, which must lead to the copy."""
    for module, name, value in named:
        setattr(_module(module), name, value)
    return solver


def _imported(module: str, name: str, state: str, own: str | None) -> object:
    space = vars(_module(module))
    if name not in space:
        raise ImportError(f"{module}.{name} can be neither copied nor imported")
    if fingerprint(space[name], own).state != state:
        raise ImportError(f"{module}.{name} has changed since its import, and cannot be copied")
    return space[name]


def _function(
    code: CodeType, module: str, name: str, cells: tuple[CellType, ...] | None, imports: list[str]
) -> FunctionType:
    for submodule in imports:
        with suppress(ImportError):
            import_module(submodule)
    return FunctionType(code, vars(_module(module)), name, None, cells)


def _fill_function(function: FunctionType, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
    function.__globals__.update(state[0])
    for name, value in state[1].items():
        setattr(function, name, value)


def _fill_module(module: ModuleType, values: dict[str, Any]) -> None:
    vars(module).update(values)


def _cell() -> CellType:
    return CellType()


def _fill_cell(cell: CellType, contents: list[object]) -> None:
    (cell.cell_contents,) = contents


def _cached(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _lock(reentrant: bool) -> object:
    return threading.RLock() if reentrant else threading.Lock()
