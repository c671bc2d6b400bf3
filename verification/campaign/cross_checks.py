"""Checks of gapsched that need no oracle."""

from itertools import islice
from random import Random
from typing import NamedTuple

import gapsched
from gapsched.model import Solution, TooLargeError, Value
from verification.cases.limits import Limits
from verification.cases.relations import related
from verification.checker.case import Case
from verification.checker.evidence import Evidence, answer_text
from verification.lemmas import LemmaViolation, lemmas_of


class Checked(NamedTuple):
    tested: list[str]
    """The names of the lemmas or relations."""
    faults: list[tuple[str, str]]
    """The cause of each, and the same in words."""


def check_lemmas(case: Case, solution: Solution) -> Checked:
    tested, faults = [], []
    for lemma in lemmas_of(case.question.variant):
        try:
            if lemma.check(case, solution):
                tested.append(lemma.name)
        except LemmaViolation as violation:
            faults.append((lemma.name, f"{lemma.name} fails: {violation}"))
    return Checked(tested, faults)


def check_relations(
    case: Case, optimum: Value | None, random: Random, limits: Limits, most: int | None
) -> Checked:
    tested, faults = [], []
    for relation in islice(related(case, optimum, random, limits), most):
        other = relation.case
        try:
            solution = gapsched.solve(other.name, other.instance, **other.parameters)
        except TooLargeError:
            continue
        tested.append(relation.name)
        claim = Evidence(other).submit("gapsched", solution)
        if claim.fault:
            faults.append((claim.rule, f"under the relation {relation.name!r}, {claim.fault}"))
        elif not relation.holds(claim.value):
            change = f"{answer_text(optimum)} becomes {answer_text(claim.value)}"
            faults.append(("relation", f"the relation {relation.name!r} fails: {change}"))
    return Checked(tested, faults)
