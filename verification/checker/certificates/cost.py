"""Lower bounds on the total flow plus a cost for each point.

Ranks are those of flow.py. docs/certificates/cost.md has the arguments in full.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import accumulate
from operator import itemgetter, le
from typing import NamedTuple

from gapsched.model import Number, Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, batches_for, require
from verification.checker.certificates.flow import priced_flow


class _Question(NamedTuple):
    """In the largest unit that makes the releases, the cost and the distance whole."""

    release: list[int]
    point_cost: int
    distance: int
    capacity: int
    """No batch has more jobs."""
    goal: int
    """The least whole cost that reaches the claim."""

    @classmethod
    def of(cls, case: Case, claim: Value) -> "_Question":
        require(claim != math.inf, "the objective is not finite")
        release, given = case.instance.release, case.parameters
        cost, distance = given["point_cost"], given.get("min_distance", 0)
        unit = math.lcm(*{time.denominator for time in (*release, cost, distance)})

        def whole(time: Number) -> int:
            return time.numerator * (unit // time.denominator)

        capacity = min(given.get("capacity", len(release)), len(release))
        goal = math.ceil(claim * unit)
        return cls(sorted(map(whole, release)), whole(cost), whole(distance), capacity, goal)


def _check_prices(case: Case, claim: Value, fields: Fields) -> None:
    """The prices pay for the flow and a penalty for each point. Each point costs the rest too."""
    question = _Question.of(case, claim)
    flow, penalty = priced_flow(case, question.release, fields)
    require(penalty <= question.point_cost, "the penalty is above the cost of a point")
    rest = (question.point_cost - penalty) * batches_for(case, len(question.release))
    require(flow + rest >= question.goal, "the prices leave room for a better schedule")


class _Listed:
    """The states of a certificate, by the number of jobs served."""

    def __init__(self, fields: Fields, jobs: int, goal: int) -> None:
        served = fields.indexes("served", jobs)
        free, cost = fields.integers("free"), fields.integers("cost")
        require(len(served) == len(free) == len(cost), "the three lists differ in length")
        require(all(map(le, free, free[1:])), '"free" must never fall')
        self.states = list(zip(served, free, cost, strict=True))
        self._goal = goal
        self._by_served: list[list[tuple[int, int, int]]] = [[] for _ in range(jobs + 1)]
        for state in self.states:
            self._by_served[state[0]].append(state)

    def covered_from(self, served: int, free: int) -> int:
        """A cost from which such a state is covered: by a listed one, or by reaching the goal."""
        states = self._by_served[served]
        in_time = bisect_right(states, free, key=itemgetter(1))
        return min(states[in_time - 1][2], self._goal) if in_time else self._goal


class _Demands:
    """What batches at releases demand of the state before them: the highest of some lines.

    Each rank has a line in the number of jobs served, which counts once the batch fits. Ranks are
    added from the last to the first. A later rank's line rises no slower, so it keeps any lead.
    """

    def __init__(self, capacity: int) -> None:
        self._capacity = capacity
        self._lines: list[tuple[int, int, int]] = []
        # Line i is the highest from ``_starts[i]`` on, until line i - 1 is. These never rise.
        self._starts: list[int] = []

    def add(self, rank: int, height: int, slope: int) -> None:
        while self._lines:
            later, its_height, its_slope = self._lines[-1]
            lead, gain = height - its_height, its_slope - slope
            if gain or lead <= 0:
                level = -(-lead // gain) if gain else 0
                start = max(level, later + 1 - self._capacity)
                if not self._starts or start < self._starts[-1]:
                    self._starts.append(start)
                    break
            self._lines.pop()
            del self._starts[-1:]
        self._lines.append((rank, height, slope))

    def highest(self, served: int) -> int:
        _, height, slope = self._lines[bisect_left(self._starts, -served, key=int.__neg__)]
        return height + slope * served


def _check_states(case: Case, claim: Value, fields: Fields) -> None:
    """The start is covered, and so is each move from a listed state. So none leads to a rival."""
    question = _Question.of(case, claim)
    capacity = fields.integer("capacity")
    require(capacity >= question.capacity, "a batch can hold more jobs than the capacity")
    question = question._replace(capacity=capacity)
    listed = _Listed(fields, len(question.release), question.goal)
    first = min(question.release, default=0)
    require(listed.covered_from(0, first) <= 0, "the start is not covered")
    require(all(_covered_at_once(question, listed)), "a batch that leaves at once is not covered")
    require(all(_covered_at_releases(question, listed)), "a batch that waits is not covered")


def _covered_at_once(question: _Question, listed: _Listed) -> Iterator[bool]:
    """For each state with a job waiting, the batch that takes as many as fit when it is free."""
    release, point_cost, distance, capacity, _ = question
    sums = [0, *accumulate(release)]
    for served, free, cost in listed.states:
        after = min(bisect_right(release, free), served + capacity)
        if after > served:
            flow = (after - served) * free - (sums[after] - sums[served])
            yield cost + flow + point_cost >= listed.covered_from(after, free + distance)


def _covered_at_releases(question: _Question, listed: _Listed) -> Iterator[bool]:
    """For each state, all the batches that end with a job released after it is free.

    Such a batch ends with the rank j, and adds (j + 1 - served) r[j] - sums[j + 1] + sums[served]
    to the flow. What that leaves for the state to have cost is a line in ``served``.
    """
    release, point_cost, distance, capacity, _ = question
    sums = [0, *accumulate(release)]
    waiting_for: list[list[tuple[int, int]]] = [[] for _ in release]
    for served, free, cost in listed.states:
        rank = max(bisect_right(release, free), served)
        if rank < min(served + capacity, len(release)):
            waiting_for[rank].append((served, cost))
    demands = _Demands(capacity)
    for rank, time in reversed(list(enumerate(release))):
        needed = listed.covered_from(rank + 1, time + distance)
        demands.add(rank, needed - point_cost - (rank + 1) * time + sums[rank + 1], time)
        for served, cost in waiting_for[rank]:
            yield cost + sums[served] >= demands.highest(served)


KINDS = [
    Kind("cost-prices", ["cont-min-cost", "cont-min-cost+capacity"], _check_prices),
    Kind(
        "cost-states",
        ["cont-min-cost+min_distance", "cont-min-cost+capacity+min_distance"],
        _check_states,
    ),
]
