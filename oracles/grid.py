"""A finite grid of times that holds an optimum: how fine it must be, and where it may end."""

import math
from collections.abc import Sequence
from fractions import Fraction

from gapsched.model import Number, Problem, Question, metrics, parameters
from gapsched.model.numbers import simplest

FLOWS = (metrics.TOTAL_FLOW, metrics.MAX_FLOW)
FLOW_BOUNDS = (parameters.TOTAL_FLOW, parameters.MAX_FLOW)


def flow_deadlines(problem: Problem, release: list[int], bound: int) -> list[int]:
    """The jobs that run after the last release can close up, and none of them is delayed.

    They then start at that release, right after another job, or after a gap of the least length.
    No job waits longer than a bound on flow, or than the objective of a valid schedule.
    """
    end = max(release, default=0) + (0 if problem.continuous else len(release) - 1)
    wait = bound if problem.bounded in FLOWS else end
    if problem.takes == parameters.MIN_GAP:
        end += bound
        levels = [r - rank for rank, r in enumerate(sorted(release))]
        highest = max(levels, default=0)
        in_one_block = [highest - level for level in levels]
        is_maximum = problem.objective == metrics.MAX_FLOW
        wait = max(in_one_block, default=0) if is_maximum else sum(in_one_block)
    return [min(end, r + wait) for r in release]


def overtime(question: Question, n: int) -> Number:
    """How long after the last release some optimum of a flow problem has ended, under any rules.

    A point can move left to a release, or to the least distance from the point before. A slot
    that is idle from the last release on can be cut out, which only shortens flows and a gap. So
    what remains are gaps of the least length: one that began earlier, and those that part two
    blocks which together are too long. Every other one of these has jobs of its own.
    """
    settings, steps = question.settings, max(n - 1, 0)
    if question.problem.continuous:
        return steps * settings.get(parameters.MIN_DISTANCE, 0)
    least = settings.get(parameters.MIN_GAP, 0)
    partings = 2 * (n // (settings.get(parameters.MAX_BLOCK, n) + 1))
    gaps = min(partings + (least > 1), steps, settings.get(parameters.GAPS, steps))
    return steps + gaps * max(least, 1)


def tick(question: Question, times: Sequence[Number], n: int) -> Number:
    """The step of a grid on which a continuous problem has an optimum, or one that tells it."""
    settings, objective = question.settings, question.problem.objective
    distance = settings.get(parameters.MIN_DISTANCE, 0)
    if objective == metrics.LONGEST_DISTANCE:
        parts = largest_denominator(question, n) ** 2
    elif objective == metrics.POINT_GAPS and not distance:
        # There is room for a point per job between any two ends of windows. Under rules, jobs
        # that stand a step apart wait, all together, less than the data's unit for it.
        parts = math.comb(n, 2) + 1 if question.rules else n + 1
    else:
        return common_unit([*times, distance])
    flows = [settings[bound] for bound in FLOW_BOUNDS if bound in settings]
    return simplest(Fraction(common_unit([*times, distance, *flows]), parts))


def largest_denominator(question: Question, n: int) -> int:
    """Of the least longest distance between points, in the data's unit: see ``oracles.orders``."""
    return max(n, 1, math.comb(n, 2) if parameters.TOTAL_FLOW in question.settings else 0)


def common_unit(numbers: Sequence[Number]) -> Number:
    """The largest number of which all are whole multiples."""
    numerator = math.gcd(*(x.numerator for x in numbers)) or 1
    return simplest(Fraction(numerator, math.lcm(*(x.denominator for x in numbers))))
