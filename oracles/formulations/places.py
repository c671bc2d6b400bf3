"""Ranks for a linear solver: no conditional row is needed to keep a job in its window."""

from collections.abc import Sequence

from oracles.formulations.base import MAX_PAIRS
from oracles.formulations.ranks import Ranks
from oracles.programs.linear import Linear, total
from oracles.programs.program import Limits
from oracles.task import Task, require_size


class Places(Ranks):
    """A permutation matrix. The time of each rank lies in the window that its column selects."""

    def __init__(self, task: Task, limits: Limits) -> None:
        require_size("pairs of a job and a rank", len(task) ** 2, MAX_PAIRS)
        super().__init__(task, limits)
        program, windows = self.program, task.windows
        self.holders: list[dict[int, Linear]] = []
        for time, (first, last) in zip(self.time, self.ranges, strict=True):
            fits = [job for job, (r, d) in enumerate(windows) if r <= last and first <= d]
            holder = {job: program.boolean() for job in fits}
            program.equal(total(holder.values()), 1)
            delay = total(x * max(task.release[job] - first, 0) for job, x in holder.items())
            haste = total(x * max(last - task.deadline[job], 0) for job, x in holder.items())
            program.at_least(time, delay + first)
            program.at_most(time, last - haste)
            self.holders.append(holder)
        for job in range(len(task)):
            program.equal(total(holder[job] for holder in self.holders if job in holder), 1)

    def times(self, values: Sequence[int]) -> list[int]:
        times = {
            job: time.value(values)
            for time, holder in zip(self.time, self.holders, strict=True)
            for job, x in holder.items()
            if x.value(values)
        }
        return [times[job] for job in range(len(self.task))]
