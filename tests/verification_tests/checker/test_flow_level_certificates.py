"""No certificate for flow under a bound on the gaps proves a claim that can be beaten."""

import math
import random
from fractions import Fraction
from itertools import accumulate, combinations, combinations_with_replacement, pairwise

import pytest

import gapsched
from gapsched import Instance
from tests.support import case_of, proves
from verification.checker.certificates import KINDS, Rejected, check_certificate

TOTAL, MAXIMUM = "min-total-flow-min-gap", "min-max-flow-min-gap"


def tiny_case(problem, rng):
    release = [rng.randint(-2, 7) for _ in range(rng.randint(0, 4))]
    return case_of(problem, Instance(release), rng.randint(0, 4))


def least_flow(case):
    """The optimum over all sets of busy slots, which the jobs fill in order of release."""
    release, gap = sorted(case.instance.release), case.parameter
    slots = range(min(release, default=0), max(release, default=0) + len(release) + gap)
    values = []
    for busy in combinations(slots, len(release)):
        flows = [slot - time for slot, time in zip(busy, release, strict=True)]
        gaps = [b - a - 1 for a, b in pairwise(busy) if b > a + 1]
        fits = (idle >= gap if case.name.endswith("min-gap") else idle <= gap for idle in gaps)
        if min(flows, default=0) >= 0 and all(fits):
            values.append(sum(flows) if "total" in case.name else max(flows, default=0))
    return min(values)


def level_lists(case, rng):
    """Every short list of the levels that matter, and some longer ones in any order."""
    released = [time - rank for rank, time in enumerate(sorted(case.instance.release))]
    earliest = list(accumulate(released, max)) or [0]
    levels = range(earliest[0] - 1, earliest[-1] + case.parameter + 1)
    for size in range(4):
        yield from combinations(levels, size)
    for _ in range(30):
        chosen = rng.choices(levels, k=rng.randint(2, 6))
        yield from (chosen, sorted({*chosen}), sorted({*chosen[:2], *earliest}))


def forgeries(case, rng):
    if case.name == TOTAL:
        return [{"kind": "flow-envelope", "levels": [*some]} for some in level_lists(case, rng)]
    if case.name == MAXIMUM:
        ranks = range(len(case.instance))
        pairs = [(before, after) for after in ranks for before in range(after + 1)]
        lists = [some for size in range(4) for some in combinations_with_replacement(pairs, size)]
        lists += [rng.sample(some, len(some)) for some in rng.choices(lists, k=20)]
        return [
            {"kind": "flow-breaks", "before": [p[0] for p in some], "after": [p[1] for p in some]}
            for some in lists
        ]
    return [{"kind": "flow-floor"}]


@pytest.mark.parametrize("problem", [TOTAL, MAXIMUM, *KINDS["flow-floor"].problems])
def test_some_forgery_proves_the_optimum_and_none_proves_more(problem):
    rng = random.Random(problem)
    for _ in range(60):
        case = tiny_case(problem, rng)
        optimum, forged = least_flow(case), forgeries(case, rng)
        assert optimum == 0 or any(proves(case, optimum, proof) for proof in forged), case
        for claim in optimum + Fraction(1, 2), optimum + 1, optimum + 3, math.inf, None:
            assert not any(proves(case, claim, proof) for proof in forged), (case, claim)


def test_no_level_can_be_dropped_or_moved_to_prove_more():
    rng = random.Random(0)
    for _ in range(40):
        jobs, gap = Instance([rng.randrange(70) for _ in range(12)]), rng.randint(2, 12)
        case, best = (
            case_of(TOTAL, jobs, gap),
            gapsched.solve(TOTAL, jobs, min_gap=gap, certify=True),
        )
        assert proves(case, best.objective, best.certificate)
        levels = best.certificate["levels"]
        for level in levels:
            for others in [], [level - 1], [level + 1]:
                changed = sorted({*levels, *others} - {level})
                forged = {"kind": "flow-envelope", "levels": changed}
                assert not proves(case, best.objective + 1, forged)


