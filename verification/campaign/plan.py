"""Which cases a campaign runs, in which shards, and how much it spends on each."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from random import Random
from typing import Literal, NamedTuple

import oracles
from gapsched.algorithms.registry import Solver, find_solver, has_algorithm
from gapsched.model import Problem, Solution
from gapsched.model.errors import NoAlgorithm
from gapsched.model.instance import columns
from oracles.coverage import Oracle
from verification.campaign.faults import Mark
from verification.cases.drafts import Draft
from verification.cases.generators import BLOCK, Tier
from verification.cases.generators.weights import MOST_COMPILED_WEIGHT
from verification.cases.limits import Limits
from verification.cases.reach import can_be_listed
from verification.checker.case import Case
from verification.checker.evidence import Evidence

DEFAULT_EXCERPTS = 24
_EXCERPT_SIZES = (4, 6, 8, 12, 16, 20)


class Item(NamedTuple):
    """A case, its tier and its number within its problem."""

    case: Case
    tier: Tier | Literal["input", "excerpt", "stored"]
    number: int
    stored: Solution | None = None
    """The answer that a corpus holds for it."""


@dataclass(frozen=True)
class Shard:
    """The cases ``start`` to ``stop`` of a problem: the ``given`` ones, or else generated ones."""

    problem: str
    start: int
    stop: int
    given: tuple[Item, ...] = ()
    kinds: frozenset[str] = frozenset()
    """The kinds of finding that are already saved."""
    known: tuple[Mark, ...] = ()
    """A failure that these explain need not be reported."""
    costly_sizes: tuple[int, ...] = ()
    seconds: float = math.inf
    patient: bool = True
    """Whether the oracles get a last, long turn on a case that would be undecided."""


def generated(problems: Sequence[str], cases: int | None) -> Iterator[Shard]:
    """The problems take turns, so a run that is cut short has still covered them all."""
    for start in itertools.count(0, BLOCK) if cases is None else range(0, cases, BLOCK):
        stop = start + BLOCK if cases is None else min(start + BLOCK, cases)
        for problem in problems:
            yield Shard(problem, start, stop)


def stored(entries: Sequence[tuple[Case, Solution | None]]) -> Iterator[Shard]:
    numbers = {case.name: itertools.count() for case, _ in entries}
    for case, answer in entries:
        yield _alone(Item(case, "stored", next(numbers[case.name]), answer))


def given(
    wholes: Sequence[Case], cases: int, seed: int, limits_for: Callable[[Problem], Limits]
) -> Iterator[Shard]:
    """Each whole instance, then excerpts of it that are small enough for the oracles."""
    for whole in wholes:
        yield _alone(Item(whole, "input", 0))
    for whole in wholes:
        if len(whole.instance) > _EXCERPT_SIZES[-1]:
            excerpts = itertools.islice(_excerpts(whole, Random(seed)), cases - 1)
            for number, excerpt in enumerate(filter(limits_for(whole.problem).admits, excerpts), 1):
                yield _alone(Item(excerpt, "excerpt", number))


def _alone(item: Item) -> Shard:
    return Shard(item.case.name, item.number, item.number + 1, (item,))


def _excerpts(whole: Case, random: Random) -> Iterator[Case]:
    """Runs of jobs that are neighbours in time, and so interact as they do in the whole.

    They keep its parameters, since the solver may claim no other.
    """
    jobs = whole.instance
    order = sorted(range(len(jobs)), key=jobs.release.__getitem__)
    for size in itertools.cycle(_EXCERPT_SIZES):
        first = random.randrange(len(order) - size + 1)
        yield replace(whole, instance=jobs.take(sorted(order[first : first + size])))


FINDING_SECONDS = 10.0
"""For the oracles, to prove the true answer that is reported with a finding."""

LAST_TURN_SECONDS = 60.0
"""For the oracles, on a case that nothing else has settled."""

# Enumeration ends in a millisecond or so, or not for long. The solvers get more room.
_ENUMERATION_SECONDS = 0.03
_SMALL_SECONDS = 2.0
_MEDIUM_SECONDS = 0.2
# Beside a certificate. Most runs that end at all do so well within this.
_SECOND_OPINION_SECONDS = 0.06
_GIVEN_SECONDS = 1.0

# The most jobs on which the published algorithm takes a fraction of a second. The flow
# algorithms, and the simple continuous ones, are near-linear for a fixed budget.
_PAPER_REACH = {
    "min-gaps": 180,
    "max-throughput": 60,
    "min-gaps-throughput": 30,
    "max-gaps": 72,
    "min-max-gap": 200,
    "cont-min-max-gap": 200,
    "cont-max-hit": 400,
    "cont-min-points-hit": 400,
}
_SECOND_REACH = {"min-energy": 180}
_USUAL_SECOND_REACH = 60
_NEAR_LINEAR_REACH = 2500
_RELATIONS_FOR_MANY_JOBS = 3


def oracle_turns(
    item: Item, evidence: Evidence, all_of_them: bool
) -> Iterator[tuple[Oracle, float]]:
    """The oracles to ask in any event, as the evidence grows. The slower ones take turns.

    Without an algorithm there are only the oracles: ``all_of_them``, or as many as a proof takes.
    """
    if item.tier == "compared":
        return
    if not has_algorithm(item.case.question):
        order: list[Oracle] = ["cpsat", "ilp"]
        order.insert(0 if can_be_listed(Draft.of(item.case)) else len(order), "exhaustive")
        for oracle in order:
            if all_of_them or not evidence.proved:
                yield oracle, _SMALL_SECONDS
    elif item.tier == "sweep":
        yield "exhaustive", _SMALL_SECONDS
        yield "graph", _SMALL_SECONDS
    elif item.tier == "small":
        yield "exhaustive", _ENUMERATION_SECONDS
        yield "cpsat", _SMALL_SECONDS
        if item.number % 3 == 0 or len(evidence.provers) < 2:
            yield "ilp", _SMALL_SECONDS
        if item.number % 3 == 1:
            yield "graph", _SMALL_SECONDS
    elif item.tier == "medium":
        seconds = _SECOND_OPINION_SECONDS if evidence.certified else _MEDIUM_SECONDS
        yield "cpsat" if item.number % 2 else "ilp", seconds
        if item.number % 3 == 1:
            yield "graph", _MEDIUM_SECONDS
    elif item.tier != "large":
        for oracle in oracles.available(item.case.problem):
            yield oracle, _GIVEN_SECONDS


def needs_last_turn(item: Item, evidence: Evidence, outcome: str) -> bool:
    """Of a user's own case we want the optimum even where the verdict does not need it."""
    is_given = item.tier in ("input", "stored")
    if evidence.proved or item.tier == "compared":
        return False
    return outcome != "failed" if is_given else outcome == "undecided"


