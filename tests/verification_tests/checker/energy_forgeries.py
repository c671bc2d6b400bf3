"""Pairs of a false bound on the energy and a certificate that tries to prove it.

Run as a module, with a number of pairs, for a longer trial than the test's.
"""

import random
import sys
from collections import Counter
from fractions import Fraction
from itertools import count, islice

from gapsched import Instance
from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.fewest_gaps.lengths.problems import preemptive_min_energy_certified
from gapsched.algorithms.fewest_gaps.problems import min_energy_certified
from tests.gapsched_tests.algorithms.slot_search import least_energy, long_instance, nested_instance
from tests.support import case_of
from tests.verification_tests.checker.test_tampering import tampered
from verification.checker.certificates import Rejected, check_certificate
from verification.checker.certificates.energy import COSTLY, KEPT, Machine, State, Stop

WAKE_COSTS = [None, None, 1, Fraction(1, 2), Fraction(3, 2), 2, Fraction(10, 3), 5, 10**30]

FAULTS = {
    "none": lambda one, other: (one, other),
    "a slot too generous": lambda one, other: (one._replace(cost=one.cost - 1), other),
    "only costs count": lambda one, other: (one, other._replace(waiting=0, lasting=0, lots=[])),
    "only lasting jobs count": lambda one, other: (one, other._replace(waiting=0)),
    "no job lasts": lambda one, other: (one, other._replace(lasting=0, lots=[])),
    "all reach as far": lambda one, other: (one, other._replace(lots=[0] * other.lasting)),
    "only the farthest count": lambda one, other: (one, other._replace(lots=other.lots[-1:])),
    "costs do not count": lambda one, other: (one._replace(cost=other.cost), other),
}


def plain_proof(instance, wake_cost, fault="none"):
    """A certificate from a slow prover whose comparison of states may have a planted fault."""
    jobs = zip(instance.release, instance.deadline, instance.length, strict=True)
    sleep_cost, unit = wake_cost.as_integer_ratio()
    machine = Machine([job for job in jobs if job[2]], sleep_cost, min(sleep_cost, unit))
    awake, kept, fates = [], [State(Stop(0, 0, 0), -sleep_cost, 0, 0, [])], []
    for stop in machine.stops:
        alive = [b for b in range(stop.released) if machine.lot[b] >= machine.least_lot(stop)]
        woken = [state for state in kept if machine.wakes[state.stop.met] == stop.time]
        results = [machine.stay(state, stop) for state in awake]
        results += [machine.wake(state, stop, alive) for state in woken]
        here, chosen = [COSTLY] * len(results), []
        if stop.met < len(machine.wakes):
            for index in sorted(range(len(results)), key=lambda i: results[i].cost):
                result = results[index]
                better = (i for i in chosen if machine.beats(*FAULTS[fault](results[i], result)))
                here[index] = next(better, KEPT)
                chosen += [index] * (here[index] == KEPT)
        awake = [results[index] for index in sorted(chosen)]
        kept += awake
        fates += here
    return {"kind": "energy-states", "fates": fates}


def _tighter(instance, rng):
    release, deadline = list(instance.release), list(instance.deadline)
    job = rng.randrange(len(instance))
    slot = rng.randint(release[job], deadline[job])
    rng.choice([release, deadline])[job] = slot
    return Instance(release, deadline, length=instance.length)


def _other_length(instance, rng):
    length, job = list(instance.length), rng.randrange(len(instance))
    length[job] = abs(length[job] + rng.choice([-2, -1, 1]))
    return Instance(instance.release, instance.deadline, length=length)


def _forgeries(case, wake_cost, rng):
    instance, prove, changes = case.instance, min_energy_certified, [_tighter] * 4
    if case.problem.preemptive:
        prove, changes = preemptive_min_energy_certified, changes + [_other_length] * 4
    genuine = prove(instance, wake_cost=wake_cost).certificate
    faulty = [plain_proof(instance, wake_cost, fault) for fault in FAULTS]
    yield genuine
    yield from faulty
    yield prove(instance, wake_cost=wake_cost + rng.randint(1, 3)).certificate
    for change in changes:
        try:
            yield prove(change(instance, rng), wake_cost=wake_cost).certificate
        except Infeasible:
            continue
    for _ in range(4):
        yield tampered(rng.choice([genuine, *faulty]), rng)
        fates = list(rng.choice(faulty)["fates"])
        fates[rng.randrange(len(fates))] = rng.randint(COSTLY, 3)
        yield {"kind": "energy-states", "fates": fates}


def pairs(preemptive):
    """Each claim is the least that a schedule could cost above the brute-force optimum."""
    for seed in count():
        rng = random.Random(seed)
        jobs, given = rng.choice([4, 8, 12]), rng.choice(WAKE_COSTS)
        instance = long_instance(seed, jobs - 1) if preemptive else nested_instance(seed, jobs)
        name = "preemptive-" * preemptive + ("min-gaps" if given is None else "min-energy")
        case, wake_cost = case_of(name, instance, given), given or 1
        if any(instance.length) and (optimum := least_energy(instance, wake_cost)) is not None:
            for forged in _forgeries(case, wake_cost, rng):
                yield case, optimum + Fraction(1, wake_cost.denominator), forged


def trial(size, preemptive):
    """How often each reason was given. Raises if a pair is accepted, or crashes the checker."""
    reasons = Counter()
    for case, claim, forged in islice(pairs(preemptive), size):
        try:
            check_certificate(case, claim, forged)
        except Rejected as why:
            reasons[str(why)] += 1
        else:
            raise AssertionError(f"{forged} proves {claim} for {case.to_json()}")
    return reasons


if __name__ == "__main__":
    for with_lengths in False, True:
        found = trial(int(sys.argv[1]), with_lengths)
        print(f"{found.total():,} pairs, all rejected", *found.most_common(8), sep="\n")
