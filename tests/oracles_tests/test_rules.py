"""Every oracle under rules: the known answers, random combinations, and each shortcut."""

import itertools
import random
from fractions import Fraction

import pytest

import gapsched
import oracles
from gapsched import PROBLEMS, Instance
from gapsched.model import Problem, Question, metrics, parameters
from gapsched.model.errors import DefinitionError
from gapsched.model.schedule import merged
from oracles import candidates, grid, task
from oracles.dispatch import exhaustive_steps
from oracles.formulations.base import MAX_PAIRS
from oracles.formulations.crowds import Placed, Unnamed
from oracles.formulations.ranks import Assigned
from oracles.formulations.slots import Slots
from oracles.formulations.whole import Whole
from oracles.listings import placements
from oracles.programs.on_cpsat import LIMITS
from tests.oracles_tests.support import PROVED, ask, proved
from tests.oracles_tests.test_formulations import optimum, task_of
from tests.oracles_tests.under_rules import GENERAL, compare, ruled_case
from tests.support import brute_force, known_cases_with_rules, random_case
from verification.cases.families import family
from verification.checker.case import Case
from verification.checker.schedule import BrokenRule, schedule_value

IN_SLOTS = [name for name, problem in PROBLEMS.items() if not problem.continuous]
FLOW = [name for name in IN_SLOTS if not PROBLEMS[name].uses_deadlines]
FAR = 10**18


def on(model, choose=candidates.every_slot):
    return lambda task, limits: model(task, limits, choose(task, MAX_PAIRS))


def near(case):
    return max(case.instance.release, default=0) - min(case.instance.release, default=0) < 100


@pytest.mark.parametrize("oracle", GENERAL)
def test_the_known_answers(oracle):
    cases = known_cases_with_rules()
    assert len(cases) >= 300
    for case, answer in cases:
        assert proved(case, oracle) == answer, case


@pytest.mark.parametrize("first", range(0, 300, 100))
def test_the_oracles_agree_on_any_problem_under_up_to_three_rules(first):
    for seed in range(first, first + 100):
        assert compare(ruled_case(seed)).keys() >= set(GENERAL), seed


@pytest.mark.parametrize("problem", ["cont-min-cost", "min-active-time"])
def test_the_oracles_agree_on_a_problem_that_has_only_general_models(problem):
    for seed in range(40):
        assert compare(ruled_case(seed, problem)).keys() >= set(GENERAL), seed


@pytest.mark.parametrize("problem", IN_SLOTS)
def test_each_shortcut_keeps_the_optimum(problem):
    for case in filter(near, (ruled_case(seed, problem) for seed in range(12))):
        truth, own = proved(case, "exhaustive"), task_of(case)
        models = [on(Slots)]
        if own.reads_only_loads and not case.problem.preemptive:
            models.append(on(Unnamed))
        if candidates.blocks_may_slide(own):
            models.append(on(Placed, candidates.block_chains))
        for model in models:
            assert optimum(case, model) == truth, case


@pytest.mark.parametrize("problem", ["min-gaps", "max-gaps", "max-throughput", "min-total-flow"])
def test_blocks_held_by_long_gaps_need_only_their_chains(problem):
    rng, used = random.Random(problem), set()
    for _ in range(15):
        release = [rng.randrange(60) for _ in range(3)]
        jobs = Instance(release, [r + rng.choice([0, 1, 25]) for r in release])
        least = rng.randrange(20)
        rules = {"min_gap": least, "max_gap": least + rng.randrange(12), "max_block": 2, "gaps": 2}
        case = Case.of(problem, jobs, **dict(rng.sample(sorted(rules.items()), 3)) | {"gaps": 2})
        truth = proved(case, "cpsat", lemma_free=True)
        assert optimum(case, on(Placed, candidates.block_chains)) == truth, case
        used.add(truth)
    assert len(used) > 2


@pytest.mark.parametrize("problem", FLOW)
def test_a_later_horizon_gains_nothing(problem, monkeypatch):
    cases = [case for seed in range(15) if near(case := ruled_case(seed, problem, 4))]
    answers = [proved(case, "exhaustive") for case in cases]
    monkeypatch.setattr(grid, "overtime", lambda _, n, real=grid.overtime: 2 * real(_, n) + 4)
    assert [proved(case, "cpsat") for case in cases] == answers


@pytest.mark.parametrize("oracle", GENERAL)
def test_rules_can_keep_jobs_long_after_the_last_release(oracle):
    burst = Instance([0] * 4)
    assert proved(Case.of("min-max-flow", burst, gaps=3, max_block=1, min_gap=FAR), oracle) == (
        3 * FAR + 3
    )
    batches = Case.of("cont-min-max-flow", burst, points=4, capacity=1, min_distance=FAR)
    assert proved(batches, oracle) == 3 * FAR


