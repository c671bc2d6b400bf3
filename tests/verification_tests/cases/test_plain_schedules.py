import pytest

import gapsched
import verification
from gapsched import PROBLEMS, Instance
from gapsched.model import TooLargeError
from verification.cases.generators import generate
from verification.cases.limits import Limits
from verification.cases.plain_schedules import submit_plain_schedules
from verification.checker.case import Case
from verification.checker.evidence import Evidence
from verification.solvers.own import OracleAnswers, OwnSolvers


def plain(case):
    submit_plain_schedules(evidence := Evidence(case))
    return evidence


@pytest.mark.parametrize("problem", PROBLEMS)
def test_there_is_one_whenever_there_is_any_schedule(problem):
    for index in range(100):
        case = generate(problem, 1, index, Limits.of(max_jobs=12)).case
        best = gapsched.solve(problem, case.instance, **case.parameters)
        assert (plain(case).best is None) == (best.status == "infeasible"), case.to_json()


def test_the_heaviest_jobs_that_fit_are_found():
    for index in range(200):
        jobs = generate("max-throughput", 2, index, Limits.of(max_jobs=30)).case.instance
        most = gapsched.max_throughput(jobs, gaps=len(jobs)).objective
        assert plain(Case.of("min-gaps-throughput", jobs, throughput=most)).best is not None


@pytest.mark.parametrize(
    ("answer", "verdict"), [("infeasible", "refuted"), (2, "refuted"), (3, "inconclusive")]
)
def test_check_needs_no_solver_to_refute(answer, verdict, monkeypatch):
    def decline(*_, **__):
        raise TooLargeError("no memory")

    monkeypatch.setattr(OwnSolvers, "solve", decline)
    monkeypatch.setattr(OracleAnswers, "ask", lambda *_: None)
    jobs = Instance([0, 9, 20], [0, 9, 20])
    assert verification.check("cont-max-hit", jobs, answer, points=3).verdict == verdict
