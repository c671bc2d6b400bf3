"""A solver in Python, called as ``function(instance, **parameters)``."""

import importlib
import importlib.util
import inspect
import pickle
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from gapsched.model import InputError, Solution, find_problem
from gapsched.model.numbers import excerpt
from verification.case import Case
from verification.isolation import ChildFailure
from verification.solvers.answers import as_plain_data, as_solution


@dataclass(frozen=True)
class Function:
    """``target`` is ``MODULE_OR_FILE:FUNCTION``, found from ``folder``."""

    target: str
    folder: Path
    pickled: bytes | None = None

    @classmethod
    def of(cls, solver: str | Callable[..., object]) -> "Function":
        if isinstance(solver, str):
            if not all(solver.rpartition(":")):
                raise InputError(f"--solver {excerpt(solver)} is not MODULE_OR_FILE:FUNCTION")
            return cls(solver, Path.cwd())
        try:
            pickled = cloudpickle.dumps(solver)
        except Exception as error:
            raise InputError(f"the solver cannot be sent to a child process: {error}") from None
        file = getattr(inspect.getmodule(solver), "__file__", None) or "MODULE_OR_FILE"
        return cls(f"{file}:{getattr(solver, '__qualname__', 'FUNCTION')}", Path.cwd(), pickled)

    @property
    def flags(self) -> list[str]:
        return ["--solver", self.target]

    def load(self, problems: Sequence[str]) -> Callable[[Case], Solution]:
        try:
            function = self._find()
            _require_signature(function, problems)
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise InputError(f"--solver {self.target} cannot start: {cause}") from None
        return partial(_call, function)

    def _find(self) -> Any:
        sys.path.insert(0, str(self.folder))
        if self.pickled is not None:
            # A test module may be known by a name that only its test runner can import.
            with suppress(ImportError):
                return pickle.loads(self.pickled)
        source, _, name = self.target.rpartition(":")
        if source.endswith(".py") or "/" in source:
            module = _import_file(self.folder / Path(source).expanduser())
        else:
            module = importlib.import_module(source)
        return reduce(getattr, name.split("."), module)


def _import_file(path: Path) -> ModuleType:
    name = f"_solver_{path.stem}" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise ImportError(f"{path} is not a Python file")
    sys.path.insert(0, str(path.parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _require_signature(function: Any, problems: Sequence[str]) -> None:
    try:
        signature = inspect.signature(function)
    except ValueError:  # A compiled function need not have one.
        return
    for problem in problems:
        try:
            signature.bind(None, **find_problem(problem).parameters(0))
        except TypeError as error:
            raise TypeError(f"for {problem}, {error}") from None


def _call(function: Callable[..., object], case: Case) -> Solution:
    try:
        answer = function(case.instance, **case.parameters)
    except Exception as error:
        traceback.print_exception(
            type(error), error, error.__traceback__ and error.__traceback__.tb_next, limit=-8
        )
        cause = " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")
        raise ChildFailure("crash", f"raised {cause[:300]}") from None
    try:
        solution = as_solution(answer)
        return replace(solution, certificate=as_plain_data(solution.certificate))
    except InputError as error:
        raise ChildFailure("bad-output", f"returned junk: {error}") from None
