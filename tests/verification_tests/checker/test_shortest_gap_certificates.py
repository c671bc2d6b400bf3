"""No sweep, however it is made or changed, proves that the shortest gap cannot be longer."""

import math
import random
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from itertools import count, islice

import pytest

from gapsched import Instance
from gapsched.algorithms.common.edf import distinct_windows
from gapsched.algorithms.shortest_gap import relaxation, sweep
from tests.gapsched_tests.algorithms.slot_search import largest_shortest_gap, nested_instance
from tests.verification_tests.checker.test_tampering import tampered
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate, shortest_gap

PLENTY = 10**6


def proofs(instance, gap, rng):
    """What each sweep gives, if it dies out."""
    windows = distinct_windows(instance)
    found = [relaxation.refute(windows, gap, rng.choice([0, 1, 3, 99]), PLENTY)[0]]
    # A faulty sweep may fail to read back the schedule that it thinks it has.
    with suppress(AssertionError):
        exact = sweep.ExactSweep(windows, mirrored=rng.random() < 0.5)
        found.append(exact.run(gap, PLENTY, PLENTY).proof)
    return [proof.certificate() for proof in found if proof is not None]


def tighter(instance, rng):
    """Some windows are cut down to their slot in one schedule."""
    jobs = distinct_windows(instance)
    slots = jobs.user_times(rng.choice([jobs.release, jobs.deadline]))
    windows = [
        (slot, slot) if rng.random() < 0.3 else window
        for slot, *window in zip(slots, instance.release, instance.deadline, strict=True)
    ]
    return Case.of("max-min-gap", Instance(*zip(*windows, strict=True))).instance


def loses_a_move(real):
    def faulty(*call):
        moves, *rest = real(*call)
        return max(moves - 1, 0), *rest

    return faulty


def loses_slots(real):
    def faulty(sets, layer, moves):
        merged = real(sets, layer, moves)
        layer.merged_high[:merged] = layer.merged_low[:merged]
        return merged

    return faulty


def loses_an_arrival(real):
    def faulty(run, slot, oldest, states, free):
        end, *rest = real(run, slot, oldest, states, free)
        return end - (end > states + 1), *rest

    return faulty


