"""Enter an answer in the evidence: what it may state, its points, and a tolerance."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

from gapsched.model import PROBLEMS, InputError, Number, Solution, Value, metrics
from gapsched.model.numbers import readable
from gapsched.model.parameters import CAPACITY, MIN_DISTANCE, POINTS, RULES, spelled
from gapsched.model.points import counts_points, schedule_at
from verification.checker import floats
from verification.checker.case import Case
from verification.checker.evidence import RANKS, Claim, Evidence
from verification.checker.leeway import Leeway, is_near
from verification.checker.schedule import BrokenRule, schedule_value
from verification.checker.statement import Statement


def require_an_answer_to(case: Case, statement: Statement) -> None:
    """Refuse an answer that grants itself a rule, or that the rules leave open."""
    solution, asked = statement.solution, case.parameters
    named = PROBLEMS.get(solution.problem or "")
    for name in solution.parameters:
        is_its_own = named is not None and name == named.parameter
        if name in RULES and name not in asked and not is_its_own:
            raise InputError(
                f"the solution states the rule {spelled(name)}, which was not asked for; "
                "a solution cannot grant itself a rule, so give it too"
            )
    for rule in case.question.rules if statement.from_points else ():
        # The first point that a job meets is its best, unless it may wait too long and be left out.
        first_is_best = counts_points(case.problem) and not case.problem.partial
        if rule is CAPACITY or (rule.scale == "flow" and not first_is_best):
            raise InputError(
                f"'points' is not enough: under {spelled(rule.name)} it matters which job runs at "
                'which point; give "times"'
            )


def submit_answer(
    evidence: Evidence, source: str, statement: Statement, leeway: Leeway
) -> tuple[Solution, Claim]:
    """The best reading of an answer, and a claim that holds every reading.

    The answer as given is always one of them, so a tolerance never fails what passes without it.
    The others depend on the best value known, so submit again when that has changed.
    """
    readings = [statement]
    if leeway.tolerance:
        moved = moved_readings(statement, evidence.case, leeway.tolerance, evidence.optimum)
        readings = [*(reading for reading in moved if reading != statement), statement]
    entered = [(r.solution, _submit(evidence, source, r, leeway.ratio or 1)) for r in readings]
    sign = 1 if evidence.case.problem.sense == "max" else -1

    def merit(entry: tuple[Solution, Claim]) -> tuple[int, Value]:
        claim = entry[1]
        value = (claim.value or 0) if claim.scheduled and not claim.fault else 0
        return RANKS[evidence.judge(claim).verdict], sign * value

    (solution, best), *others = sorted(entered, key=merit, reverse=True)
    return solution, best._replace(other_readings=tuple(claim for _, claim in others))


def _submit(evidence: Evidence, source: str, statement: Statement, ratio: Value) -> Claim:
    case = evidence.case
    fault = statement.contradiction and f"it contradicts itself: {statement.contradiction}"
    fault = fault or _fault_of_points(statement, case)
    claim = evidence.submit(source, statement.solution, fault, _surplus(statement, case))
    return claim._replace(ratio=ratio)


def _unused_points(statement: Statement) -> frozenset[Number]:
    if not statement.points:
        return frozenset()
    return statement.points.difference(statement.solution.times or ())


def _surplus(statement: Statement, case: Case) -> Number:
    """What the listed points add to the schedule's objective: they count, used or not."""
    prices = {metrics.POINTS: 1, metrics.COST: case.parameter or 0}
    return len(_unused_points(statement)) * prices.get(case.problem.objective, 0)


def _fault_of_points(statement: Statement, case: Case) -> str:
    """How the points that an answer lists disagree with its times or with the budget."""
    if statement.points is None:
        return ""
    strays = set(statement.solution.times or ()) - {None} - statement.points
    may_be_unused = counts_points(case.problem) and CAPACITY not in case.question.settings
    spare = not may_be_unused and _unused_points(statement)
    if spare and statement.from_points:
        return f"no job is left to run at its point {min(spare)}"
    if strays or spare:
        return "it contradicts itself: its points are not the times that it uses"
    listed, settings = sorted(statement.points), case.question.settings
    if len(listed) > (budget := settings.get(POINTS, len(listed))):
        return f"it lists {len(listed)} points, above the bound of {readable(budget)}"
    least = settings.get(MIN_DISTANCE, 0)
    for one, other in pairwise(listed):
        if other - one < least:
            return f"its points {readable(one)} and {readable(other)} are under {least} apart"
    return ""


def moved_readings(
    statement: Statement, case: Case, tolerance: Number, optimum: Value | None
) -> Iterator[Statement]:
    """What the answer may stand for. ``floats`` proposes, and no number moves too far here."""
    stated = statement.solution.objective
    if statement.solution.times is None:
        for near in floats.objectives(stated, tolerance, optimum):
            yield _with_bound(_with_objective(statement, near, tolerance), tolerance, optimum)
        return
    for move in floats.moves(statement, case, tolerance, optimum):
        reading = _with_times_moved(statement, move, case, tolerance)
        if stated is not None or statement.solution.bound is not None:
            value = _value(reading, case)
            reading = _with_objective(reading, value, tolerance)
            reading = _with_bound(reading, tolerance, value, optimum)
        yield reading


def _value(statement: Statement, case: Case) -> Value | None:
    try:
        return schedule_value(case, statement.solution.times or ()) + _surplus(statement, case)
    except BrokenRule:
        return None


def _with_objective(statement: Statement, value: Value | None, tolerance: Number) -> Statement:
    if not is_near(statement.solution.objective, value, tolerance):
        return statement
    return statement._replace(solution=replace(statement.solution, objective=value))


def _with_bound(statement: Statement, tolerance: Number, *values: Value | None) -> Statement:
    """Its bound becomes the first of the values that is near, or else a simple fraction."""
    stated = statement.solution.bound
    proposed = *values, *floats.objectives(stated, tolerance, None)
    bound = next((value for value in proposed if is_near(stated, value, tolerance)), stated)
    return statement._replace(solution=replace(statement.solution, bound=bound))


def _with_times_moved(
    statement: Statement, move: floats.Move, case: Case, tolerance: Number
) -> Statement:
    allowed = {old: new for old, new in move.items() if is_near(old, new, tolerance)}

    def moved(entry: Any) -> Any:
        return tuple(map(moved, entry)) if isinstance(entry, tuple) else allowed.get(entry, entry)

    points = statement.points and frozenset(map(moved, statement.points))
    if statement.from_points:
        times = schedule_at(points or (), case.instance, case.problem)
    else:
        times = moved(statement.solution.times)
    return statement._replace(solution=replace(statement.solution, times=times), points=points)
