"""Collect what the modules of a package declare, so that adding one edits no list."""

import pkgutil
from importlib import import_module
from typing import Any


def declared(package: str, name: str) -> list[Any]:
    """The items of the sequence ``name`` in every module of ``package``, in module order."""
    modules = pkgutil.iter_modules(import_module(package).__path__, f"{package}.")
    return [item for module in modules for item in getattr(import_module(module.name), name, ())]
