"""The problems. Sections are those of Chrobak, Golin, Lam and Nogneng, "Scheduling with Gaps"."""

from collections.abc import Mapping
from difflib import get_close_matches
from types import MappingProxyType

from gapsched.model import metrics as m
from gapsched.model.errors import InputError
from gapsched.model.numbers import excerpt
from gapsched.model.problem import Problem

# fmt: off
_DECLARED = (
    Problem("min-gaps", "§1", "fewest gaps",
            "min", m.GAPS),
    Problem("max-throughput", "§3", "most throughput within a budget of gaps",
            "max", m.THROUGHPUT, bounded=m.GAPS),
    Problem("min-gaps-throughput", "§4", "fewest gaps for a throughput",
            "min", m.GAPS, bounded=m.THROUGHPUT),
    Problem("max-gaps", "§5", "most gaps",
            "max", m.GAPS),
    Problem("min-max-gap", "§6.2", "smallest longest gap",
            "min", m.LONGEST_GAP),
    Problem("min-total-flow", "§7", "least total flow within a budget of gaps",
            "min", m.TOTAL_FLOW, bounded=m.GAPS),
    Problem("min-gaps-total-flow", "§8", "fewest gaps within a total flow",
            "min", m.GAPS, bounded=m.TOTAL_FLOW),
    Problem("min-gaps-max-flow", "§9", "fewest gaps within a maximum flow",
            "min", m.GAPS, bounded=m.MAX_FLOW),
    Problem("min-max-flow", "§10", "least maximum flow within a budget of gaps",
            "min", m.MAX_FLOW, bounded=m.GAPS),
    Problem("cont-min-points", "§2", "fewest points that hit every interval",
            "min", m.POINTS),
    Problem("cont-max-hit", "§3", "most weight hit within a budget of points",
            "max", m.THROUGHPUT, bounded=m.POINTS),
    Problem("cont-min-points-hit", "§4", "fewest points that hit a weight",
            "min", m.POINTS, bounded=m.THROUGHPUT),
    Problem("cont-max-gaps", "§5", "most points, less one",
            "max", m.POINT_GAPS),
    Problem("cont-min-max-gap", "§6.1", "smallest longest distance between points",
            "min", m.LONGEST_DISTANCE),
    Problem("cont-min-total-flow", "§7", "least total flow within a budget of points",
            "min", m.TOTAL_FLOW, bounded=m.POINTS),
    Problem("cont-min-points-total-flow", "§8", "fewest points within a total flow",
            "min", m.POINTS, bounded=m.TOTAL_FLOW),
    Problem("cont-min-points-max-flow", "§9", "fewest points within a maximum flow",
            "min", m.POINTS, bounded=m.MAX_FLOW),
    Problem("cont-min-max-flow", "§10", "least maximum flow within a budget of points",
            "min", m.MAX_FLOW, bounded=m.POINTS),
    Problem("min-energy", "§1", "least energy: a gap costs its length, or a wake-up if less",
            "min", m.ENERGY, cost_parameter="wake_cost", in_paper=False),
    Problem("max-min-gap", "§11", "largest shortest gap",
            "max", m.SHORTEST_GAP, in_paper=False),
    Problem("max-min-separation", "§11", "most idle slots between any two jobs in a row",
            "max", m.SEPARATION, in_paper=False),
    Problem("min-max-block", "§11", "smallest longest block",
            "min", m.LONGEST_BLOCK, in_paper=False),
)
# fmt: on

PROBLEMS: Mapping[str, Problem] = MappingProxyType({p.name: p for p in _DECLARED})


def find_problem(name: str) -> Problem:
    """The problem of that name, or an error that suggests the nearest."""
    if isinstance(name, str) and name in PROBLEMS:
        return PROBLEMS[name]
    nearest = get_close_matches(str(name), PROBLEMS, n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else "`gapsched problems` lists them"
    raise InputError(f"unknown problem {excerpt(name)}; {hint}")
