"""The problems for which each oracle's models and lemmas have been shown to hold.

A model rests on facts about a problem as a whole, such as that a block may slide. Having an
encoding of each of its metrics is not enough, so an oracle takes only what is listed here.
"""

from typing import Literal, TypeAlias

from gapsched.model import Problem, Question

Oracle: TypeAlias = Literal["exhaustive", "cpsat", "ilp", "graph"]

_FEWEST_GAPS = ("min-gaps", "min-energy")
_THROUGHPUT = ("max-throughput", "min-gaps-throughput")
_GAP_LENGTHS = ("min-max-gap", "max-min-gap")
_SPREADING = ("max-gaps", "max-min-separation", "min-max-block", "min-max-density")
_FLOW = ("min-total-flow", "min-gaps-total-flow", "min-gaps-max-flow", "min-max-flow")
_HITTING = ("cont-min-points", "cont-max-hit", "cont-min-points-hit", "cont-max-gaps")
_BATCHING = (
    "cont-min-total-flow",
    "cont-min-points-total-flow",
    "cont-min-points-max-flow",
    "cont-min-max-flow",
)
_ALL_FOUR = (*_FEWEST_GAPS, *_THROUGHPUT, *_GAP_LENGTHS, *_SPREADING, *_FLOW, *_HITTING, *_BATCHING)
_FLOW_WITH_GAP_LENGTHS = (
    "min-total-flow-min-gap",
    "min-total-flow-max-gap",
    "min-max-flow-min-gap",
    "min-max-flow-max-gap",
)
_NO_GRAPH = (
    "cont-min-max-gap",
    *_FLOW_WITH_GAP_LENGTHS,
    "max-throughput-min-gap",
    "max-throughput-max-gap",
    "preemptive-min-gaps",
    "preemptive-min-energy",
)

_WITH_FAST_MODELS = frozenset({*_ALL_FOUR, *_NO_GRAPH})
_WITH_GENERAL_MODELS = frozenset({*_WITH_FAST_MODELS, "cont-min-cost", "min-active-time"})

COVERED: dict[Oracle, set[str]] = {
    "exhaustive": {*_WITH_GENERAL_MODELS},
    "cpsat": {*_WITH_GENERAL_MODELS},
    "ilp": {*_WITH_GENERAL_MODELS},
    "graph": {*_ALL_FOUR},
}


def has_fast_models(question: Question) -> bool:
    """Their lemmas hold only under no rule. Any other question goes to the general models."""
    return not question.rules and question.problem.name in _WITH_FAST_MODELS


def has_finitely_many_schedules(problem: Problem) -> bool:
    """``exhaustive`` can then try them all, with no fact about the metrics."""
    return problem.uses_deadlines and not problem.continuous
