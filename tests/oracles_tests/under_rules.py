"""Random questions under rules, put to the three general oracles and to a brute force.

``python -m tests.oracles_tests.under_rules 20000`` tries that many.
"""

import math
import random
import sys
from collections import Counter
from fractions import Fraction

from gapsched import PROBLEMS, Instance
from gapsched.model import metrics
from gapsched.model.parameters import RULES
from gapsched.model.question import why_not_taken
from tests.oracles_tests.support import PROVED, ask
from tests.support import brute_force
from verification.checker.case import Case

GENERAL = ("exhaustive", "cpsat", "ilp")
_OFF_THE_GRID = (metrics.POINT_GAPS, metrics.LONGEST_DISTANCE)


def ruled_case(seed, problem=None, most_jobs=6):
    """Up to three rules. Most bounds are at, or next to, the value of some random schedule."""
    rng = random.Random(f"under rules {seed}")
    declared = PROBLEMS[problem or rng.choice(list(PROBLEMS))]
    jobs, unit = _jobs(rng, declared, most_jobs)
    names = [needed.name for needed in declared.needs]
    wanted = len(names) + rng.randint(1, 3)
    for name in rng.sample(list(RULES), len(RULES)):
        if len(names) < wanted and name not in names:
            names += [] if why_not_taken(declared, [*names, name]) else [name]
    given = {name: rng.choice([1, 2, 2, 3]) for name in names}
    if declared.parameter in ("wake_cost", "point_cost", "span"):
        halves = Fraction(rng.randrange(2), 2) * (declared.parameter != "span")
        given[declared.parameter] = rng.randrange(5) + halves
    draft = Case.of(declared, jobs, **given)
    schedule = draft.question.schedule(draft.instance, _times(rng, draft, unit))
    for bound in draft.question.settings:
        if bound.metric is not None:
            near = bound.metric(schedule)
            step = 1 if bound.whole else unit * rng.choice([1, 1, Fraction(1, 2)])
            if near == math.inf or rng.random() < 0.2:
                near = rng.randrange(4) * step
            given[bound.name] = max(near + step * rng.choice([-1, 0, 0, 0, 1]), 0)
    return Case.of(declared, jobs, **given)


def _jobs(rng, problem, most):
    most = min(most, 4 if problem.preemptive else 5 if not problem.uses_deadlines else most)
    n = rng.choice([rng.randint(0, most), rng.randint(most - 2, most)])
    unit = rng.choice([1, 1, Fraction(2, 3)]) if problem.continuous else 1
    offsets = rng.choice([(0,), (0,), (0,), (-4,), (10**18,), (0, 12), (-(10**18), 10**18)])
    horizon, widest = rng.randint(1, 2 * n + 2), rng.choice([2, 4, 6])
    release = [rng.choice(offsets) + rng.randrange(horizon) * unit for _ in range(n)]
    widths = [rng.randrange(widest) for _ in range(n)]
    deadline = [r + width * unit for r, width in zip(release, widths, strict=True)]
    weight = [rng.choice([0, 1, 2, 3, 5, Fraction(1, 2)]) for _ in range(n)]
    length = [rng.randint(0, min(width + 1, 4)) for width in widths]
    return Instance(release, deadline, weight, length=length if problem.preemptive else None), unit


def _times(rng, case, unit):
    """Inside the windows, and apart where a few tries find room."""
    jobs, times, load = case.instance, [], Counter()
    for release, deadline, length in zip(jobs.release, jobs.deadline, jobs.length, strict=True):
        window = [
            release + k * unit
            for k in range(4 if deadline is None else (deadline - release) // unit + 1)
        ]
        tries = [rng.sample(window, length) for _ in range(1 if case.problem.continuous else 5)]
        own = min(tries, key=lambda slots: sum(load[slot] for slot in slots))
        load.update(own)
        times.append([(slot, slot) for slot in own] if case.problem.preemptive else own[0])
    return times


def suits_brute_force(case, most=20_000):
    """Whether whole times hold an optimum, and are few."""
    jobs, given = case.instance, case.parameters
    numbers = [*jobs.release, *filter(None, jobs.deadline), given.get("min_distance", 0)]
    if case.problem.objective in _OFF_THE_GRID or any(x.denominator > 1 for x in numbers):
        return False
    spacing = max(given.get("min_gap", 0), given.get("min_distance", 0), 1)
    end = max(jobs.release, default=0) + len(jobs) * (spacing + 1)
    windows = zip(jobs.release, jobs.deadline, jobs.length, strict=True)
    ways = (math.comb(int((end if d is None else d) - r) + 1, k) + 1 for r, d, k in windows)
    return math.prod(ways) <= most


def compare(case, **options):
    """The oracles that prove an answer, and that answer. It fails if any two sources differ."""
    answers = {oracle: ask(case, oracle, **options) for oracle in GENERAL}
    proofs = {name: a.objective for name, a in answers.items() if a.status in PROVED}
    if suits_brute_force(case):
        proofs["brute force"] = brute_force(case)
    assert len(set(proofs.values())) <= 1, (proofs, case.to_json())
    return proofs


if __name__ == "__main__":
    tally = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        case = ruled_case(seed)
        proofs = compare(case, time_limit=10)
        tally.update(["cases", *proofs, *["infeasible"] * (None in proofs.values())])
        if missing := [oracle for oracle in GENERAL if oracle not in proofs]:
            print(seed, case.question, "has no proof from", *missing, flush=True)
    print(dict(tally))
