"""What the tests of the oracles share."""

import random
from fractions import Fraction

import oracles
from gapsched import PROBLEMS, Instance
from verification.checker.case import Case
from verification.checker.schedule import schedule_value

PROVED = ("optimal", "infeasible")


def ask(case, oracle, **options):
    """Solve, and check that any schedule is valid and has the objective that is claimed."""
    solution = oracles.solve(case.name, case.instance, oracle=oracle, **options, **case.parameters)
    if solution.times is not None:
        value = schedule_value(case, solution.times)
        assert (solution.objective, type(solution.objective)) == (value, type(value)), case
    return solution


def proved(case, oracle, **options):
    """The proved optimum, or ``None`` if there is provably no schedule."""
    solution = ask(case, oracle, **options)
    assert solution.status in PROVED, (case, oracle, solution)
    return solution.objective


def varied_case(problem, seed, n, *, offsets=(0,), lengths=(0, 1, 2, 3), weights=range(7)):
    """n windows in a cluster near each offset, and a parameter that tends to bind."""
    rng = random.Random(f"{problem} {seed}")
    release = [rng.choice(offsets) + rng.randrange(2 * n) for _ in range(n)]
    deadline = [r + rng.choice(lengths) for r in release]
    weight = [rng.choice(weights) for _ in range(n)]
    declared = PROBLEMS[problem]
    parameter = {
        "throughput": sum(w for w in weight if rng.random() < 0.8),
        "total_flow": rng.randint(0, 3 * n) + rng.choice([0, Fraction(1, 2), max(offsets)]),
        "max_flow": rng.randint(0, 5) + rng.choice([0, Fraction(1, 2), max(offsets)]),
        "wake_cost": rng.choice([0, 2, Fraction(5, 2), max(offsets), max(lengths) // 3, 10**30]),
    }.get(declared.parameter, rng.randint(0, 3))
    if declared.parameter == "point_cost":
        parameter = rng.choice([0, 2, Fraction(5, 2), 7, max(offsets), 10**30])
    elif declared.parameter == "capacity":
        parameter += 1
    length = None
    if declared.preemptive:
        length = [rng.randint(0, min(d - r + 1, 3)) for r, d in zip(release, deadline, strict=True)]
    jobs = Instance(release, deadline, weight, length=length)
    return Case.of(problem, jobs, **declared.parameters(parameter))
