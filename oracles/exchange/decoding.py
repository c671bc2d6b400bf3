"""From what a solver's file states to a claim about the jobs.

Nothing here is trusted: the claim is for the checker to judge. This module must only see to it
that no false statement of the file is lost on the way.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import get_args

from gapsched.model import InputError, Number, Solution
from gapsched.model.numbers import excerpt, simplest
from oracles.exchange.model import OBJECTIVE, Format, Model, Sheet
from oracles.exchange.reports.report import Report, number, precision

TOLERANCE = Fraction(1, 10**5)
"""How far a value may be from the whole number that it stands for. It is GLPK's default, and the
loosest of the solvers'."""
_ARITHMETIC = 12
"""The digits that survive a solver's own arithmetic."""


def decode(model: Model, reports: Sequence[Report]) -> Solution:
    """Raises ``InputError`` if the file is for another model, or is no solution of this one."""
    claims = [_claim(model, report) for report in reports]
    if len(claims) == 1:
        return claims[0]
    chosen = _to_be_judged(model, claims)
    place = f"solution {claims.index(chosen) + 1} of {len(claims)} is judged"
    return replace(chosen, reason=f"{chosen.reason}; {place}")


def _to_be_judged(model: Model, claims: Sequence[Solution]) -> Solution:
    """Of a pool: a false claim if one is in sight, or else the best."""
    problem, question = model.task.problem, model.task.question
    best, optimum = claims[0], None
    for claim in claims:
        if claim.times is not None:
            value = problem.objective(question.schedule(model.jobs, claim.times))
            if value != claim.objective:
                return claim
            if optimum is None or problem.better(value, optimum):
                best, optimum = claim, value
    proofs = (claim for claim in claims if claim.status in ("optimal", "infeasible"))
    return next((claim for claim in proofs if claim.objective != optimum), best)


def _claim(model: Model, report: Report) -> Solution:
    task, problem = model.task, model.task.problem
    says = f"says {excerpt(report.said, 80)}" if report.said else "gives no status"
    claim = Solution(
        report.status,
        problem=problem.name,
        parameters=task.question.parameters,
        reason="; ".join(filter(None, [f"{report.solver} {says}", report.remark])),
    )
    unsolved = report.status in ("infeasible", "unknown")
    if unsolved and report.objective is None and not report.columns:
        return claim
    sheet = _sheet(model, report)
    if unsolved:
        return claim
    point = _Point(sheet, report)
    values = [point.values[name] for name in model.names.variables]
    error = max((point.errors[x.name] for x in sheet.columns if not x.whole), default=0)
    times = task.user_times(model.formulation.real_times(values, error))
    return _with_objective(replace(claim, times=times), model, report, point)


def _sheet(model: Model, report: Report) -> Sheet:
    """The file that the solver was given, by the stamp among its variables."""
    forms: tuple[Format, ...] = get_args(Format)
    stamped = [form for form in forms if model.stamp(form) in report.columns]
    if not stamped and any(re.fullmatch(r"model_(lp|mps)_\w+", name) for name in report.columns):
        raise InputError(
            "it is for a model of other jobs, another problem or another parameter or rule"
        )
    if not stamped and any(re.fullmatch(r"x\d+", name) for name in report.columns):
        raise InputError(
            "variables named x0, x1 and so on do not tell which model they are from; "
            "export the model again, and solve it with its names kept"
        )
    # Without the stamp, only a negated objective tells that the model was given as MPS.
    negated = not stamped and (report.objective or "").startswith("-")
    sheet = model.sheet(stamped[0] if stamped else "mps" if negated else "lp")
    columns = {column.name for column in sheet.columns}
    rows = {OBJECTIVE, *(row.name for row in sheet.rows)}
    named_rows = report.rows | report.slacks
    for kind, given, known in ("variable", report.columns, columns), ("row", named_rows, rows):
        for name in given:
            if name not in known:
                raise InputError(f"the model of these jobs has no {kind} {excerpt(name, 100)}")
    if not stamped and not report.omits_reals:
        raise InputError("it lacks the last variable, model_...; is the file cut short?")
    if not stamped and model.formulation.reals:
        raise InputError("it lists only integer variables, and the times are real; write them all")
    if not stamped:
        columns.remove(sheet.stamp)
    if not report.omits_zeros and (missing := columns - report.columns.keys()):
        raise InputError(f"it lacks the variable {min(missing)}")
    return sheet


