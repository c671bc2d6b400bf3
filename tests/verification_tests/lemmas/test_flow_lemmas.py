"""The flow lemmas hold on real values, and each fails when something is broken."""

from dataclasses import replace

import numpy as np
import pytest

from gapsched import Instance, Solution
from gapsched.algorithms.flow import smawk
from gapsched.algorithms.flow.arrivals import SLOTS, Arrivals
from gapsched.algorithms.flow.shifting import min_gap_max_flow
from tests.support import audited, case_of, random_case
from verification.cases.families import family
from verification.lemmas import LemmaViolation, max_flow, total_flow

SHAPE, MONGE, SMAWK, CONVEX = total_flow.LEMMAS
INVARIANTS, CANDIDATES = max_flow.LEMMAS
TOTAL = case_of("min-total-flow", Instance([0, 2, 10, 11, 30, 50]), 1)


@pytest.mark.parametrize("lemma", total_flow.LEMMAS + max_flow.LEMMAS, ids=lambda x: x.name)
def test_lemmas_hold(lemma):
    for problem in lemma.problems:
        cases = [random_case(problem, seed, jobs=9, horizon=25) for seed in range(25)]
        cases += [case_of(problem, Instance(**family("arrivals", n)), 20) for n in (30, 250)]
        cases.append(case_of(problem, Instance([-(2**62), 0, 0, 5, 2**62, 10**30]), 2))
        assert sum(lemma.check(case, audited(case)) for case in cases) >= 12


def test_lemma_4_improves_a_schedule_that_is_not_optimal():
    late = Solution("optimal", 3, (0, 2, 13))
    with pytest.raises(LemmaViolation, match="total flow 0"):
        SHAPE.check(case_of("min-total-flow", Instance([0, 2, 10]), 2), late)


def test_lemma_4_needs_distinct_releases():
    with pytest.raises(LemmaViolation, match="shift"):
        total_flow.exchange([0, 0], [0, 1])


@pytest.mark.parametrize("n", [3, 12])
def test_lemma_5_needs_distinct_releases(n):
    ties = [0] * n
    with pytest.raises(LemmaViolation, match="not Monge"):
        total_flow.ensure_monge(lambda i, j: smawk.block_flow(ties, ties, 1, i, j), n, "W")


def test_a_wrong_closed_form_is_seen(monkeypatch):
    monkeypatch.setattr(total_flow, "block_flow", lambda *given: smawk.block_flow(*given) + 1)
    with pytest.raises(LemmaViolation, match="closed form"):
        MONGE.check(TOTAL, audited(TOTAL))


@pytest.mark.parametrize("lemma", [SMAWK, CONVEX], ids=lambda x: x.name)
def test_a_wrong_minimum_is_seen(lemma, monkeypatch):
    original = smawk._smawk

    def one_too_many(*arguments):
        least, first = original(*arguments)
        return least + 1, first

    monkeypatch.setattr(smawk, "_smawk", one_too_many)
    with pytest.raises(LemmaViolation):
        lemma.check(TOTAL, audited(TOTAL))


def test_the_maximum_flow_frontier_is_not_convex():
    flows = [
        audited(case_of("min-max-flow", Instance([0, 5, 10, 15]), g)).objective for g in range(4)
    ]
    with pytest.raises(LemmaViolation):
        total_flow.ensure_convex(flows)


@pytest.mark.parametrize(
    ("change", "start", "invariant"),
    [
        ({"ends": np.array([12, 11])}, -2, r"\(iii\)"),
        ({"tentative": np.array([0, 2, 11])}, -2, r"\(iv\)"),
        ({}, 0, r"\(ii\)"),
        ({}, -1, r"\(v\)"),  # The start that the paper prints.
    ],
)
def test_broken_invariants_are_seen(change, start, invariant):
    release = [0, 2, 10]
    phases = min_gap_max_flow(Arrivals.of(Instance(release), SLOTS), 1)
    max_flow.ensure_invariants(release, 1, phases, -2)
    with pytest.raises(LemmaViolation, match=invariant):
        max_flow.ensure_invariants(release, 1, phases._replace(**change), start)


def test_a_value_outside_x_plus_y_is_seen():
    case = case_of("min-max-flow", Instance([0, 5, 10]), 1)
    with pytest.raises(LemmaViolation, match="X"):
        CANDIDATES.check(case, replace(audited(case), objective=5))