FAULTS = [
    (sweep, "_list_moves", loses_a_move),
    (sweep, "_merge", loses_slots),
    (sweep, "_first_equal", lambda _: lambda sets, fresh, depth: depth % 2 * len(sets.key) // 2),
    (relaxation, "_arrive", loses_an_arrival),
    (relaxation, "_beats", lambda _: lambda *_: (True, 0)),
    (relaxation, "_beats", lambda real: lambda run, state, other: real(run, other, state)),
]


def faulty_proofs(instance, gap, rng):
    module, name, fault = rng.choice(FAULTS)
    with pytest.MonkeyPatch.context() as patch:
        # Only an interpreted kernel sees the fault.
        patch.setattr(module, "_advance", module._advance.__wrapped__)
        patch.setattr(module, name, fault(getattr(module, name)))
        return proofs(instance, gap, rng)


def false_proofs():
    """An endless stream of a source, a case, a claim that brute force beats, and a certificate."""
    rng = random.Random(0)
    for seed in (seed for seed in count() if seed % 10):
        case = Case.of("max-min-gap", nested_instance(seed, 8))
        best = largest_shortest_gap(case.instance)
        gap = rng.randint(2, 6) if best == math.inf else max(best, 2)
        claim = min(gap, best) - rng.choice([1, 1, 1, Fraction(1, 2), 4])
        for source, certificates in {
            "a longer gap": proofs(case.instance, gap + 1, rng),
            "a tighter instance": proofs(tighter(case.instance, rng), gap, rng),
            "a faulty prover": faulty_proofs(case.instance, gap, rng),
        }.items():
            for certificate in certificates:
                yield source, case, claim, certificate
                for _ in range(4):
                    yield "tampering", case, claim, tampered(certificate, rng)


def test_no_false_claim_is_proved():
    tried = Counter()
    for source, case, claim, certificate in islice(false_proofs(), 6000):
        with pytest.raises(Rejected):
            check_certificate(case, claim, certificate)
        if source != "tampering":
            tried[source, certificate["kind"]] += 1
    assert (len(tried), min(tried.values()) > 10) == (6, True), tried


# The optimum is 2, with the middle job in slot 3.
JOBS = Case.of("max-min-gap", Instance([0, 2, 6], [0, 4, 6]))
DEAD_ENDS = {"kind": "dead-ends", "direction": 1, "first": [0, 4], "extra": [0, 0], "moves": [1, 1]}
TOO_FEW = {"kind": "too-few-jobs", "slack": 2, "beaten_by": [0, 0, 0]}
# Either of the two middle jobs may run second.
NESTED = Case.of("max-min-gap", Instance([0, 1, 4, 9], [0, 8, 5, 9]))


@pytest.mark.parametrize("certificate", [DEAD_ENDS, TOO_FEW])
@pytest.mark.parametrize("claim", [2, Fraction(5, 2)])
def test_a_true_claim_is_proved(certificate, claim):
    check_certificate(JOBS, claim, certificate)
    with pytest.raises(Rejected):
        check_certificate(JOBS, claim - 1, certificate)


@pytest.mark.parametrize(
    ("case", "claim", "certificate", "fault"),
    [
        (JOBS, math.inf, DEAD_ENDS, "infinite"),
        (Case.of("max-min-gap", Instance([], [])), 2, TOO_FEW, "no jobs"),
        (JOBS, 2, DEAD_ENDS | {"direction": 0}, "1 or -1"),
        (JOBS, 2, DEAD_ENDS | {"extra": [0]}, "differ in length"),
        (JOBS, 2, DEAD_ENDS | {"first": [0, 4, 9], "extra": [0, 0, 0]}, "no move leads"),
        (JOBS, 2, DEAD_ENDS | {"moves": [1, 1, 1]}, "more moves"),
        (JOBS, 1, DEAD_ENDS | {"first": [0], "extra": [0], "moves": [1]}, "no later state"),
        (JOBS, 1, DEAD_ENDS | {"moves": [1, 2]}, "no later state"),
        (JOBS, 1, DEAD_ENDS, "lacks slots"),
        (JOBS, 1, DEAD_ENDS | {"first": [0, 3]}, "lacks slots"),
        (
            JOBS,
            1,
            DEAD_ENDS | {"first": [0, 3, 6], "extra": [0, 1, 0], "moves": [1, 1, 1]},
            "has run every job",
        ),
        (NESTED, 1, DEAD_ENDS | {"first": [0, 1], "extra": [0, 4], "moves": [1] * 4}, "different"),
        (JOBS, 2, TOO_FEW | {"beaten_by": [0, 0]}, "ends while a state is left"),
        (JOBS, 2, TOO_FEW | {"beaten_by": [0, 0, 0, 0]}, "more states"),
        (JOBS, 2, TOO_FEW | {"beaten_by": [-1, 0, 0]}, "does not exist"),
        (JOBS, 2, TOO_FEW | {"beaten_by": [1, 0, 0]}, "does not exist"),
        (JOBS, 1, TOO_FEW | {"beaten_by": [0, 0, 1, 0]}, "not kept"),
        (JOBS, 1, TOO_FEW | {"beaten_by": [0, 0, 1, 1]}, "not beaten"),
    ],
)
def test_each_fault_is_named(case, claim, certificate, fault):
    with pytest.raises(Rejected, match=fault):
        check_certificate(case, claim, certificate)


def test_states_that_would_fill_the_memory_are_refused(monkeypatch):
    windows, best = distinct_windows(NESTED.instance), largest_shortest_gap(NESTED.instance)
    exact = sweep.ExactSweep(windows, mirrored=False).run(best + 1, PLENTY, PLENTY).proof
    monkeypatch.setattr(shortest_gap, "MOST_JOBS_HELD", 0)
    for proof in exact, relaxation.refute(windows, best + 1, 99, PLENTY)[0]:
        with pytest.raises(Rejected, match="too large"):
            check_certificate(NESTED, best, proof.certificate())


@pytest.mark.parametrize("spare", [(9,), (6, 9), (6, 7, 8)])
def test_a_stock_with_fewer_or_earlier_spare_jobs_does_not_beat(spare):
    stock = shortest_gap._Stock(5, True, (), (7, 9))
    assert stock.beats(stock)
    assert not stock._replace(spare=spare).beats(stock)
