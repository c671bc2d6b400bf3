"""A solver in Python, called as ``function(instance, **parameters)``."""

import importlib.util
import inspect
import os
import pkgutil
import sys
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any, ClassVar

from gapsched.model import InputError, Question
from gapsched.model.errors import DefinitionError
from gapsched.model.numbers import excerpt
from verification.checker.case import Case
from verification.solvers.answers import Answer, Ends, quoted, read_answer
from verification.solvers.imports import Imports, file_spec
from verification.solvers.isolation import ChildFailure
from verification.solvers.sending import Parcel

_NAMELESS = "MODULE_OR_FILE:FUNCTION"


@dataclass(frozen=True)
class Function:
    """``target`` is ``MODULE_OR_FILE:FUNCTION``, found from ``folder`` or on the caller's ``path``.

    A function that was given as an object comes in a ``parcel``, and is never looked up by name.
    """

    target: str
    folder: Path
    parcel: Parcel | None = None
    path: tuple[str, ...] = field(default_factory=lambda: tuple(map(os.path.abspath, sys.path)))
    ends: Ends | None = None
    flag: str = "--solver"
    in_process: ClassVar[bool] = True

    @classmethod
    def of(cls, solver: str | Callable[..., object], flag: str = "--solver") -> "Function":
        if isinstance(solver, str):
            if not all(solver.rpartition(":")):
                raise InputError(f"{flag} {excerpt(solver)} is not {_NAMELESS}")
            return cls(solver, Path.cwd(), flag=flag)
        if not callable(solver):
            raise InputError(f"the solver {excerpt(solver)} is not a function or {_NAMELESS}")
        return cls(_name_of(solver), Path.cwd(), Parcel.of(solver), flag=flag)

    @property
    def flags(self) -> list[str]:
        return [self.flag, self.target]

    def load(self, questions: Sequence[Question]) -> Callable[[Case], Answer]:
        imports = self._take_over_imports()
        try:
            with imports.turn(solvers=True):
                function = self._look_up(imports) if self.parcel is None else self.parcel.open()
            _require_signature(function, questions)
        except Exception as error:
            cause = "; ".join(filter(None, [_in_words(error), imports.clash_behind(error)]))
            name = f"the {self.flag[2:]}" if self.target == _NAMELESS else " ".join(self.flags)
            raise InputError(f"{name} cannot start: {cause}") from None
        sys.path.append(str(self.folder))
        return partial(_call, function, imports, self.ends)

    @property
    def _file(self) -> Path | None:
        source = self.target.rpartition(":")[0]
        is_file = source.endswith(".py") or "/" in source
        return self.folder / Path(source).expanduser() if is_file else None

    def _take_over_imports(self) -> Imports:
        """A name is to mean what it means where the solver usually runs."""
        if self.parcel is not None:
            return Imports(self.path, self.parcel.places, self.parcel.libraries)
        if (file := self._file) is None:
            return Imports([str(self.folder), *self.path], {}, ())
        # As for a script, only a module beside it hides one of Python's own.
        beside = {module.name for module in pkgutil.iter_modules([str(file.parent)])}
        standard = {file.stem, *(sys.stdlib_module_names - beside)}
        return Imports([str(file.parent), str(self.folder), *self.path], {}, standard)

    def _look_up(self, imports: Imports) -> Any:
        source, _, name = self.target.rpartition(":")
        if self._file is not None:
            module = _import_file(self._file, imports)
        else:
            if not imports.is_own(package := source.partition(".")[0]):
                _require_unshadowed(package, self.folder)
            module = import_module(source)
        return reduce(getattr, name.split("."), module)


def _name_of(solver: object) -> str:
    """A name that leads to this very object. A wrapper may bear that of the function it wraps."""
    space = getattr(solver, "__globals__", None) or vars(inspect.getmodule(solver) or object)
    names = [name for name, value in list(space.items()) if value is solver]
    return f"{space['__file__']}:{names[0]}" if names and space.get("__file__") else _NAMELESS


def _require_unshadowed(name: str, folder: Path) -> None:
    local = PathFinder.find_spec(name, [str(folder)])
    if local and local.origin and name in sys.modules:
        loaded = getattr(sys.modules[name], "__file__", None)
        if loaded is None or not Path(loaded).samefile(local.origin):
            raise ImportError(f"another module is called {name}; give the path {local.origin}")


def _import_file(path: Path, imports: Imports) -> ModuleType:
    """If its own name will not do, it has the one under which a spawned process runs a script."""
    as_script = imports.is_taken(path.stem) or path.stem in sys.modules or "." in path.stem
    name = "__mp_main__" if as_script else path.stem
    spec = file_spec(name, str(path))
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is not a Python file")
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    if as_script:
        sys.modules["__main__"], module.__spec__ = module, None
    spec.loader.exec_module(module)
    return module


def _require_signature(function: Any, questions: Sequence[Question]) -> None:
    # A wrapper in Python has arguments of its own. A cache has those of what it wraps.
    in_python = inspect.isfunction(function) or inspect.isfunction(type(function).__call__)
    try:
        signature = inspect.signature(function, follow_wrapped=not in_python)
    except ValueError:  # A compiled function need not have one.
        return
    for question in questions:
        try:
            signature.bind(None, **question.parameters)
        except TypeError as error:
            raise TypeError(f"for {question.variant}, {error}") from None


def _in_words(error: Exception) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")


def _call(
    function: Callable[..., object], imports: Imports, ends: Ends | None, case: Case
) -> Answer:
    server = os.getpid()
    try:
        with imports.turn(solvers=True):
            given = function(case.instance, **case.parameters)
    except DefinitionError:  # The solver may use the oracles or the checker.
        raise
    except Exception as error:
        traceback.print_exception(
            type(error), error, error.__traceback__ and error.__traceback__.tb_next, limit=-8
        )
        if os.getpid() != server:  # The failure of a fork is for the solver to deal with.
            os._exit(1)
        reason = f"raised {_in_words(error)[:300]}"
        if clash := imports.clash_behind(error):
            raise InputError(f"the solver {reason}; {clash}, so rename yours") from None
        raise ChildFailure("crash", reason, cause=type(error).__name__) from None
    try:
        return read_answer(given, case, ends)._replace(output=quoted(given))
    except InputError as error:
        raise ChildFailure("bad-output", f"returned junk: {error}", False, quoted(given)) from None
