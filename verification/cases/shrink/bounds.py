"""Keep the values in step with the jobs, as most faults show only near a turning point.

Nothing here calls a solver: the case being shrunk may be one on which it hangs.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

from gapsched.model import Number
from gapsched.model.parameters import Parameter
from verification.cases.drafts import Draft, distance
from verification.cases.generators.parameters import batch_flow, gap_lengths
from verification.cases.generators.sweep import simplest_choices
from verification.cases.limits import Limits
from verification.cases.samples import measured_values

_MOST_ENUMERATED_JOBS = 8
# The scales on which ``_measure`` knows the values that a schedule can have.
_ENUMERATED = ("weight", "flow")


def follower(old: Draft) -> Callable[[Draft], Iterator[Draft]]:
    """A function that suggests other values for a changed draft: all at once, then each alone."""
    followers = {p: _follower(old, p, value) for p, value in old.settings.items() if not p.choices}

    def follow(new: Draft) -> Iterator[Draft]:
        moves = {parameter: values(new) for parameter, values in followers.items()}
        if len(moves) > 1:
            yield new.with_values({p: values[0] for p, values in moves.items() if values})
        for parameter, values in moves.items():
            yield from (new.with_value(parameter, value) for value in values)

    return follow


def _follower(old: Draft, parameter: Parameter, value: Number) -> Callable[[Draft], list[Number]]:
    """The same for one parameter, best first."""
    counts = parameter.scale == "blocks" or (parameter.scale is None and parameter.whole)

    @cache
    def nearest_choice() -> int:
        choices = range(2 ** len(old.jobs))
        return min(choices, key=lambda choice: distance(_measure(old, parameter, choice), value))

    def follow(new: Draft) -> list[Number]:
        dropped = len(old.jobs) - len(new.jobs)
        if counts:
            fewer = [value * len(new.jobs) // len(old.jobs), value - 1] if dropped else []
            return [*fewer, value - dropped]
        if (
            parameter.scale in _ENUMERATED
            and not dropped
            and len(old.jobs) <= _MOST_ENUMERATED_JOBS
        ):
            margin = value - _measure(old, parameter, nearest_choice())
            return [_measure(new, parameter, nearest_choice()) + (margin > 0) - (margin < 0)]
        before, after = _extent(old, parameter), _extent(new, parameter)
        return [value * after // before, value - before + after] if before else []

    return follow


def at_turning_points(draft: Draft, limits: Limits) -> list[Draft]:
    """The draft with one value changed, in a few ways that likely give each different answer."""
    changed = [
        draft.with_value(parameter, value)
        for parameter in draft.settings
        for value in (
            simplest_choices(limits, parameter)
            if parameter.choices
            else _turning_points(draft, parameter)
        )
    ]
    return changed or [draft]


def _turning_points(draft: Draft, parameter: Parameter) -> list[Number]:
    n = len(draft.jobs)
    few = range(int(parameter.least or 0), min(n, _MOST_ENUMERATED_JOBS) + 1)
    if parameter.scale == "idle":
        gaps = gap_lengths(draft)[:_MOST_ENUMERATED_JOBS]
        return sorted({*few, *(gap + step for gap in gaps for step in (-1, 0, 1, 2))})
    if parameter.scale == "blocks" or parameter.role == "sharing":
        return list(few)
    if parameter.scale is None or draft.question.rules:
        measured = measured_values(draft, parameter)[:_MOST_ENUMERATED_JOBS]
        return sorted({0, *(value + step for value in measured for step in (-1, 0, 1))})
    if n > _MOST_ENUMERATED_JOBS:
        return list(few)
    by_count: dict[int, list[Number]] = {}
    for choice in range(2**n):
        by_count.setdefault(choice.bit_count(), []).append(_measure(draft, parameter, choice))
    is_floor = parameter.scale == "weight"
    best = max if is_floor else min
    values = {best(values) for values in by_count.values()}
    steps = (0, 1 if is_floor else -1)
    near = {value + Fraction(step, value.denominator) for value in values for step in steps}
    return sorted(near)


def _measure(draft: Draft, parameter: Parameter, choice: int) -> Number:
    """The bounded metric when the bits pick the jobs that run, or those that start a batch."""
    chosen = [job for job in range(len(draft.jobs)) if choice >> job & 1]
    if parameter.scale == "weight":
        return sum(draft.jobs[job].weight for job in chosen)
    return batch_flow(draft, parameter, chosen)


def _extent(draft: Draft, parameter: Parameter) -> Number:
    if parameter.scale == "weight":
        return draft.total_weight
    return draft.last - draft.first
