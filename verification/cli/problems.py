"""The problem that a command line names: one of the catalogue, or ``FILE.py:NAME``."""

import importlib.util
import sys
from pathlib import Path
from types import ModuleType
from typing import Annotated

import typer

from gapsched.model import InputError, Problem, find_problem
from gapsched.model.definition import Definition
from gapsched.model.errors import DefinitionError
from gapsched.model.numbers import excerpt

AnyProblem = Annotated[
    str,
    typer.Argument(
        metavar="PROBLEM", help="A name from `gapsched problems`, or your own as FILE.py:NAME."
    ),
]


def load_problem(spec: str) -> Problem:
    """This runs the user's file, so ``spec`` must never come from a stored file."""
    file, colon, name = spec.rpartition(":")
    if not colon:
        return find_problem(spec)
    module = _run_file(Path(file).expanduser().absolute())
    problem = getattr(module, name, None)
    if not isinstance(problem, Definition):
        names = [key for key, value in vars(module).items() if isinstance(value, Definition)]
        others = f"it has {', '.join(names)}" if names else "it has none"
        raise InputError(f"{file} has no problem {excerpt(name)} from gapsched.define; {others}")
    return problem


def _run_file(path: Path) -> ModuleType:
    """Once only, so that a problem that is named twice is one problem."""
    for name in path.stem, f"_definition_{path.stem}":
        if getattr(sys.modules.get(name), "__file__", None) == str(path):
            return sys.modules[name]
    is_taken = path.stem in sys.modules or (
        path.stem.isidentifier() and importlib.util.find_spec(path.stem) is not None
    )
    name = f"_definition_{path.stem}" if is_taken else path.stem
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or not path.is_file():
        raise InputError(f"{path} is not a Python file; a problem of your own is FILE.py:NAME")
    # At the end, so that none of the user's modules takes the place of one of ours.
    sys.path.append(str(path.parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    try:
        exec(compile(path.read_bytes(), path, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[name]
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise DefinitionError(f"the definition in {path} is at fault: {cause}") from None
    return module
