"""A problem of the user's own, stated in plain Python."""

import re
import sys
import uuid
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial as bound
from itertools import islice
from typing import Any, Literal, NamedTuple
from weakref import WeakValueDictionary

from gapsched.model.catalogue import PROBLEMS
from gapsched.model.errors import InputError
from gapsched.model.keywords import Amount
from gapsched.model.metrics import Metric
from gapsched.model.numbers import Number, exact, excerpt
from gapsched.model.parameters import RESERVED, Parameter
from gapsched.model.problem import Problem
from gapsched.model.user_functions import UserFunction

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,79}")
_MOST_CHOICES = 100_000
_UNKNOWN_SOURCE = "FILE.py:NAME"


def define(
    name: str,
    *,
    minimize: Callable[..., object] | None = None,
    maximize: Callable[..., object] | None = None,
    where: Callable[..., object] | None = None,
    parameters: Mapping[str, Iterable[Amount]] | None = None,
    partial: bool = False,
    lengths: bool = False,
) -> Problem:
    """State a problem of your own, on whole slots inside the jobs' windows (docs/your-problem.md).

    Each function gets a schedule, and as keywords the parameters that it names. The schedule has
    ``instance``, ``times``, ``busy``, ``blocks``, ``gaps``, ``flows`` and ``weights``.

    Args:
        name: For reports and corpora: letters, digits, dots, dashes and underscores.
        minimize, maximize: Give one. It returns the objective as an ``int`` or a ``Fraction``.
            ``maximize`` may also return ``math.inf``.
        where: It returns whether a schedule is allowed.
        parameters: For each parameter, the numbers that generated cases draw from.
        partial: Whether jobs may be left out.
        lengths: Whether jobs have lengths, and run in pieces.

    Returns: The problem. It stands wherever a problem's name does, and takes the rules too. On the
        command line it is ``FILE.py:NAME``.
    Raises: ``InputError`` for a name that is taken, a bad parameter, or a function that does not
        take these arguments. If a function fails later, the call that needed it raises
        ``InputError``, and says that the definition is at fault.
    Complexity: Linear in the number of values to draw.

    >>> import gapsched, verification
    >>> squares = define("squared-gaps", minimize=lambda s: sum(g * g for g in s.gaps))
    >>> jobs = gapsched.Instance(release=[0, 0, 6], deadline=[0, 6, 6])
    >>> verification.check(squares, jobs, {"times": [0, 1, 6]}).better.times
    (0, 3, 6)
    """
    if not isinstance(name, str) or not _NAME.fullmatch(name):
        raise InputError(f"the name {excerpt(name)} is not up to 80 letters, digits and dashes")
    if name in PROBLEMS:
        raise InputError(f"{name} is the name of a problem of gapsched; choose another")
    function = maximize if minimize is None else minimize
    if function is None or None not in (minimize, maximize):
        raise InputError(f"{name} needs either minimize or maximize")
    if not isinstance(parameters, Mapping | None):
        raise InputError(f'parameters must be such as {{"k": range(3)}}, not {excerpt(parameters)}')
    choices = {key: _choices(key, values) for key, values in (parameters or {}).items()}
    role = "maximize" if minimize is None else "minimize"
    recipe = _Recipe(
        uuid.uuid4().hex,
        name,
        "max" if minimize is None else "min",
        UserFunction(name, role, function, choices),
        None if where is None else UserFunction(name, "where", where, choices),
        choices,
        bool(partial),
        bool(lengths),
    )
    return _build(recipe, bound(_name_in, sys._getframe(1).f_globals))


def _choices(name: object, values: Any) -> tuple[Number, ...]:
    if not isinstance(name, str) or not name.isidentifier() or name in RESERVED:
        raise InputError(f"{excerpt(name)} cannot be the name of a parameter; choose another")
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(
            f"{name} needs the values to draw, such as range(3) or [{excerpt(values)}]"
        )
    try:
        listed = [exact(value) for value in islice(values, _MOST_CHOICES + 1)]
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if not 0 < len(listed) <= _MOST_CHOICES:
        raise InputError(f"{name} needs from 1 to {_MOST_CHOICES:,} values to draw")
    return tuple(sorted(set(listed)))


class _Recipe(NamedTuple):
    """All that another process needs to build the problem again."""

    identity: str
    name: str
    sense: Literal["min", "max"]
    objective: UserFunction
    condition: UserFunction | None
    choices: Mapping[str, tuple[Number, ...]]
    partial: bool
    lengths: bool


@dataclass(frozen=True, eq=False, kw_only=True)
class Definition(Problem):
    """What ``define`` returns. Its metric declares no facts, so nothing is assumed of it."""

    _recipe: _Recipe = field(repr=False)
    _find_source: Callable[["Definition"], str] = field(repr=False)

    def __repr__(self) -> str:
        return f"<the problem {self.name}, from gapsched.define>"

    def __reduce__(self) -> tuple[object, ...]:
        return _received, (self._recipe, spec_of(self))


def spec_of(problem: Problem) -> str:
    """How a command line names the problem: by its name, or as ``FILE.py:NAME``."""
    return problem._find_source(problem) if isinstance(problem, Definition) else problem.name


def _name_in(module: Mapping[str, Any], problem: Definition) -> str:
    names = [name for name, value in list(module.items()) if value is problem]
    return f"{module['__file__']}:{names[0]}" if names and "__file__" in module else _UNKNOWN_SOURCE


# A problem equals only itself, so each process builds it once.
_built: WeakValueDictionary[str, Definition] = WeakValueDictionary()
_last_received: list[Definition] = []


def _build(recipe: _Recipe, find_source: Callable[[Definition], str]) -> Definition:
    needs = (
        Parameter(name, "", "setting", least=None, choices=choices)
        for name, choices in recipe.choices.items()
    )
    problem = _built[recipe.identity] = Definition(
        recipe.name,
        "",
        "a problem of your own",
        recipe.sense,
        Metric("objective", "objective", recipe.objective.objective),
        needs=tuple(needs),
        condition=None if recipe.condition is None else recipe.condition.holds,
        preemptive=recipe.lengths,
        partial=recipe.partial,
        _recipe=recipe,
        _find_source=find_source,
    )
    return problem


def _received(recipe: _Recipe, source: str) -> Definition:
    problem = _built.get(recipe.identity) or _build(recipe, lambda _: source)
    _last_received[:] = [problem]  # A worker gets the same one with every case.
    return problem
