"""Least energy on several machines by a plain table, slot by slot, and cases to try it on."""

import random
from fractions import Fraction

from gapsched import Instance
from verification.checker.case import Case

WAKE_COSTS = [0, Fraction(1, 3), 1, Fraction(3, 2), 2, Fraction(7, 3), 3, 5, 9, 1000]


def least_energy(case):
    """A state is the machines that are on and the deadlines that wait. None is ever dropped."""
    wake_cost, machines = case.parameters.get("wake_cost", 1), case.parameters["machines"]
    jobs = list(zip(case.instance.release, case.instance.deadline, strict=True))
    if not jobs:
        return 0
    costs = {(0, ()): -wake_cost}
    for slot in range(min(jobs)[0], max(case.instance.deadline) + 1):
        released = [deadline for release, deadline in jobs if release == slot]
        later = {}
        for (was_on, waiting), cost in costs.items():
            queue = sorted([*waiting, *released])
            for on in range(queue.count(slot), min(machines, max(was_on, len(queue))) + 1):
                total = cost + wake_cost * max(on - was_on, 0) + max(on - len(queue), 0)
                state = on, tuple(queue[on:])
                later[state] = min(total, later.get(state, total))
        costs = later
    return min(costs.values(), default=None)


def machine_case(seed, most_jobs=30):
    """Bursts of short windows with some long ones among them, on up to six machines."""
    rng = random.Random(seed)
    horizon, long_share = rng.randint(2, most_jobs + 5), rng.choice([0, 0.2, 0.5])
    bursts = [rng.randrange(horizon) for _ in range(rng.randint(1, horizon))]
    release, deadline = [], []
    for _ in range(rng.randint(most_jobs // 3, most_jobs)):
        slot = rng.choice(bursts) - 4
        reach = horizon // 2 if rng.random() < long_share else rng.randint(0, 1)
        release.append(slot - rng.randint(0, reach))
        deadline.append(slot + rng.randint(0, reach))
    jobs, machines = Instance(release, deadline), rng.randint(2, 6)
    if rng.random() < 0.3:
        return Case.of("min-gaps", jobs, machines=machines)
    return Case.of("min-energy", jobs, wake_cost=rng.choice(WAKE_COSTS), machines=machines)
