"""The schedules of jobs in slots: every way to run each job, within the room of a slot.

The metrics of the catalogue depend only on the load of each slot and on a few tallies over the
jobs. Of the schedules that agree in these, one is kept. A user's own problem gets them all.
"""

import math
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from operator import add, itemgetter
from typing import Any, NamedTuple

from gapsched.model import Instance, Number, Question, metrics, parameters
from gapsched.model.problem import measured
from gapsched.model.solution import Pieces, Times
from oracles import candidates
from oracles.coverage import COVERED
from oracles.grid import FLOW_BOUNDS, FLOWS
from oracles.task import Clock, Declined, Task

_STEPS_TO_MEASURE = 20
_SLOTS_IN_A_STEP = 16
_FEW_STEPS = 300_000
"""Up to this many, no lemma is used."""
_MAX_SLOTS = 200_000
_MAX_COUNTED_WORK = 200
_COUNTLESS = 10**18
_TALLIES = (metrics.THROUGHPUT, metrics.TOTAL_FLOW, metrics.MAX_FLOW)


class _Move(NamedTuple):
    """One way to run a job."""

    entry: Any
    slots: tuple[int, ...]
    flow: int
    """0 unless the states must tell total flows apart."""
    cost: Number


class _Start(NamedTuple):
    """A schedule of the first few jobs, with the sums of their moves."""

    cost: Number
    entries: tuple[Any, ...]
    slots: tuple[int, ...]
    flow: int


