"""How much is spent on a case: which oracles get how long, and whether ``paper`` runs."""

import oracles
from verification.campaign.settings import Item
from verification.case import Case

FINDING_SECONDS = 10.0
"""For the oracles, to prove the true answer that is reported with a finding."""

INPUT_SECONDS = 60.0
"""For the oracles, on a user's whole instance."""

_SMALL_SECONDS = 2.0
_MEDIUM_SECONDS = 0.25
_GIVEN_SECONDS = 1.0

# The most jobs on which the published algorithm takes a fraction of a second.
_PAPER_REACH = {"§1": 150, "§3": 30, "§4": 24, "§5": 30, "§6.1": 200, "§6.2": 200}
_PAPER_REACH_CONTINUOUS_TABLE = 200
_PAPER_REACH_OTHERWISE = 2500


def oracle_turns(item: Item) -> list[tuple[str, float]]:
    """The oracles to ask in any event. The slower ones take turns, by the case's number."""
    available = oracles.available(item.case.name)
    if item.tier == "sweep":
        chosen, seconds = ["exhaustive", "graph"], _SMALL_SECONDS
    elif item.tier == "small":
        chosen = ["exhaustive", "cpsat", *[["ilp"], ["graph"], []][item.number % 3]]
        seconds = _SMALL_SECONDS
    elif item.tier == "medium":
        chosen, seconds = ["cpsat" if item.number % 2 else "ilp", "graph"], _MEDIUM_SECONDS
    elif item.tier == "large":
        return []
    else:
        chosen, seconds = list(available), _GIVEN_SECONDS
    return [(oracle, seconds) for oracle in chosen if oracle in available]


def runs_paper(case: Case, thorough: bool) -> bool:
    """Whether the published algorithm is quick enough. A user's instance is worth more time."""
    problem = case.problem
    reach = _PAPER_REACH.get(problem.section, _PAPER_REACH_OTHERWISE)
    if problem.continuous and not problem.section.startswith("§6"):
        reach = _PAPER_REACH_CONTINUOUS_TABLE if problem.partial else _PAPER_REACH_OTHERWISE
    return problem.in_paper and len(case.instance) <= reach * (4 if thorough else 1)


def runs_relations(item: Item, by_oracle: bool) -> bool:
    """Relations are for the cases beyond the oracles, and for stored ones, which may need them."""
    return item.tier in ("large", "stored") or (item.tier == "medium" and not by_oracle)