@pytest.mark.parametrize("problem", [TOTAL, MAXIMUM])
def test_no_certificate_of_a_neighbour_proves_more(problem):
    rng, reused = random.Random(problem), 0
    for _ in range(60):
        release, gap = [rng.randrange(60) for _ in range(10)], rng.randint(2, 12)
        case = case_of(problem, Instance(release), gap)
        optimum = gapsched.solve(problem, case.instance, min_gap=gap).objective
        neighbours = [(release, gap + change) for change in (-1, 1, 2)]
        neighbours += [([release[0] + change, *release[1:]], gap) for change in (-2, -1, 1, 2)]
        neighbours += [(release[1:], gap), ([*release, rng.randrange(60)], gap)]
        for times, bound in neighbours:
            other = gapsched.solve(problem, Instance(times), min_gap=bound, certify=True)
            assert not proves(case, optimum + 1, other.certificate), (case, times, bound)
            reused += proves(case, optimum, other.certificate)
    assert reused


@pytest.mark.parametrize("kind", ["flow-floor", "flow-breaks", "flow-envelope"])
def test_a_kind_proves_nothing_about_the_other_bounds(kind):
    proof = {"kind": kind, "levels": [0], "before": [], "after": []}
    for problem in {TOTAL, MAXIMUM, *KINDS["flow-floor"].problems} - {*KINDS[kind].problems}:
        with pytest.raises(Rejected, match="proves nothing"):
            check_certificate(case_of(problem, Instance([0]), 1), 0, proof)


@pytest.mark.parametrize(
    "garbage",
    [None, 1, "014", {}, [None], [[0]], [True], [0.5], ["1/2"], ["x"], [10**5000], [-(10**70)]],
    ids=lambda garbage: type(garbage).__name__,
)
def test_garbage_is_rejected(garbage):
    jobs, breaks = Instance([0, 2, 6]), {"kind": "flow-breaks", "before": [0], "after": [1]}
    assert proves(case_of(MAXIMUM, jobs, 3), 1, breaks)
    for key in "before", "after":
        assert not proves(case_of(MAXIMUM, jobs, 3), 1, {**breaks, key: garbage})
    assert not proves(case_of(TOTAL, jobs, 3), 1, {"kind": "flow-envelope", "levels": garbage})


@pytest.mark.parametrize(
    ("levels", "claim", "fault"),
    [
        ([0, 4, 1], 1, "must rise"),
        ([0, 1, 1, 4], 1, "must rise"),
        ([-1, 0, 1, 4], 1, "never beats"),
        ([0, 1, 3, 4], 1, "never beats"),
        ([0, 1], 1, "too early"),
        ([], 1, "too early"),
        ([0, 4], 1, "not listed"),
        ([0, 1, 5], 1, "not listed"),
        ([0, 1, 4], 2, "leave room"),
    ],
)
def test_each_rule_of_the_envelope(levels, claim, fault):
    case = case_of(TOTAL, Instance([0, 2, 6]), 3)
    check_certificate(case, 1, {"kind": "flow-envelope", "levels": [0, 1, 4]})
    with pytest.raises(Rejected, match=fault):
        check_certificate(case, claim, {"kind": "flow-envelope", "levels": levels})


def test_a_missing_level_that_beats_only_its_right_neighbour_is_found():
    case = case_of(TOTAL, Instance([0, 1, 2, 3, 10, 11, 14, 19, 20, 21, 22, 23]), 11)
    check_certificate(case, 16, {"kind": "flow-envelope", "levels": [0, 6, 8, 11, 12]})
    with pytest.raises(Rejected, match="not listed"):
        check_certificate(case, 16, {"kind": "flow-envelope", "levels": [0, 8, 11, 12]})


def test_a_level_that_is_overtaken_before_its_turn_is_rejected():
    case = case_of(TOTAL, Instance([0, 0, 0, 4, 6, 6, 6, 6, 6, 6, 6, 6]), 3)
    with pytest.raises(Rejected, match="never the best"):
        check_certificate(case, 0, {"kind": "flow-envelope", "levels": [0, 1, 2]})


@pytest.mark.parametrize(
    ("before", "after", "fault"),
    [
        ([0], [], "differ in length"),
        ([0], [3], "out of range"),
        ([1], [1], "order of release"),
        ([0, 0], [2, 1], "never fall"),
        ([1], [2], "could join"),
        ([], [], "leave room"),
    ],
)
def test_each_rule_of_breaks(before, after, fault):
    case = case_of(MAXIMUM, Instance([0, 3, 5]), 5)
    check_certificate(case, 2, {"kind": "flow-breaks", "before": [0], "after": [1]})
    with pytest.raises(Rejected, match=fault):
        check_certificate(case, 2, {"kind": "flow-breaks", "before": before, "after": after})
