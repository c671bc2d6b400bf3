"""Flow under a least or a greatest gap. `proved` checks the schedule and the certificate."""

import math
import random
from itertools import accumulate

import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common import resources
from gapsched.algorithms.flow.gap_bounds import breaks, envelope
from gapsched.model import TooLargeError
from tests.support import audited, brute_force, case_of, known_cases, random_case
from verification.cases.families import family

TOTAL, MAXIMUM = "min-total-flow-min-gap", "min-max-flow-min-gap"
PROBLEMS = [TOTAL, MAXIMUM, "min-total-flow-max-gap", "min-max-flow-max-gap"]

every_problem = pytest.mark.parametrize("problem", PROBLEMS)


def proved(case):
    plain, certified = audited(case), audited(case, certify=True)
    assert (certified.objective, certified.times) == (plain.objective, plain.times), case
    return plain.objective


def optimum(problem, release, gap):
    return proved(case_of(problem, Instance(release), gap))


def slot_by_slot(problem, release, gap):
    """The best flow with each job in each slot, from every slot of the job before. No levels."""
    release = sorted(release)
    is_least = problem.endswith("min-gap")
    join = int.__add__ if "total" in problem else max
    slots = range(release[0], release[-1] + len(release) + is_least * gap + 1)
    best = {slot: slot - release[0] for slot in slots}
    for time in release[1:]:
        options = {
            slot: [
                flow
                for last, flow in best.items()
                if (idle := slot - last - 1) == 0
                or (idle > 0 and (idle >= gap if is_least else idle <= gap))
            ]
            for slot in slots
            if slot >= time
        }
        best = {slot: join(min(flows), slot - time) for slot, flows in options.items() if flows}
    return min(best.values())


def evenly_spaced(count, rise):
    """Releases whose levels are `rise` apart."""
    return [(rise + 1) * job for job in range(count)]


def test_known_answers():
    cases = known_cases(*PROBLEMS)
    assert {case.name for case, _ in cases} == set(PROBLEMS)
    for case, answer in cases:
        assert proved(case) == answer, case


@every_problem
def test_against_brute_force(problem):
    for seed in range(25):
        case = random_case(problem, seed, jobs=3, horizon=9)
        assert proved(case) == brute_force(case), case


