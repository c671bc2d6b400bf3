import inspect
import itertools
import json
import math
import pickle
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import gapsched
from gapsched import PROBLEMS, InputError, Instance, Solution
from gapsched.model import metrics, prepare
from gapsched.model.numbers import exact, readable
from tests.support import audited, known_cases, random_case, solved_rules
from verification.checker.certificates import check_certificate


@pytest.mark.parametrize(
    ("given", "number"),
    [
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        ("7/2", Fraction(7, 2)),
        (" 3.0 ", 3),
        (Decimal("1E+3"), 1000),
        (Fraction(4, 2), 2),
        (np.uint64(2**64 - 1), 2**64 - 1),
        (float(2**62), 2**62),
    ],
)
def test_numbers_are_read_exactly(given, number):
    assert (exact(given), type(exact(given))) == (number, type(number))


@pytest.mark.parametrize(
    "junk", [True, None, math.nan, math.inf, "1e999999999", "1/0", "1_000", "", [1], 1j, "9" * 5000]
)
def test_junk_is_not_a_number(junk):
    with pytest.raises(InputError):
        exact(junk)


def test_numbers_print_exactly():
    numbers = [Fraction(8787, 10), Fraction(-1, 8), Fraction(1, 3), 100, math.inf]
    assert list(map(readable, numbers)) == ["878.7", "-0.125", "1/3", "100", "inf"]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"release": [0, 5], "deadline": [1, 4]}, "job 2: deadline 4 is before release 5"),
        ({"release": [0], "weight": [-1]}, "job 1: weight -1 is negative"),
        ({"release": [0, None]}, "job 2: the release is missing"),
        ({"release": np.array([0, np.nan])}, "job 2: release 'nan' is not a number"),
        ({"release": [0, 1], "deadline": [1]}, "2 releases but 1 deadlines"),
        ({"release": np.zeros((2, 2))}, "not one column"),
        ({"release": "012"}, "not a sequence"),
        ({"release": [True]}, "not a number"),
        ({"release": [datetime(2024, 1, 1)]}, "slot"),
    ],
)
def test_a_bad_instance_is_refused(columns, message):
    with pytest.raises(ValueError, match=message):
        Instance(**columns)


def test_an_instance_keeps_its_own_copy_in_python_numbers():
    release = np.array([3, 1], dtype=np.int32)
    jobs = Instance(release, np.array([2**63, 1], dtype=np.uint64))
    release[0] = 9
    assert (jobs.release, jobs.deadline, jobs.weight) == ((3, 1), (2**63, 1), (1, 1))
    assert {type(time) for time in jobs.release} == {int}


def test_an_instance_survives_json_and_pickle():
    jobs = Instance([0, "1/3", -(2**70)], [None, 0.5, 0], [2, 0, "7/2"], ["a", "007", "="])
    assert Instance.from_json(json.loads(json.dumps(jobs.to_json()))) == jobs
    assert pickle.loads(pickle.dumps(jobs)) == jobs
    assert jobs.take([2, 1]).ids == ("=", "007")


def test_from_json_names_the_keys_that_it_does_not_read(caplog):
    Instance.from_json({"jobs": [{"id": "a", "release": 0, "deadline": 1, "weight": 2}]})
    assert not caplog.text
    assert Instance.from_json({"jobs": [{"release": 0, "profit": 5}]}) == Instance([0])
    assert "not read: 'profit'" in caplog.text


def test_clock_times_round_inwards_only_for_discrete_problems():
    jobs = Instance(["0.015", "-0.015"], ["0.039", "0"], slot="10ms")
    slots = prepare(PROBLEMS["min-gaps"], jobs)
    assert (slots.release, slots.deadline) == ((2, -1), (3, 0))
    assert prepare(PROBLEMS["cont-min-points"], jobs).release == (Fraction(3, 2), Fraction(-3, 2))
    with pytest.raises(InputError, match="rounds to no slot"):
        gapsched.min_gaps(Instance(["0.011"], ["0.019"], slot="10ms"))


def test_slack_counts_from_the_rounded_release():
    slots = prepare(PROBLEMS["min-gaps"], Instance(["0.5"], slot="1s", slack=0))
    assert (slots.release, slots.deadline) == ((1,), (1,))


