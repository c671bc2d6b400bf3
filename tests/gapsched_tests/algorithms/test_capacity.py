"""Batches of a limited size: a capacity in continuous time, and the least active time."""

import json
from fractions import Fraction

import pytest

import gapsched
from gapsched import InputError, Instance
from gapsched.cli.commands import app
from gapsched.plots import plot_frontier
from tests.gapsched_tests.algorithms.batch_cases import (
    WITH_CAPACITY,
    batch_case,
    optimum_by_search,
)
from tests.support import audited, exit_code, known_cases
from verification.checker.case import Case

CONTINUOUS = [name for name in WITH_CAPACITY if name.startswith("cont-")]


def proved(case):
    """The optimum, with a checked schedule and a certificate that nobody asked for."""
    solution = audited(case)
    assert solution.certificate is not None
    return solution.objective


def changed(case, **parameters):
    return Case.of(case.name, case.instance, **case.parameters | parameters)


@pytest.mark.parametrize("name", WITH_CAPACITY)
def test_the_known_answers(name):
    known = known_cases(name, file="rule-cases.jsonl")
    ours = [row for row in known if row[0].question.variant in (name, f"{name}+capacity")]
    assert len(ours) >= 12
    for case, answer in ours:
        assert proved(case) == answer, case


@pytest.mark.parametrize("name", WITH_CAPACITY)
def test_small_cases_against_a_search(name):
    for seed in range(150):
        case = batch_case(name, seed)
        assert proved(case) == optimum_by_search(case), case


@pytest.mark.parametrize("name", WITH_CAPACITY)
def test_larger_cases_are_proved(name):
    optima = [proved(batch_case(name, seed, jobs=120)) for seed in range(150)]
    assert sum(map(bool, optima)) >= 30


@pytest.mark.parametrize("name", WITH_CAPACITY)
def test_room_for_all_jobs_is_the_plain_problem(name):
    for seed in range(40):
        case = batch_case(name, seed, jobs=30)
        own = {key: value for key, value in case.parameters.items() if key != "capacity"}
        plain = gapsched.solve(name if name in CONTINUOUS else CONTINUOUS[0], case.instance, **own)
        for capacity in max(len(case.instance), 1), 10**40:
            assert proved(changed(case, capacity=capacity)) == plain.objective


@pytest.mark.parametrize("name", CONTINUOUS)
@pytest.mark.parametrize(
    ("factor", "shift"),
    [(2**31, 0), (2**56, -(2**62)), (1, 2**63 - 9), (10**400, -(10**50)), (Fraction(1, 10**25), 1)],
)
def test_continuous_times_of_any_size(name, factor, shift):
    for seed in range(25):
        case = batch_case(name, seed, jobs=30)
        columns = (case.instance.release, case.instance.deadline)
        jobs = Instance(*([t if t is None else t * factor + shift for t in c] for c in columns))
        given = {k: v * factor if "flow" in k else v for k, v in case.parameters.items()}
        best = proved(case)
        if best is not None and case.problem.counts:
            best *= factor
        assert proved(Case.of(name, jobs, **given)) == best


@pytest.mark.parametrize("far", [2**61, 2**63 - 200, 10**30])
def test_slots_of_any_size(far):
    """Two copies, far apart, need twice the slots."""
    for seed in range(40):
        case = batch_case("min-active-time", seed, jobs=30)
        columns = (case.instance.release, case.instance.deadline)
        jobs = Instance(*([t + shift for t in c for shift in (-far, far)] for c in columns))
        best = proved(case)
        assert proved(Case.of(case.name, jobs, **case.parameters)) == (best and 2 * best)


def test_a_slot_holds_one_batch_and_a_time_holds_many():
    jobs = Instance([0, 1, 1, 1], [1, 1, 1, 2])
    assert gapsched.cont_min_points(jobs, capacity=2).times == (1, 1, 1, 1)
    assert gapsched.min_active_time(jobs, capacity=2).times == (0, 1, 1, 2)
    assert proved(Case.of("min-active-time", jobs, capacity=2)) == 3


def test_the_reasons_why_there_is_no_schedule():
    jobs = Instance([4] * 5, [5] * 5)
    assert gapsched.min_active_time(jobs, capacity=2).reason == (
        "5 jobs must run in the 2 slot(s) from 4 to 5, with a capacity of 2"
    )
    for solve in gapsched.cont_min_total_flow, gapsched.cont_min_max_flow:
        assert solve(jobs, points=2, capacity=2).reason == (
            "5 jobs need 3 points with a capacity of 2, and the budget is 2"
        )


def test_the_inverse_functions_take_a_capacity():
    jobs = Instance([0] * 5)
    assert gapsched.cont_min_points_total_flow(jobs, total_flow=9, capacity=2).objective == 3
    assert gapsched.cont_min_points_max_flow(jobs, max_flow=9, capacity=2).objective == 3


@pytest.mark.parametrize("flow", ["total-flow", "max-flow"])
def test_a_frontier_holds_each_budget_that_makes_a_difference(flow):
    for seed in range(60):
        case = batch_case(f"cont-min-{flow}", seed, jobs=20)
        optima = [(k, proved(changed(case, points=k))) for k in range(len(case.instance) + 1)]
        optima = [(k, value) for k, value in optima if value is not None]
        expected = optima[: [value for _, value in optima].index(0) + 1]
        for name in case.name, f"cont-min-points-{flow}":
            found = gapsched.frontier(name, case.instance, capacity=case.parameters["capacity"])
            assert list(found.points) == expected, case


def test_a_frontier_states_its_capacity(tmp_path, capsys):
    (tmp_path / "jobs.csv").write_text("release\n0\n2\n10\n")
    line = ["frontier", "cont-min-max-flow", tmp_path / "jobs.csv", "--capacity", 2]
    assert exit_code(app, [*line, "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document["parameters"] == {"capacity": 2}
    assert document["frontier"] == [{"points": 2, "objective": 2}, {"points": 3, "objective": 0}]
    assert exit_code(app, line) == 0
    assert "cont-min-max-flow --capacity 2" in capsys.readouterr().out
    found = gapsched.frontier("cont-min-max-flow", Instance([0, 2, 10]), capacity=2)
    assert plot_frontier(found).get_title("left") == "cont-min-max-flow, capacity 2"
    assert exit_code(app, [*line, "--min-distance", 1]) == 2
    assert "--min-distance" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "rules", "cause"),
    [
        ("cont-min-max-flow", {"points": 2}, "does not take points"),
        ("min-max-flow", {"machines": 2}, "does not take machines"),
        ("min-max-flow", {"capacity": 2}, "only the continuous flow problems"),
        ("cont-max-hit", {"capacity": 2}, "only the continuous flow problems"),
        ("cont-min-max-flow", {"capacity": 0}, "capacity"),
        ("cont-min-max-flow", {"capacity": "3/2"}, "capacity"),
        ("min-active-time", {"capacity": 2}, "no trade-off"),
    ],
)
def test_a_frontier_refuses_other_rules(name, rules, cause):
    with pytest.raises(InputError, match=cause):
        gapsched.frontier(name, Instance([0], [1]), **rules)
