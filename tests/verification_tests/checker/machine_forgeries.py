"""False claims for several machines, each with a tampered or borrowed certificate."""

import math
import random
from fractions import Fraction
from itertools import count

import gapsched
from gapsched import Instance
from tests.gapsched_tests.algorithms.machine_table import WAKE_COSTS, least_energy, machine_case
from verification.checker.certificates.machines import KEPT, MERGED, Site, best_of, legs_between


def forgeries(seed):
    """Without end: a case, a claim that one of its schedules beats, and a certificate."""
    rng = random.Random(seed)
    for number in count(seed * 10**6):
        case = machine_case(number, rng.choice([5, 9, 14]))
        if (optimum := least_energy(case)) is None:
            continue
        for certificate in _attempts(case, rng):
            excess = rng.choice([Fraction(1, 100)] * 6 + [1, math.inf])
            yield case, None if certificate["kind"] == "overload" else optimum + excess, certificate


def _attempts(case, rng):
    jobs = case.instance
    windows = list(zip(jobs.release, jobs.deadline, strict=True))
    honest = gapsched.solve(case.name, jobs, certify=True, **case.parameters).certificate
    yield from _borrowed(case, windows, rng)
    anchors = honest.get("anchors") or [list(window) for window in windows]
    for _ in range(4):
        # These fates fit the results in number, so only the reasoning can reject them.
        yield _made_up(case, windows, anchors, rng, lies=rng.choice([0.05, 0.3]))
        yield _made_up(case, windows, _tampered(anchors, rng), rng, lies=0)
    if fates := list(honest.get("fates", ())):
        yield honest | {"anchors": _tampered(anchors, rng)}
        yield honest | {"fates": fates[: rng.randrange(len(fates))]}
        fates[rng.randrange(len(fates))] = rng.randint(-3, 3)
        yield honest | {"fates": fates}


def _borrowed(case, windows, rng):
    """True certificates for fewer machines, another wake cost, or jobs that are nearly the same."""
    narrower = [(r, rng.randint(r, d)) if rng.random() < 0.3 else (r, d) for r, d in windows]
    for others in windows, narrower, windows[1:], [*windows, rng.choice(windows)]:
        jobs = Instance([r for r, _ in others], [d for _, d in others])
        machines, wake_cost = rng.choice([None, 2, 9, 9]), rng.choice(WAKE_COSTS)
        answer = gapsched.min_energy(jobs, wake_cost=wake_cost, machines=machines, certify=True)
        yield answer.certificate


def _tampered(anchors, rng):
    """Some are dropped, moved or cut short, and some are made up."""
    anchors = [list(anchor) for anchor in anchors if rng.random() < 0.9]
    for anchor in anchors:
        if rng.random() < 0.3:
            anchor[rng.randrange(2)] += rng.choice([-1, 1])
    anchors += [[rng.randint(-8, 14), rng.randint(-8, 14)] for _ in range(rng.randint(1, 4))]
    return [sorted(anchor) for anchor in anchors]


def _made_up(case, windows, anchors, rng, lies):
    """Keep or merge results at random, and say that some are beaten by the costliest."""
    wake_cost = Fraction(case.parameters.get("wake_cost", 1) or 1)
    site = Site(wake_cost.numerator, min(wake_cost.as_integer_ratio()))
    legs = legs_between(windows, [tuple(anchor) for anchor in anchors])
    states, fates = [site.start(legs[0])], []
    for leg in legs:
        results = [result for state in states for result in site.moves(state, leg)]
        worst = max(range(len(results)), key=lambda index: (results[index].cost, rng.random()))
        here = [rng.choice([KEPT, KEPT, MERGED]) for _ in results]
        for index, result in enumerate(results):
            if site.beats(results[worst], result) or rng.random() < lies:
                here[index] = worst
        here[worst] = KEPT
        states = [result for result, fate in zip(results, here, strict=True) if fate == KEPT]
        if merged := [result for result, fate in zip(results, here, strict=True) if fate == MERGED]:
            states.append(best_of(merged))
        fates += here
    return {"kind": "machine-states", "anchors": anchors, "fates": fates}
