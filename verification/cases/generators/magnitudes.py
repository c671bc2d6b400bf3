"""Move a layout to where arithmetic breaks: huge offsets, long spans and awkward fractions.

Every map here is strictly increasing and, on slots, never shortens a distance. So ties, nesting
and feasibility stay as they were.
"""

import math
from bisect import bisect_left
from fractions import Fraction
from itertools import pairwise

from gapsched.model import Number
from gapsched.model.numbers import ratio
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.limits import LARGEST_TIME, Limits

# Where integer types and floats end, and the round numbers that programs use for infinity.
_LANDMARKS = (
    *(2**8, 10**3, 2**15, 2**16, 10**6, 2**24, 10**9, 2**31, 2**31, 2**32, 2**32),
    *(10**12, 2**53, 2**54, 2**57, 10**18, 2**62, 2**62),
)
WORDS = (2**15 - 1, 10**9, 2**31 - 1, 2**31 - 1, 2**31 - 1, 2**32 - 1, 2**53, 2**62, 2**62, 2**62)
"""The largest numbers that common types, and the problem statements written for them, allow."""
LONGEST_CHEAP_SPAN = 2**40
"""Up to this span, sums over many jobs stay within the compiled code's 64 bits."""
_DENOMINATORS = (2, 10, 3, 10, 7, 100, 12, 1000, 10**7, 10**10, 2**53 + 1, 10**18)


def landmark(dice: Dice, most: int) -> int:
    """A size at which programs tend to break, or ``most`` itself."""
    return min(dice.pick(_LANDMARKS), most)


def denominator(dice: Dice) -> int:
    return dice.pick(_DENOMINATORS)


def word(dice: Dice, limits: Limits) -> tuple[int, int]:
    """The range of an integer type. Times that fill it fit, but their sums and spans do not."""
    lowest, highest = limits.time_range
    last = dice.pick(WORDS)
    first, last = max(-last if dice.chance(60) else 0, lowest), min(last, highest)
    return (first, last) if last - first >= min(WORDS) else (lowest, highest)


def longer_span(dice: Dice, draft: Draft, most: int) -> int:
    """A few times the span, or about a landmark."""
    span, mark = int(draft.last), landmark(dice, most)
    near_mark = [mark - 1, mark + span, dice.integer(mark // 2, 2 * mark)]
    return min(span * dice.magnitude(2, 30) if dice.chance(35) else dice.pick(near_mark), most)


def stretched(dice: Dice, draft: Draft, wanted: int, *, keep_windows: bool) -> Draft:
    """Lengthen the span to about ``wanted``, and no more. Times start at 0 before and after."""
    span = int(draft.last)
    extra = wanted - span
    if extra <= 0 or not span:
        return draft
    if keep_windows:
        return _opened(dice, draft, _uncovered(draft), extra)
    if dice.chance(40):
        return _opened(dice, draft, draft.times[:-1], extra)
    factor = (span + extra) // (span + 1) or 1
    noise = min(dice.pick([0, 1, 3, factor, factor]), factor - 1)
    moved = {time: time * factor + dice.integer(0, noise) for time in draft.times[1:]}
    return draft.retimed(lambda time: moved.get(time, 0))


def _uncovered(draft: Draft) -> list[Number]:
    """The deadlines after which no window is open, but for the last."""
    cuts, reached = [], draft.first
    for job, following in pairwise(draft.in_order().jobs):
        reached = max(reached, job.deadline)
        if reached < following.release:
            cuts.append(reached)
    return cuts


def _opened(dice: Dice, draft: Draft, places: list[Number], extra: int) -> Draft:
    """Insert equal stretches of time after a few of the places. Near times stay near."""
    if not places:
        return draft
    cuts = sorted({dice.pick(places) for _ in range(dice.magnitude(1, len(places) + 1))})
    each = extra // len(cuts)
    return draft.retimed(lambda time: time + each * bisect_left(cuts, time))


def divided(dice: Dice, draft: Draft, room: int) -> Draft:
    """Fractional times from 0 to at most ``room``, over one denominator or several."""
    if draft.last < room and dice.chance(30):
        bases = [denominator(dice), dice.pick([3, 7, 11, 13]), dice.integer(2, 6)]
        moved = {}
        for time in draft.times:
            base = dice.pick(bases)
            moved[time] = time + Fraction(dice.integer(0, base - 1), base)
        return draft.retimed(moved.__getitem__)
    base = max(denominator(dice), math.ceil(Fraction(draft.last, room)))
    return draft.retimed(lambda time: ratio(int(time), base))


def placed(dice: Dice, draft: Draft, lowest: int, highest: int) -> Draft:
    """Shift the jobs to lie at, across or just beyond zero or a landmark of either sign."""
    span = math.ceil(draft.last)
    match dice.weighted({"origin": 7, "near": 2, "across": 3, "negative": 1, "far": 7}):
        case "origin":
            start = 0
        case "near":
            start = dice.magnitude(1, 200)
        case "across":
            start = -dice.pick([1, span // 2, span, dice.integer(0, span)])
        case "negative":
            start = -span - dice.magnitude(1, 200)
        case _:
            mark = landmark(dice, max(highest, -lowest))
            start = mark + dice.pick([-dice.integer(0, span), -span - 1, 1, dice.integer(0, mark)])
            if lowest < 0 and dice.chance(30):
                start = -start - span
    return draft.shifted(max(min(start, highest - span), lowest))


def at_the_limits(dice: Dice, draft: Draft, limits: Limits, *, cheaply: bool) -> Draft:
    """Make the first time the least that is allowed, or the last the greatest, or both.

    That is where a program's stand-in for "none yet" or "never" meets a real time. ``cheaply``
    keeps windows short and the numbers within 64 bits.
    """
    first, last = limits.times
    if cheaply and max(map(abs, limits.time_range)) > LARGEST_TIME:
        return draft
    if first is None or last is None:
        return draft if first is None else draft.shifted(first - draft.first)
    ends = dice.pick(["first", "last", "both"])
    if ends == "last":
        return draft.shifted(last - draft.last)
    draft = draft.shifted(first - draft.first)
    places = _uncovered(draft) if cheaply else draft.times[:-1]
    if ends == "first" or not places or (cheaply and last - first > LONGEST_CHEAP_SPAN):
        return draft
    cut, extra = dice.pick(places), last - draft.last
    return draft.retimed(lambda time: time + extra * (time > cut))
