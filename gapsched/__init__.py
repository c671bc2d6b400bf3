"""Exact algorithms for scheduling jobs on one machine when the idle gaps between them matter.

The names in ``__all__`` and in ``gapsched.plots`` are public. Other modules are internal. In a
complexity, n is the number of jobs and H the distance from the first time to the last.

Attributes:
    PROBLEMS: Each problem's declaration, by name (docs/problems.md). It has a ``summary``, a
        ``section`` of the paper, a ``sense`` (``"min"`` or ``"max"``), the keyword of its
        ``parameter`` or ``None``, its ``methods``, the ``goal`` that it serves, and whether it is
        ``continuous``, is ``preemptive``, is ``partial`` and ``uses_deadlines``.
"""

from typing import TYPE_CHECKING

from gapsched.dispatch import solve
from gapsched.model import PROBLEMS, InputError, Instance, Solution, TooLargeError
from gapsched.model.definition import define
from gapsched.problem_functions.active_time import min_active_time
from gapsched.problem_functions.continuous import (
    cont_max_gaps,
    cont_max_hit,
    cont_min_cost,
    cont_min_max_flow,
    cont_min_max_gap,
    cont_min_points,
    cont_min_points_hit,
    cont_min_points_max_flow,
    cont_min_points_total_flow,
    cont_min_total_flow,
)
from gapsched.problem_functions.discrete import (
    max_gaps,
    max_throughput,
    min_gaps,
    min_gaps_max_flow,
    min_gaps_throughput,
    min_gaps_total_flow,
    min_max_flow,
    min_max_gap,
    min_total_flow,
)
from gapsched.problem_functions.energy import min_energy, preemptive_min_energy, preemptive_min_gaps
from gapsched.problem_functions.gap_bounds import (
    max_throughput_max_gap,
    max_throughput_min_gap,
    min_max_flow_max_gap,
    min_max_flow_min_gap,
    min_total_flow_max_gap,
    min_total_flow_min_gap,
)
from gapsched.problem_functions.spacing import (
    max_min_gap,
    max_min_separation,
    min_max_block,
    min_max_density,
)
from gapsched.tradeoff import Frontier, frontier

if TYPE_CHECKING:
    from gapsched.files import read
else:

    def __getattr__(name):
        """Load the file readers on first use."""
        if name != "read":
            raise AttributeError(f"module 'gapsched' has no attribute {name!r}")
        from gapsched.files import read

        return read

    def __dir__():
        """With ``read``, so that ``help`` and completion find it."""
        return sorted({*globals(), *__all__} - {"__dir__", "__getattr__"})


__all__ = [
    "PROBLEMS",
    "Frontier",
    "InputError",
    "Instance",
    "Solution",
    "TooLargeError",
    "cont_max_gaps",
    "cont_max_hit",
    "cont_min_cost",
    "cont_min_max_flow",
    "cont_min_max_gap",
    "cont_min_points",
    "cont_min_points_hit",
    "cont_min_points_max_flow",
    "cont_min_points_total_flow",
    "cont_min_total_flow",
    "define",
    "frontier",
    "max_gaps",
    "max_min_gap",
    "max_min_separation",
    "max_throughput",
    "max_throughput_max_gap",
    "max_throughput_min_gap",
    "min_active_time",
    "min_energy",
    "min_gaps",
    "min_gaps_max_flow",
    "min_gaps_throughput",
    "min_gaps_total_flow",
    "min_max_block",
    "min_max_density",
    "min_max_flow",
    "min_max_flow_max_gap",
    "min_max_flow_min_gap",
    "min_max_gap",
    "min_total_flow",
    "min_total_flow_max_gap",
    "min_total_flow_min_gap",
    "preemptive_min_energy",
    "preemptive_min_gaps",
    "read",
    "solve",
]
