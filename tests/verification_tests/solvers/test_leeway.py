"""``ratio`` and ``tolerance`` accept what they say, and nothing more."""

import json
import math
import random
from fractions import Fraction

import pytest

import gapsched
import verification
from gapsched import PROBLEMS, InputError, Instance
from gapsched.model import Solution
from tests.support import random_case
from tests.verification_tests.processes import gapverify
from verification.checker import floats
from verification.checker.evidence import RANKS
from verification.checker.schedule import BrokenRule, schedule_value
from verification.checker.statement import Statement
from verification.checker.submitting import moved_readings

HIT = "cont-min-points"
FLOATS = {"tolerance": 1e-6}
APART = Instance([0, 0, 0, 0], [9, 9, 9, 9], [3, 1, 1, 1])


def verdict(problem, answer, jobs=APART, **options):
    return verification.check(problem, jobs, answer, **options).verdict


@pytest.mark.parametrize(
    ("problem", "answer", "options", "expected"),
    [
        (HIT, {"times": [0, 0, 1, 2]}, {"ratio": 3}, "correct"),
        (HIT, {"times": [0, 0, 1, 2]}, {"ratio": "2.999999999999999999"}, "refuted"),
        (HIT, {"times": [0, 0, 1, 10]}, {"ratio": "inf"}, "invalid"),
        (HIT, {"times": [0, 0, 1, 2], "objective": 2}, {"ratio": 9}, "invalid"),
        (HIT, {"times": [0, 0, 1, 2], "status": "unknown"}, {"ratio": 9}, "inconclusive"),
        (HIT, {"times": [0] * 4, "status": "unknown"}, {"ratio": "inf"}, "inconclusive"),
        (HIT, {"times": [0, 0, 1, 2], "certificate": {"kind": "limit"}}, {"ratio": 9}, "invalid"),
        (HIT, "infeasible", {"ratio": "inf"}, "refuted"),
        # A greatest optimum, of 6.
        ("cont-max-hit", {"times": [0, None, None, None]}, {"ratio": 2, "points": 1}, "correct"),
        ("cont-max-hit", {"times": [None, 0, 0, None]}, {"ratio": 2, "points": 1}, "refuted"),
        ("cont-max-hit", {"times": [None] * 4}, {"ratio": 10**30, "points": 1}, "refuted"),
        ("cont-max-hit", {"times": [None] * 4}, {"ratio": math.inf, "points": 1}, "correct"),
        ("cont-max-hit", {"times": [0, 1, 1, 1]}, {"ratio": "inf", "points": 1}, "invalid"),
        # An optimum of 0, and one of inf.
        ("min-gaps", {"times": [0, 1, 2, 4]}, {"ratio": 10**30}, "refuted"),
        ("min-gaps", {"times": [0, 1, 2, 4]}, {"ratio": "inf"}, "correct"),
        ("max-min-gap", {"times": [0, 1, 2, 9]}, {"ratio": 10**30}, "refuted"),
        ("max-min-gap", {"times": [0, 1, 2, 3]}, {"ratio": 2}, "correct"),
        # Bare objectives.
        (HIT, 2, {"ratio": 2}, "correct"),
        (HIT, 0, {"ratio": 2}, "invalid"),
        (HIT, 5, {"ratio": 9}, "invalid"),
        (HIT, 1.5, {"ratio": 2}, "invalid"),
        (HIT, 2, {"ratio": "inf"}, "inconclusive"),
        (HIT, 1, {"ratio": "inf"}, "correct"),
        (HIT, 1.9999999, {"ratio": 2, "tolerance": 1e-6}, "correct"),
        # A point counts though no job runs there.
        (HIT, {"points": [0, 5, 77]}, {"ratio": 3}, "correct"),
        (HIT, {"points": [0, 5, 77]}, {"ratio": 2}, "refuted"),
        (HIT, {"points": [1, 1.0000001, 6], "objective": 3}, {"ratio": 3, **FLOATS}, "correct"),
        (HIT, {"points": [1, 3, 6], "objective": 3.0000001}, {"ratio": 3, **FLOATS}, "correct"),
        # Floats.
        (HIT, 0.9999999, {}, "invalid"),
        (HIT, 0.999999, FLOATS, "correct"),
        (HIT, 0.9999989, FLOATS, "invalid"),
        (HIT, 2, {"tolerance": 0.49}, "refuted"),
        (HIT, {"times": [2.4999999, 2.5, 2.5000001, 2.5]}, FLOATS, "correct"),
        (HIT, {"times": [2.49999, 2.5, 2.5, 2.5]}, FLOATS, "refuted"),
        (HIT, {"points": [9.0000001]}, FLOATS, "correct"),
        (HIT, {"points": [9.00001]}, FLOATS, "invalid"),
        ("min-gaps", {"times": [-1e-9, 1, 2, 2.9999999]}, FLOATS, "correct"),
        ("min-gaps", {"times": [0, 1, 2, 2.0000001]}, FLOATS, "invalid"),
        ("min-gaps", {"times": [0, 1, 2, 3.001]}, FLOATS, "invalid"),
        ("min-gaps", {"times": [0, 1, 2, 4], "objective": 1e-9}, FLOATS, "invalid"),
    ],
)
def test_one_answer(problem, answer, options, expected):
    assert verdict(problem, answer, **options) == expected


