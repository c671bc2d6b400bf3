"""A case as a plain list of jobs, the form in which cases are built, varied and shrunk."""

import heapq
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from gapsched.model import Instance, Number, Problem, Question
from gapsched.model.numbers import simplest
from gapsched.model.parameters import Parameter
from gapsched.model.problem import uses_weights
from verification.checker.case import Case


class Job(NamedTuple):
    """In a problem without deadlines, the deadline equals the release and means nothing."""

    release: Number
    deadline: Number
    weight: Number = 1
    length: int = 1
    id: str | None = None


class Piece(NamedTuple):
    """A job, by its position, runs from ``start`` until just before ``stop``."""

    start: Number
    stop: Number
    job: int


@dataclass(frozen=True)
class Draft:
    """The content of a ``Case``, unchecked and cheap to change."""

    question: Question
    jobs: tuple[Job, ...]

    @classmethod
    def of(cls, case: Case) -> "Draft":
        """The jobs of a case. They carry ids only if the instance was given some."""
        instance = case.instance
        deadlines = instance.deadline if case.problem.uses_deadlines else instance.release
        named = len(instance) and "id" in instance.take([0]).to_json()["jobs"][0]
        ids = instance.ids if named else [None] * len(instance)
        jobs = tuple(map(Job, instance.release, deadlines, instance.weight, instance.length, ids))
        return cls(case.question, jobs)

    def case(self) -> Case:
        return Case.of(self.problem, self.instance(), **self.question.parameters)

    def instance(self) -> Instance:
        problem, jobs = self.problem, self.jobs
        return Instance(
            [job.release for job in jobs],
            [job.deadline for job in jobs] if problem.uses_deadlines else None,
            [job.weight for job in jobs] if uses_weights(problem) else None,
            [job.id for job in jobs] if jobs and jobs[0].id is not None else None,
            length=[job.length for job in jobs] if problem.preemptive else None,
        )

    @property
    def problem(self) -> Problem:
        return self.question.problem

    @property
    def settings(self) -> Mapping[Parameter, Number]:
        """The value of each parameter and rule."""
        return self.question.settings

    @property
    def per_slot(self) -> int:
        return self.question.jobs_per_slot

    @property
    def first(self) -> Number:
        return min((job.release for job in self.jobs), default=0)

    @property
    def last(self) -> Number:
        return max((job.deadline for job in self.jobs), default=0)

    @property
    def times(self) -> list[Number]:
        """The distinct releases and deadlines, in order."""
        return sorted({time for job in self.jobs for time in job[:2]})

    @property
    def total_weight(self) -> Number:
        return simplest(sum(job.weight for job in self.jobs))

    def with_jobs(self, jobs: Iterable[Job]) -> "Draft":
        return Draft(self.question, tuple(jobs))

    def with_job(self, position: int, job: Job) -> "Draft":
        return self.with_jobs((*self.jobs[:position], job, *self.jobs[position + 1 :]))

    def with_value(self, parameter: Parameter, value: Number) -> "Draft":
        return self.with_values({parameter: value})

    def with_values(self, changed: Mapping[Parameter, Number]) -> "Draft":
        named = {parameter.name: value for parameter, value in changed.items()}
        values = tuple((name, named.get(name, old)) for name, old in self.question.values)
        return Draft(Question(self.problem, values), self.jobs)

    def with_rules(self, rules: Mapping[Parameter, Number]) -> "Draft":
        """These rules in place of its own."""
        named = sorted((rule.name, value) for rule, value in rules.items())
        return Draft(Question(self.problem, (*self.question.own.items(), *named)), self.jobs)

    def posed_as(self, problem: Problem, *own: Number) -> "Draft":
        """The same jobs in another problem, with these values for its parameters and no rule."""
        values = zip((needed.name for needed in problem.needs), own, strict=True)
        return Draft(Question(problem, tuple(values)), self.jobs)

    def retimed(self, move: Callable[[Number], Number]) -> "Draft":
        """Every release and deadline put through a map that never decreases."""
        return self.with_jobs(Job(move(r), move(d), w, p, name) for r, d, w, p, name in self.jobs)

    def reweighed(self, change: Callable[[Number], Number]) -> "Draft":
        return self.with_jobs(Job(r, d, change(w), p, name) for r, d, w, p, name in self.jobs)

    def with_lengths(self, change: Callable[[int], Number]) -> "Draft":
        return self.with_jobs(Job(r, d, w, int(change(p)), name) for r, d, w, p, name in self.jobs)

    def recut(self, move: Callable[[Number], Number]) -> "Draft":
        """The start of each slot put through a map that never decreases.

        A job's length becomes that of its pieces in the earliest schedule, so what fits stays so.
        """
        lengths = [0] * len(self.jobs)
        for start, stop, job in earliest_pieces(self.jobs, self.per_slot):
            lengths[job] += int(move(stop) - move(start))
        return self.with_jobs(
            Job(move(r), move(d + 1) - 1, w, length, name)
            for (r, d, w, _, name), length in zip(self.jobs, lengths, strict=True)
        )

    def without_late_work(self) -> "Draft":
        """Each job less what the earliest schedule runs of it after its deadline."""
        jobs = list(self.jobs)
        for start, stop, job in earliest_pieces(self.jobs, self.per_slot):
            if (late := stop - max(start, jobs[job].deadline + 1)) > 0:
                jobs[job] = jobs[job]._replace(length=jobs[job].length - int(late))
        return self.with_jobs(jobs)

    def shifted(self, offset: Number) -> "Draft":
        return self.retimed(lambda time: time + offset) if offset else self

    def mirrored(self) -> "Draft":
        """Time running backwards over the same range."""
        turn = self.first + self.last
        return self.with_jobs(Job(turn - d, turn - r, w, p, name) for r, d, w, p, name in self.jobs)

    def in_order(self) -> "Draft":
        """The jobs by release, then deadline."""
        return self.with_jobs(sorted(self.jobs, key=lambda job: job[:2]))