@pytest.mark.parametrize("problem", ["preemptive-min-gaps", "preemptive-min-energy"])
def test_whole_jobs_need_only_their_starts(problem):
    for seed in range(60):
        plain = random_case(problem, seed, horizon=14, length=7)
        case = Case.of(problem, plain.instance, **plain.parameters, max_pieces=1)
        assert optimum(case, Whole) == proved(case, "exhaustive"), case
    jobs = Instance([0, 10**9], [5 * 10**9, 10**9], length=[2 * 10**9, 1])
    given = PROBLEMS[problem].parameters(7)
    assert proved(Case.of(problem, jobs, **given, max_pieces=1), "cpsat") == 0


@pytest.mark.parametrize("problem", ["cont-max-gaps", "cont-min-max-gap"])
def test_no_schedule_on_a_fine_grid_beats_the_optimum(problem):
    """With three jobs, twelfths hold an optimum for whole data and halves as bounds."""
    for seed in range(40):
        rng = random.Random(seed)
        release = [rng.randrange(3) for _ in range(3)]
        jobs = Instance(release, [r + rng.randrange(2) for r in release])
        halves = {name: Fraction(rng.randrange(4), 2) for name in ("total_flow", "min_distance")}
        rules = [*halves.items(), ("points", rng.randint(1, 3)), ("capacity", rng.randint(1, 2))]
        case, values = Case.of(problem, jobs, **dict(rng.sample(rules, 2))), []
        windows = zip(jobs.release, jobs.deadline, strict=True)
        grids = ([r + Fraction(k, 12) for k in range(12 * (d - r) + 1)] for r, d in windows)
        for times in itertools.product(*grids):
            try:
                values.append(schedule_value(case, times))
            except BrokenRule:
                continue
        best = (min if case.problem.sense == "min" else max)(values, default=None)
        assert compare(case) == dict.fromkeys(GENERAL, best), case


def test_a_longest_distance_is_exact_on_a_grid_too_fine_for_floats():
    release = [Fraction(k, 100) for k in (0, 317, 1051, 2903)]
    for jobs in Instance(release, [r + 9 for r in release]), Instance([0], [10**5]):
        case = Case.of("cont-min-max-gap", jobs, total_flow=10**5, min_distance=Fraction(1, 3))
        assert compare(case).keys() == set(GENERAL)


@pytest.mark.parametrize("oracle", GENERAL)
def test_a_bound_on_total_flow_gives_a_denominator_above_the_jobs(oracle):
    # The three free jobs wait 10 - d, 10 - 2d and 10 - 3d, where d is the longest distance.
    chain = Instance([0, 0, 0, 0, 10], [0, 10, 10, 10, 10])
    assert proved(Case.of("cont-min-max-gap", chain, total_flow=11), oracle) == Fraction(19, 6)


@pytest.mark.parametrize("oracle", GENERAL)
@pytest.mark.parametrize(
    ("problem", "rules", "answer"),
    [
        ("max-gaps", {"gaps": 1}, 1),
        ("max-min-gap", {"max_gap": 3}, 3),
        ("max-min-separation", {"max_gap": 3}, 3),
        ("min-max-block", {"min_block": 3}, 3),
        ("min-max-gap", {"min_gap": 4}, 6),
    ],
)
def test_a_rule_may_push_against_the_objective(problem, rules, answer, oracle):
    jobs = Instance([0, 0, 8], [0, 8, 8] if "gap" in problem or "sep" in problem else [9, 9, 9])
    assert proved(Case.of(problem, jobs, **rules), oracle) == answer


def test_an_encoding_is_not_pushed_from_both_sides():
    most = Problem(
        "new", "", "", "max", metrics.POINTS, needs=(parameters.POINTS,), continuous=True
    )
    own = task.Task.of(Question.of(most, {"points": 1}), Instance([0], [1]), task.Clock(None))
    with pytest.raises(task.Declined, match="may err"):
        Assigned(own, LIMITS).pose()


def test_graph_declines_every_rule():
    for seed in range(40):
        case = ruled_case(seed)
        assert "graph" not in oracles.available(case.name) or ask(case, "graph").declined


@pytest.mark.parametrize("oracle", GENERAL)
def test_without_lemmas_none_is_named(oracle):
    for case in filter(near, map(ruled_case, range(40))):
        answer = ask(case, oracle, lemma_free=True)
        assert (answer.lemmas, answer.objective) == ((), proved(case, "exhaustive")), case
    far = Case.of("min-total-flow", Instance([0, 0, FAR]), gaps=1, capacity=2)
    assert (ask(far, oracle).lemmas[0], proved(far, oracle)) == ("gap-chains", 0)
    assert ask(far, oracle, lemma_free=True).declined


