"""The problems. Sections are those of Chrobak, Golin, Lam and Nogneng, "Scheduling with Gaps"."""

import copyreg
from collections.abc import Mapping
from difflib import get_close_matches
from types import MappingProxyType

from gapsched.model import metrics as m
from gapsched.model import parameters as p
from gapsched.model.errors import InputError
from gapsched.model.numbers import excerpt
from gapsched.model.parameters import Parameter
from gapsched.model.problem import GOALS, Problem

_ENERGY, _BATCH, _ROOM, _WARM = GOALS

# fmt: off
_DECLARED = (
    Problem("min-gaps", "§1", "fewest gaps",
            "min", m.GAPS, goal=_ENERGY, in_paper=True),
    Problem("max-throughput", "§3", "most throughput within a budget of gaps",
            "max", m.THROUGHPUT, goal=_ENERGY, needs=(p.GAPS,), partial=True, in_paper=True),
    Problem("min-gaps-throughput", "§4", "fewest gaps for a throughput",
            "min", m.GAPS, goal=_ENERGY, needs=(p.THROUGHPUT,), partial=True, in_paper=True),
    Problem("max-gaps", "§5", "most gaps",
            "max", m.GAPS, goal=_ROOM, in_paper=True),
    Problem("min-max-gap", "§6.2", "smallest longest gap",
            "min", m.LONGEST_GAP, goal=_WARM, in_paper=True),
    Problem("min-total-flow", "§7", "least total flow within a budget of gaps",
            "min", m.TOTAL_FLOW, goal=_BATCH, needs=(p.GAPS,), uses_deadlines=False, in_paper=True),
    Problem("min-gaps-total-flow", "§8", "fewest gaps within a total flow",
            "min", m.GAPS, goal=_BATCH, needs=(p.TOTAL_FLOW,), uses_deadlines=False, in_paper=True),
    Problem("min-gaps-max-flow", "§9", "fewest gaps within a maximum flow",
            "min", m.GAPS, goal=_BATCH, needs=(p.MAX_FLOW,), uses_deadlines=False, in_paper=True),
    Problem("min-max-flow", "§10", "least maximum flow within a budget of gaps",
            "min", m.MAX_FLOW, goal=_BATCH, needs=(p.GAPS,), uses_deadlines=False, in_paper=True),
    Problem("cont-min-points", "§2", "fewest points that hit every interval",
            "min", m.POINTS, goal=_BATCH, continuous=True, in_paper=True),
    Problem("cont-max-hit", "§3", "most weight hit within a budget of points",
            "max", m.THROUGHPUT, goal=_BATCH, needs=(p.POINTS,), continuous=True, partial=True,
            in_paper=True),
    Problem("cont-min-points-hit", "§4", "fewest points that hit a weight",
            "min", m.POINTS, goal=_BATCH, needs=(p.THROUGHPUT,), continuous=True, partial=True,
            in_paper=True),
    Problem("cont-max-gaps", "§5", "most points, less one",
            "max", m.POINT_GAPS, goal=_ROOM, continuous=True, in_paper=True),
    Problem("cont-min-max-gap", "§6.1", "smallest longest distance between points",
            "min", m.LONGEST_DISTANCE, goal=_WARM, continuous=True, in_paper=True),
    Problem("cont-min-total-flow", "§7", "least total flow within a budget of points",
            "min", m.TOTAL_FLOW, goal=_BATCH, needs=(p.POINTS,), continuous=True,
            uses_deadlines=False, in_paper=True),
    Problem("cont-min-points-total-flow", "§8", "fewest points within a total flow",
            "min", m.POINTS, goal=_BATCH, needs=(p.TOTAL_FLOW,), continuous=True,
            uses_deadlines=False, in_paper=True),
    Problem("cont-min-points-max-flow", "§9", "fewest points within a maximum flow",
            "min", m.POINTS, goal=_BATCH, needs=(p.MAX_FLOW,), continuous=True,
            uses_deadlines=False, in_paper=True),
    Problem("cont-min-max-flow", "§10", "least maximum flow within a budget of points",
            "min", m.MAX_FLOW, goal=_BATCH, needs=(p.POINTS,), continuous=True,
            uses_deadlines=False, in_paper=True),
    Problem("min-energy", "§1", "least energy: a gap costs its length, or a wake-up if less",
            "min", m.ENERGY, goal=_ENERGY, needs=(p.WAKE_COST,)),
    Problem("max-min-gap", "§11", "largest shortest gap",
            "max", m.SHORTEST_GAP, goal=_ENERGY),
    Problem("max-min-separation", "§11", "most idle slots between any two jobs in a row",
            "max", m.SEPARATION, goal=_ROOM),
    Problem("min-max-block", "§11", "smallest longest block",
            "min", m.LONGEST_BLOCK, goal=_ROOM),
    Problem("min-max-density", "§11", "fewest jobs in the busiest span of slots",
            "min", m.DENSITY, goal=_ROOM, needs=(p.SPAN,)),
    Problem("min-total-flow-min-gap", "§11", "least total flow with no gap too short",
            "min", m.TOTAL_FLOW, goal=_ENERGY, needs=(p.MIN_GAP,), uses_deadlines=False),
    Problem("min-total-flow-max-gap", "§11", "least total flow with no gap too long",
            "min", m.TOTAL_FLOW, goal=_WARM, needs=(p.MAX_GAP,), uses_deadlines=False),
    Problem("min-max-flow-min-gap", "§11", "least maximum flow with no gap too short",
            "min", m.MAX_FLOW, goal=_ENERGY, needs=(p.MIN_GAP,), uses_deadlines=False),
    Problem("min-max-flow-max-gap", "§11", "least maximum flow with no gap too long",
            "min", m.MAX_FLOW, goal=_WARM, needs=(p.MAX_GAP,), uses_deadlines=False),
    Problem("max-throughput-min-gap", "§11", "most throughput with no gap too short",
            "max", m.THROUGHPUT, goal=_ENERGY, needs=(p.MIN_GAP,), partial=True),
    Problem("max-throughput-max-gap", "§11", "most throughput with no gap too long",
            "max", m.THROUGHPUT, goal=_WARM, needs=(p.MAX_GAP,), partial=True),
    Problem("preemptive-min-gaps", "§1, §11", "fewest gaps for jobs with lengths",
            "min", m.GAPS, goal=_ENERGY, preemptive=True),
    Problem("preemptive-min-energy", "§1, §11", "least energy for jobs with lengths",
            "min", m.ENERGY, goal=_ENERGY, needs=(p.WAKE_COST,), preemptive=True),
    Problem("cont-min-cost", "§7, §8", "least total flow plus a cost for each point",
            "min", m.COST, goal=_BATCH, needs=(p.POINT_COST,), continuous=True,
            uses_deadlines=False),
    Problem("min-active-time", "§2", "fewest slots in use, when a slot holds several jobs",
            "min", m.ACTIVE_TIME, goal=_BATCH, needs=(p.CAPACITY,)),
)
# fmt: on

