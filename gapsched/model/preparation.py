"""An instance as one problem sees it: only the columns that it uses, on its own time grid."""

import numpy as np

from gapsched.model.column import Column, integers
from gapsched.model.errors import InputError
from gapsched.model.instance import Columns, Instance, columns, first_empty_window, slack_deadlines
from gapsched.model.numbers import readable
from gapsched.model.problem import Problem, uses_weights


def prepare(problem: Problem, instance: Instance) -> Instance:
    """Drop unused columns, insist on needed ones, and round clock times to whole slots.

    Preparing twice changes nothing. In the result a discrete problem's times are integers, and a
    problem that uses deadlines has one for every job. A preemptive one has a whole length for each.
    """
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"expected an Instance, not {kind}; gapsched.read makes one")
    release, deadline, weight, given_length = given = columns(instance)
    length = _whole_lengths(instance) if problem.preemptive else None
    if instance._slack is not None and given_length is not None:
        # Where a slack ends depends on whether the problem reads the lengths.
        deadline = slack_deadlines(release, length, instance._slack)
    if not problem.uses_deadlines:
        deadline = None
    elif deadline is None and not len(instance):
        deadline = release
    elif deadline is None or deadline.missing is not None:
        job = 0 if deadline is None or deadline.missing is None else int(deadline.missing.argmax())
        raise instance._error(
            job, f"the deadline is missing, and {problem.name} needs one; give it, or use --slack"
        )
    if not problem.continuous:
        release, deadline = _on_slots(instance, release, deadline, length)
    used = Columns(release, deadline, weight if uses_weights(problem) else None, length)
    settles_slack = length is not None and instance._slack is not None
    if used == given and instance._length_fault is None and not settles_slack:
        return instance
    prepared = instance._with(used)
    if settles_slack:
        prepared._slack = None
    return prepared


def _whole_lengths(instance: Instance) -> Column:
    if instance._length_fault is not None:
        raise InputError(instance._length_fault)
    if (length := columns(instance).length) is None:
        if len(instance):
            instance._origin.note_unit_lengths()
        return Column(np.ones(len(instance), np.int64))
    if length.denominator != 1 and instance.slot is None:
        _require_whole(instance, "length", length, "use --slot to round seconds up")
    return length if length.denominator == 1 else length.ceil()


def _on_slots(
    instance: Instance, release: Column, deadline: Column | None, length: Column | None
) -> tuple[Column, Column | None]:
    if release.denominator == 1 and (deadline is None or deadline.denominator == 1):
        return release, deadline
    if instance.slot is None:
        _require_whole(instance, "release", release)
        if deadline is not None:
            _require_whole(instance, "deadline", deadline)
    first = release.ceil()
    if deadline is None:
        return first, None
    # Slack counts from the rounded release, or a slack of 0 would leave most jobs no slot.
    slack = instance._slack
    last = (deadline if slack is None else slack_deadlines(first, length, slack)).floor()
    if length is not None and (idle := length.numerators == 0).any():
        # A job that takes no slot needs none in its window.
        short = idle & (last.numerators < first.numerators)
        last = Column(integers(np.where(short, first.numerators, last.numerators)))
    if (job := first_empty_window(first, last)) is not None:
        start, end = instance._as_given(release[job]), instance._as_given(deadline[job])
        raise instance._error(
            job, f"the window from {start} to {end} rounds to no slot; use a finer --slot"
        )
    return first, last


def _require_whole(
    instance: Instance,
    name: str,
    column: Column,
    advice: str = "use --slot to round seconds, or a cont- problem",
) -> None:
    fractional = column.floor().over(column.denominator) != column.numerators
    if fractional.any():
        job = int(fractional.argmax())
        raise instance._error(job, f"{name} {readable(column[job])} is not a whole slot; {advice}")
