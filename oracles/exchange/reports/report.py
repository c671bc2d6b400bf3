"""What a solver's file states, whatever its format."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

from gapsched.model import InputError, Number
from gapsched.model.numbers import exact, excerpt
from gapsched.model.solution import Status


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
    omits_zeros: bool = False
    objective_step: Number = 0
    """The last place of the objective, if that is printed to a fixed one."""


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