def distance(one: Number, other: Number = 0) -> Number:
    return max(one - other, other - one)


def earliest_slots(jobs: Sequence[Job], per_slot: int = 1) -> list[Number]:
    """A slot for each unit job, by earliest deadline first. A job that is late still runs."""
    arrivals = sorted(range(len(jobs)), key=lambda job: jobs[job].release, reverse=True)
    slots: list[Number] = [0] * len(jobs)
    waiting: list[tuple[Number, Number, int]] = []
    now = jobs[arrivals[-1]].release if jobs else 0
    while arrivals or waiting:
        if not waiting:
            now = jobs[arrivals[-1]].release
        while arrivals and jobs[arrivals[-1]].release <= now:
            job = arrivals.pop()
            heapq.heappush(waiting, (jobs[job].deadline, jobs[job].release, job))
        for _ in range(min(per_slot, len(waiting))):
            slots[heapq.heappop(waiting)[2]] = now
        now += 1
    return slots


def earliest_pieces(jobs: Sequence[Job], per_slot: int = 1) -> Iterator[Piece]:
    """The same schedule for jobs with lengths, in order of time.

    O(n log n) for any lengths, times the jobs that share a slot. Where they do and have lengths,
    it can be late though another schedule is not.
    """
    arrivals = sorted(
        ((job.release, place) for place, job in enumerate(jobs) if job.length), reverse=True
    )
    waiting: list[tuple[Number, Number, int, Number]] = []
    now: Number = 0
    while arrivals or waiting:
        if not waiting:
            now = arrivals[-1][0]
        while arrivals and arrivals[-1][0] <= now:
            release, job = arrivals.pop()
            heapq.heappush(waiting, (jobs[job].deadline, release, job, jobs[job].length))
        running = [heapq.heappop(waiting) for _ in range(min(per_slot, len(waiting)))]
        stop = now + min(left for *_, left in running)
        stop = min(stop, arrivals[-1][0]) if arrivals else stop
        for deadline, release, job, left in running:
            yield Piece(now, stop, job)
            if left > stop - now:
                heapq.heappush(waiting, (deadline, release, job, left - (stop - now)))
        now = stop


def overload(jobs: Sequence[Job], per_slot: int = 1) -> int:
    """How late that schedule is. On one machine, that is the most excess work in any interval."""
    late = (stop - jobs[job].deadline - 1 for _, stop, job in earliest_pieces(jobs, per_slot))
    return int(max([0, *late]))


def all_fit(jobs: Sequence[Job], per_slot: int = 1) -> bool:
    """Whether that schedule runs every job, for its whole length, inside its window."""
    return not overload(jobs, per_slot)
