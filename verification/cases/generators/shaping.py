"""Jobs shaped for their rules, above all for those whose value is fixed."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

from gapsched.model import Number, Question, parameters
from gapsched.model.numbers import simplest
from gapsched.model.parameters import Parameter
from verification.cases.dice import Dice
from verification.cases.generators.compose import Size
from verification.cases.generators.layouts import Layout, Window
from verification.cases.limits import Limits

_ON_BLOCKS = (
    parameters.GAPS,
    parameters.MIN_GAP,
    parameters.MAX_GAP,
    parameters.MIN_BLOCK,
    parameters.MAX_BLOCK,
)


def fixed_rules(question: Question, limits: Limits) -> dict[Parameter, Number]:
    return {rule: value for rule, value in question.rules.items() if limits.is_fixed(rule)}


def shaped(dice: Dice, size: Size, question: Question, limits: Limits) -> Size:
    """Mostly round a schedule that keeps the fixed rules, and in steps that suit their times."""
    fixed, problem = fixed_rules(question, limits), question.problem
    if fixed.keys() & _ON_BLOCKS and dice.chance(65):
        return replace(size, layout=_round_blocks(fixed, question.jobs_per_slot), modest=True)
    if parameters.MAX_PIECES in question.rules and dice.chance(50):
        return replace(size, layout=_interrupted, modest=True)
    lengths = [
        value
        for rule, value in fixed.items()
        if value and rule not in _ON_BLOCKS and rule.metric and rule.metric.facts.unit == "time"
    ]
    if not lengths or dice.chance(15):
        return size
    step = simplest(Fraction(dice.pick(lengths)) / dice.pick([1, 2, 2, 3, 4, 5]))
    if not problem.continuous or "integer" in limits.require or (step > 1 and dice.chance(70)):
        step = max(math.floor(step), 1)
    return replace(size, step=step, modest=True)


def _interrupted(dice: Dice, n: int, reach: int) -> list[Window]:
    """Tight jobs with holes between, under a job or two that can fill those or run beside them."""
    loose = min(1 + (n > 4 and dice.chance(40)), n)
    anchors = list(accumulate(dice.pick([2, 2, 3]) for _ in range(n - loose)))
    first, last = min(anchors, default=0), max(anchors, default=0)
    covers = [(first - dice.integer(0, 1), last + dice.integer(1, reach + 2)) for _ in range(loose)]
    return [(anchor, anchor + dice.chance(20)) for anchor in anchors] + covers


def _round_blocks(fixed: Mapping[Parameter, Number], per_slot: int) -> Layout:
    """Windows round a hidden schedule, whose blocks and gaps only just keep the rules."""

    def near(dice: Dice, floor: Parameter, ceiling: Parameter) -> int:
        least, most = max(int(fixed.get(floor, 1)), 1), fixed.get(ceiling)
        slack = dice.pick([0, 0, 1, 2])
        if most is None or (floor in fixed and dice.chance(50)):
            return least + slack if most is None else max(min(least + slack, int(most)), 1)
        return max(int(most) - slack, least)

    def lay_out(dice: Dice, n: int, reach: int) -> list[Window]:
        blocks: list[int] = []
        load = dice.integer(1, min(per_slot, max(n, 1)))
        slots = -(-n // load)
        shortest = int(fixed.get(parameters.MIN_BLOCK, 1))
        most_blocks = fixed.get(parameters.GAPS, n) + 1
        while (left := slots - sum(blocks)) > 0:
            block = near(dice, parameters.MIN_BLOCK, parameters.MAX_BLOCK)
            is_last = len(blocks) + 1 == most_blocks or left - block < shortest
            blocks.append(
                left if is_last and parameters.MAX_BLOCK not in fixed else min(block, left)
            )
        windows, now = [], 0
        for block in blocks:
            for slot in [slot for slot in range(now, now + block) for _ in range(load)]:
                extra = dice.integer(0, reach)
                release = slot - dice.integer(0, extra)
                windows.append((release, release + extra))
            now += block + near(dice, parameters.MIN_GAP, parameters.MAX_GAP)
        return windows[:n]

    return lay_out
