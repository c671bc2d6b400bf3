"""An integer program that holds any numbers exactly, and knows which are safe for a solver."""

import copy
from collections.abc import Sequence
from typing import NamedTuple

from oracles.programs.linear import ONE, ZERO, Linear, steepness
from oracles.task import Clock, Declined, require_size

MAX_TERMS = 4_000_000


class Limits(NamedTuple):
    """The largest numbers with which a solver is trusted."""

    coefficient: int
    width: int
    """Of the range of a variable."""
    objective_coefficient: int
    objective_width: int
    """Of the range of a variable in the objective."""
    big_m: int | None = None
    """The constant that may switch a row off. ``None`` if the solver has conditional rows."""
    splits_rows: bool = True
    """Whether larger coefficients are split into digits. If not, the rows keep them."""


class Role(NamedTuple):
    """What the variables of one kind are called in an exported file, and what they mean.

    A variable fills the fields of ``pattern`` with its indices, in the task's units: ``job`` and
    ``rank`` count from 0, ``time`` is in ticks, and ``length`` is a difference of two times.
    """

    pattern: str
    meaning: str


AUXILIARY = Role("aux", "a helper")
_CARRY = Role("carry", "passes between the digits into which a row with large numbers is split")


class Row(NamedTuple):
    """``low <= sum of terms <= high``. It binds only if the literal ``when`` is true."""

    terms: dict[int, int]
    low: int
    high: int
    when: Linear
    rule: str = "row"
    """What it is called in an exported file."""


class Program:
    """Variable v ranges from 0 to ``widths[v]``, so offsets of any size stay out of the solver.

    A row that the ranges imply is dropped, and one with huge coefficients may be split.
    """

    def __init__(self, limits: Limits, clock: Clock) -> None:
        self.limits, self.clock = limits, clock
        self.widths: list[int] = []
        self.roles: list[Role] = []
        self.indices: list[tuple[int, ...]] = []
        """With ``roles``, what names each variable. No name is spelled unless it is exported."""
        self.shares: set[int] = set()
        self.ladder: list[int] = []
        """0/1 variables of which the rows keep each at most the one before."""
        self.rows: list[Row] = []
        self.contradictory = False
        self._terms = 0

    def integer(self, low: int, high: int, role: Role = AUXILIARY, *indices: int) -> Linear:
        """A new variable. Both ends are included."""
        if low == high:
            return Linear({}, low)
        if high - low > self.limits.width:
            raise Declined(f"unsafe magnitudes: a variable has over {self.limits.width:,} values")
        self.clock.left()
        self.widths.append(high - low)
        self.roles.append(role)
        self.indices.append(indices)
        return Linear({len(self.widths) - 1: 1}, low)

    def boolean(self, role: Role = AUXILIARY, *indices: int) -> Linear:
        """A new variable that is 0 or 1. It and 1 minus it are the literals."""
        return self.integer(0, 1, role, *indices)

    def share(self, role: Role = AUXILIARY, *indices: int, most: int = 1) -> Linear:
        """A variable of a matching, which can be made whole once all other variables are."""
        variable = self.integer(0, most, role, *indices)
        self.shares.update(variable.terms)
        return variable

    def span(self, expression: Linear) -> tuple[int, int]:
        """The least and the greatest value that the ranges of its variables allow."""
        low = high = expression.constant
        for variable, coefficient in expression.terms.items():
            if coefficient > 0:
                high += coefficient * self.widths[variable]
            else:
                low += coefficient * self.widths[variable]
        return low, high

    def at_most(
        self, left: Linear, right: Linear | int, rule: str = "row", when: Linear = ONE
    ) -> None:
        """Require ``left <= right``."""
        self._add(left - right, rule, when, equal=False)

    def at_least(
        self, left: Linear, right: Linear | int, rule: str = "row", when: Linear = ONE
    ) -> None:
        """Require ``left >= right``."""
        self._add(right - left, rule, when, equal=False)

    def equal(self, left: Linear, right: Linear | int, rule: str = "row") -> None:
        """Require ``left == right``."""
        self._add(left - right, rule, ONE, equal=True)

    def maximum(self, parts: Sequence[Linear], role: Role = AUXILIARY) -> Linear:
        """A variable that is at least 0 and at least each part: their maximum, once minimised."""
        spans = [(0, 0), *map(self.span, parts)]
        least, most = map(max, zip(*spans, strict=True))
        largest = self.integer(least, most, role)
        for part in parts:
            self.at_least(largest, part, "maximum")
        return largest

    def steep_rows(self) -> list[Row]:
        """The rows with a coefficient that the solver is not trusted with."""
        return [row for row in self.rows if steepness(row.terms) > self.limits.coefficient]

    def accepts(self, values: Sequence[int]) -> bool:
        """Whether the values keep every range and row, in exact arithmetic."""
        return all(0 <= x <= width for x, width in zip(values, self.widths, strict=True)) and all(
            low <= sum(c * values[v] for v, c in terms.items()) <= high or not when.value(values)
            for terms, low, high, when, _ in self.rows
        )

    def fork(self) -> "Program":
        """A copy to which more can be added."""
        twin = copy.copy(self)
        twin.widths, twin.rows = self.widths.copy(), self.rows.copy()
        twin.roles, twin.indices = self.roles.copy(), self.indices.copy()
        return twin

    def _add(self, excess: Linear, rule: str, when: Linear, *, equal: bool) -> None:
        """Require that ``excess`` is at most 0, or exactly 0."""
        self.clock.left()
        low, high = self.span(excess)
        if not (when.terms or when.constant) or (high <= 0 and (low == 0 or not equal)):
            return
        if low > 0 or high < 0:
            if when.terms:
                self.at_most(when, ZERO, rule)
            else:
                self.contradictory = True
        elif when.terms and self.limits.big_m is not None:
            if high > self.limits.big_m:
                raise Declined(f"unsafe magnitudes: a big-M of over {self.limits.big_m:,}")
            self.at_most(excess, (1 - when) * high, rule)
        elif self.limits.splits_rows and steepness(excess.terms) > self.limits.coefficient:
            self._add_by_digits(excess, rule, when)
            if equal:
                self._add_by_digits(0 - excess, rule, when)
        else:
            self._terms += len(excess.terms)
            require_size("coefficients", self._terms, MAX_TERMS)
            floor = (0 if equal else low) - excess.constant
            self.rows.append(Row(excess.terms, floor, -excess.constant, when, rule))

    def _add_by_digits(self, excess: Linear, rule: str, when: Linear) -> None:
        """base * rest + digit <= 0 exactly when digit <= base * carry and rest + carry <= 0."""
        base = self.limits.coefficient
        while steepness(excess.terms) > base:
            quotients = {v: c // base if c > 0 else -(-c // base) for v, c in excess.terms.items()}
            rest = Linear({v: q for v, q in quotients.items() if q}, excess.constant // base)
            digit = excess - rest * base
            low, high = self.span(digit)
            carry = self.integer(-(-low // base), -(-high // base), _CARRY)
            self.at_most(digit, carry * base, rule)
            excess = rest + carry
        self.at_most(excess, ZERO, rule, when)
