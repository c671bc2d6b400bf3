"""Where a result goes: the screen, a file and a plot."""

import json
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from gapsched.cli.summary import describe_frontier, describe_solution
from gapsched.files.write import (
    RESULT_SUFFIXES,
    check_destination,
    is_standard_output,
    write_result,
    write_solution,
)
from gapsched.model import Instance, Problem, Solution
from gapsched.model.numbers import readable
from gapsched.tradeoff import Frontier

PLOT_SUFFIXES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Destinations:
    """The flags ``--json``, ``--output`` and ``--plot``."""

    as_json: bool
    output: str | None
    plot: str | None

    def check(self, source: str) -> None:
        """Refuse a bad destination before any time is spent."""
        if self.output is not None:
            check_destination(self.output, RESULT_SUFFIXES, [source])
        if self.plot is not None:
            check_destination(self.plot, PLOT_SUFFIXES, [source])

    def give_solution(self, problem: Problem, instance: Instance, solution: Solution) -> None:
        if self.output is not None:
            write_solution(self.output, instance, solution)
        if self.plot is not None:
            _plots().save(_plots().plot_solution(problem, instance, solution), self.plot)
        width = shutil.get_terminal_size((100, 24)).columns
        self._print(solution, lambda: describe_solution(problem, instance, solution, width))

    def give_frontier(self, instance: Instance, frontier: Frontier) -> None:
        if self.output is not None:
            rows = [(budget, readable(value)) for budget, value in frontier.points]
            table = [(frontier.budget, frontier.metric), *rows]
            write_result(self.output, frontier.to_json(), table)
        if self.plot is not None:
            _plots().save(_plots().plot_frontier(frontier), self.plot)
        self._print(frontier, lambda: describe_frontier(instance, frontier))

    def _print(self, result: Solution | Frontier, describe: Callable[[], str]) -> None:
        if self.output is None or not is_standard_output(self.output):
            print(json.dumps(result.to_json()) if self.as_json else describe())


def _plots() -> ModuleType:
    """Loaded late, because matplotlib takes longer to import than most solves take."""
    return import_module("gapsched.plots")
