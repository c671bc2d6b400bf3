"""From a problem's name to its algorithm."""

from dataclasses import replace
from typing import Unpack, cast

from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.registry import Solver, find_solver, require_algorithm
from gapsched.model import InputError, Instance, Problem, Question, Solution, prepare
from gapsched.model.keywords import Method, Parameters
from gapsched.model.numbers import excerpt
from gapsched.model.solution import Solved


def solve(
    problem: str | Problem,
    instance: Instance,
    *,
    method: Method = "auto",
    certify: bool = False,
    **parameters: Unpack[Parameters],
) -> Solved:
    """Solve a problem exactly.

    Args:
        problem: A name from ``PROBLEMS``.
        instance: The jobs. Each needs a deadline, except in the flow problems.
        method: ``"auto"``, the fastest, or ``"paper"``, the published algorithm with its errata
            mended. A problem for which the paper has no algorithm has only ``"auto"``.
        certify: Ask for a certificate where making one costs extra (docs/problems.md). Other
            problems always give one. If none is within reach, the answer's ``reason`` says so.
        parameters: The problem's parameter, such as ``gaps=2``, and any rules.

    Returns: A ``Solution``, either ``"optimal"`` or ``"infeasible"``. Infeasible is an answer,
        with a ``reason`` and a certificate, and not an error.
    Raises: ``InputError`` for an unknown problem or method, a parameter that is missing, bad or
        another problem's, a missing deadline, or a fractional time in a discrete problem. Also
        for a rule that has no algorithm here (docs/problems.md) or a problem of your own, which
        ``verification.solve`` takes.
        ``TooLargeError`` if the solve would not fit in memory.
    Complexity: See the problem's own function. The first use also compiles, which takes seconds.

    >>> jobs = Instance(release=[0, 0, 5], deadline=[1, 3, 5], weight=[2, 1, 4])
    >>> solve("max-throughput", jobs, gaps=0)
    Solution(status='optimal', objective=4, times=(None, None, 5))
    >>> solve("min-gaps", Instance([0, 0, 1], [1, 1, 1])).reason
    '3 jobs must run in the 2 slot(s) from 0 to 1'
    """
    question = Question.of(problem, parameters)
    declared = question.problem
    require_algorithm(question)
    if method not in declared.methods:
        raise InputError(
            f"{declared.name} has no method {excerpt(method)}; use {' or '.join(declared.methods)}"
        )
    if method == "paper" and question.rules:
        raise InputError(f"the paper has no algorithm for {question}; use the method auto")
    jobs = prepare(declared, instance)
    solution = run(find_solver(question.variant, method, certify=certify), question, jobs)
    if certify and solution.certificate is None:
        # A certificate speaks of the optimum alone, so it serves the paper's schedule too.
        proof = solution if method == "auto" else solve(problem, jobs, certify=True, **parameters)
        if proof.certificate is None or proof.objective != solution.objective:
            solution = replace(solution, reason="no certificate is within reach")
        else:
            solution = replace(solution, certificate=proof.certificate)
    return cast(Solved, solution)


def run(solver: Solver, question: Question, jobs: Instance) -> Solution:
    """One algorithm's answer for prepared jobs."""
    problem, given = question.problem.name, question.parameters
    try:
        objective, times, certificate = solver(jobs, **given)
    except Infeasible as why:
        return Solution(
            "infeasible",
            certificate=why.certificate,
            problem=problem,
            parameters=given,
            reason=why.reason,
        )
    return Solution(
        "optimal", objective, tuple(times), certificate, problem=problem, parameters=given
    )
