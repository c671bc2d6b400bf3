"""max-gaps, min-max-block, min-max-density and max-min-separation."""

import math
import random

import numpy as np
import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common import resources
from gapsched.algorithms.common.edf import earliest_slots
from gapsched.algorithms.spreading import circulation, matching
from gapsched.algorithms.spreading.block_starts import NEVER
from gapsched.model import TooLargeError
from tests.support import audited, brute_force, random_case
from verification.cases.families import family
from verification.checker.case import Case

PROBLEMS = ["max-gaps", "min-max-block", "max-min-separation"]
SOLVERS = [(problem, "auto") for problem in PROBLEMS] + [("max-gaps", "paper")]


def case_of(problem, windows):
    return Case.of(problem, Instance([r for r, _ in windows], [d for _, d in windows]))


def crowded_windows(n, seed):
    """Feasible, about half full, with tight jobs among looser ones: where parity decides."""
    rng = np.random.default_rng(seed)
    slots = rng.choice([1, 2, 3, 4], n, p=rng.dirichlet([1, 4, 2, 1])).cumsum()
    longest = np.where(rng.random(n) < 0.4, 2, rng.choice([4, 9, 20]))
    lengths = rng.integers(1, longest + 1)
    release = slots - rng.integers(0, lengths)
    return Instance(release, release + lengths - 1)


@pytest.mark.parametrize(("problem", "method"), SOLVERS)
def test_agrees_with_brute_force(problem, method):
    for seed in range(150):
        case = random_case(problem, seed, jobs=5, horizon=7, length=4)
        assert audited(case, method).objective == brute_force(case), case


@pytest.mark.parametrize(("problem", "method"), SOLVERS)
def test_certificates_prove_crowded_instances(problem, method):
    for seed in range(40):
        n = 25 if method == "paper" else 400
        assert audited(Case.of(problem, crowded_windows(n, seed)), method).status == "optimal"


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", ["local", "wide", "dense", "sparse"])
def test_certificates_prove_the_families(problem, name):
    assert audited(Case.of(problem, Instance(**family(name, 2000)))).status == "optimal"


@pytest.mark.parametrize(
    ("windows", "gaps"),
    [
        ([(0, 10), (1, 1)], 1),
        ([(0, 2), (1, 1)], 0),
        ([(0, 0), (1, 5), (2, 4), (3, 3)], 2),
        ([(0, 7), (3, 4), (4, 11), (6, 6), (7, 8), (7, 11)], 4),
        ([(0, 0), (0, 7), (2, 6), (2, 6), (3, 3)], 3),
        ([(0, 2), (3, 5), (4, 4), (5, 13), (7, 12), (8, 8), (9, 9), (10, 12)], 4),
    ],
)
def test_cores_that_can_lean_either_way(windows, gaps):
    # A far job changes the parity with which the sweeps reach the others.
    for far in [], [(-9, -9)], [(-10, -10)], [(-9, -9), (30, 30)], [(-10, -10), (31, 31)]:
        case = case_of("max-gaps", windows + far)
        assert audited(case).objective == audited(case, "paper").objective == gaps + len(far)


def poor_matching(jobs):
    """Stands in for the fast path: plain EDF, and a bound that it never meets."""
    nothing = np.empty((0, 2), np.int64)
    return matching._Found(earliest_slots(jobs.release, jobs.deadline), 0, nothing, nothing)


def test_the_matching_meets_its_bound_without_the_circulation():
    instances = [crowded_windows(n, seed) for seed in range(60) for n in (8, 1000)]
    instances += [Instance(**family(name, 2000)) for name in ("local", "wide", "dense", "sparse")]
    for instance in instances:
        jobs = matching._shorten(matching.windows(instance))
        found = matching._by_matching(jobs)
        assert found.blocks == jobs.most_blocks(found.crowded, found.tight)


def test_a_flow_that_spans_an_end_still_gives_a_certificate(monkeypatch):
    # The windows become [4, 4] and [8, 11], with ends at 3, 7 and 11. One pair arc covers 3 and 4.
    busy, depth = np.array([4, 8]), np.bincount([3, 4], minlength=17)
    monkeypatch.setattr(circulation, "spread", lambda *_: (busy, depth))
    monkeypatch.setattr(matching, "_by_matching", poor_matching)
    solution = audited(case_of("max-gaps", [(0, 0), (50, 99)]))
    assert solution.certificate["crowded"] == [[0, 0]]


