"""Random cases with a capacity, and their optima from the definitions."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

from gapsched import PROBLEMS, Instance
from verification.checker.case import Case

FLOW = [
    "cont-min-total-flow",
    "cont-min-points-total-flow",
    "cont-min-points-max-flow",
    "cont-min-max-flow",
]
WITH_CAPACITY = ["cont-min-points", "min-active-time", *FLOW]


def batch_case(name, seed, jobs=6):
    """Crowded jobs with many ties. In continuous time some cases are in thirds."""
    rng, problem = random.Random(f"{name} {seed}"), PROBLEMS[name]
    n, capacity = rng.randint(0, jobs), rng.randint(1, rng.choice([3, 3, jobs]))
    horizon = rng.randint(1, rng.choice([n // capacity + 2, 3 * n + 1]))
    width = rng.choice([2, 3, 3 + jobs // 8])
    unit = rng.choice([1, 1, Fraction(1, 3)]) if problem.continuous else 1
    release = [unit * (rng.randrange(horizon) - 3) for _ in range(n)]
    deadline = [time + unit * rng.randrange(width) for time in release]
    values = {
        "points": rng.randint(max(n // capacity - 1, 0), rng.choice([n, n // capacity + 2])),
        "total_flow": Fraction(rng.randint(0, 2 * horizon * min(capacity, 3)), 2) * unit,
        "max_flow": Fraction(rng.randint(0, rng.choice([4, horizon])), 2) * unit,
    }
    own = {key: value for key, value in values.items() if key == problem.parameter}
    return Case.of(name, Instance(release, deadline), capacity=capacity, **own)


def optimum_by_search(case):
    """Try every way to give out the times that matter, and measure each here."""
    given, jobs, capacity = case.parameters, case.instance, case.parameters["capacity"]
    if case.problem.continuous:
        times = set(jobs.release)
    else:
        times = range(min(jobs.release, default=0), max(jobs.deadline, default=0) + 1)
    choices = [
        [t for t in times if release <= t and (case.name in FLOW or t <= deadline)]
        for release, deadline in zip(jobs.release, jobs.deadline, strict=True)
    ]
    found = []
    for schedule in product(*choices):
        loads = Counter(schedule).values()
        flows = [time - release for time, release in zip(schedule, jobs.release, strict=True)]
        points = sum(-(-load // capacity) for load in loads)
        measures = {"points": points, "total_flow": sum(flows), "max_flow": max(flows, default=0)}
        fits = case.problem.continuous or points == len(loads)
        if fits and all(value <= given.get(key, value) for key, value in measures.items()):
            found.append(measures.get(case.problem.objective.name, points))
    return min(found, default=None)
