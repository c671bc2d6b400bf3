"""The schedule checker: the rules of a problem, in plain Python. Every schedule comes here."""

import heapq
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from gapsched.model import Number, Value, metrics
from gapsched.model.numbers import excerpt, readable
from gapsched.model.solution import Times
from verification.checker.case import Case


class BrokenRule(Exception):
    """The schedule is not allowed. The message names the job, and ``rule`` is the rule alone."""

    def __init__(self, rule: str, message: str) -> None:
        super().__init__(rule, message)
        self.rule = rule

    def __str__(self) -> str:
        return str(self.args[1])


def schedule_value(case: Case, times: Times) -> Value:
    """The objective of a schedule that keeps every rule and every bound. O(n log n)."""
    question, problem, instance = case.question, case.problem, case.instance
    if len(times) != len(instance):
        raise BrokenRule("count", f"there are {len(times)} times for {len(instance)} jobs")
    if problem.preemptive:
        _check_pieces(case, times)
    else:
        _check_each_job(case, times)
        if not problem.continuous:
            _check_room_in_slots(case, times)
    schedule = question.schedule(instance, times)
    if (bound := question.broken_bound(schedule)) is not None and bound.metric is not None:
        side = "above" if bound.role == "at most" else "below"
        raise BrokenRule(
            bound.name,
            f"{bound.metric.label} {readable(bound.metric(schedule))} is {side} "
            f"the bound of {readable(question.settings[bound])}",
        )
    if problem.condition is not None and not problem.condition(schedule):
        raise BrokenRule("condition", f"its schedule does not meet the condition of {problem.name}")
    return problem.objective(schedule)


def may_be_a_value(case: Case, value: Value | None) -> bool:
    """False for a fraction where every objective is whole, and for a count above the busy slots."""
    problem, parameter = case.problem, case.parameter or 0
    unit = problem.objective.facts.unit
    if unit == "count":
        return value is not None and 0 <= value <= sum(case.instance.length) and value % 1 == 0
    if unit == "weight":
        whole = all(weight.denominator == 1 for weight in case.instance.weight)
    elif problem.objective == metrics.ENERGY:
        whole = parameter.denominator == 1
    else:
        whole = unit == "time" and not problem.continuous
    return not (whole and isinstance(value, Fraction) and value.denominator > 1)


def _check_each_job(case: Case, times: Times) -> None:
    problem, instance = case.problem, case.instance
    jobs = zip(times, instance.release, instance.deadline, strict=True)
    for job, (time, release, deadline) in enumerate(jobs):
        if time is None:
            if problem.partial:
                continue
            fault = "left out", "is left out, but every job must run"
        elif isinstance(time, list | tuple):
            fault = "form", f"has a list of pieces, but in {problem.name} a job has one time"
        elif type(time) is not int and type(time) is not Fraction:
            fault = "exact", f"has the time {excerpt(time)}, which is not an exact number"
        elif not problem.continuous and time.denominator != 1:
            fault = "whole", f"runs at {readable(time)}, which is not a whole slot"
        elif time < release:
            fault = "early", f"runs at {readable(time)}, before its release {readable(release)}"
        elif problem.uses_deadlines and time > deadline:
            fault = "late", f"runs at {readable(time)}, after its deadline {readable(deadline)}"
        else:
            continue
        raise _by_job(case, job, *fault)


def _check_pieces(case: Case, times: Times) -> None:
    """The pieces of a job may come in any order, and may touch."""
    instance, held = case.instance, []
    jobs = zip(times, instance.release, instance.deadline, instance.length, strict=True)
    for job, (entry, release, deadline, length) in enumerate(jobs):
        pieces = () if entry is None else entry
        is_left_out = case.problem.partial and type(pieces) in (list, tuple) and not pieces
        if not is_left_out and (fault := _fault_of_pieces(pieces, release, deadline, length)):
            raise _by_job(case, job, *fault)
        for (_, last), (first, _) in pairwise(sorted(map(tuple, pieces))):
            if first <= last:
                name = excerpt(instance.ids[job])
                raise BrokenRule("overlap", f"two pieces of job {name} share slot {first}")
        held += [(first, last, job) for first, last in pieces]
    room = case.question.jobs_per_slot
    running: list[tuple[int, int]] = []
    for first, last, job in sorted(held):
        while running and running[0][0] < first:
            heapq.heappop(running)
        if len(running) == room:
            raise _overfull(case, first, [*(other for _, other in running), job])
        heapq.heappush(running, (last, job))


def _fault_of_pieces(
    pieces: Any, release: Number, deadline: Number, length: int
) -> tuple[str, str] | None:
    if type(pieces) not in (list, tuple):
        return "form", "has one time, but needs a list of pieces [first, last]"
    for piece in pieces:
        if type(piece) not in (list, tuple) or list(map(type, piece)) != [int, int]:
            return "whole", f"has the piece {_piece_text(piece)}, which is not two whole slots"
        first, last = piece
        if last < first:
            return "backwards", f"has a piece from {first} to {last}, which ends before it starts"
        if first < release:
            return "early", f"runs at {first}, before its release {release}"
        if last > deadline:
            return "late", f"runs at {last}, after its deadline {deadline}"
    slots = sum(last + 1 - first for first, last in pieces)
    if slots != length:
        return "length", f"runs in {slots} slot(s), but its length is {length}"
    return None


def _piece_text(piece: Any) -> str:
    if type(piece) in (list, tuple) and len(piece) == 2 and {*map(type, piece)} <= {int, Fraction}:
        return f"[{readable(piece[0])}, {readable(piece[1])}]"
    return excerpt(piece)


def _check_room_in_slots(case: Case, times: Sequence[Number | None]) -> None:
    room = case.question.jobs_per_slot
    for slot, count in Counter(times).items():
        if count > room and slot is not None:
            raise _overfull(case, slot, [job for job, time in enumerate(times) if time == slot])


def _by_job(case: Case, job: int, rule: str, fault: str) -> BrokenRule:
    return BrokenRule(rule, f"job {excerpt(case.instance.ids[job])} {fault}")


def _overfull(case: Case, slot: Number, jobs: Sequence[int]) -> BrokenRule:
    first, second = (excerpt(case.instance.ids[job]) for job in jobs[:2])
    if (room := case.question.jobs_per_slot) == 1:
        return BrokenRule("room", f"jobs {first} and {second} share slot {slot}")
    return BrokenRule(
        "room", f"slot {slot} holds more than {room} jobs, {first} and {second} among them"
    )