def runs_paper(case: Case, thorough: bool) -> bool:
    """Whether the published algorithm is quick enough. A user's instance is worth more time."""
    reach = _PAPER_REACH.get(case.name, _NEAR_LINEAR_REACH)
    weight = columns(case.instance).weight
    if weight is not None and sum(weight.numerators.tolist()) > MOST_COMPILED_WEIGHT:
        reach //= 4
    is_published = case.problem.in_paper and not case.question.rules
    return is_published and len(case.instance) <= reach * (4 if thorough else 1)


def runs_second(case: Case, thorough: bool) -> bool:
    """The same for the second method of a problem that the paper has no algorithm for."""
    reach = _SECOND_REACH.get(case.name, _USUAL_SECOND_REACH) * (4 if thorough else 1)
    return len(case.instance) <= reach and _solver(case, "second") is not None


def runs_plain(item: Item) -> bool:
    """Without ``certify`` some problems choose another method, which users get by default."""
    plain, certified = _solver(item.case, "auto"), _solver(item.case, "auto", certify=True)
    return plain is not certified and item.tier != "sweep"


def _solver(case: Case, method: str, *, certify: bool = False) -> Solver | None:
    try:
        return find_solver(case.question.variant, method, certify=certify)
    except NoAlgorithm:
        return None


def runs_relations(item: Item, by_oracle: bool) -> bool:
    """Relations are for the cases beyond the oracles, and for stored ones, which may need them."""
    return item.tier in ("large", "stored") or (item.tier == "medium" and not by_oracle)


def most_relations(item: Item, certified: bool) -> int | None:
    """Each costs a solve and a check, and adds little where a certificate has proved the optimum.

    A stored case gets them all, since it may be the record of one that failed.
    """
    if item.tier == "large":
        return 1 if certified else _RELATIONS_FOR_MANY_JOBS
    return None
