"""Relations between named variants: what the optimum of one says of the other on the same jobs.

Each gives a case and a test that its optimum must pass, where ``None`` stands for infeasible.
"""

import math
from collections.abc import Callable, Iterator
from random import Random
from typing import TypeAlias

from gapsched.model import PROBLEMS, Number, Value
from gapsched.model.parameters import CAPACITY, MACHINES, MIN_DISTANCE, SPAN, WAKE_COST
from verification.cases.drafts import Draft
from verification.cases.limits import LARGEST_TIME

Test: TypeAlias = Callable[[Value | None], bool]
Variants: TypeAlias = Iterator[tuple[str, Draft, Test]]

# Past this many jobs, a budget of a gap for each is dear, and so are many more unit jobs.
_MANY_JOBS = 200

_WITH_LENGTHS = {"min-gaps": "preemptive-min-gaps", "min-energy": "preemptive-min-energy"}
_WITHOUT_LENGTHS = {long: unit for unit, long in _WITH_LENGTHS.items()}
_ENERGY_OF = {"min-gaps": "min-energy", "preemptive-min-gaps": "preemptive-min-energy"}
_GAPS_OF = {energy: gaps for gaps, energy in _ENERGY_OF.items()}
_WITH_A_BUDGET = {
    f"{name}-{bound}": name
    for name in ("min-total-flow", "min-max-flow", "max-throughput")
    for bound in ("min-gap", "max-gap")
}
_MAX_FLOW_OF = {f"min-total-flow-{b}": f"min-max-flow-{b}" for b in ("min-gap", "max-gap")}
_EVERY_JOB_RUNS = {"max-throughput-min-gap": "max-min-gap", "max-throughput-max-gap": "min-max-gap"}

UNDER_RULES = frozenset(
    {
        "min-gaps+machines",
        "min-energy+machines",
        "cont-min-points+capacity",
        "cont-min-total-flow+capacity",
        "cont-min-points-total-flow+capacity",
        "cont-min-points-max-flow+capacity",
        "cont-min-max-flow+capacity",
        "cont-min-cost+capacity",
        "cont-min-cost+min_distance",
        "cont-min-cost+capacity+min_distance",
    }
)
"""The variants under rules that have relations. Each minimises, and more sharing never hurts."""


def equals(value: Value | None) -> Test:
    return lambda other: other == value


def identities(draft: Draft, optimum: Value | None, random: Random) -> Variants:
    name, own = draft.question.variant, draft.question.own.values()
    yield from _gaps(draft, optimum)
    if name in _WITH_LENGTHS:
        yield "all lengths 1", _as(_WITH_LENGTHS[name], draft, *own), equals(optimum)
    if name in _WITHOUT_LENGTHS:
        yield from _lengths(draft, optimum, random)
    if name in _WITH_A_BUDGET and optimum is not None:
        yield from _bounded_gaps(draft, optimum)
    if name == "min-max-density":
        yield from _density(draft, optimum, random)
    if name == "min-active-time":
        yield from _active_time(draft, optimum)
    if name in UNDER_RULES or not draft.question.rules:
        yield from _rules(draft, optimum)


def _as(name: str, draft: Draft, *own: Number) -> Draft:
    return draft.posed_as(PROBLEMS[name], *own)


def _where_feasible(optimum: Value | None, holds: Callable[[Value, Value], bool]) -> Test:
    """For two problems that have a schedule on the same jobs or on neither."""
    return lambda other: (
        other is optimum if other is None or optimum is None else holds(optimum, other)
    )


def _is_at_most(one: Value | None, other: Value | None) -> bool:
    return other is None or (one is not None and one <= other)


def _rules(draft: Draft, optimum: Value | None) -> Variants:
    """One machine, a capacity of n and a distance of 0 are as good as no such rule."""
    rules, n = draft.question.rules, max(len(draft.jobs), 1)
    for rule, idle in {MACHINES: 1, CAPACITY: n, MIN_DISTANCE: 0}.items():
        if rule not in rules:
            ruled = draft.with_rules({**rules, rule: idle})
            if ruled.question.variant in UNDER_RULES:
                yield "add an idle rule", ruled, equals(optimum)
            continue
        without = draft.with_rules({other: rules[other] for other in rules if other is not rule})
        if rules[rule] == idle or (rule is CAPACITY and rules[rule] > n):
            yield "drop a rule", without, equals(optimum)
        elif rule is MACHINES:
            yield "drop a rule", without, lambda other: _is_at_most(optimum, other)
        else:
            yield "drop a rule", without, lambda other: _is_at_most(other, optimum)


def _active_time(draft: Draft, optimum: Value | None) -> Variants:
    n, capacity = len(draft.jobs), draft.settings[CAPACITY]

    def one_each(other: Value | None) -> bool:
        return other in (None, n) and _is_at_most(optimum, other)

    def no_more(points: Value | None) -> bool:
        return points == optimum if capacity >= n else _is_at_most(points, optimum)

    yield "a slot for each job", draft.with_value(CAPACITY, 1), one_each
    # Points are slots that may share a time.
    yield "slots as points", _as("cont-min-points", draft).with_rules({CAPACITY: capacity}), no_more