_problems: dict[str, Problem] = {}
_parameters: dict[str, Parameter] = dict(p.RULES)
PROBLEMS: Mapping[str, Problem] = MappingProxyType(_problems)
PARAMETERS: Mapping[str, Parameter] = MappingProxyType(_parameters)
"""The rules, and those that some problem needs. Each is a flag of the commands."""


def declare(*problems: Problem) -> None:
    """Add problems. A name stands for one problem, and a flag for one parameter."""
    for problem in problems:
        if problem.name in _problems:
            raise TypeError(f"{problem.name} is declared twice")
        for needed in problem.needs:
            if _parameters.setdefault(needed.name, needed) is not needed:
                raise TypeError(f"{problem.name}: another parameter is called {needed.name}")
        _problems[problem.name] = problem


declare(*_DECLARED)


def find_problem(name: str | Problem) -> Problem:
    """The problem itself, or that of this name, or an error that suggests the nearest."""
    if isinstance(name, Problem):
        return name
    if isinstance(name, str) and name in PROBLEMS:
        return PROBLEMS[name]
    if ":" in str(name):
        raise InputError(
            f"unknown problem {excerpt(name)}; only gapverify loads a problem from a file, as in "
            "`gapverify solve`, and Python takes the object that gapsched.define returns"
        )
    nearest = get_close_matches(str(name), PROBLEMS, n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else "`gapsched problems` lists them"
    raise InputError(f"unknown problem {excerpt(name)}; {hint}")


# Metrics are told apart by identity, so another process must take its own copy of a problem.
copyreg.pickle(Problem, lambda problem: (find_problem, (problem.name,)))


def inverse(problem: Problem) -> Problem | None:
    """The problem that bounds this one's objective and optimises its bound."""

    def setting(p: Problem) -> tuple[bool, ...]:
        return p.continuous, p.preemptive, p.partial, p.uses_deadlines

    def bounds_objective(one: Problem, other: Problem) -> bool:
        side = "at most" if other.sense == "min" else "at least"
        return one.takes is not None and (one.takes.metric, one.takes.role) == (
            other.objective,
            side,
        )

    alike = (p for p in PROBLEMS.values() if setting(p) == setting(problem))
    return next(
        (p for p in alike if bounds_objective(p, problem) and bounds_objective(problem, p)), None
    )
