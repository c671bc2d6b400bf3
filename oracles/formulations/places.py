"""Ranks for a linear solver: no conditional row is needed to keep a job in its window."""

from collections.abc import Sequence
from itertools import pairwise

from gapsched.model import Number, parameters
from oracles.formulations.base import MAX_PAIRS
from oracles.formulations.ranks import Ranks
from oracles.orders import Line
from oracles.programs.linear import Linear, total
from oracles.programs.program import Limits, Role
from oracles.task import Task, require_size

_PLACE = Role("place_{job}_as_{rank}", "1 if the job has that rank in the order of time")


class Places(Ranks):
    """A permutation matrix. The time of each rank lies in the window that its column selects."""

    def __init__(self, task: Task, limits: Limits) -> None:
        require_size("pairs of a job and a rank", len(task) ** 2, MAX_PAIRS)
        super().__init__(task, limits)
        program, windows = self.program, task.windows
        self.holders: list[dict[int, Linear]] = []
        for rank, (time, (first, last)) in enumerate(zip(self.time, self.ranges, strict=True)):
            fits = [job for job, (r, d) in enumerate(windows) if r <= last and first <= d]
            holder = {job: program.boolean(_PLACE, job, rank) for job in fits}
            program.equal(total(holder.values()), 1, "rank")
            delay = total(x * max(task.release[job] - first, 0) for job, x in holder.items())
            haste = total(x * max(last - task.deadline[job], 0) for job, x in holder.items())
            program.at_least(time, delay + first, "release")
            program.at_most(time, last - haste, "deadline")
            self.holders.append(holder)
        for job in range(len(task)):
            program.equal(total(holder[job] for holder in self.holders if job in holder), 1, "once")

    def times(self, values: Sequence[int]) -> list[int]:
        ranked = zip(self._order(values), self.time, strict=True)
        times = {job: time.value(values) for job, time in ranked}
        return [times[job] for job in range(len(self.task))]

    def _order(self, values: Sequence[Number]) -> list[int]:
        return [job for holder in self.holders for job, x in holder.items() if x.value(values)]


class RealPlaces(Places):
    """For the longest distance between points. Real times need no rounding to a grid."""

    def pose(self) -> Linear:
        objective = super().pose()
        self.reals = {variable for part in (*self.time, objective) for variable in part.terms}
        return objective

    def real_times(self, values: Sequence[Number], error: Number) -> list[Number]:
        """No float is 1/3, so times as good as their order allows stand for the exact such ones."""
        line, order = Line.of(self.task), self._order(values)
        ranked = [
            min(max(time.value(values), line.release[job]), line.deadline[job])
            for time, job in zip(self.time, order, strict=True)
        ]
        longest = max((later - earlier for earlier, later in pairwise(ranked)), default=0)
        groups = self._groups(order, values)
        least = line.least_distance(groups)
        if least is not None and longest <= least + 2 * error:
            return line.earliest_times(groups, least)
        if least is not None and self.task.question.rules:
            return line.earliest_times(groups, longest)  # The printed digits may break a rule.
        return [time for _, time in sorted(zip(order, ranked, strict=True))]

    def _groups(self, order: list[int], values: Sequence[Number]) -> list[list[int]]:
        """The jobs that share each point, where a rule makes that matter."""
        if self.task.bounds.keys().isdisjoint((parameters.POINTS, parameters.MIN_DISTANCE)):
            return [[job] for job in order]
        groups = [[job] for job in order[:1]]
        for job, new in zip(order[1:], self._new_points, strict=True):
            if new.value(values):
                groups.append([])
            groups[-1].append(job)
        return groups
