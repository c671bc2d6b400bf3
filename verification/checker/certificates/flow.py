"""Lower bounds for the flow problems.

Number a schedule's times in order, t[0] <= t[1] <= ..., and the releases too. Then t[j] >= r[j],
the total flow is the sum of t[j] - r[j], and none of those differences exceeds the maximum flow.
Call t[j] - j the *level* of a slot, and t[j] that of a point. Levels never fall, and a schedule has
one block, or point, for each distinct level. Under a capacity, cut the ranks of a level into runs
that are no longer than that: the schedule then has one point for each run.
"""

import math
from collections import Counter
from fractions import Fraction
from itertools import accumulate, count
from operator import add, le, lt, sub
from typing import cast

from gapsched.model import Number, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, batches_for, require
from verification.checker.certificates.overload import require_overload


def _check_prices(case: Case, claim: Value, fields: Fields) -> None:
    released, unit = release_levels(case)
    flow, penalty = priced_flow(case, released, fields)
    flow -= penalty * _blocks_of_a_rival(case, claim)
    require(_rules_out(case, claim, flow, unit), "the prices leave room for a better schedule")


def priced_flow(case: Case, released: list[int], fields: Fields) -> tuple[int, int]:
    """A job's price is at most its wait plus its *offer* to its level: max(0, price - wait).

    If no level is offered more than the penalty, then k blocks have waits that sum to at least the
    sum of the prices, less k penalties. Returns the flow before penalties, and the penalty.
    """
    earliest = list(accumulate(released, max))
    penalty, prices = fields.integer("penalty"), fields.integers("prices")
    require(len(prices) == len(earliest), "there must be one price for each job")
    require(penalty >= 0, "the penalty is negative")
    reaches = list(map(add, earliest, prices))
    if "capacity" in case.parameters:
        offer = _largest_offer_of_a_run(earliest, reaches, case.parameters["capacity"])
    else:
        require(all(map(le, reaches, reaches[1:])), "the levels plus the prices must never fall")
        offer = _largest_offer(earliest, reaches)
    require(offer <= penalty, "a level is offered over the penalty")
    return sum(reaches) - sum(released), penalty


def _largest_offer(earliest: list[int], reaches: list[int]) -> int:
    """The most that any level is offered by the jobs that could run there.

    A job offers what is left of its reach. Offers shrink as the level rises, so the largest is at
    some job's earliest level. The jobs that still reach past it are the ranks ``first`` to ``job``.
    """
    largest = first = total = 0
    for job, level in enumerate(earliest):
        total += reaches[job]
        while first <= job and reaches[first] <= level:
            total -= reaches[first]
            first += 1
        offer = total - (job + 1 - first) * level
        if offer > largest:
            largest = offer
    return largest


def _largest_offer_of_a_run(earliest: list[int], reaches: list[int], capacity: int) -> int:
    """The most that up to ``capacity`` ranks in a row offer the earliest level of their last.

    Here an offer may be negative. A later last rank has no lower a level, which costs a longer run
    more, so its best run starts no earlier. The best run to the middle rank thus splits the search.
    """
    below = [0, *accumulate(reaches)]
    largest, searches = 0, [(range(len(earliest)), 0, len(earliest))]
    while searches:
        lasts, low, high = searches.pop()
        if lasts:
            half = len(lasts) // 2
            stop, level = lasts[half] + 1, earliest[lasts[half]]
            offer, best = max(
                (below[stop] - below[first] - (stop - first) * level, first)
                for first in range(max(low, stop - capacity), min(high + 1, stop))
            )
            largest = max(largest, offer)
            searches += (lasts[:half], low, best), (lasts[half + 1 :], best, high)
    return largest


def read_pairs(fields: Fields, jobs: int) -> tuple[list[int], list[int]]:
    """The earlier and the later rank of each pair."""
    before, after = fields.indexes("before", jobs), fields.indexes("after", jobs)
    require(len(before) == len(after), '"before" and "after" differ in length')
    require(all(map(lt, before, after)), "a pair is not in order of release")
    return before, after


