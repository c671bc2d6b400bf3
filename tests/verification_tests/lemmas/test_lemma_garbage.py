"""Garbage is planted in what an algorithm computes, and each check that covers it must fail."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.common import edf
from gapsched.algorithms.common.viable import Viable
from gapsched.algorithms.fewest_gaps import short_windows
from gapsched.algorithms.flow import shifting, total
from gapsched.algorithms.longest_gap import least_distance
from gapsched.algorithms.longest_gap import problems as min_max_gap
from gapsched.algorithms.shortest_gap import problems as max_min_gap
from gapsched.algorithms.spreading import table as max_gaps_table
from gapsched.algorithms.throughput import reduction
from gapsched.model import prepare
from tests.support import audited, case_of, random_case
from verification.lemmas import (
    LemmaViolation,
    flow_table,
    frontier,
    longest_gap,
    max_flow,
    preliminaries,
    spreading,
    total_flow,
)

SHAPE, MONGE, SMAWK, CONVEX = total_flow.LEMMAS
INVARIANTS, CANDIDATES = max_flow.LEMMAS
NORMALISING, EDF, _ = preliminaries.LEMMAS
MONOTONE, IN_LAMBDA, ADJUST = longest_gap.LEMMAS
(MOST_GAPS,) = spreading.LEMMAS
(FRONTIER,) = frontier.LEMMAS

LAYERS = 12
SPREAD = case_of("max-gaps", Instance([0, 0, 1, 5, 6], [3, 30, 4, 9, 7]))


def changed(owner, name, change):
    """A fault: the result of a function goes through `change`, with its arguments."""
    original = getattr(owner, name)
    return owner, name, lambda *arguments: change(original(*arguments), *arguments)


def in_layers(module, change):
    return changed(
        module, "layers", lambda layers, *_: itertools.starmap(change, enumerate(layers, 1))
    )


def assert_seen(lemma, case, fault, match=None):
    solution = audited(case)
    assert lemma.check(case, solution)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(*fault)
        with pytest.raises(LemmaViolation, match=match):
            lemma.check(case, solution)


def flow_case(problem="min-total-flow", n=30, scale=1):
    """A case for which the paper's method fills exactly LAYERS layers."""
    jobs = Instance([scale * time for time in random.Random(n).sample(range(40 * n), n)])
    continuous = problem.startswith("cont-")
    twin = "cont-min-total-flow" if continuous else "min-total-flow"
    budgeted = case_of(twin, jobs, LAYERS if continuous else LAYERS - 1)
    return budgeted if problem == twin else case_of(problem, jobs, audited(budgeted).objective)


def flow_garbage(where):
    def change(blocks, layer):
        noise = np.random.default_rng(blocks).integers(1, 99, len(layer.flow))
        return layer._replace(flow=layer.flow + noise) if blocks in where else layer

    return in_layers(total, change)


def one_entry(blocks, job, field, step):
    def change(number, layer):
        values = getattr(layer, field).copy()
        values[job] += step * (number == blocks)
        return layer._replace(**{field: values})

    return in_layers(total, change)


@pytest.mark.parametrize("where", [range(1, 99), range(5, 99), [1], [9], [LAYERS]], ids=str)
@pytest.mark.parametrize("lemma", total_flow.LEMMAS, ids=lambda x: x.name)
def test_garbage_in_layers_of_the_flow_table(lemma, where):
    for problem in lemma.problems:
        assert_seen(lemma, flow_case(problem), flow_garbage(where))


