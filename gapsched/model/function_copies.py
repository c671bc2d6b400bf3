"""A pickle of a user's function that holds what it uses from its own file, not just the names."""

import functools
import inspect
import io
import sys
from types import ModuleType
from typing import Any

import cloudpickle

_CACHED = type(functools.cache(len))


def copy_of(function: object) -> bytes:
    module = _module_of(function)
    is_new = module and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    if is_new:
        cloudpickle.register_pickle_by_value(module)
    try:
        _CacheCopier(stream := io.BytesIO()).dump(function)
    finally:
        if is_new:
            cloudpickle.unregister_pickle_by_value(module)
    return stream.getvalue()


def _module_of(function: Any) -> ModuleType | None:
    """Where the Python code that a call runs was written."""
    while isinstance(function, functools.partial):
        function = function.func
    for code in function, type(function).__call__:
        if inspect.isfunction(code) or inspect.ismethod(code):
            return sys.modules.get(code.__module__)
    return None


class _CacheCopier(cloudpickle.Pickler):  # type: ignore[misc]
    """cloudpickle sends a cached function by name, even from a module that cannot be imported."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED):
            copied = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
            if value.__module__ in copied or "<locals>" in getattr(value, "__qualname__", ""):
                return _with_empty_cache, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _with_empty_cache(function: Any, settings: dict[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)