class Placements:
    """The jobs are placed one after another, those with the fewest slots first."""

    def __init__(self, question: Question, jobs: Instance, clock: Clock, lemma_free: bool) -> None:
        self._question, self._jobs, self._clock = question, jobs, clock
        problem = question.problem
        self._merges = problem.name in COVERED["exhaustive"]
        for metric in measured(problem) if self._merges else ():
            if metric not in _TALLIES and metric.facts.reads != "busy times":
                raise Declined(f"the metric {metric.name} may depend on more than the loads")
        self._tally = next((m for m in measured(problem) if self._merges and m in _TALLIES), None)
        """The cost of a move. Of the schedules that are alike, the cheapest is kept."""
        # If every job runs, the loads settle the total flow.
        self._counts_flow = problem.partial and parameters.TOTAL_FLOW in question.settings
        self._most_pieces = int(question.settings.get(parameters.MAX_PIECES, _MAX_SLOTS))
        self.is_best_first = self._tally is problem.objective
        self.lemmas: tuple[str, ...] = ()
        task = Task.of(question, jobs, clock, lemma_free=lemma_free) if self._merges else None
        self._slots = self._windows(task)
        self.steps = self._count_steps(self._slots)
        if task is not None and self.steps > _FEW_STEPS and candidates.blocks_may_slide(task):
            with suppress(Declined):
                chains = candidates.block_chains(task, _MAX_SLOTS)
                fewer: list[Sequence[int]] = [[int(task.origin) + t for t in ts] for ts in chains]
                if (steps := self._count_steps(fewer)) < self.steps:
                    self._slots, self.steps, self.lemmas = fewer, steps, tuple(task.lemmas)

    def __iter__(self) -> Iterator[Times]:
        order = _fewest_first(self._slots)
        starts: Iterable[_Start] = [_Start(0, (), (), 0)]
        for job in order:
            starts = self._extended(starts, list(self._moves(job)))
            if self._merges:
                starts = _cheapest_of_each_kind(starts)
        places = sorted(range(len(order)), key=order.__getitem__)
        return (tuple(start.entries[place] for place in places) for start in starts)

    def _extended(self, starts: Iterable[_Start], moves: list[_Move]) -> Iterator[_Start]:
        room = self._question.jobs_per_slot
        combine: Callable[[Any, Any], Number] = max if self._tally is metrics.MAX_FLOW else add
        for cost, entries, taken, flow in starts:
            self._clock.left()
            full = set(taken) if room == 1 else {t for t, k in Counter(taken).items() if k == room}
            for entry, slots, own_flow, price in moves:
                if full.isdisjoint(slots):
                    yield _Start(
                        combine(cost, price), (*entries, entry), taken + slots, flow + own_flow
                    )

    def _moves(self, job: int) -> Iterator[_Move]:
        problem, jobs, tally = self._question.problem, self._jobs, self._tally
        length, slots = jobs.length[job], self._slots[job]
        if not problem.preemptive:
            for slot in slots:
                flow = slot - int(jobs.release[job])
                price = flow if tally in FLOWS else 0
                yield _Move(slot, (slot,), flow * self._counts_flow, price)
        elif length <= len(slots):
            for pieces in _in_pieces(slots, length, self._most_pieces):
                self._clock.left()
                own = (slot for first, last in pieces for slot in range(first, last + 1))
                yield _Move(pieces, tuple(own), 0, 0)
        if problem.partial and length:
            yield _Move(None, (), 0, jobs.weight[job] if tally is metrics.THROUGHPUT else 0)

    def _windows(self, task: Task | None) -> list[Sequence[int]]:
        """Only a problem of the catalogue lacks deadlines, and its task has some."""
        jobs, settings = self._jobs, self._question.settings
        deadlines: Sequence[Any] = jobs.deadline
        if task is not None and not task.problem.uses_deadlines:
            deadlines = [task.origin + deadline for deadline in task.deadline]
        waits = [settings[bound] for bound in FLOW_BOUNDS if bound in settings]
        return [
            range(int(r), math.floor(min([d, *(r + wait for wait in waits)])) + 1) if length else ()
            for r, d, length in zip(jobs.release, deadlines, jobs.length, strict=True)
        ]

    def _count_steps(self, slots: list[Sequence[int]]) -> int:
        """The starts are at most the product of the moves, or the loads that they can make."""
        problem, lengths = self._question.problem, self._jobs.length
        seen: set[int] = set()
        starts, steps, placed, flows = 1, 0, 0, 1
        for job in _fewest_first(slots):
            own, length = slots[job], lengths[job]
            if _size(own) > _MAX_SLOTS or steps > _COUNTLESS:
                return _COUNTLESS
            may_skip = problem.partial and length > 0
            moves = _count_ways(len(own), length, self._most_pieces) + may_skip
            placed += min(length, len(own))
            steps += moves * (length + max(starts, 1) * (1 + placed // _SLOTS_IN_A_STEP))
            starts *= moves
            if self._merges and own:
                seen.update(own)
                flows += self._counts_flow * (own[-1] - own[0])
                starts = min(starts, self._count_loads(len(seen), placed) * flows)
        return min(steps + starts * _STEPS_TO_MEASURE, _COUNTLESS)

    def _count_loads(self, slots: int, work: int) -> int:
        """The ways to share out the work, by inclusion and exclusion of overfull slots."""
        if work > _MAX_COUNTED_WORK:
            return _COUNTLESS
        too_many = self._question.jobs_per_slot + 1
        bars = slots - 1 + self._question.problem.partial  # What is left out has one more place.
        return sum(
            math.comb(slots, k) * math.comb(work - k * too_many + bars, bars) * (-1 if k % 2 else 1)
            for k in range(work // too_many + 1)
        )


def _in_pieces(slots: Sequence[int], length: int, most: int) -> Iterator[Pieces]:
    """Each way to take that many of the slots, which are in a row, in at most so many pieces."""
    if not length:
        yield ()
    if not (length and most):
        return
    for size in range(1 if most > 1 else length, length + 1):
        needed = length + (size < length)
        for skipped in range(len(slots) - needed + 1):
            piece = slots[skipped], slots[skipped] + size - 1
            for rest in _in_pieces(slots[skipped + size + 1 :], length - size, most - 1):
                yield piece, *rest


def _count_ways(slots: int, length: int, most: int) -> int:
    """How many ``_in_pieces`` gives: cut the length, and put each piece between idle slots."""
    ways = int(not length)
    for pieces in range(1, min(most, length, slots - length + 1) + 1):
        ways += math.comb(length - 1, pieces - 1) * math.comb(slots - length + 1, pieces)
        if ways > _COUNTLESS:
            break
    return ways


def _cheapest_of_each_kind(starts: Iterable[_Start]) -> list[_Start]:
    """For each load of the slots and each flow, the cheapest. The cheapest of all come first."""
    kept: dict[Hashable, _Start] = {}
    for start in starts:
        kind = start.flow, *sorted(start.slots)
        if kind not in kept or start.cost < kept[kind].cost:
            kept[kind] = start
    return sorted(kept.values(), key=itemgetter(0))


def _fewest_first(slots: list[Sequence[int]]) -> list[int]:
    return sorted(range(len(slots)), key=lambda job: _size(slots[job]))


def _size(slots: Sequence[int]) -> int:
    """``len`` fails on a range past 64 bits."""
    return slots.stop - slots.start if isinstance(slots, range) else len(slots)
