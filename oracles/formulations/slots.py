"""The time-indexed formulation of the discrete problems."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from itertools import chain, pairwise

from gapsched.model import metrics, parameters
from oracles.formulations.base import GAPS, encodes, enforces
from oracles.formulations.indexed import TimeIndexed
from oracles.programs.linear import ONE, ZERO, Linear, total
from oracles.programs.program import Limits, Role
from oracles.task import Task
from oracles.timeline import within

_SHORT_SUM = 64
"""A sum over more slots than this is written as a difference of two running totals."""

_BUSY = Role("busy_{time}", "1 if a job runs in that slot")
_ON = Role("on_{time}", "1 if the machine is on in that slot")
_ON_UNTIL = Role("on_until_{time}", "1 if it stays on through the unlisted slots that end there")
_START = Role("start_{time}", "1 if the machine starts up in that slot")
_BEGINS = Role("begin_{job}_at_{time}", "1 if a piece of the job begins in that slot")
_PAIR = Role("pair_{time}", "1 if that slot and the next are both busy")
_GAP_REACHES = Role("gap_reaches_{length}", "1 if some gap is that long or longer")
_GAP_WITHIN = Role("gap_within_{length}", "1 if some gap is that long or shorter")
_CLOSE = Role("jobs_within_{length}", "1 if two jobs have at most that many slots between them")
_BLOCK_REACHES = Role("block_reaches_{length}", "1 if some block is that long or longer")
_DENSITY = Role("density", "at least the number of jobs in any span")
_BUSY_BY = Role("busy_by_{time}", "the number of busy slots up to that one")
_STARTS_BY = Role("starts_by_{time}", "the number of starts up to that slot")
_BEGUN = Role("begun_{time}", "1 if a job runs in that slot or before")
_PENDING = Role("pending_{time}", "1 if a job runs in that slot or after")


class Slots(TimeIndexed):
    """``busy`` has the slots that some job may take, in order. All others are idle.

    ``layers[i]`` is the same for the slots that hold more than i jobs.
    """

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        super().__init__(task, limits, choices)
        program = self.program
        self.layers: list[dict[int, Linear]] = [{} for _ in range(task.capacity)]
        self.load: dict[int, Linear] = {}
        for slot, takers in sorted(self.takers.items()):
            count = min(len(takers), task.capacity)
            stack = [self._new(_BUSY, layer, slot) for layer in range(count)]
            for lower, upper in pairwise(stack):
                program.at_most(upper, lower, "stack")
            for layer, busy in zip(self.layers, stack, strict=False):
                layer[slot] = busy
            self.load[slot] = total(stack)
            program.equal(total(takers), self.load[slot], "slot")
            for x in takers if count > 1 else ():
                program.at_most(x, stack[0], "opens")
        self.busy = self.layers[0]

    @encodes(metrics.GAPS)
    def gaps(self) -> Linear:
        if self.task.problem.objective == metrics.GAPS and self.task.problem.sense == "max":
            slots = total(self.busy.values()) if self.task.capacity > 1 else ONE * len(self.task)
            return slots - 1 - total(self._neighbours()) if self.busy else ZERO
        return self._gaps_from_above()

    @encodes(metrics.ENERGY)
    def energy(self) -> Linear:
        """A machine is on in every busy slot. It pays for idling, and for waking again."""
        if not self.busy:
            return ZERO
        per_wake, per_slot = self.task.wake_cost.numerator, self.task.wake_cost.denominator
        idling: list[Linear] = []
        starts: list[Linear] = []
        for machine, busy in enumerate(self.layers[: self.task.machines]):
            on = {}
            for slot, following in pairwise([*busy, self.infinity]):
                on[slot] = self._new(_ON, machine, slot)
                self.program.at_least(on[slot], busy[slot], "awake")
                idling.append(on[slot] - busy[slot])
                if 0 < following - slot - 1 < self.task.wake_cost:
                    on[following - 1] = self._new(_ON_UNTIL, machine, following - 1)
                    idling.append(on[following - 1] * (following - slot - 1))
                    self.program.at_most(on[following - 1], on[slot], "stays")
            starts += self._starts(on, machine).values()
        return total(idling) * per_slot + (total(starts) - 1) * per_wake

    @encodes(metrics.ACTIVE_TIME)
    def active_time(self) -> Linear:
        return total(self.busy.values())

    @encodes(metrics.LONGEST_GAP)
    def longest_gap(self) -> Linear:
        gaps = (
            (later - earlier - 1, self.busy[earlier] + self.busy[later] - between - 1)
            for earlier, later, between in self._possible_neighbours()
        )
        return self.highest(gaps, _GAP_REACHES)

    @encodes(metrics.SHORTEST_GAP)
    def shortest_gap(self) -> Linear:
        ends = {slot: busy - self.busy.get(slot + 1, ZERO) for slot, busy in self.busy.items()}
        gaps = (
            (later - earlier - 1, ends[earlier] + self.busy[later] - 1)
            for earlier, later, _ in self._possible_neighbours()
            if later > earlier + 1
        )
        return self.lowest(gaps, _GAP_WITHIN)

    @encodes(metrics.SEPARATION)
    def separation(self) -> Linear:
        separations = (
            (later - earlier - 1, self.busy[earlier] + self.busy[later] - 1)
            for earlier, later, _ in self._possible_neighbours()
        )
        shared = ((0, two) for layer in self.layers[1:2] for two in layer.values())
        return self.lowest(chain(separations, shared), _CLOSE)

    @encodes(metrics.LONGEST_BLOCK)
    def longest_block(self) -> Linear:
        return self.highest(self._possible_blocks(), _BLOCK_REACHES)

    @encodes(metrics.DENSITY)
    def density(self) -> Linear:
        """Some busiest span starts at a busy slot."""
        span = self.task.span
        density = self.program.integer(0, min(len(self.task), span * self.task.capacity), _DENSITY)
        jobs_from = self._sums(self.load, span, _BUSY_BY)
        for slot in self.busy:
            self.program.at_least(density, jobs_from(slot), "span")
        return density

    @enforces(parameters.GAPS)
    def few_gaps(self, most: int) -> None:
        self.program.at_most(self._gaps_from_above(), most, "limit")

    @enforces(parameters.MIN_GAP)
    def no_short_gap(self, least: int) -> None:
        """No block starts within ``least`` slots after a busy one, and no two start so close."""
        starts_from = self._sums(self._block_starts, least, _STARTS_BY)
        for slot, busy in self.busy.items():
            self.program.at_most(busy + starts_from(slot + 1), 1, "rest")

    @enforces(parameters.MAX_GAP)
    def no_long_gap(self, most: int) -> None:
        """Of ``most + 1`` slots in a row one is busy, if jobs run both before and after them."""
        program, slots = self.program, list(self.busy)
        begun = {slot: program.boolean(_BEGUN, slot) for slot in slots}
        pending = {slot: program.boolean(_PENDING, slot) for slot in slots}
        for earlier, later in pairwise(slots):
            program.at_most(begun[earlier], begun[later], "begun")
            program.at_most(pending[later], pending[earlier], "pending")
        for runs, variables in zip(self.runs, self.runs_at, strict=True):
            # The rows for the slots imply this, but not where the variables are fractions.
            runs = ONE if self.task.problem.preemptive else runs
            program.at_most(runs, begun[max(variables)] + pending[min(variables)] - 1, "window")
        jobs_from = self._sums(self.busy, most + 1, _BUSY_BY)
        for slot, busy in self.busy.items():
            program.at_most(busy, begun[slot] + pending[slot] - 1, "between")
            beyond = within(slots, slot, slot + most + 1).stop
            if beyond < len(slots):
                needed = begun[slot] + pending[slots[beyond]] - 1
                program.at_least(jobs_from(slot + 1), needed, "soon")

    @enforces(parameters.MIN_BLOCK)
    def no_short_block(self, least: int) -> None:
        """A slot is busy if a block started in the last ``least`` slots."""
        starts_from = self._sums(self._block_starts, least, _STARTS_BY)
        for slot in sorted({*self.busy, *(slot + 1 for slot in self.busy)}):
            self.program.at_most(starts_from(slot + 1 - least), self.busy.get(slot, ZERO), "lasts")

    @enforces(parameters.MAX_BLOCK)
    def no_long_block(self, most: int) -> None:
        """A slot is busy only if a block started in the last ``most`` slots, after an idle one."""
        starts_from = self._sums(self._block_starts, most, _STARTS_BY)
        for slot, start in self._block_starts.items():
            self.program.at_most(start + self.busy.get(slot - 1, ZERO), 1, "starts")
            self.program.at_most(self.busy[slot], starts_from(slot + 1 - most), "ends")

    @enforces(parameters.MAX_PIECES)
    def few_pieces(self, most: int) -> None:
        """A job in one piece runs exactly if it began within its length."""
        for job, (runs, length) in enumerate(zip(self.runs_at, self.task.length, strict=True)):
            if length <= most:
                continue
            begins = {slot: self.program.boolean(_BEGINS, job, slot) for slot in runs}
            self.program.at_most(total(begins.values()), most, "pieces")
            for slot, x in runs.items():
                if most == 1:
                    lately = range(max(slot + 1 - length, self.task.release[job]), slot + 1)
                    self.program.equal(x, total(begins[first] for first in lately), "whole")
                else:
                    self.program.at_least(begins[slot], x - runs.get(slot - 1, ZERO), "begins")

    def _gaps_from_above(self) -> Linear:
        if not self.busy:
            return ZERO
        task = self.task
        blocks = len(self.busy) * task.machines if task.problem.preemptive else len(task)
        gaps = self.program.integer(0, blocks - 1, GAPS)
        others = (self._starts(self.layers[i], i) for i in range(1, task.machines))
        starts = (start for own in (self._block_starts, *others) for start in own.values())
        self.program.at_least(gaps, total(starts) - 1, "count")
        return gaps

    @cached_property
    def _block_starts(self) -> dict[int, Linear]:
        return self._starts(self.busy, 0)

    def _new(self, role: Role, layer: int, slot: int) -> Linear:
        if layer:
            return self.program.boolean(_for_a_layer(role), slot, layer)
        return self.program.boolean(role, slot)

    def _sums(self, parts: dict[int, Linear], length: int, role: Role) -> Callable[[int], Linear]:
        """For a slot, the sum over ``length`` slots from it. No sum is above the total work."""
        slots, terms = list(parts), list(parts.values())
        so_far, work = [ZERO], sum(self.task.length)
        if min(length, len(slots)) > _SHORT_SUM:
            for slot, part in parts.items():
                so_far.append(self.program.integer(0, work, role, slot))
                self.program.equal(so_far[-1], so_far[-2] + part, "tally")

        def from_slot(first: int) -> Linear:
            run = within(slots, first, first + length - 1)
            if len(so_far) > 1:
                return so_far[run.stop] - so_far[run.start]
            return total(terms[run.start : run.stop])

        return from_slot

    def _neighbours(self) -> Iterator[Linear]:
        """A variable for each two slots in a row, which is 1 if both are busy."""
        for slot, busy in self.busy.items():
            if slot + 1 in self.busy:
                both = self.program.boolean(_PAIR, slot)
                self.program.at_least(both, busy + self.busy[slot + 1] - 1, "adjacent")
                yield both

    def _starts(self, on: dict[int, Linear], machine: int) -> dict[int, Linear]:
        """A variable for each slot, which is 1 if it is on and the one before is not."""
        starts = {}
        for slot in self.layers[machine]:
            starts[slot] = on[slot]
            if slot - 1 in on:
                starts[slot] = self._new(_START, machine, slot)
                self.program.at_least(starts[slot], on[slot] - on[slot - 1], "starts")
        if not (self.task.lemma_free or machine):
            self.task.use("window-meets-block")
            slots = list(starts)
            for runs, variables in zip(self.runs, self.runs_at, strict=True):
                first, last = min(variables), max(variables)
                later = total(starts[slots[k]] for k in within(slots, first + 1, last))
                needed = runs if self.task.problem.partial else ONE
                self.program.at_least(on[first] + later, needed, "window")
        return starts

    def _possible_neighbours(self) -> Iterator[tuple[int, int, Linear]]:
        """Two slots with no whole window between them, and how many busy slots are between."""
        slots = list(self.busy)
        for place, earlier in enumerate(slots):
            last = min((d for r, d in self.task.windows if r > earlier), default=slots[-1])
            between = ZERO
            for later in slots[place + 1 :]:
                if later > last:
                    break
                yield earlier, later, between
                between += self.busy[later]

    def _possible_blocks(self) -> Iterator[tuple[int, Linear]]:
        for first in self.busy:
            full = ONE
            for length in range(1, len(self.task) + 1):
                if first + length - 1 not in self.busy:
                    break
                full += self.busy[first + length - 1] - 1
                yield length, full


@cache
def _for_a_layer(role: Role) -> Role:
    meaning = f"as {role.pattern.format(time='T')}, where only slots with K jobs or more are busy"
    return Role(role.pattern + "_for_{rank}", meaning)
