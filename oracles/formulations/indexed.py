"""The base of the time-indexed formulations: a 0/1 variable for each job at each of its times."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import chain

from gapsched.model import metrics
from gapsched.model.solution import Times
from oracles.formulations.base import MAX_FLOW, Formulation, encodes
from oracles.programs.linear import Linear, total
from oracles.programs.program import Limits, Role
from oracles.task import Task
from oracles.timeline import merged

_RUN = Role("run_{job}_at_{time}", "1 if the job runs at that time")
_FLOW_REACHES = Role("flow_reaches_{length}", "1 if some job's flow is that or more")


class TimeIndexed(Formulation):
    """Every metric that depends on the jobs alone."""

    def __init__(self, task: Task, limits: Limits, choices: Sequence[Sequence[int]]) -> None:
        super().__init__(task, limits)
        problem = task.problem
        # If only the busy slots count and every job runs, giving them out is a matching.
        matching = task.reads_only_loads and not problem.continuous
        new = self.program.share if matching else self.program.boolean
        self.runs_at = [
            {time: new(*self._role(job, time)) for time in times}
            for job, times in enumerate(choices)
        ]
        self.runs = [total(variables.values()) for variables in self.runs_at]
        self.takers: dict[int, list[Linear]] = defaultdict(list)
        """For each time, the variables of the jobs that may run then."""
        for variables in self.runs_at:
            for time, x in variables.items():
                self.takers[time].append(x)
        once = self.program.at_most if problem.partial else self.program.equal
        for runs, length in zip(self.runs, task.length, strict=True):
            once(runs, length, "length" if problem.preemptive else "once")

    @encodes(metrics.THROUGHPUT)
    def throughput(self) -> Linear:
        return total(runs * w for runs, w in zip(self.runs, self.task.weight, strict=True))

    @encodes(metrics.TOTAL_FLOW)
    def total_flow(self) -> Linear:
        return total(x * flow for options in self._flows() for flow, x in options)

    @encodes(metrics.MAX_FLOW)
    def max_flow(self) -> Linear:
        flows = self._flows()
        longest = max((flow for options in flows for flow, _ in options), default=0)
        if longest > self.program.limits.coefficient:
            return self.highest(chain.from_iterable(flows), _FLOW_REACHES)
        most = self.program.integer(0, longest, MAX_FLOW)
        for options in flows:
            self.program.at_least(most, total(x * flow for flow, x in options), "maximum")
        return most

    @encodes(metrics.COST)
    def cost(self) -> Linear:
        task, unit = self.task, self.task.unit(metrics.COST)
        points = self._encode(metrics.POINTS)
        return self.total_flow() * (task.tick // unit) + points * (task.point_cost // unit)

    def times(self, values: Sequence[int]) -> Times:
        taken = ([t for t, x in runs.items() if x.value(values)] for runs in self.runs_at)
        if self.task.problem.preemptive:
            return [merged(zip(slots, slots, strict=True)) for slots in taken]
        return [next(iter(times), None) for times in taken]

    def _role(self, job: int, time: int) -> tuple[Role, int, int]:
        return _RUN, job, time

    def _flows(self) -> list[list[tuple[int, Linear]]]:
        """For each job, the flows that it can have, with their variables."""
        jobs = zip(self.task.release, self.runs_at, strict=True)
        return [[(time - r, x) for time, x in variables.items()] for r, variables in jobs]