@pytest.mark.parametrize("lemma", [SHAPE, MONGE, SMAWK], ids=lambda x: x.name)
@pytest.mark.parametrize(("n", "scale"), [(30, 1), (30, 2**60), (300, 1)])
def test_one_wrong_flow(lemma, n, scale):
    for blocks, job, step in (1, 0, 1), (7, n // 2, -1), (LAYERS, 3, 1), (LAYERS, n - 1, -1):
        fault = one_entry(blocks, job, "flow", step)
        assert_seen(lemma, flow_case(n=n, scale=scale), fault, f"entry {job} of layer {blocks} ")


@pytest.fixture(params=["in full", "between neighbours"])
def scan(request, monkeypatch):
    if request.param != "in full":
        monkeypatch.setattr(flow_table, "_MOST_CANDIDATES_FOR_A_FULL_SCAN", 0)


@pytest.mark.usefixtures("scan")
def test_any_wrong_block_start():
    case = case_of("min-total-flow", Instance([0, 2, 4, 4, 9, 11, 20, 22]), 3)
    for blocks, job, step in itertools.product(range(1, 5), range(8), (-1, 1)):
        assert_seen(SMAWK, case, one_entry(blocks, job, "block_start", step))


@pytest.mark.usefixtures("scan")
def test_a_late_layer_of_real_flows_that_are_not_the_least():
    def last_job_alone(layers, _):
        taken = list(itertools.islice(layers, LAYERS - 1))
        return iter([*taken, next(layers)._replace(**singletons(taken[-1]))])

    def singletons(previous):
        flow = np.append(0, previous.flow[:-1])
        return {"flow": flow, "block_start": np.arange(len(flow))}

    fault = changed(total, "layers", last_job_alone)
    assert_seen(SMAWK, flow_case(), fault, f"layer {LAYERS} is not V's first minimum")


def test_the_recorded_table_has_the_layers_of_the_budget():
    for problem in SMAWK.problems:
        case, layers = flow_case(problem), total.layers
        assert len(flow_table.FlowTable.record(case, audited(case)).layers) == LAYERS
        assert total.layers is layers


def test_a_wrong_walk_back_through_a_right_table():
    def shifted(path, *_):
        return path._replace(nodes=np.array([*range(LAYERS), path.nodes[-1]]))

    assert_seen(SHAPE, flow_case(), changed(total, "_from_table", shifted), "recorded run")


def test_a_table_that_is_not_examined_is_not_counted():
    many_layers = case_of("min-total-flow", Instance(range(0, 1500, 3)), 400)
    wide = case_of("max-gaps", Instance(range(0, 2000, 100), [5000] * 20))
    one_layer = case_of("min-total-flow", flow_case().instance, 0)
    for lemma, case in (MONGE, many_layers), (MOST_GAPS, wide), (SMAWK, one_layer):
        assert not lemma.check(case, audited(case))


@pytest.mark.parametrize("where", [range(1, 8), range(5, 8), [1], [6], [7]], ids=str)
@pytest.mark.parametrize("cells", [np.s_[:], np.s_[0, 0], np.s_[3, 20], np.s_[-1, -1]], ids=str)
def test_garbage_in_the_table_of_max_gaps(where, cells):
    def change(k, layer):
        choice, table = layer
        table = table.copy()
        table[cells] += k in where
        return choice, table

    assert_seen(MOST_GAPS, SPREAD, in_layers(max_gaps_table, change), f"layer {where[0]} ")


def test_a_max_gaps_that_cuts_the_delays_too_short():
    layers = max_gaps_table.layers

    def short(rows, first, slack):
        return layers(rows, first, [min(delay, 2) for delay in slack])

    assert_seen(MOST_GAPS, SPREAD, (max_gaps_table, "layers", short), "plain recurrence")


def test_garbage_in_the_choices_of_max_gaps():
    fault = in_layers(max_gaps_table, lambda _, layer: (0 * layer[0], layer[1]))
    assert_seen(MOST_GAPS, SPREAD, fault, "recorded run")


def test_the_table_of_max_gaps_is_right_where_the_horizon_is_cut():
    cases = [random_case("max-gaps", seed, jobs=4, horizon=90, length=70) for seed in range(60)]
    assert sum(MOST_GAPS.check(case, audited(case)) for case in cases) > 40


@pytest.mark.parametrize("field", shifting.Phases._fields)
@pytest.mark.parametrize("problem", INVARIANTS.problems)
@pytest.mark.parametrize("n", [10, 100])
def test_one_wrong_entry_of_the_phases(field, problem, n):
    def change(phases, *_):
        if phases is None:
            return None
        values = getattr(phases, field).copy()
        values[-1] -= 1
        return phases._replace(**{field: values})

    case = case_of(problem, Instance(range(0, 3 * n, 3)), 4)
    assert_seen(INVARIANTS, case, changed(shifting, "min_gap_max_flow", change))


def test_garbage_at_a_cap_that_the_search_only_passes():
    case = case_of("min-max-flow", Instance(range(0, 30, 3)), 1)
    optimum = audited(case).objective

    def change(phases, _, cap):
        return phases._replace(ends=phases.ends + 1) if phases and cap < optimum - 1 else phases

    assert_seen(INVARIANTS, case, changed(shifting, "min_gap_max_flow", change), r"\(iii\)")


@pytest.mark.parametrize("problem", CANDIDATES.problems)
def test_garbage_in_x_plus_y(problem):
    case = case_of(problem, Instance([0, 5, 10, 17, 30]), 2)
    fault = changed(shifting, "candidates", lambda sides, _: (sides[0], sides[1] + (sides[1] == 0)))
    assert_seen(CANDIDATES, case, fault, "X or Y")
    fault = changed(shifting, "select_sum", lambda value, x, y, rank: value - (rank == 13))
    assert_seen(CANDIDATES, case, fault, "rank 13")


def far_apart(problem):
    return case_of(problem, Instance([0, 0, 3, 20, 47], [0, 30, 25, 40, 47]))


def test_a_wrong_verdict_that_only_the_search_sees():
    fault = changed(Viable, "__call__", lambda verdict, _, distance: verdict or distance == 7.5)
    assert_seen(MONOTONE, case_of("cont-min-max-gap", Instance([0, 10, 27], [0, 12, 27])), fault)


def test_a_missing_numerator():
    fault = changed(least_distance, "differences", lambda values, _: values[1:])
    assert_seen(IN_LAMBDA, far_apart("cont-min-max-gap"), fault, "Δ")


def test_garbage_in_and_out_of_adjust():
    case = far_apart("min-max-gap")
    assert_seen(ADJUST, case, changed(min_max_gap, "adjust", lambda slots, *_: slots[::-1]))
    fault = changed(min_max_gap, "candidate_search", lambda distance, *_: distance + 1)
    assert_seen(ADJUST, case, fault, "the distance is viable")


@pytest.mark.parametrize(
    ("problem", "module"),
    [
        ("min-gaps", short_windows),
        ("min-energy", short_windows),
        ("max-gaps", edf),
        ("max-min-gap", edf),
        ("min-max-gap", min_max_gap),
    ],
)
def test_garbage_in_the_windows_that_a_method_gets(problem, module):
    case = case_of(problem, Instance([0, 0, 2], [2, 3, 9]), 2 if problem == "min-energy" else None)
    fault = changed(module, "normalise", lambda jobs, _: jobs._replace(deadline=jobs.release))
    assert_seen(NORMALISING, case, fault, "changes the busy sets")


@pytest.mark.parametrize(
    ("problem", "module"),
    [
        ("min-gaps", short_windows),
        ("min-energy", short_windows),
        ("max-min-gap", max_min_gap),
        ("min-gaps-throughput", reduction),
    ],
)
def test_garbage_in_the_slots_that_a_method_gets(problem, module):
    parameter = 3 if gapsched.PROBLEMS[problem].parameter else None
    case = case_of(problem, Instance([0, 0, 0], [3, 4, 5]), parameter)
    assert_seen(EDF, case, changed(module, "fill", lambda slots, *_: slots[::-1]), "EDF")


@pytest.mark.parametrize("problem", FRONTIER.problems)
def test_a_wrong_point_of_the_frontier_at_another_budget(problem):
    def change(found, *_):
        *others, (budget, value) = found.points
        return replace(found, points=(*others, (budget, value + 1)))

    case = case_of(
        problem, prepare(gapsched.PROBLEMS[problem], Instance([0, 5, 12], [0, 5, 12])), 1
    )
    assert_seen(FRONTIER, case, changed(gapsched, "frontier", change), "at budget [23]")
