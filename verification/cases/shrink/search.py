"""What "simpler" means, and the state that every shrinking step shares."""

import math
import time
from collections.abc import Callable, Iterable
from fractions import Fraction

from gapsched.algorithms.registry import has_algorithm
from gapsched.model import InputError, Number
from verification.cases.drafts import Draft
from verification.cases.limits import Limits
from verification.cases.reach import is_provable
from verification.cases.shrink.bounds import follower
from verification.checker.case import Case

FEW_JOBS = 24
"""Up to this size it pays to try a change on every single job."""

_MOST_REMEMBERED_JOBS = 200
_EDGES = (2**15, 2**31, 2**32, 2**53 + 1)


def complexity(draft: Draft) -> tuple[object, ...]:
    """Less is simpler: fewest jobs, then least times, weights, lengths, values, then order."""
    return (
        len(draft.jobs),
        _size([time for job in draft.jobs for time in job[:2]]),
        _size([job.weight for job in draft.jobs]),
        sum(job.length for job in draft.jobs),
        _size(list(draft.settings.values())),
        [job[:4] for job in draft.jobs],
    )


def _size(numbers: list[Number]) -> tuple[int, int, int]:
    """The extent from 0, then how many are negative, then the sum. Denominators count too."""
    heights = [abs(number.numerator) + 2 * (number.denominator - 1) for number in numbers]
    extent = math.ceil(max([0, *numbers]) - min([0, *numbers]))
    return max([extent, *heights]), sum(number < 0 for number in numbers), sum(heights)


class OutOfTime(Exception):
    """The time for shrinking is spent."""


class Search:
    """The simplest failing case so far. Only a simpler, admitted, untried case costs a call.

    Where only the oracles can judge a case, the search never leaves their reach once it is inside.
    """

    def __init__(
        self, start: Draft, fails: Callable[[Case], bool], limits: Limits, seconds: float
    ) -> None:
        self.limits = limits
        self._fails = fails
        self._end = time.monotonic() + seconds
        self._passed: set[Draft] = set()
        self._keep(start)

    def _keep(self, draft: Draft) -> None:
        self.best = draft
        self._complexity = complexity(draft)
        self._follow = follower(draft)
        self._stays_provable = not has_algorithm(draft.question) and is_provable(draft)

    def attempt(self, draft: Draft) -> bool:
        """Whether the draft is the new best."""
        if time.monotonic() >= self._end:
            raise OutOfTime
        if any(job.deadline < job.release for job in draft.jobs) or any(
            p.least is not None and value < p.least for p, value in draft.settings.items()
        ):
            return False
        draft = self.limits.nearest(draft)
        if len(draft.jobs) >= len(self.best.jobs) and complexity(draft) >= self._complexity:
            return False
        if draft in self._passed:
            return False
        try:
            case = draft.case()
        except InputError:
            return False
        if not self.limits.admits(draft) or (self._stays_provable and not is_provable(draft)):
            return False
        if self._fails(case):
            self._keep(draft)
            return True
        if len(draft.jobs) <= _MOST_REMEMBERED_JOBS:
            self._passed.add(draft)
        return False

    def attempt_any(self, drafts: Iterable[Draft]) -> bool:
        return any(map(self.attempt, drafts))

    def attempt_following(self, draft: Draft) -> bool:
        """Try changed jobs with the values as they are, and then moved to suit them."""
        return self.attempt(draft) or self.attempt_any(
            moved for moved in self._follow(draft) if moved.question != draft.question
        )


def lower(value: Number, accept: Callable[[Number], bool]) -> None:
    """Offer ever simpler numbers in place of one that is 0 or more, in O(log value) calls."""
    if any(accept(small) for small in range(3) if small < value):
        return
    if value.denominator == 1:
        _lower_whole(int(value), accept)
        return
    whole, top, bottom = math.floor(value), value.numerator, value.denominator
    plain: list[Number] = [whole, whole + 1, *(Fraction(1, base) for base in (2, 3, 10))]
    plain += [Fraction(value).limit_denominator(most) for most in (2, 3, 10, 100, 10**4, 10**9)]
    if any(accept(number) for number in (*plain, value - whole) if number != value):
        return
    if top > 1:
        lower(top, lambda smaller: accept(Fraction(smaller, bottom)))
    else:
        _lower_whole(bottom, lambda smaller: accept(Fraction(1, smaller)))


def _lower_whole(high: int, accept: Callable[[int], bool]) -> None:
    # Overflow starts at a power of two and rounding just after one. Neither need go on from there.
    high = next((edge for edge in _EDGES if edge < high and accept(edge)), high)
    low_bits, high_bits = 1, (high - 2).bit_length()
    while high_bits - low_bits > 1:
        bits = (low_bits + high_bits) // 2
        if accept(2**bits + 1):
            high_bits, high = bits, 2**bits + 1
        else:
            low_bits = bits
    # Most numbers are by now as low as they go, which a few calls show sooner than bisection.
    for _ in range(2):
        lowered = next((less for less in (high - 1, high - 2) if less > 2 and accept(less)), None)
        if lowered is None:
            return
        high = lowered
    low = 2
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if accept(middle) else (middle, high)
