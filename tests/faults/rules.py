"""Solvers that ignore a rule. Run this to print how often that matters, for docs/detection.md."""

import oracles
from tests.faults.base import solved
from verification.cases.drafts import Draft
from verification.cases.generators import DEFAULT_CASES, generate
from verification.cases.limits import Limits
from verification.cases.reach import can_be_listed

# For each rule: a problem, and the jobs and the value of the least case on which it matters.
LEAST = {
    "gaps": ("max-gaps", 2, 0),
    "min_gap": ("min-energy", 2, 2),
    "max_gap": ("min-gaps", 2, 0),
    "min_block": ("min-max-block", 1, 2),
    "max_block": ("min-gaps", 1, 0),
    "points": ("cont-max-gaps", 1, 0),
    "min_distance": ("cont-min-total-flow", 2, 2),
    "max_flow": ("min-gaps", 2, 0),
    "total_flow": ("cont-min-points", 2, 0),
    "max_pieces": ("preemptive-min-gaps", 1, 0),
    "capacity": ("cont-max-hit", 2, 1),
    "machines": ("min-total-flow", 2, 2),
}


def optimum(case):
    oracle = "exhaustive" if can_be_listed(Draft.of(case)) else "cpsat"
    best = oracles.solve(case.problem, case.instance, oracle=oracle, **case.parameters)
    assert best.status in ("optimal", "infeasible"), case.to_json()
    return best.objective


def ignoring_is_wrong(case):
    """Whether the optimum of the plain problem is the wrong answer."""
    return solved(case.name, case.instance, **case.question.own) != (
        "infeasible" if (best := optimum(case)) is None else best
    )


def random_cases(problem, limits, count):
    drawn = (generate(problem, 1, index, limits) for index in range(count))
    return [each.case for each in drawn if each.tier != "sweep"]


def main():
    print("| rule | problem | feasible | feasible, with another optimum than without the rule |")
    print("| --- | --- | --- | --- |")
    for rule, (problem, _, _) in LEAST.items():
        drawn = random_cases(problem, Limits.of(rules=rule), DEFAULT_CASES)
        feasible = [case for case in drawn if optimum(case) is not None]
        shares = len(feasible) / len(drawn), sum(map(ignoring_is_wrong, feasible)) / len(drawn)
        print(f"| `{rule}` | `{problem}` | {shares[0]:.0%} | {shares[1]:.0%} |", flush=True)


if __name__ == "__main__":
    main()