def test_date_times_count_from_the_epoch():
    zoned = datetime(1970, 1, 1, 2, tzinfo=timezone(timedelta(hours=1)))
    array = np.array(["1970-01-01T01:00"], dtype="datetime64[ns]")
    assert Instance([zoned], slot="1min").release == Instance(array, slot="1min").release == (60,)


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        ("min-gap", {}, "did you mean min-gaps"),
        ("min-gaps", {}, "--slack"),
        ("min-gaps", {"span": 1}, "takes no parameter"),
        ("min-gaps", {"gaps": 1}, "gapverify solve min-gaps FILE --gaps 1"),
        ("min-total-flow", {}, "needs gaps"),
        ("min-total-flow", {"gaps": -1}, "0 or more"),
        ("min-total-flow", {"gaps": 1.5}, "whole number"),
        ("min-total-flow", {"gaps": 1}, "not a whole slot"),
        ("min-max-block", {"method": "paper"}, "no method 'paper'"),
    ],
)
def test_a_bad_request_is_refused(problem, arguments, message):
    with pytest.raises(InputError, match=message):
        gapsched.solve(problem, Instance([1.5]), **arguments)


def test_metrics_follow_their_definitions():
    schedule = metrics.Schedule(Instance([0, 0, 2, 4, 0]), [1, 0, 3, 9, None], {"wake_cost": 2})
    measured = {
        m.name: m(schedule) for m in vars(metrics).values() if isinstance(m, metrics.Metric)
    }
    assert measured == {
        "gaps": 2,
        "longest_gap": 5,
        "shortest_gap": 1,
        "separation": 0,
        "energy": 3,
        "longest_block": 2,
        "shortest_block": 1,
        "pieces": 1,
        "density": 2,
        "throughput": 4,
        "total_flow": 7,
        "max_flow": 5,
        "points": 4,
        "cost": 15,
        "active_time": 4,
        "point_gaps": 3,
        "longest_distance": 6,
        "shortest_distance": 1,
    }


def test_a_solution_survives_json():
    solution = Solution("optimal", math.inf, (Fraction(7, 2), None), {"kind": "limit"})
    document = json.loads(json.dumps(solution.to_json()))
    assert (document["objective"], document["times"]) == ("inf", ["7/2", None])
    assert Solution.from_json(document) == solution
    with pytest.raises(InputError, match="format 2"):
        Solution.from_json(document | {"format": 2})


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_method_gives_the_known_answers(problem):
    cases = known_cases(problem)
    assert cases
    for case, answer in cases:
        for method in PROBLEMS[problem].methods:
            assert audited(case, method).objective == answer


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_problem_has_a_typed_twin(problem):
    twin, case = getattr(gapsched, problem.replace("-", "_")), random_case(problem, 5)
    keywords = list(inspect.signature(twin).parameters)
    assert keywords == ["instance", *case.parameters, *solved_rules(problem), "method", "certify"]
    assert twin(case.instance, **case.parameters) == audited(case)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_answer_has_a_certificate_on_request(problem):
    for seed, method in itertools.product(range(12), PROBLEMS[problem].methods):
        case = random_case(problem, seed, jobs=7)
        best = gapsched.solve(
            problem, case.instance, method=method, certify=True, **case.parameters
        )
        check_certificate(case, best.objective, best.certificate)


@pytest.mark.parametrize("problem", [name for name, p in PROBLEMS.items() if p.counts])
def test_a_frontier_is_the_optimum_at_each_budget(problem):
    for seed in range(30):
        jobs = random_case(problem, seed, jobs=8, horizon=30).instance
        frontier = gapsched.frontier(problem, jobs)
        solved = [
            gapsched.solve(problem, jobs, **{frontier.budget: b}).objective for b in range(10)
        ]
        last = solved.index(solved[-1])
        assert frontier.points == tuple(
            p for p in enumerate(solved[: last + 1]) if p[1] is not None
        )


def test_an_inverse_problem_shares_the_frontier_and_others_have_none():
    jobs = Instance([0, 2, 10], [0, 2, 10])
    assert gapsched.frontier("min-gaps-throughput", jobs).points == ((0, 1), (1, 2), (2, 3))
    with pytest.raises(InputError, match="no trade-off"):
        gapsched.frontier("min-gaps", jobs)
