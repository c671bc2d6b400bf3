from collections import namedtuple

import numpy as np
import pytest

from gapsched import Instance, TooLargeError, solve
from gapsched.algorithms.common import growth, resources
from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.compiled import in_place_kernel, kernel
from gapsched.algorithms.common.edf import distinct_windows, fill
from gapsched.algorithms.common.horizon import compress
from gapsched.algorithms.common.resources import chunks, listening, reserve
from gapsched.algorithms.common.windows import windows
from gapsched.algorithms.registry import find_solver
from gapsched.algorithms.throughput import methods
from tests.support import brute_force, random_case, valid_schedules
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.certificates import check_certificate
from verification.checker.schedule import schedule_value

Pairs = namedtuple("Pairs", ["left", "right"])


@pytest.mark.parametrize("far", [[], [2**62], [-(2**62), 2**62], [10**30]])
def test_normalising_gives_distinct_windows_or_a_true_overload(far):
    for seed in range(300):
        small = random_case("min-gaps", seed, jobs=6, horizon=5, length=3).instance
        case = Case.of("min-gaps", Instance([*small.release, *far], [*small.deadline, *far]))
        try:
            jobs = distinct_windows(case.instance)
        except Infeasible as why:
            check_certificate(case, None, why.certificate)
            continue
        schedule_value(case, jobs.user_times(jobs.release))
        busy = jobs.deadline.copy()
        busy.sort()
        schedule_value(case, jobs.user_times(fill(jobs.release, jobs.deadline, busy)))


def test_compression_keeps_the_optimum_and_every_count_of_gaps():
    problem = "min-gaps"
    for seed in range(40):
        case = random_case(problem, seed, jobs=3, horizon=20, length=12)
        jobs = windows(case.instance)
        short = compress(jobs)
        small = Case.of(problem, Instance(short.release, short.deadline))
        assert brute_force(small) == brute_force(case)
        for times, gaps in valid_schedules(small):
            expanded = jobs.user_times(short.expand(np.array(times, dtype=np.int64)))
            assert schedule_value(case, expanded) == gaps


def test_a_solve_that_cannot_fit_is_refused_with_the_estimate():
    with pytest.raises(TooLargeError, match=r"about 1,000,000\.0 GB.*coarser --slot"):
        reserve(10**15, "a coarser --slot")


@pytest.mark.parametrize(
    ("problem", "method", "parameters", "n"),
    [
        ("max-throughput", "auto", {"gaps": 10}, 5000),
        ("max-min-gap", "second", {}, 20_000),
        ("min-energy", "second", {"wake_cost": 1}, 4000),
    ],
)
def test_a_table_that_is_heading_past_the_memory_is_refused_early(
    problem, method, parameters, n, monkeypatch
):
    monkeypatch.setattr(methods, "_search", lambda *_: None)
    monkeypatch.setattr(resources, "available_memory", lambda: 5 * 10**8)
    done = []
    with listening(lambda _, step, total: done.append(step / total)), pytest.raises(TooLargeError):
        find_solver(problem, method)(Instance(**family("wide", n)), **parameters)
    assert 0 < max(done) < 0.4


def test_a_longer_table_keeps_the_rows_in_use(monkeypatch):
    monkeypatch.setattr(growth, "_ROWS_AT_ONCE", 2)
    table = Pairs(np.arange(6), np.arange(6, 12))
    longer = growth.Growth(lambda: np.ones(1), 1, "").with_room(table, 5, 20)
    assert len(longer.left) == len(longer.right) >= 25
    assert longer.left[:5].tolist() == [0, 1, 2, 3, 4]
    assert longer.right[:5].tolist() == [6, 7, 8, 9, 10]


@pytest.mark.parametrize("decorator", [kernel, in_place_kernel])
def test_a_kernel_finds_python_integers_inside_nested_tuples(decorator):
    add = decorator(lambda nested: nested[1].left[0] + nested[1].right[0])
    assert add((0, Pairs(np.array([1]), np.array([2])))) == 3
    assert add((0, Pairs(np.array([1], object), np.array([10**30])))) == 10**30 + 1


def test_python_integers_count_as_more_than_their_pointers(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**8)
    jobs = Instance(range(1500), range(1500), [10**30] * 1500)
    with pytest.raises(TooLargeError):
        solve("cont-max-hit", jobs, points=1, method="paper")


def test_chunks_cover_the_range_and_report():
    heard = []
    with listening(lambda *step: heard.append(step)):
        assert list(chunks("rows", 5, 2)) == [(0, 2), (2, 4), (4, 5)]
    assert heard == [("rows", 0, 5), ("rows", 2, 5), ("rows", 4, 5)]