def _gaps(draft: Draft, optimum: Value | None) -> Variants:
    """Ties between the fewest gaps and the other measures of gaps."""
    name = draft.question.variant
    if name in _ENERGY_OF:
        yield "wake cost 1", _as(_ENERGY_OF[name], draft, 1), equals(optimum)
    elif name in _GAPS_OF and (cost := draft.settings[WAKE_COST]):
        # Each gap costs at least min(1, cost) and at most the cost.
        brackets = _where_feasible(optimum, lambda e, gaps: gaps * min(cost, 1) <= e <= gaps * cost)
        yield "energy per gap", _as(_GAPS_OF[name], draft), brackets
    elif name in ("min-max-gap", "max-min-gap"):
        agrees = _where_feasible(optimum, lambda gap, gaps: (gap in (0, math.inf)) == (gaps == 0))
        yield "no gaps", _as("min-gaps", draft), agrees


def _lengths(draft: Draft, optimum: Value | None, random: Random) -> Variants:
    jobs, cost = draft.jobs, draft.settings.get(WAKE_COST)
    if sum(job.length for job in jobs) <= max(_MANY_JOBS, 2 * len(jobs)):
        units = draft.with_jobs(job._replace(length=1) for job in jobs for _ in range(job.length))
        twin = _WITHOUT_LENGTHS[draft.problem.name]
        yield "unit jobs", _as(twin, units, *draft.question.own.values()), equals(optimum)
    # Finer slots gain nothing. Count a fine schedule's idle slots from a random offset, and idle in
    # each coarse slot where the count passes a multiple of the factor. Every interval keeps room
    # for its jobs, no gap is split, and each keeps its length on average, in which cost is concave.
    factor = random.choice([2, 3, 10**6])
    if max(-draft.first, draft.last + 1) * factor <= LARGEST_TIME:
        finer = draft.recut(lambda time: time * factor).with_value(WAKE_COST, (cost or 0) * factor)
        yield (
            "finer slots",
            finer,
            equals(optimum if cost is None else optimum and optimum * factor),
        )


def _bounded_gaps(draft: Draft, optimum: Value) -> Variants:
    """A bound on the length of gaps lies between allowing none and allowing any."""
    problem, n = draft.problem, len(draft.jobs)
    ((limit, bound),) = draft.settings.items()
    twin, span = _WITH_A_BUDGET[problem.name], draft.last - draft.first
    # No gap this long fits between the windows, or is worth the wait of the job after it.
    vast = (n + 1) * (span + n)
    allows_any = all(limit.allows(gap, bound) for gap in (1, vast + 1))
    allows_none = not any(limit.allows(gap, bound) for gap in (1, vast + 1))

    def from_below(other: Value | None) -> bool:
        return other == optimum or not (
            allows_none or other is None or problem.better(other, optimum)
        )

    def from_above(other: Value | None) -> bool:
        return other == optimum or not (
            allows_any or other is None or problem.better(optimum, other)
        )

    def reaches_all(gap: Value | None) -> bool:
        if gap is not None and limit.allows(gap, bound):
            return optimum == draft.total_weight
        return optimum < draft.total_weight

    yield "no gap allowed", _as(twin, draft, 0), from_below
    if n <= _MANY_JOBS:
        yield "any gap allowed", _as(twin, draft, n), from_above
    if problem.name in _MAX_FLOW_OF:
        between = _where_feasible(optimum, lambda total, most: most <= total <= n * most)
        yield "flow per job", _as(_MAX_FLOW_OF[problem.name], draft, bound), between
    # A job of weight 0 may be in the way, and then all the weight runs without it.
    if problem.name in _EVERY_JOB_RUNS and all(job.weight for job in draft.jobs):
        yield "every job runs", _as(_EVERY_JOB_RUNS[problem.name], draft), reaches_all


def _density(draft: Draft, optimum: Value | None, random: Random) -> Variants:
    span = draft.settings[SPAN]
    # A longer span holds no fewer jobs, and at most one more for each further slot.
    more = random.randint(1, 2)
    grows = _where_feasible(optimum, lambda most, other: most <= other <= most + more)
    yield "lengthen the span", draft.with_value(SPAN, span + more), grows
    # Every span has an idle slot exactly if every block is shorter than the span.
    breaks = _where_feasible(optimum, lambda most, block: (most < span) == (block < span))
    yield "a full span", _as("min-max-block", draft), breaks
    # No span has two jobs exactly if any two have span - 1 idle slots between them.
    apart = _where_feasible(optimum, lambda most, idle: (most <= 1) == (idle >= span - 1))
    yield "one job in a span", _as("max-min-separation", draft), apart
