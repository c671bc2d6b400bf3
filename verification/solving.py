"""Answer whatever can be stated, by the best means at hand."""

from dataclasses import replace
from typing import Unpack

from gapsched.model import Instance, Problem, Solution
from gapsched.model.keywords import Parameters
from oracles.coverage import Oracle
from verification.cases.plain_schedules import submit_plain_schedules
from verification.checker.case import Case
from verification.checker.evidence import Evidence
from verification.solvers.own import DEFAULT_SECONDS, OracleAnswers, consulting, require_seconds


def solve(
    problem: str | Problem,
    instance: Instance,
    *,
    oracle: Oracle | None = None,
    time_limit: float = DEFAULT_SECONDS,
    **parameters: Unpack[Parameters],
) -> Solution:
    """Solve a problem under any rules, or a problem of your own. The checker sees every schedule.

    ``gapsched`` goes first, without the rules that it has no algorithm for. Unless its certificate
    settles the matter, the oracles take turns.

    Args:
        problem: The problem's name, or a problem of your own.
        instance: The jobs.
        oracle: Ask only this one of ``oracles.available(problem)``.
        time_limit: Seconds for the oracles, in all.
        parameters: The problem's parameters and any rules, such as ``min_gap=2``.

    Returns: A ``Solution``. It is ``"optimal"`` or ``"infeasible"`` only with a proof. Short of
        one it is ``"feasible"``, with the best schedule found, or ``"unknown"``, with none. It
        then has the best ``bound`` that is known, and a ``reason``.
    Raises: ``InputError`` for an unknown problem or oracle, a bad parameter, rule or time limit,
        jobs that do not suit the problem, or a definition that fails.
    Complexity: That of ``gapsched.solve``, and then about ``time_limit`` at most.

    >>> jobs = Instance(release=[0, 0, 2], deadline=[0, 4, 4])
    >>> solve("min-gaps", jobs).objective, solve("min-gaps", jobs, max_block=1).objective
    (0, 2)
    """
    require_seconds(time_limit)
    evidence = Evidence(Case.of(problem, instance, **parameters))
    with consulting(evidence) as consulted:
        if oracle is None:
            consulted.ask_relaxation(time_limit)
            if not evidence.proved:
                submit_plain_schedules(evidence)
                evidence.certify_limit()
            consulted.ask_until_proved(time_limit)
        else:
            consulted.ask(oracle, time_limit)
        consulted.note_conflicts()
    if not evidence.proved:
        evidence.certify_limit()
    case = evidence.case
    return replace(_outcome(consulted), problem=case.name, parameters=case.parameters)


def _outcome(consulted: OracleAnswers) -> Solution:
    evidence, best = consulted.evidence, consulted.evidence.best
    if evidence.proved and best is None:
        reason = (
            consulted.infeasibility
            or f"no schedule keeps every rule, as proved by {evidence.proof}"
        )
        return Solution("infeasible", certificate=evidence.certificate, reason=reason)
    if evidence.proved and best is not None:
        return replace(best, status="optimal", certificate=evidence.certificate)
    tightest = max if evidence.case.problem.sense == "min" else min
    bounds = [bound for bound in (evidence.bound, *consulted.bounds) if bound is not None]
    headline = "no schedule was found" if best is None else "nothing proves it optimal"
    reason = "; ".join([headline, *consulted.reasons, *consulted.notes])
    return replace(best or Solution("unknown"), bound=tightest(bounds, default=None), reason=reason)