def _check_pairs(case: Case, claim: Value, fields: Fields) -> None:
    """If ranks p < q share a level, p waits at least the difference of their release levels.

    Where that is too long, the level rises between them, and pairs in sequence share no rise. So
    the ranks from one pair to the next need blocks of their own.
    """
    released, unit = release_levels(case)
    before, after = read_pairs(fields, len(released))
    require(all(map(le, after, before[1:])), "two pairs overlap")
    groups = Counter(map(sub, [*before, len(released) - 1], [0, *after]))
    blocks = sum(batches_for(case, width + 1) * times for width, times in groups.items())
    require(blocks > _blocks_of_a_rival(case, claim), "there are too few pairs")
    if before:
        wait = min(released[q] - released[p] for p, q in zip(before, after, strict=True))
        require(_rules_out(case, claim, wait, unit), "a better schedule could join a pair")


def _check_flow_overload(case: Case, claim: Value, fields: Fields) -> None:
    """Flows in slots are whole, so a better schedule keeps the next whole cap below the claim."""
    require_overload(case, fields, largest_whole_below(claim))


def _check_earliest_flow(case: Case, claim: Value, fields: Fields) -> None:
    released, _ = release_levels(case)
    flow = sum(accumulate(released, max)) - sum(released)
    require(flow > _parameter(case), "the earliest schedule keeps the bound")


def _check_one_point(case: Case, claim: Value, fields: Fields) -> None:
    needed = batches_for(case, len(case.instance))
    require(claim <= needed, "fewer points can hold every job")


def release_levels(case: Case) -> tuple[list[int], int]:
    """The level of each rank at its release, in whole units, and the units in one time step."""
    release = case.instance.release
    unit = math.lcm(*{time.denominator for time in release})
    levels = sorted([time.numerator * (unit // time.denominator) for time in release])
    return (levels if case.problem.continuous else list(map(sub, levels, count()))), unit


def _blocks_of_a_rival(case: Case, claim: Value) -> int:
    """The most blocks, or points, that a schedule can have if it beats the claim."""
    budget = int(_parameter(case)) if case.problem.counts else largest_whole_below(claim)
    return budget if case.problem.continuous else budget + 1


def _rules_out(case: Case, claim: Value, flow: int, unit: int) -> bool:
    """Whether a flow of ``flow / unit`` or more is no better than the claim, or not allowed."""
    return Fraction(flow, unit) >= claim if case.problem.counts else flow > _parameter(case) * unit


def largest_whole_below(claim: Value) -> int:
    require(claim != math.inf, "the objective is not finite")
    return math.ceil(claim) - 1


def _parameter(case: Case) -> Number:
    return cast(Number, case.parameter)


_TOTAL_FLOW = [
    "min-total-flow",
    "min-gaps-total-flow",
    "cont-min-total-flow",
    "cont-min-points-total-flow",
    "cont-min-total-flow+capacity",
    "cont-min-points-total-flow+capacity",
]
_MAX_FLOW = [
    "min-max-flow",
    "min-gaps-max-flow",
    "cont-min-max-flow",
    "cont-min-points-max-flow",
    "cont-min-max-flow+capacity",
    "cont-min-points-max-flow+capacity",
]
_FEWEST_POINTS = ["cont-min-points-total-flow", "cont-min-points-total-flow+capacity"]

KINDS = [
    Kind("flow-prices", _TOTAL_FLOW, _check_prices),
    Kind("flow-pairs", _MAX_FLOW, _check_pairs),
    Kind("flow-overload", ["min-max-flow"], _check_flow_overload),
    Kind("earliest-flow", ["min-gaps-total-flow"], _check_earliest_flow, proves_infeasible=True),
    Kind("one-point", _FEWEST_POINTS, _check_one_point),
]
