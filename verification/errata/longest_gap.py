"""Algorithms Viable and MinMaxGap (§6) as printed, in the paper's own letters."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

from gapsched.model import Instance, Number
from gapsched.model.numbers import simplest
from verification.errata.faults import Fault, Faults, NoAnswer
from verification.errata.preliminaries import distinct, jobs_of

_Intervals: TypeAlias = Sequence[tuple[Number, Number]]


def cont_min_max_gap(instance: Instance, *, faults: Faults = ()) -> Number:
    intervals = list(zip(instance.release, instance.deadline, strict=True))
    return simplest(_least_distance(intervals, faults))


def min_max_gap(instance: Instance, *, faults: Faults = ()) -> int | str:
    jobs = distinct(jobs_of(instance))
    if len(jobs) < len(instance):
        return "infeasible"
    distance = _least_distance([(job.release, job.deadline) for job in jobs], faults)
    if not jobs or (distance == 0 and Fault.ZERO_DISTANCE not in faults):
        return 0
    return math.ceil(distance) - 1


def _least_distance(intervals: _Intervals, faults: Faults) -> Number:
    delta = sorted({Fraction(r - d) for r, _ in intervals for _, d in intervals if r > d})
    if not delta:
        return 0
    most = len(intervals) - 1
    above = bisect_left(delta, True, key=lambda x: _viable(intervals, x / most))
    if above == 0:
        return delta[0] / most
    v = delta[above - 1]
    candidates = [w / most for w in delta[above : above + 1]]
    if _viable(intervals, v):
        kappa = max(k for k in range(1, most + 1) if _viable(intervals, v / k))
        for x in delta:
            k = math.ceil(kappa * x / v)
            divisor = math.ceil(kappa * x) / v if Fault.MISPLACED_BRACKET in faults else k
            if v / (kappa + 1) < x / divisor <= v / kappa:
                candidates.append(x / k)
    for distance in sorted(candidates):
        if _viable(intervals, distance):
            return distance
    raise NoAnswer("no candidate")


def _viable(intervals: _Intervals, distance: Number) -> bool:
    (_, point), *unserved = sorted(intervals, key=lambda interval: interval[1])
    while unserved:
        z = point + distance
        chosen = next((interval for interval in unserved if interval[0] <= z), None)
        if chosen is None:
            return False
        unserved.remove(chosen)
        point = min(chosen[1], z)
    return True
