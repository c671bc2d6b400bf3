"""Tell our packages and the libraries from the user's modules, which may have the same names."""

import os
import site
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec

OURS = ("gapsched", "oracles", "verification")
HOME = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


@cache
def _library_folders() -> tuple[str, ...]:
    paths = sysconfig.get_paths()
    folders = [paths[key] for key in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    folders += [os.path.join(HOME, package) for package in OURS]
    return tuple(os.path.join(os.path.abspath(folder), "") for folder in folders)


def is_library(file: str | None) -> bool:
    """Whether a file is part of Python, of an installed package or of this suite."""
    return not file or file.startswith(("<frozen", *_library_folders()))


def holds_libraries(folder: str) -> bool:
    """Whether an entry of the path is meant for all programs, and is not just a script's folder."""
    given = filter(None, os.environ.get("PYTHONPATH", "").split(os.pathsep))
    if is_library(os.path.join(folder, "")) or folder in map(os.path.abspath, given):
        return True
    with suppress(OSError):
        return any(name.endswith(".dist-info") for name in os.listdir(folder))
    return False


def holds_ours(folder: str) -> bool:
    """Whether it is their home, or that of another copy of them, such as a checkout."""
    return os.path.isfile(os.path.join(folder, "verification", "solvers", "runner.py"))


class _FromHome:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, _: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [HOME]) if name in OURS else None


def prefer_ours() -> None:
    """In a process of our own, these names mean our packages, whatever is on the path."""
    if _FromHome not in sys.meta_path:
        sys.meta_path.insert(sys.meta_path.index(PathFinder), _FromHome)


def require_ours() -> None:
    """In the user's process a name means what the user's code expects, so a clash is refused."""
    for name in OURS:
        loaded = sys.modules.get(name)
        spec = None if loaded else find_spec(name)
        file = getattr(loaded, "__file__", None) or (spec and spec.origin) or ""
        if not holds_ours(os.path.dirname(os.path.dirname(file))):
            raise _clash(name, file)


def require_libraries() -> None:
    """Refuse a module of the user's that was loaded in place of a library."""
    libraries = [folder for folder in sys.path if is_library(os.path.join(folder, ""))]
    for name in sorted(name for name in list(sys.modules) if "." not in name):
        file = getattr(sys.modules[name], "__file__", None)
        if not is_library(file) and PathFinder.find_spec(name, libraries):
            raise _clash(name, file)


def _clash(name: str, file: str | None) -> Exception:
    message = (
        f"{file or 'another module'} hides the module {name}, which the verifier needs; "
        "rename it, or use the command gapverify"
    )
    try:
        from gapsched.model import InputError
    except Exception:  # The clash reaches that far.
        return ImportError(message)
    return InputError(message)