@pytest.mark.parametrize(
    "options",
    [{"ratio": 0.5}, {"ratio": "nan"}, {"ratio": True}, {"tolerance": -1}, {"tolerance": 0.5}],
)
def test_bad_leeway_is_refused(options):
    with pytest.raises(InputError, match=f"--{next(iter(options))}"):
        verdict("min-gaps", 0, **options)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_any_times_pass_exactly_if_they_are_valid_and_within_the_ratio(problem):
    rng, seen = random.Random(problem), set()
    for seed in range(60):
        case = random_case(problem, seed)
        best = gapsched.solve(problem, case.instance, **case.parameters)
        early = [[[r, r]] if case.problem.preemptive else r for r in case.instance.release]
        times = list(best.times or early)
        for job in rng.sample(range(len(times)), min(len(times), rng.randint(0, 2))):
            times[job] = rng.choice([None, *range(-1, 12)])
            if case.problem.preemptive and (first := times[job]) is not None:
                times[job] = [[first, first + max(case.instance.length[job], 1) - 1]]
        try:
            value = schedule_value(case, times)
        except BrokenRule:
            value = None
        for ratio in 1, 2, math.inf:
            low, high = sorted([value, best.objective]) if value is not None else (0, 1)
            within = value is not None and (ratio == math.inf or high <= ratio * low)
            given = verdict(
                problem, {"times": times}, case.instance, ratio=ratio, **case.parameters
            )
            assert (given == "correct") == within, (case, times, ratio)
            seen.add(within)
    assert seen == {True, False}


@pytest.mark.parametrize("problem", PROBLEMS)
def test_a_right_answer_in_noisy_floats_passes(problem):
    rng = random.Random(problem)

    def noisy(number):
        if isinstance(number, tuple | list):
            return list(map(noisy, number))
        return None if number is None else float(number) + rng.uniform(-1e-9, 1e-9)

    for seed in range(25):
        case = random_case(problem, seed)
        jobs = case.instance
        if case.problem.continuous and seed % 2:
            sevenths = [[t and Fraction(t, 7) for t in ts] for ts in (jobs.release, jobs.deadline)]
            jobs = Instance(
                sevenths[0], (case.problem.uses_deadlines and sevenths[1]) or None, jobs.weight
            )
        best = gapsched.solve(problem, jobs, **case.parameters)
        if best.status == "optimal":
            objective = noisy(best.objective)
            for answer in (
                objective,
                {"objective": objective, "times": noisy(best.times)},
            ):
                found = verification.check(problem, jobs, answer, tolerance=1e-6, **case.parameters)
                assert (found.verdict, found.objective) == ("correct", best.objective), answer


@pytest.mark.parametrize("problem", ["min-gaps", "cont-min-max-gap", "cont-min-total-flow"])
def test_no_number_moves_further_than_the_tolerance(problem):
    rng, tolerance = random.Random(problem), Fraction(1, 20)
    for seed in range(200):
        case = random_case(problem, seed)
        times = [r + Fraction(rng.randint(-99, 299), 700) for r in case.instance.release]
        objective = Fraction(rng.randint(0, 3000), 700)
        given = Statement(Solution("optimal", objective, tuple(times) if seed % 3 else None))
        for moved, *_ in moved_readings(given, case, tolerance, optimum=2):
            pairs = [(objective, moved.objective), *zip(times, moved.times or times, strict=True)]
            assert all(abs(old - new) <= tolerance for old, new in pairs)


@pytest.mark.parametrize(
    ("last", "answer", "ratio"), [("2.9999999", 3, None), ("1.4999999", "2.9999998", 2)]
)
def test_a_bare_objective_beside_an_optimum_that_is_no_simple_fraction(last, answer, ratio):
    jobs = Instance([0, last])
    assert verdict("cont-min-max-flow", answer, jobs, points=1, ratio=ratio, **FLOATS) == "correct"
    report = verification.run(
        "cont-min-max-flow",
        solver=lambda jobs, points: answer,
        instance=jobs,
        points=1,
        ratio=ratio,
        workers=1,
        **FLOATS,
    )
    assert report.verdict == "pass"