def test_the_circulation_finishes_what_the_matching_misses(monkeypatch):
    cases = [random_case("max-gaps", seed, jobs=6, horizon=9, length=4) for seed in range(100)]
    cases += [Case.of("max-gaps", crowded_windows(40, seed)) for seed in range(10)]
    cases += [Case.of("max-gaps", Instance(**family(name, 30))) for name in ("dense", "sparse")]
    cases += [case_of("max-gaps", [(-(10**30), 10**30), (0, 0), (0, 1), (10**20, 10**20 + 1)])]
    optima = [audited(case).objective for case in cases]
    monkeypatch.setattr(matching, "_by_matching", poor_matching)
    assert [audited(case).objective for case in cases] == optima


def test_a_round_that_finds_no_new_core_ends_in_the_circulation(monkeypatch):
    case = Case.of("max-gaps", crowded_windows(40, 0))
    optimum = audited(case).objective
    monkeypatch.setattr(matching, "seat_leaders", lambda *_: 0)
    assert audited(case).objective == optimum


def test_the_circulation_spans_a_forced_block():
    release, deadline = np.array([0, 1, 4, 4]), np.array([2, 1, 4, 8])
    busy, depth = circulation.spread(release, deadline, np.array([0, 1, 4, 5]), 9)
    assert (np.diff(busy) == 1).sum() == 1
    assert depth[:3].tolist() == [1, 2, 1]


def test_a_bound_may_not_use_a_cut_deadline():
    jobs = matching._shorten(matching.windows(Instance([0, 99], [99, 99])))
    window, nothing = np.array([[jobs.release[0], jobs.deadline[0]]]), np.empty((0, 2), np.int64)
    assert jobs.most_blocks(nothing, nothing) == 2
    assert jobs.most_blocks(window, nothing) == jobs.most_blocks(nothing, window) == NEVER


@pytest.mark.parametrize(("problem", "method"), SOLVERS)
@pytest.mark.parametrize("shift", [2**62, -(2**62), 2**63 - 14, -(2**63) + 3, 10**30])
def test_a_shift_changes_nothing(problem, method, shift):
    for seed in range(10):
        case = random_case(problem, seed)
        windows = zip(case.instance.release, case.instance.deadline, strict=True)
        moved = case_of(problem, [(r + shift, d + shift) for r, d in windows])
        assert audited(moved, method).objective == audited(case, method).objective


@pytest.mark.parametrize(("problem", "method"), SOLVERS)
@pytest.mark.parametrize("size", [2**58, 2**62, 10**40])
def test_certificates_prove_long_horizons(problem, method, size):
    rng = random.Random(size)
    for _ in range(25):
        anchors = [-size, 0, size, rng.randint(-size, size)]
        ends = [[rng.choice(anchors) + rng.randrange(5) for _ in "rd"] for _ in range(7)]
        assert audited(case_of(problem, list(map(sorted, ends))), method).certificate


def test_density_agrees_with_brute_force():
    for seed in range(150):
        case = random_case("min-max-density", seed, jobs=5, horizon=7, length=4)
        assert audited(case).objective == brute_force(case), case


def test_density_may_move_a_job_past_a_wait():
    for last, density in (9, 3), (3, 4):
        jobs = Instance([0, 1, 3, 3], [last, 2, 4, 4])
        assert audited(Case.of("min-max-density", jobs, span=5)).objective == density


@pytest.mark.parametrize("span", [1, 2, 7, 100, 2**62, 10**40])
def test_density_is_proved_for_any_span(span):
    for name in "local", "wide", "dense", "sparse":
        case = Case.of("min-max-density", Instance(**family(name, 500)), span=span)
        assert audited(case).certificate["kind"] == "spacing-cycle"


def test_density_is_exact_on_a_long_horizon():
    jobs = Instance([-(2**62)] * 5, [2**62] * 5)
    spans = {2**61: 1, 2**61 + 1: 2, 2**62: 2, 2**62 + 1: 3, 2**63: 4, 2**63 + 1: 5}
    for span, density in spans.items():
        assert audited(Case.of("min-max-density", jobs, span=span)).objective == density


def test_separation_is_exact_on_a_long_horizon():
    case = case_of("max-min-separation", [(-(2**62), 2**62)] * 4)
    assert audited(case).objective == 2**63 // 3 - 1
    assert audited(case_of("max-min-separation", [(3, 9)])).objective == math.inf


def test_the_papers_table_is_refused_when_it_cannot_fit(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 2**30)
    with pytest.raises(TooLargeError, match="auto"):
        gapsched.solve("max-gaps", Instance(**family("sparse", 400)), method="paper")
