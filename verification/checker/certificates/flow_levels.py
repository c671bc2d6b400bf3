"""Lower bounds on flow when gaps have a least or a greatest length.

Ranks and levels are those of flow.py. A gap is a rise in level, of as many levels as it has slots.
docs/certificates/flow-levels.md has the arguments in full.
"""

from bisect import bisect_right
from itertools import accumulate, chain
from operator import gt, le, lt, sub
from typing import cast

from gapsched.model import Value
from verification.checker.case import Case
from verification.checker.certificates.base import Fields, Kind, require
from verification.checker.certificates.flow import largest_whole_below, read_pairs, release_levels


def _check_floor(case: Case, claim: Value, fields: Fields) -> None:
    """No rank is below an earlier one, nor more than the greatest gap below the next."""
    released, _ = release_levels(case)
    floor = list(accumulate(released, max))
    for rank in reversed(range(1, len(floor))):
        floor[rank - 1] = max(floor[rank - 1], floor[rank] - cast(int, case.parameter))
    flows = list(map(sub, floor, released))
    flow = sum(flows) if case.name == "min-total-flow-max-gap" else max(flows, default=0)
    require(flow >= claim, "the least levels leave room for a better schedule")


def _check_breaks(case: Case, claim: Value, fields: Fields) -> None:
    """A rank whose floor is above another's ceiling is in a later block, so a gap above it."""
    released, _ = release_levels(case)
    before, after = read_pairs(fields, len(released))
    require(all(map(le, after, after[1:])), '"after" must never fall')
    gap, cap = _least_gap(case), largest_whole_below(claim)
    ceiling = [level + cap for level in accumulate(reversed(released), min)][::-1]
    floor: list[int] = []
    pair = 0
    for rank, level in enumerate(released):
        floor.append(max(level, floor[-1]) if floor else level)
        while pair < len(after) and after[pair] == rank:
            require(floor[rank] > ceiling[before[pair]], "a better schedule could join a pair")
            floor[rank] = max(floor[rank], floor[before[pair]] + gap)
            pair += 1
    require(any(map(gt, floor, ceiling)), "the breaks leave room for a better schedule")


class _Envelope:
    """The lines of the listed levels, each in charge from its start up to the next one's.

    A line is a block after which ``done`` jobs have run, at levels that sum to ``paid``. At a level
    t its height is ``paid - t * done``. Line 0 stands for no block at all, and line i + 1 is in
    charge from ``starts[i]``.
    """

    def __init__(self, earliest: list[int], levels: list[int], gap: int) -> None:
        self._earliest = earliest
        self.done, self.paid = [0], [0]
        self.starts: list[int] = []
        for last, level in enumerate(levels):
            done, paid = self.line(level)
            start = level + gap
            if paid - start * done >= self.height(last, start):
                require(done > self.done[last], "a listed level never beats the one before")
                start = (paid - self.paid[last]) // (done - self.done[last]) + 1
            require(not last or self.starts[-1] < start, "a listed level is never the best")
            self.done.append(done)
            self.paid.append(paid)
            self.starts.append(start)

    def height(self, line: int, level: int) -> int:
        return self.paid[line] - level * self.done[line]

    def line(self, level: int) -> tuple[int, int]:
        """``done`` and ``paid`` for a block at this level, after the one in charge there."""
        done = bisect_right(self._earliest, level)
        return done, self.height(bisect_right(self.starts, level), level) + level * done

    def covers(self, level: int, left: int) -> bool:
        """Whether a level that follows line ``left`` is nowhere below both that and the next."""
        done, paid = self.line(level)
        if left == len(self.starts):
            return paid >= self.paid[left]
        start = self.starts[left]
        return paid - (start - 1) * done >= self.height(left, start - 1) and (
            paid - start * done >= self.height(left + 1, start)
        )


def _check_envelope(case: Case, claim: Value, fields: Fields) -> None:
    """No level's line passes below the envelope, from a gap above that level on.

    A level's line is no better than that of the level below, unless a job becomes ready there or a
    listed level is exactly a gap below. So only those are compared, with their listed neighbours.
    """
    released, _ = release_levels(case)
    earliest, gap = list(accumulate(released, max)), _least_gap(case)
    levels = fields.integers("levels")
    require(all(map(lt, levels, levels[1:])), "the levels must rise")
    envelope = _Envelope(earliest, levels, gap)
    require(envelope.done[-1] == len(earliest), "the last level is too early for some job")
    for level in chain(earliest, (level + gap for level in levels)):
        left = bisect_right(levels, level)
        is_listed = left > 0 and levels[left - 1] == level
        require(
            is_listed or envelope.covers(level, left),
            "a level that is not listed beats its neighbours",
        )
    flow = envelope.paid[-1] - sum(released)
    require(flow >= claim, "the levels leave room for a better schedule")


def _least_gap(case: Case) -> int:
    """Every gap has a slot, whatever the parameter."""
    return max(cast(int, case.parameter), 1)


KINDS = [
    Kind("flow-floor", ["min-total-flow-max-gap", "min-max-flow-max-gap"], _check_floor),
    Kind("flow-breaks", ["min-max-flow-min-gap"], _check_breaks),
    Kind("flow-envelope", ["min-total-flow-min-gap"], _check_envelope),
]
