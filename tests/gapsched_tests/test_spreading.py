"""max-gaps, min-max-block and max-min-separation."""

import math
import random

import numpy as np
import pytest

import gapsched
from gapsched import Instance
from gapsched.model import TooLargeError
from gapsched.primitives import resources
from tests.support import audited, brute_force, known_cases, random_case
from verification.case import Case
from verification.families import family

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
def test_known_answers(problem, method):
    for case, optimum in known_cases(problem):
        assert audited(case, method).objective == optimum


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


def test_separation_is_exact_on_a_long_horizon():
    case = case_of("max-min-separation", [(-(2**62), 2**62)] * 4)
    assert audited(case).objective == 2**63 // 3 - 1
    assert audited(case_of("max-min-separation", [(3, 9)])).objective == math.inf


def test_the_papers_table_is_refused_when_it_cannot_fit(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 2**30)
    with pytest.raises(TooLargeError, match="auto"):
        gapsched.solve("max-gaps", Instance(**family("sparse", 400)), method="paper")