@pytest.mark.parametrize("problem", ["cont-min-max-flow", "cont-min-total-flow", "cont-max-hit"])
def test_a_tolerance_never_makes_a_verdict_worse(problem):
    rng, seen = random.Random(problem), set()

    def off(number):
        return None if number is None else number + Fraction(rng.randint(-2, 2), 10**7)

    for seed in range(60):
        case = random_case(problem, seed)
        release = list(map(off, case.instance.release))
        jobs = Instance(release, [r + 2 for r in release], list(map(off, [1] * len(release))))
        best, ratio = gapsched.solve(problem, jobs, **case.parameters), rng.choice([None, 1, 2])
        if best.objective is None:
            continue
        edge = best.objective * Fraction(ratio or 1) ** (1 if "min" in problem else -1)
        moved = list(map(off, best.times))
        for answer in edge, off(edge), {"times": best.times}, {"times": moved}:
            exact, loose = (
                verdict(problem, answer, jobs, ratio=ratio, **options, **case.parameters)
                for options in ({}, FLOATS)
            )
            assert RANKS[loose] >= RANKS[exact], (seed, answer)
            seen.add((exact, loose))
    assert seen >= {("correct", "correct"), ("invalid", "correct"), ("refuted", "correct")}


def test_the_checker_itself_holds_a_proposal_to_the_tolerance(monkeypatch):
    monkeypatch.setattr(floats, "moves", lambda *_: [{4: 3}])
    monkeypatch.setattr(floats, "objectives", lambda *_: [0])
    assert verdict("min-gaps", {"times": [0, 1, 2, 4]}, **FLOATS) == "refuted"
    assert verdict("min-gaps", 1, **FLOATS) == "refuted"


def test_thirds_are_recovered_and_an_exact_answer_is_left_alone():
    jobs = Instance([0, 0, 0, 10], [0, 10, 10, 10])
    thirds = {"objective": 3.3333333, "times": [0, 3.3333333, 6.6666667, 10]}
    assert verdict("cont-min-max-gap", thirds, jobs, tolerance=1e-6) == "correct"
    close = {"times": [Fraction(k, 10**40) for k in range(4)]}
    assert verdict("cont-max-gaps", close, tolerance=1e-6) == "correct"


@pytest.mark.parametrize("key", ["times", "points"])
def test_points_a_fixed_distance_apart_may_lie_anywhere(key):
    jobs, rng = Instance([0, 0, 0, 1, 1, 1], [0, 1, 1, 1, 2, 2]), random.Random(0)
    for _ in range(40):
        free = 1 + rng.random() / 3
        times = [f"{time:.6f}" for time in (0, 1 / 3, 2 / 3, 1, free, free + 1 / 3)]
        assert verdict("cont-min-max-gap", {key: times}, jobs, **FLOATS) == "correct"
        times[-1] = free + 1 / 3 + 3e-6
        assert verdict("cont-min-max-gap", {key: times}, jobs, **FLOATS) == "refuted"


def test_only_a_near_miss_gets_a_hint():
    def reason(time):
        return verification.check("min-gaps", APART, {"times": [0, 1, 2, time]}).reason

    assert "--tolerance 1e-6" in reason(2.9999999)
    assert "--tolerance 1e-4" in reason(2.99999)
    assert "--tolerance" not in reason(2.5) + reason(10) + reason(2.0000001).partition(";")[0]


def test_the_command_says_what_was_allowed(tmp_path):
    (tmp_path / "jobs.json").write_text(json.dumps(APART.to_json()))
    (tmp_path / "times.csv").write_text("id,time\n1,0\n2,1\n3,2\n4,3.9999999\n")
    line = ["check", "min-gaps", tmp_path / "jobs.json", tmp_path / "times.csv"]
    result = gapverify(*line, "--ratio", "inf", "--tolerance", "1e-6", "--json")
    document = json.loads(result.stdout)
    assert (result.returncode, document["ratio"], document["tolerance"]) == (0, "inf", "1/1000000")
    assert "a ratio of inf and a tolerance of 0.000001 were allowed" in document["reason"]


@pytest.mark.parametrize("more", [{}, {"seconds": 1}], ids=["strict", "another form"])
@pytest.mark.parametrize(
    "answer",
    [{"times": [0, 5]}, {"objective": 2.0000001}, {"times": [0, 5], "objective": 2.0000001}],
)
def test_a_bound_moves_by_the_tolerance_and_no_further(answer, more):
    def check(bound, **leeway):
        given = answer | more | {"bound": bound}
        return verification.check(HIT, Instance([0, 5], [0, 5]), given, **leeway)

    assert check(2.0000001, **FLOATS)
    assert check("tight", **FLOATS)
    assert check(2.00001, **FLOATS).verdict == "invalid"
    assert not check(2.0000001)
    assert "--tolerance 1e-6" in check(2.0000001).reason
