"""What a solver's file states, whatever its format."""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TypeVar

from gapsched.model import InputError, Number
from gapsched.model.numbers import exact, excerpt
from gapsched.model.solution import Status

T = TypeVar("T")


@dataclass
class Report:
    """What a solver's file states. The numbers are kept as they were printed."""

    solver: str
    said: str
    """Its status in its own words, if it gives one."""
    status: Status
    digits: int
    """How many significant digits it prints of a variable."""
    objective_digits: int = 15
    objective: str | None = None
    bound: str | None = None
    columns: dict[str, str] = field(default_factory=dict)
    rows: dict[str, str] = field(default_factory=dict)
    slacks: dict[str, str] = field(default_factory=dict)
    """How far each row is below its bound, where the file gives that in place of its sum."""
    omits_zeros: bool = False
    omits_reals: bool = False
    """Whether it lists only the integer variables, as a MIP start does."""
    objective_step: Number = 0
    """The last place of the objective, if that is printed to a fixed one."""
    remark: str = ""


def enter(values: dict[str, T], name: str, value: T) -> None:
    if name in values:
        raise InputError(f"{excerpt(name)} is listed twice")
    values[name] = value


def number(name: str, printed: str) -> Number:
    """The exact value of what was printed for a variable, a row or the objective."""
    try:
        return exact(printed)
    except InputError:
        raise InputError(f"{name} is {excerpt(printed)}, which is not a finite number") from None


def precision(digits: int) -> Fraction:
    """The greatest relative error of a number printed with so many digits."""
    return Fraction(5, 10**digits)


def status_of(said: str, optimal: str, infeasible: str, *, has_values: bool) -> Status:
    """All variables are bounded: "infeasible or unbounded" is the first, and "unbounded" false."""
    if re.fullmatch(infeasible, said):
        if has_values:
            raise InputError(f"it says {excerpt(said)}, yet gives a solution")
        return "infeasible"
    if re.fullmatch(optimal, said):
        if not has_values:
            raise InputError(f"it says {excerpt(said)}, yet gives no solution")
        return "optimal"
    return "feasible" if has_values and said.lower() != "unbounded" else "unknown"
