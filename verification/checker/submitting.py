"""Enter a solver's answer in the evidence, with the leeway that the user allows it."""

from fractions import Fraction

from gapsched.files.answer.claims import Statement
from gapsched.model import Solution, metrics, points
from gapsched.model.numbers import readable
from verification.checker.evidence import Claim, Evidence
from verification.checker.floats import has_fractions, made_exact
from verification.checker.leeway import Leeway

_USUAL_TOLERANCES = ("1e-6", "1e-4")
_HOW_WRONG = {"invalid": 2, "refuted": 1}


def submit_answer(
    evidence: Evidence, source: str, statement: Statement, leeway: Leeway
) -> tuple[Solution, Claim]:
    """The solution as it is judged, and its claim. A tolerance needs the optimum entered first."""
    case, problem = evidence.case, evidence.case.problem
    if leeway.tolerance:
        statement = made_exact(statement, case, leeway.tolerance, evidence.optimum)
    fault = statement.contradiction or points.mismatch(statement, problem)
    listed, budget = len(statement.points or ()), case.parameter or 0
    if problem.bounded == metrics.POINTS and listed > budget:
        fault = fault or f"it lists {listed} points, above the bound of {readable(budget)}"
    claim = evidence.submit(source, statement.solution, fault, points.surplus(statement, problem))
    return statement.solution, claim._replace(ratio=leeway.ratio or 1)


def near_miss(evidence: Evidence, statement: Statement, leeway: Leeway) -> str:
    """A hint, if a usual tolerance would make the answer less wrong. It changes no verdict."""

    def how_wrong(allowed: Leeway) -> int:
        scratch = evidence.copy()
        claim = submit_answer(scratch, "", statement, allowed)[1]
        return _HOW_WRONG.get(scratch.judge(claim).verdict, 0)

    if not has_fractions(statement):
        return ""
    now = how_wrong(leeway)
    for text in _USUAL_TOLERANCES:
        wider = Leeway(leeway.ratio, Fraction(text))
        if Fraction(text) > (leeway.tolerance or 0) and how_wrong(wider) < now:
            return f"it is a near miss: if the solver works in floats, give --tolerance {text}"
    return ""