@pytest.mark.parametrize("oracle", GENERAL)
def test_running_out_under_rules_claims_nothing_false(oracle, monkeypatch):
    """Each look at the clock takes a second, so the limit falls at ever later steps."""
    jobs = Instance([0, 1, 1, 6], [3, 5, 8, 9])
    for case in (
        Case.of("min-energy", jobs, wake_cost=3, max_block=2),
        Case.of("cont-min-max-gap", jobs, points=3, total_flow=5),
    ):
        answer, statuses = proved(case, oracle, time_limit=None), set()
        for limit in (*(int(1.5**k) for k in range(20)), 10**6):
            monkeypatch.setattr(task, "monotonic", itertools.count().__next__)
            solution = ask(case, oracle, time_limit=limit)
            statuses.add(solution.status)
            assert solution.status not in PROVED or solution.objective == answer
            assert solution.bound is None or solution.bound <= answer
        assert {"unknown", "optimal"} <= statuses
        assert "feasible" in statuses or oracle != "exhaustive"


@pytest.mark.parametrize("lengths", [False, True])
@pytest.mark.parametrize("leaves_out", [False, True])
def test_a_defined_problem_gets_every_schedule(lengths, leaves_out):
    def score(s, most):
        ends = (max(own)[1] if lengths else own for own in s.times if own)
        return sum(s.weights) * most - sum(k * end for k, end in enumerate(ends))

    own = gapsched.define(
        "own",
        maximize=score,
        where=lambda s, most: len(s.gaps) <= most,
        parameters={"most": range(3)},
        partial=leaves_out,
        lengths=lengths,
    )
    answers = set()
    for seed in range(40):
        like = ruled_case(seed, "preemptive-min-gaps" if lengths else "min-gaps", 3)
        jobs = random_case(like.name if lengths else "max-throughput", seed, 3).instance
        case = Case.of(own, jobs, most=seed % 3, **like.parameters)
        solution = oracles.solve(own, jobs, oracle="exhaustive", **case.parameters)
        assert (solution.status in PROVED, solution.objective) == (True, brute_force(case)), case
        assert solution.times is None or schedule_value(case, solution.times) == solution.objective
        answers.add(solution.objective)
    assert len(answers) > 5


def test_exhaustive_lists_and_counts_each_way_to_cut_a_job():
    for slots, length, most in itertools.product(range(8), range(6), range(4)):
        subsets = itertools.combinations(range(slots), length)
        cuts = [tuple(merged(zip(own, own, strict=True))) for own in subsets]
        wanted = sorted(pieces for pieces in cuts if len(pieces) <= most)
        assert sorted(placements._in_pieces(range(slots), length, most)) == wanted
        assert placements._count_ways(slots, length, most) == len(wanted)


def test_a_fault_of_a_definition_passes_through():
    broken = gapsched.define("own", minimize=lambda s: 1 // len(s.gaps))
    with pytest.raises(DefinitionError, match="ZeroDivisionError"):
        oracles.solve(broken, Instance([0, 0], [2, 2]), oracle="exhaustive", max_gap=1)


def test_the_reach_of_exhaustive_is_known_beforehand():
    own, verdicts = gapsched.define("own", minimize=lambda s: 0), set()
    for problem, rules, (n, width) in itertools.product(
        [own, "min-gaps", "preemptive-min-gaps", "cont-min-points", "cont-min-max-gap"],
        [{}, {"capacity": 2}],
        [(0, 0), (3, 3), (2, FAR), (2, 10**30), (12, 40), (300, 1)],
    ):
        case = Case.of(problem, Instance([0] * n, [width] * n, length=[2] * n), **rules)
        answer = oracles.solve(problem, case.instance, oracle="exhaustive", **rules)
        assert (exhaustive_steps(case.question, case.instance) is None) == answer.declined, case
        verdicts.add(answer.declined)
    assert verdicts == {False, True}


@pytest.mark.parametrize(
    ("problem", "name", "given"),
    [
        ("min-energy", "local", {"wake_cost": 10, "min_gap": 3, "min_block": 2}),
        ("min-gaps", "crowd", {"machines": 3}),
        ("preemptive-min-gaps", "whole", {"max_pieces": 1}),
    ],
)
def test_the_two_solvers_agree_on_twenty_jobs(problem, name, given):
    case = Case.of(problem, Instance(**family(name, 20, seed=3, machines=3)), **given)
    assert proved(case, "cpsat") == proved(case, "ilp") is not None
