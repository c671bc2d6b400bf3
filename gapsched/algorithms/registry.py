"""The table from each ``Question.variant`` that has an algorithm to its functions."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from gapsched.algorithms.common.answer import Answer
from gapsched.model import Number, Question
from gapsched.model.definition import spec_of
from gapsched.model.errors import NoAlgorithm

Solver: TypeAlias = Callable[..., Answer]
"""Takes a prepared instance, and the parameters and rules as keywords. May raise ``Infeasible``."""
TradeOff: TypeAlias = Callable[..., list[tuple[int, Number]]]
"""Takes the instance and the rules. Gives each budget that makes a difference, with its optimum."""


class Algorithms(NamedTuple):
    """The fastest method, the published one, and the optimum for every budget at once."""

    auto: Solver
    paper: Solver | None = None
    frontier: TradeOff | None = None
    certified: Solver | None = None
    """For ``certify=True``, where that costs extra: ``auto`` with a certificate, if in reach."""
    second: Solver | None = None
    """An unrelated exact method for campaigns to compare, where the paper has none."""


class _LazyModule:
    """A family loads numba and its kernels, so it is imported only when a solve needs it."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __getattr__(self, function: str) -> object:
        return getattr(import_module(self._name), function)


if TYPE_CHECKING:
    from gapsched.algorithms.fewest_gaps import problems as fewest_gaps
    from gapsched.algorithms.fewest_gaps.lengths import problems as lengths
    from gapsched.algorithms.fewest_gaps.machines import problems as machines
    from gapsched.algorithms.flow import problems as flow
    from gapsched.algorithms.flow.cost import problems as cost
    from gapsched.algorithms.flow.gap_bounds import problems as flow_gap_bounds
    from gapsched.algorithms.hitting import problems as hitting
    from gapsched.algorithms.longest_gap import problems as longest_gap
    from gapsched.algorithms.shortest_gap import problems as shortest_gap
    from gapsched.algorithms.spreading import problems as spreading
    from gapsched.algorithms.throughput import greatest_gap
    from gapsched.algorithms.throughput import problems as throughput
    from gapsched.algorithms.throughput.least_gap import problems as least_gap
else:
    fewest_gaps = _LazyModule("gapsched.algorithms.fewest_gaps.problems")
    lengths = _LazyModule("gapsched.algorithms.fewest_gaps.lengths.problems")
    machines = _LazyModule("gapsched.algorithms.fewest_gaps.machines.problems")
    flow = _LazyModule("gapsched.algorithms.flow.problems")
    cost = _LazyModule("gapsched.algorithms.flow.cost.problems")
    flow_gap_bounds = _LazyModule("gapsched.algorithms.flow.gap_bounds.problems")
    hitting = _LazyModule("gapsched.algorithms.hitting.problems")
    longest_gap = _LazyModule("gapsched.algorithms.longest_gap.problems")
    shortest_gap = _LazyModule("gapsched.algorithms.shortest_gap.problems")
    spreading = _LazyModule("gapsched.algorithms.spreading.problems")
    throughput = _LazyModule("gapsched.algorithms.throughput.problems")
    greatest_gap = _LazyModule("gapsched.algorithms.throughput.greatest_gap")
    least_gap = _LazyModule("gapsched.algorithms.throughput.least_gap.problems")

