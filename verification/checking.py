"""Judge one solution, from anywhere."""

from dataclasses import replace
from typing import Unpack

from gapsched.model import Instance, Problem
from gapsched.model.keywords import Amount, Parameters
from verification.cases.plain_schedules import submit_plain_schedules
from verification.checker.case import Case
from verification.checker.evidence import Claim, Evidence, Verdict
from verification.checker.leeway import Leeway
from verification.checker.submitting import submit_answer
from verification.solvers.answers import Ends, read_answer, require_ends
from verification.solvers.hints import near_miss
from verification.solvers.own import DEFAULT_SECONDS, consulting, require_seconds


def check(
    problem: str | Problem,
    instance: Instance,
    solution: object,
    *,
    time_limit: float = DEFAULT_SECONDS,
    ratio: Amount | None = None,
    tolerance: Amount | None = None,
    ends: Ends | None = None,
    **parameters: Unpack[Parameters],
) -> Verdict:
    """Say whether a solution is correct, invalid, refuted, or none of these as far as is proved.

    A solution without a certificate of its own is held against one from ``gapsched``. Where there
    is none, the oracles are asked.

    Args:
        problem: The problem's name, or a problem of your own.
        instance: The jobs.
        solution: A ``Solution``, a dict with the keys of a solution file, a bare objective or
            ``"infeasible"``.
        time_limit: Seconds for the oracles, in all.
        ratio: Accept a valid answer within this factor of the optimum. ``"inf"`` accepts any valid
            schedule.
        tolerance: First move each time and the objective, by at most this, to the exact value that
            it stands for.
        ends: ``"exclusive"`` if a job's pieces end before their second number.
        parameters: The problem's parameters and any rules, such as ``gaps=2``.

    Returns: A ``Verdict``, which is true only if the solution is correct.
    Raises: ``InputError`` for an unknown problem, a bad parameter or option, jobs that do not
        suit the problem, or a solution that cannot be read. A wrong solution raises nothing.
    Complexity: O(n log n) for the schedule, plus the check of a certificate. Without one, add a
        solve in a child process, and then about ``time_limit`` at most.

    >>> jobs = Instance(release=[0, 0, 5], deadline=[1, 3, 5])
    >>> check("min-gaps", jobs, {"times": [0, 2, 5]}).verdict
    'refuted'
    """
    require_seconds(time_limit)
    evidence = Evidence(Case.of(problem, instance, **parameters))
    leeway = Leeway.of(ratio, tolerance)
    require_ends(ends, [evidence.case.problem])
    answer = read_answer(solution, evidence.case, ends)
    notes = list(answer.remarks)

    def submit() -> Claim:
        return submit_answer(evidence, "the solution", answer.statement, leeway)[1]

    def undecided() -> bool:
        settled = not claim.answered or evidence.shows_nothing(claim)
        return not settled and evidence.judge(claim).verdict == "inconclusive"

    claim = submit()
    with consulting(evidence) as consulted:
        # At times only the optimum tells what a float stands for, so the answer is read again.
        if undecided() or (leeway.tolerance and claim.answered and not evidence.judge(claim)):
            consulted.ask_relaxation(time_limit)
            claim = submit() if leeway.tolerance else claim
        if undecided():
            submit_plain_schedules(evidence)
            evidence.certify_limit()
        if undecided():
            consulted.ask_until_proved(time_limit)
            claim = submit() if leeway.tolerance else claim
            consulted.note_conflicts()
    if undecided():
        evidence.certify_limit()
    verdict = evidence.judge(claim)
    if verdict.verdict in ("invalid", "refuted"):
        notes.insert(0, near_miss(evidence, answer.statement, leeway))
    reason = "; ".join(filter(None, [verdict.reason, str(leeway), *notes, *consulted.notes]))
    return replace(verdict, reason=reason, ratio=leeway.ratio, tolerance=leeway.tolerance)
