"""Hints at a flag that would make an answer less wrong. They change no verdict."""

from fractions import Fraction

from verification.checker.case import Case
from verification.checker.evidence import RANKS, Evidence
from verification.checker.floats import numbers_in
from verification.checker.leeway import Leeway
from verification.checker.statement import Statement
from verification.checker.submitting import submit_answer

_USUAL_TOLERANCES = ("1e-6", "1e-4")


def near_miss(evidence: Evidence, statement: Statement, leeway: Leeway) -> str:
    """A hint for an answer that is invalid or refuted, or ``""``."""
    if evidence.case.problem.preemptive and _has_open_ends(statement, evidence.case):
        return "each piece is a slot too long: if their ends are not busy, give --ends exclusive"
    solution = statement.solution
    numbers = solution.objective, solution.bound, evidence.optimum, *numbers_in(statement)
    if not any(isinstance(number, Fraction) for number in numbers):
        return ""
    now = _rank(evidence, statement, leeway)
    for text in _USUAL_TOLERANCES:
        wider = Leeway(leeway.ratio, Fraction(text))
        if Fraction(text) > (leeway.tolerance or 0) and _rank(evidence, statement, wider) > now:
            return f"it is a near miss: if the solver works in floats, give --tolerance {text}"
    return ""


def _has_open_ends(statement: Statement, case: Case) -> bool:
    """Whether there are pieces, and each job has its length without the last slots of its own."""
    entries = [entry or () for entry in statement.solution.times or ()]
    if not any(entries) or not all(isinstance(entry, tuple) for entry in entries):
        return False
    lengths = [round(sum(end - first for first, end in pieces)) for pieces in entries]
    return lengths == list(case.instance.length)


def _rank(evidence: Evidence, statement: Statement, leeway: Leeway) -> int:
    scratch = evidence.copy()
    _, claim = submit_answer(scratch, "", statement, leeway)
    return RANKS[scratch.judge(claim).verdict]
