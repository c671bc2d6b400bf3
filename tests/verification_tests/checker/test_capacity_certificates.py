"""Under a capacity no certificate, tampered with or borrowed, proves a claim that is beaten."""

import random
from fractions import Fraction
from itertools import count, islice

import pytest

import gapsched
from gapsched import Instance
from tests.gapsched_tests.algorithms.batch_cases import FLOW, WITH_CAPACITY, batch_case
from tests.support import audited, proves
from tests.verification_tests.checker.test_tampering import tampered
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate


def borrowed(case, rng):
    """Certificates that are true of nearly the same case, where the optimum is often higher."""
    jobs, given = case.instance, case.parameters
    for key, value in given.items():
        lower = given | {key: max(value - rng.randint(1, 2), int(key == "capacity"))}
        yield gapsched.solve(case.name, jobs, **lower).certificate
    doubled = [2 * time for time in jobs.release]
    for other in Instance(doubled, doubled), Instance(jobs.release, jobs.release):
        yield gapsched.solve(case.name, other, **given).certificate
    if case.name == "cont-min-points":
        yield gapsched.min_active_time(jobs, **given).certificate if is_whole(jobs) else None


def is_whole(jobs):
    return all(time.denominator == 1 for time in (*jobs.release, *jobs.deadline))


def invented(case, genuine, rng):
    """Well-formed certificates, which get as far as the argument itself."""
    jobs, n = case.instance, len(case.instance)
    ranks = [rng.randrange(n) for _ in range(2 * rng.randint(0, 3))]
    if case.name not in FLOW:
        first = sorted(ranks[::2], key=jobs.release.__getitem__)
        last = sorted(ranks[1::2], key=jobs.deadline.__getitem__)
        return {"kind": "stretches", "first": first, "last": last}
    if "max" in case.name:
        ranks.sort()
        return {"kind": "flow-pairs", "before": ranks[::2], "after": ranks[1::2]}
    prices = [price + rng.choice([-1, 0, 0, 1]) for price in genuine.get("prices", [1] * n)]
    prices[rng.randrange(n)] += 1
    return {"kind": "flow-prices", "penalty": genuine.get("penalty", 1), "prices": prices}


def false_pairs(name):
    """Without end: a case, a claim that a checked schedule beats, and a certificate for it."""
    rng = random.Random(name)
    for seed in count():
        case = batch_case(name, seed, jobs=rng.choice([5, 12]))
        best = audited(case)
        if best.objective is None or not len(case.instance):
            continue
        sources = [best.certificate, *borrowed(case, rng)]
        forged = [*sources, {"kind": "one-point"}, {"kind": "limit"}]
        forged += [tampered(rng.choice(sources), rng) for _ in range(8)]
        forged += [invented(case, best.certificate, rng) for _ in range(8)]
        for certificate in forged:
            yield case, best.objective + Fraction(1, 1000), certificate
        for certificate in *sources[1:], {"kind": "no-points"}:
            yield case, None, certificate


@pytest.mark.parametrize("name", WITH_CAPACITY)
def test_no_forgery_is_accepted(name):
    assert [pair for pair in islice(false_pairs(name), 2000) if proves(*pair)] == []


@pytest.mark.parametrize("name", [name for name in WITH_CAPACITY if name.startswith("cont-")])
def test_a_plain_certificate_still_bounds_the_optimum(name):
    for seed in range(60):
        case = batch_case(name, seed, jobs=12)
        plain = gapsched.solve(name, case.instance, **case.question.own)
        assert proves(case, plain.objective, plain.certificate), case


def test_prices_are_held_to_every_run():
    """The checker's search against trying each run, at the least penalty that they allow."""
    rng = random.Random(0)
    for _ in range(300):
        n, capacity = rng.randint(1, 25), rng.randint(1, 12)
        release = sorted(rng.randrange(12) for _ in range(n))
        prices = [rng.randint(-3, 12) for _ in range(n)]
        offers = [
            sum(release[h] + prices[h] - release[last] for h in range(first, last + 1))
            for last in range(n)
            for first in range(max(last + 1 - capacity, 0), last + 1)
        ]
        case = Case.of("cont-min-total-flow", Instance(release), points=n, capacity=capacity)
        least, proof = max(0, *offers), {"kind": "flow-prices", "prices": prices}
        assert proves(case, -(10**6), proof | {"penalty": least})
        assert not proves(case, -(10**6), proof | {"penalty": least - 1})


@pytest.mark.parametrize(
    ("name", "first", "last", "fault"),
    [
        ("min-active-time", [0, 1], [1], "differ in length"),
        ("min-active-time", [4], [0], "ends before it starts"),
        ("min-active-time", [1, 0], [3, 1], "out of order"),
        ("min-active-time", [0, 1], [3, 1], "out of order"),
        ("min-active-time", [0, 4], [3, 4], "fewer batches"),
        ("cont-min-points", [0, 1, 4], [1, 3, 4], "share a time"),
    ],
)
def test_each_rule_of_stretches(name, first, last, fault):
    jobs = Instance([0, 1, 1, 1, 9], [1, 1, 1, 2, 9])
    proof = {"kind": "stretches", "first": [0, 1, 4], "last": [1, 3, 4]}
    check_certificate(Case.of("min-active-time", jobs, capacity=2), 4, proof)
    with pytest.raises(Rejected, match=fault):
        check_certificate(
            Case.of(name, jobs, capacity=2), 4, proof | {"first": first, "last": last}
        )
