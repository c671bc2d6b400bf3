"""Weights: ties, zeros, one that outweighs the rest, sums that overflow, and fractions."""

import math
from fractions import Fraction

from gapsched.model import Number
from gapsched.model.numbers import ratio
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators.magnitudes import WORDS, denominator, landmark
from verification.cases.limits import LARGEST_TIME, Limits

MOST_COMPILED_WEIGHT = 2**58
"""Near 64 bits of total weight, the throughput tables run interpreted."""
_MOST_JOBS_AT_ANY_WEIGHT = 180

_STYLES = {
    "unit": 3,
    "few": 6,
    "spread": 4,
    "zeros": 3,
    "equal": 1,
    "powers": 2,
    "by length": 6,
    "skewed": 2,
}


def weighed(dice: Dice, draft: Draft, limits: Limits, *, extreme: bool) -> Draft:
    """The jobs with weights, which are huge or fractional only if ``extreme``."""
    weights: list[Number] = list(_small_weights(dice, draft))
    if extreme and weights:
        # Whoever caps the times has fixed-width integers, so the total then fits in 64 bits.
        most = LARGEST_TIME // (1 if limits.max_time is None else len(weights))
        mark = min(dice.pick(WORDS), most) if dice.chance(60) else landmark(dice, most)
        heaviest = max(*weights, 1)
        match dice.pick(["close", "close", "scaled", "mixed", "fractions", "fractions"]):
            case "fractions" if "integer" not in limits.require:
                bases = [denominator(dice), denominator(dice)][: dice.integer(1, 2)]
                weights = [ratio(int(weight), dice.pick(bases)) for weight in weights]
            case "scaled":
                weights = [weight * max(mark // heaviest, 1) for weight in weights]
            case "mixed":
                weights = [mark if dice.chance(40) else weight for weight in weights]
            case _:
                weights = [max(mark - 1 - weight, 0) for weight in weights]
    if weights and limits.weights != (None, None):
        weights = _in_range(dice, weights, limits)
    floor = limits.own_bound(draft.problem, "weight")[1].least
    if weights and floor and ("feasible" in limits.require or dice.chance(70)):
        weights = _raised(weights, math.ceil(floor) * dice.integer(1, 3), limits)
    jobs = zip(draft.jobs, weights, strict=True)
    return draft.with_jobs(job._replace(weight=weight) for job, weight in jobs)


def _in_range(dice: Dice, weights: list[Number], limits: Limits) -> list[Number]:
    """The same order of weights between the limits, and now and then right up to the upper one."""
    least, most = limits.min_weight or 0, limits.max_weight
    lift = max(least - min(weights), 0)
    weights = [weight + lift for weight in weights]
    if most is None:
        return weights
    heaviest = max(weights)
    is_cheap = (
        len(weights) <= _MOST_JOBS_AT_ANY_WEIGHT or most * len(weights) < MOST_COMPILED_WEIGHT
    )
    if heaviest <= most and not (is_cheap and dice.chance(25)):
        return weights
    if heaviest <= most and (heaviest == least or dice.chance(50)):
        return [weight + most - heaviest for weight in weights]
    return [least + (weight - least) * (most - least) // (heaviest - least) for weight in weights]


def _raised(weights: list[Number], total: int, limits: Limits) -> list[Number]:
    """Heavier weights that reach the total, if the upper limit lets them."""
    while (short := total - sum(weights)) > 0 and min(weights) != limits.max_weight:
        light = sum(weight != limits.max_weight for weight in weights)
        step = math.ceil(Fraction(short, light))
        weights = [limits.weights.nearest(weight + step) for weight in weights]
    return weights


def _small_weights(dice: Dice, draft: Draft) -> list[int]:
    n = len(draft.jobs)
    match dice.weighted(_STYLES):
        case "unit":
            return [1] * n
        case "few":
            heaviest = dice.integer(2, 6)
            return [dice.integer(1, heaviest) for _ in range(n)]
        case "spread":
            return [dice.integer(0, 100) for _ in range(n)]
        case "zeros":
            return [dice.pick([0, 0, 0, 1, 2, 5]) for _ in range(n)]
        case "equal":
            return [dice.pick([2, 0, 7])] * n
        case "powers":
            return [2 ** dice.integer(0, min(n, 12)) for _ in range(n)]
        case "by length":
            # Light loose jobs are worth running only as bridges; heavy ones mislead a greedy.
            lengths = [job.deadline - job.release for job in draft.jobs]
            total = sum(lengths)
            light, loose = dice.pick([0, 0, 1]), dice.chance(75)
            return [light if (x * n > total) == loose else dice.integer(2, 9) for x in lengths]
        case _:
            return [dice.integer(2, n + 2) if dice.chance(30) else 1 for _ in range(n)]