class _Point:
    """The file's values, less their noise. They keep every bound and row of the model."""

    def __init__(self, sheet: Sheet, report: Report) -> None:
        self.sheet = sheet
        self.values: dict[str, Number] = {}
        self.errors: dict[str, Number] = {}
        """How far from each value the solver's own may have been."""
        relative = precision(min(report.digits, _ARITHMETIC))
        for name, low, high, whole in sheet.columns:
            printed = report.columns.get(name, "1" if name == sheet.stamp else "0")
            given = 0 if printed == "0" else number(name, printed)
            if whole or low == high:
                value: Number = round(given)
                error = _abs(given - value)
                if error > TOLERANCE:
                    raise InputError(
                        f"{name} is {excerpt(printed)}, which is not within {float(TOLERANCE)} of "
                        "a whole number; was only the linear relaxation solved?"
                    )
            else:
                error = TOLERANCE + relative * _abs(given)
                value = (
                    min(max(given, low), high) if low - error <= given <= high + error else given
                )
            if not low <= value <= high:
                raise InputError(f"{name} is {excerpt(printed)}, but ranges from {low} to {high}")
            self.values[name], self.errors[name] = value, error
        self._check_rows(report)

    def sum(self, terms: Mapping[str, Number]) -> Number:
        return sum(c * self.values[name] for name, c in terms.items())

    def size(self, terms: Mapping[str, Number]) -> Number:
        """The sum with no term cancelling another."""
        return sum(_abs(c * self.values[name]) for name, c in terms.items())

    def error(self, terms: Mapping[str, Number]) -> Number:
        """How far from ``sum`` the errors of the values can take it."""
        return sum(_abs(c) * self.errors[name] for name, c in terms.items())

    def _check_rows(self, report: Report) -> None:
        """A row over whole variables must hold exactly."""
        reals = {x.name for x in self.sheet.columns if not x.whole and x.low < x.high}
        for name, terms, equal, high in self.sheet.rows:
            total = self.sum(terms)
            allowed = 0 if reals.isdisjoint(terms) else self.error(terms)
            if total - high > allowed or (equal and high - total > allowed):
                raise InputError(
                    f"its values break the row {name}, whose sum is {float(total):.10g} "
                    f"and must be {'' if equal else 'at most '}{high}"
                )
        stated = report.rows | report.slacks
        for name, terms, _, high in self.sheet.rows:
            if name in stated:
                due = high - self.sum(terms) if name in report.slacks else self.sum(terms)
                off = _abs(number(name, stated[name]) - due)
                if off and off > self.error(terms) + TOLERANCE * (1 + self.size(terms)):
                    raise InputError(f"its values do not give the {stated[name]} stated for {name}")


def _with_objective(claim: Solution, model: Model, report: Report, point: _Point) -> Solution:
    """Give the schedule the objective that the file claims for it.

    An encoding is tight only at its optimum. So a solver that stopped early claims only that its
    schedule is no worse than its objective, and one that says "optimal" claims that very value.
    """
    assert claim.times is not None
    problem, formulation, sheet = model.task.problem, model.formulation, point.sheet
    stated = modelled = sheet.sign * point.sum(sheet.costs)
    if report.objective is not None:
        stated = sheet.sign * number("the objective", report.objective)
    schedule = model.task.question.schedule(model.jobs, claim.times)
    exact = problem.objective(schedule)
    measured = formulation.infinity * model.unit if isinstance(exact, float) else exact

    size = point.size(sheet.costs)
    # Noise that the printed digits hide still moves the objective, but must not pass for a step.
    hidden = min(TOLERANCE * (size + model.unit), Fraction(model.unit, 4))
    slack = point.error(sheet.costs) + hidden + report.objective_step
    slack += precision(report.objective_digits) * _abs(stated) + precision(15) * size
    if _abs(stated - modelled) > slack:
        return replace(claim, objective=simplest(stated))

    bound = None
    if report.bound is not None and "inf" not in report.bound:
        bound = sheet.sign * number("the bound", report.bound)
        if claim.status == "optimal" and _abs(bound - stated) > slack:
            claim = replace(claim, status="feasible")  # It is said within any allowed gap.
    if formulation.reals:
        slack += 2 * model.unit * max(point.errors.values())
    agrees = _abs(measured - modelled) <= (slack if formulation.reals else 0)
    if not agrees and (claim.status == "optimal" or problem.better(modelled, measured)):
        infinite = formulation.may_be_infinite and modelled >= formulation.infinity * model.unit
        return replace(claim, objective=math.inf if infinite else simplest(modelled))
    if bound is not None and problem.better(measured, bound) and _abs(measured - bound) > slack:
        raise InputError(f"its own schedule beats its bound of {report.bound}")
    return replace(claim, objective=exact)


def _abs(x: Number) -> Number:
    """The built-in one loses the type."""
    return -x if x < 0 else x
