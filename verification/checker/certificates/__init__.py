"""The certificate checker: plain Python, exact arithmetic, about linear time, nothing on trust.

Each kind lists the problems for which it is sound.
docs/certificates.md has the formats and the arguments.
"""

import math

from gapsched.model import Question, Value
from gapsched.model.numbers import excerpt
from verification.checker.case import Case
from verification.checker.certificates import (
    cost,
    energy,
    flow,
    flow_levels,
    hitting,
    limits,
    machines,
    overload,
    shortage,
    shortest_gap,
    spreading,
    throughput,
    throughput_least_gap,
    throughput_sweep,
    uncrossable,
)
from verification.checker.certificates.base import Fields, Kind, Rejected, require

__all__ = ["KINDS", "Rejected", "check_certificate"]


_MODULES = (
    cost,
    energy,
    flow,
    flow_levels,
    hitting,
    limits,
    machines,
    overload,
    shortage,
    shortest_gap,
    spreading,
    throughput,
    throughput_least_gap,
    throughput_sweep,
    uncrossable,
)
KINDS: dict[str, Kind] = {kind.name: kind for module in _MODULES for kind in module.KINDS}


def check_certificate(case: Case, claim: Value | None, certificate: object) -> None:
    """Raise ``Rejected`` unless this proves that nothing beats ``claim``.

    A claim of ``None`` says that there is no schedule. Any other is a bound on the optimum, which
    is exact only together with a checked schedule that reaches it.

    A kind proves only the variants that it lists. But what holds for a relaxation of the case,
    such as the plain problem under a rule that only forbids schedules, holds for the case too.
    """
    name = certificate.get("kind") if isinstance(certificate, dict) else None
    if not isinstance(name, str) or name not in KINDS:
        raise Rejected(f"{excerpt(name)} is not a kind of certificate")
    kind = KINDS[name]
    question = _listed_relaxation(kind, case.question)
    require(
        kind.proves_infeasible == (claim is None),
        f"the kind {name!r} cannot prove {'infeasibility' if claim is None else 'an optimum'}",
    )
    relaxed = Case(question, case.instance)
    kind.check(relaxed, math.inf if claim is None else claim, Fields(certificate))


def _listed_relaxation(kind: Kind, question: Question) -> Question:
    if kind.holds_under_any_rule and question.problem.name in kind.problems:
        return question
    for relaxation in question.relaxations():
        if relaxation.variant in kind.problems:
            return relaxation
    raise Rejected(f"the kind {kind.name!r} proves nothing about {question.variant}")