@every_problem
def test_against_a_table_of_slots(problem):
    rng = random.Random(problem)
    for _ in range(40):
        gap = rng.randint(0, 12)
        steps = rng.choice([[0, 1, 2, 9], range(8), [gap, gap, gap + 1, 0], [gap // 2 + 1]])
        release = list(accumulate(rng.choices(steps, k=rng.randint(1, 20)), initial=-30))
        rng.shuffle(release)
        assert optimum(problem, release, gap) == slot_by_slot(problem, release, gap), (release, gap)


@every_problem
@pytest.mark.parametrize("bits", [20, 57, 60, 61, 62, 63, 64, 200])
def test_times_and_gaps_of_any_size(problem, bits):
    rng = random.Random(bits)
    for _ in range(12):
        origin = rng.choice([0, -(2**bits), 2**63 - 2**bits, -(10**40)])
        release = [origin + rng.randrange(2**bits) for _ in range(rng.randint(1, 9))]
        release += rng.choices(release, k=rng.randint(0, 3))
        for gap in 0, 1, rng.randrange(2**bits) // 4, 2**bits, 2**63 - 1, 2**63, 10**70:
            assert optimum(problem, release, gap) >= 0


@pytest.mark.parametrize("gap", [10**9, 2**54])
def test_nanosecond_times_stay_in_64_bits(gap, monkeypatch):
    types, advance = set(), envelope._advance

    def watched(anchors, *rest):
        types.add(anchors.level.dtype.name)
        return advance(anchors, *rest)

    monkeypatch.setattr(envelope, "_advance", watched)
    rng = random.Random(gap)
    bursts = [rng.randrange(2**62) for _ in range(5)]
    release = [start + rng.randrange(4 * gap) for start in bursts for _ in range(8)]
    assert optimum(TOTAL, release, gap) > gap
    assert types == {"int64"}


@pytest.mark.parametrize("lines_at_once", [4, 2**14])
def test_the_largest_sums_that_stay_in_64_bits(lines_at_once, monkeypatch):
    monkeypatch.setattr(envelope, "_LINES_AT_ONCE", lines_at_once)
    rng = random.Random(lines_at_once)
    for _ in range(60):
        tenths = rng.choice([range(25), [0] * 8 + [1, 9, 10, 19], [9, 10], [3, 4]])
        steps = list(accumulate(rng.choices(tenths, k=rng.randint(1, 30)), initial=0))
        unit = (2**63 - 1 - len(steps)) // (steps[-1] + 60 * (len(steps) + 1))
        assert optimum(TOTAL, [unit * step for step in steps], 10 * unit) >= 0


@every_problem
def test_no_jobs(problem):
    assert optimum(problem, [], 3) == 0


def test_bounds_that_leave_one_block_or_the_earliest_schedule():
    release = [12, 0, 4, 0, 10]
    assert [optimum(problem, release, 0) for problem in PROBLEMS] == [1, 1, 24, 9]
    assert [optimum(problem, release, 10**30) for problem in PROBLEMS] == [24, 9, 1, 1]


@every_problem
@pytest.mark.parametrize("gap", [7, 100, 10**4])
def test_arrivals_are_proved(problem, gap):
    assert optimum(problem, family("arrivals", 3000, 1)["release"], gap) > 0


@pytest.mark.parametrize("problem", [TOTAL, MAXIMUM])
@pytest.mark.parametrize(("rise", "gap"), [(999, 1000), (333, 1000), (250, 1000), (1, 500)])
def test_long_chains_are_proved(problem, rise, gap):
    assert optimum(problem, evenly_spaced(300, rise), gap) > 0


def test_the_scans_for_a_cap_do_not_grow_with_the_numbers(monkeypatch):
    scans, fits = [], breaks._fits
    monkeypatch.setattr(breaks, "_fits", lambda *given: scans.append(given) or fits(*given))
    rng = random.Random(0)
    jobs = Instance([rng.randrange(2**1500) for _ in range(16)])
    assert gapsched.solve(MAXIMUM, jobs, min_gap=2**1498).objective > 2**1490
    assert len(scans) <= 2 * math.log2(2 * 16) + 2


def test_caps_selected_by_rank_give_the_same_optimum(monkeypatch):
    monkeypatch.setattr(breaks, "_MOST_BITS_TO_BISECT", 0)
    rng = random.Random(0)
    for _ in range(100):
        release, gap = rng.choices(range(30), k=rng.randint(1, 9)), rng.randint(0, 12)
        assert optimum(MAXIMUM, release, gap) == slot_by_slot(MAXIMUM, release, gap), (release, gap)


def test_the_sweep_holds_few_of_the_lines_that_it_passes(monkeypatch):
    tables, advance = [], envelope._advance

    def watched(anchors, lines, *rest):
        tables.append(len(lines.level))
        return advance(anchors, lines, *rest)

    monkeypatch.setattr(envelope, "_advance", watched)
    stages = []
    with resources.listening(lambda stage, done, total: stages.append((stage, done <= total))):
        gapsched.solve(TOTAL, Instance(evenly_spaced(400, 10**6 - 1)), min_gap=10**6)
    assert max(tables) <= 8 * 400 < sum(tables) // 10
    assert set(stages) == {("levels", True)}


def test_a_certificate_that_is_too_long_is_left_out(monkeypatch):
    jobs = Instance(evenly_spaced(100, 999))
    whole = gapsched.solve(TOTAL, jobs, min_gap=1000, certify=True)
    monkeypatch.setattr(envelope, "_LONGEST_CERTIFICATE", len(whole.certificate["levels"]) - 1)
    short = gapsched.solve(TOTAL, jobs, min_gap=1000, certify=True)
    assert (short.objective, short.certificate) == (whole.objective, None)
    assert short.reason == "no certificate is within reach"


def test_a_sweep_that_is_past_reach_is_refused_early(monkeypatch):
    monkeypatch.setattr(envelope, "_MOST_INTERPRETED_LINES", 2**16)
    jobs, reached = Instance(evenly_spaced(2000, 10**30 - 1)), []
    with (
        resources.listening(lambda stage, done, total: reached.append(done)),
        pytest.raises(TooLargeError, match="coarser --slot"),
    ):
        gapsched.solve(TOTAL, jobs, min_gap=10**30)
    assert max(reached, default=0) < 200


def test_a_short_regular_stretch_does_not_condemn_the_rest(monkeypatch):
    monkeypatch.setattr(envelope, "_MOST_INTERPRETED_LINES", 2**19)
    release = evenly_spaced(350, 10**30 - 1) + [job * 10**31 for job in range(40, 12000)]
    assert gapsched.solve(TOTAL, Instance(release), min_gap=10**30).status == "optimal"