ALGORITHMS: dict[str, Callable[[], Algorithms]] = {
    "min-gaps": lambda: Algorithms(
        fewest_gaps.min_gaps, fewest_gaps.min_gaps_paper, certified=fewest_gaps.min_gaps_certified
    ),
    "min-energy": lambda: Algorithms(
        fewest_gaps.min_energy,
        certified=fewest_gaps.min_energy_certified,
        second=fewest_gaps.min_energy_by_table,
    ),
    "min-gaps+machines": lambda: Algorithms(
        machines.min_gaps, certified=machines.min_gaps_certified
    ),
    "min-energy+machines": lambda: Algorithms(
        machines.min_energy, certified=machines.min_energy_certified
    ),
    "max-throughput": lambda: Algorithms(
        throughput.max_throughput,
        throughput.max_throughput_paper,
        throughput.max_throughput_frontier,
        certified=throughput.max_throughput_certified,
    ),
    "min-gaps-throughput": lambda: Algorithms(
        throughput.min_gaps_throughput,
        throughput.min_gaps_throughput_paper,
        certified=throughput.min_gaps_throughput_certified,
    ),
    "cont-max-hit": lambda: Algorithms(
        throughput.cont_max_hit, throughput.cont_max_hit_paper, throughput.cont_max_hit_frontier
    ),
    "cont-min-points-hit": lambda: Algorithms(
        throughput.cont_min_points_hit, throughput.cont_min_points_hit_paper
    ),
    "min-total-flow": lambda: Algorithms(
        flow.min_total_flow, flow.min_total_flow_paper, flow.min_total_flow_frontier
    ),
    "min-gaps-total-flow": lambda: Algorithms(
        flow.min_gaps_total_flow, flow.min_gaps_total_flow_paper
    ),
    "min-gaps-max-flow": lambda: Algorithms(flow.min_gaps_max_flow, flow.min_gaps_max_flow_paper),
    "min-max-flow": lambda: Algorithms(
        flow.min_max_flow, flow.min_max_flow_paper, flow.min_max_flow_frontier
    ),
    "cont-min-total-flow": lambda: Algorithms(
        flow.cont_min_total_flow, flow.cont_min_total_flow_paper, flow.cont_min_total_flow_frontier
    ),
    "cont-min-points-total-flow": lambda: Algorithms(
        flow.cont_min_points_total_flow, flow.cont_min_points_total_flow_paper
    ),
    "cont-min-points-max-flow": lambda: Algorithms(
        flow.cont_min_points_max_flow, flow.cont_min_points_max_flow_paper
    ),
    "cont-min-max-flow": lambda: Algorithms(
        flow.cont_min_max_flow, flow.cont_min_max_flow_paper, flow.cont_min_max_flow_frontier
    ),
    "cont-min-cost": lambda: Algorithms(cost.cont_min_cost),
    "cont-min-cost+capacity": lambda: Algorithms(cost.cont_min_cost),
    "cont-min-cost+min_distance": lambda: Algorithms(
        cost.cont_min_cost, certified=cost.cont_min_cost_certified
    ),
    "cont-min-cost+capacity+min_distance": lambda: Algorithms(
        cost.cont_min_cost, certified=cost.cont_min_cost_certified
    ),
    "cont-min-points": lambda: Algorithms(hitting.cont_min_points, hitting.cont_min_points_paper),
    "cont-min-total-flow+capacity": lambda: Algorithms(
        flow.cont_min_total_flow, frontier=flow.cont_min_total_flow_frontier
    ),
    "cont-min-points-total-flow+capacity": lambda: Algorithms(flow.cont_min_points_total_flow),
    "cont-min-points-max-flow+capacity": lambda: Algorithms(flow.cont_min_points_max_flow),
    "cont-min-max-flow+capacity": lambda: Algorithms(
        flow.cont_min_max_flow, frontier=flow.cont_min_max_flow_frontier
    ),
    "cont-min-points+capacity": lambda: Algorithms(hitting.cont_min_points_with_capacity),
    "min-active-time": lambda: Algorithms(hitting.min_active_time),
    "cont-max-gaps": lambda: Algorithms(hitting.cont_max_gaps, hitting.cont_max_gaps_paper),
    "min-max-gap": lambda: Algorithms(longest_gap.min_max_gap, longest_gap.min_max_gap_paper),
    "cont-min-max-gap": lambda: Algorithms(
        longest_gap.cont_min_max_gap, longest_gap.cont_min_max_gap_paper
    ),
    "max-min-gap": lambda: Algorithms(
        shortest_gap.max_min_gap,
        certified=shortest_gap.max_min_gap_certified,
        second=shortest_gap.max_min_gap_table,
    ),
    "max-gaps": lambda: Algorithms(spreading.max_gaps, spreading.max_gaps_paper),
    "min-max-block": lambda: Algorithms(spreading.min_max_block),
    "max-min-separation": lambda: Algorithms(spreading.max_min_separation),
    "min-max-density": lambda: Algorithms(spreading.min_max_density),
    "min-total-flow-min-gap": lambda: Algorithms(
        flow_gap_bounds.min_total_flow_min_gap,
        certified=flow_gap_bounds.min_total_flow_min_gap_certified,
    ),
    "min-max-flow-min-gap": lambda: Algorithms(
        flow_gap_bounds.min_max_flow_min_gap,
        certified=flow_gap_bounds.min_max_flow_min_gap_certified,
    ),
    "min-total-flow-max-gap": lambda: Algorithms(flow_gap_bounds.min_total_flow_max_gap),
    "min-max-flow-max-gap": lambda: Algorithms(flow_gap_bounds.min_max_flow_max_gap),
    "max-throughput-min-gap": lambda: Algorithms(
        least_gap.max_throughput_min_gap,
        certified=least_gap.max_throughput_min_gap_certified,
        second=least_gap.max_throughput_min_gap_by_table,
    ),
    "max-throughput-max-gap": lambda: Algorithms(
        greatest_gap.max_throughput_max_gap, certified=greatest_gap.max_throughput_max_gap_certified
    ),
    "preemptive-min-gaps": lambda: Algorithms(
        lengths.preemptive_min_gaps,
        certified=lengths.preemptive_min_gaps_certified,
        second=lengths.preemptive_min_gaps_by_table,
    ),
    "preemptive-min-energy": lambda: Algorithms(
        lengths.preemptive_min_energy,
        certified=lengths.preemptive_min_energy_certified,
        second=lengths.preemptive_min_energy_by_table,
    ),
}


def has_algorithm(question: Question) -> bool:
    """A function gets only the rules that its row names."""
    return question.variant in ALGORITHMS


def require_algorithm(question: Question) -> None:
    if not has_algorithm(question):
        line = " ".join([spec_of(question.problem), "FILE", *question.flags])
        raise NoAlgorithm(
            f"gapsched has no algorithm for {question}; "
            f"use `gapverify solve {line}`, or verification.solve"
        )


def has_trade_off(variant: str) -> bool:
    return variant in ALGORITHMS and _load(variant).frontier is not None


def find_solver(problem: str, method: str, *, certify: bool = False) -> Solver:
    """The function for ``"auto"``, ``"paper"`` or ``"second"``, or ``NoAlgorithm``."""
    found = _load(problem)
    auto = (certify and found.certified) or found.auto
    if (solver := {"auto": auto, "paper": found.paper, "second": found.second}[method]) is None:
        raise NoAlgorithm(f"gapsched has no {method} algorithm for {problem}")
    return solver


def find_trade_off(problem: str) -> TradeOff:
    """The function for the frontier of a problem with a budget, or ``NoAlgorithm``."""
    if (trade_off := _load(problem).frontier) is None:
        raise NoAlgorithm(f"gapsched has no algorithm for the frontier of {problem}")
    return trade_off


@cache
def _load(problem: str) -> Algorithms:
    if problem not in ALGORITHMS:
        raise NoAlgorithm(f"gapsched has no algorithm for {problem}")
    return ALGORITHMS[problem]()
