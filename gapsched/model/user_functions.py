"""The functions of a user's own problem: how they are called, and sent to other processes."""

import inspect
import math
import os
import pickle
import reprlib
import sys
from collections.abc import Callable, Collection
from decimal import Decimal
from functools import cached_property
from numbers import Rational
from typing import Any

import numpy as np

from gapsched.model.errors import DefinitionError, InputError
from gapsched.model.numbers import Value, exact, excerpt
from gapsched.model.schedule import Schedule


class UserFunction:
    """It gets a schedule of its own to read, and those parameters that it names.

    It travels as a copy, so another process runs the very code that was given, whatever its file
    holds by now. The copy is opened only where it is called.
    """

    def __init__(
        self, problem: str, role: str, function: Callable[..., object], parameters: Collection[str]
    ) -> None:
        self._problem, self._role, self._function = problem, role, function
        self._keywords = self._named_by(function, parameters)
        self._path = [os.path.abspath(folder) for folder in sys.path]

    def objective(self, schedule: Schedule) -> Value:
        """An exact number. Only a greatest value may be ``math.inf``, as for a shortest gap."""
        value = self._call(schedule)
        if isinstance(value, float) and value == math.inf and self._role == "maximize":
            return math.inf
        if isinstance(value, bool) or not isinstance(value, Rational | Decimal):
            what = f"returned {excerpt(value)}, not an exact number such as an int or a Fraction"
            raise self._fault(what, schedule)
        try:
            return exact(value)
        except InputError as error:
            raise self._fault(f"returned no usable number: {error}", schedule) from None

    def holds(self, schedule: Schedule) -> bool:
        """``None``, a generator or a list of truths is a slip, and is neither false nor true."""
        value = self._call(schedule)
        if not isinstance(value, int | np.bool_ | list | tuple):
            raise self._fault(f"returned {excerpt(value)}, not True or False", schedule)
        if isinstance(value, list | tuple) and any(isinstance(v, bool | np.bool_) for v in value):
            raise self._fault(f"returned {excerpt(value)}; put all() or any() around it", schedule)
        return bool(value)

    def _call(self, schedule: Schedule) -> object:
        function = self._function
        keywords = {name: schedule.parameters[name] for name in self._keywords}
        try:
            return function(schedule.tidied(), **keywords)
        except (Exception, SystemExit) as error:
            raise self._fault(f"raised {_in_words(error)}", schedule) from error

    def _named_by(self, function: Callable[..., object], names: Collection[str]) -> list[str]:
        try:
            signature = inspect.signature(function)
            arguments = signature.parameters
            takes_all = any(each.kind is each.VAR_KEYWORD for each in arguments.values())
            keywords = [name for name in names if takes_all or name in arguments]
            signature.bind(None, **dict.fromkeys(keywords))
        except (TypeError, ValueError) as error:
            wanted = ", ".join(["schedule", *names])
            raise self._fault(f"is not a function of ({wanted}): {error}") from None
        return keywords

    def _fault(self, what: str, schedule: Schedule | None = None) -> DefinitionError:
        message = f"the definition of {self._problem} is at fault: `{self._role}` {what}"
        if schedule is not None:
            given = "".join(f", {name}={value}" for name, value in schedule.parameters.items())
            times = reprlib.repr(tuple(schedule.times))
            message += f", for the times {times} of {excerpt(schedule.instance, 200)}{given}"
        return DefinitionError(message)

    def __getstate__(self) -> dict[str, Any]:
        state = {name: value for name, value in vars(self).items() if name != "_function"}
        return state | {"_copy": self._copy}

    @cached_property
    def _copy(self) -> bytes:
        from gapsched.model.function_copies import copy_of  # It imports cloudpickle.

        try:
            return copy_of(self._function)
        except Exception as error:
            raise self._fault(f"cannot be sent to another process: {_in_words(error)}") from None

    @cached_property
    def _function(self) -> Callable[..., object]:
        """In another process. The user's other modules are imported from where they were found."""
        sys.path += [folder for folder in self._path if folder not in sys.path]
        try:
            function: Callable[..., object] = pickle.loads(self._copy)
        except (Exception, SystemExit) as error:
            raise self._fault(f"cannot be loaded in another process: {_in_words(error)}") from None
        return function


def _in_words(error: BaseException) -> str:
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")[:300]
