"""Cases under rules and of defined problems: generated, limited and shrunk."""

import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, given, settings

import gapsched
from gapsched import PROBLEMS, InputError, Instance
from gapsched.algorithms.registry import ALGORITHMS
from gapsched.model.parameters import RULES
from gapsched.model.problem import known_parameters
from tests.faults.rules import LEAST, ignoring_is_wrong, optimum, random_cases
from tests.verification_tests.cases.test_limit_combinations import broken, draw_options
from tests.verification_tests.own_problems import SQUARES
from verification.cases.drafts import Draft
from verification.cases.extremes import ZERO_PARAMETER, advice, extremes, without_zeros
from verification.cases.generators import BLOCK, generate, require_cases
from verification.cases.limits import Limits
from verification.cases.plain_schedules import submit_plain_schedules
from verification.cases.reach import can_be_listed, is_provable
from verification.cases.relations import related
from verification.cases.shrink import shrink
from verification.checker.case import Case
from verification.checker.evidence import Evidence
from verification.strategies import cases, instances

LONG = 600
CHOICES = {"price": [-3, Fraction(1, 2), 9, 20], "most": range(3)}


def never_called(_):
    raise AssertionError


UNTOUCHED = gapsched.define(
    "untouched", maximize=never_called, where=never_called, parameters=CHOICES, partial=True
)
PIECES = gapsched.define(
    "pieces", maximize=lambda s: sum(s.weights) - len(s.gaps), partial=True, lengths=True
)


def stream(problem, limits, count, **options):
    return [generate(problem, 1, index, limits, **options) for index in range(count)]


@pytest.mark.parametrize("rule", RULES)
def test_a_solver_that_ignores_a_rule_is_caught_early_and_shrunk_to_the_least_case(rule):
    problem, jobs, value = LEAST[rule]
    limits = Limits.of(rules=[rule])
    drawn = random_cases(problem, limits, BLOCK)
    start = next(case for case in drawn if len(case.instance) > 3 and ignoring_is_wrong(case))
    small = shrink(start, ignoring_is_wrong, limits, LONG)
    assert (len(small.instance), small.parameters[rule]) == (jobs, value)
    assert Draft.of(small).last <= 2


@pytest.mark.parametrize(
    ("problem", "options"),
    [
        *((problem, {"rules": rule}) for rule, (problem, _, _) in LEAST.items()),
        ("max-gaps", {"gaps": 6}),
        ("min-total-flow", {"min_gap": 40}),
        ("min-max-block", {"min_block": 5}),
        ("cont-max-gaps", {"min_distance": "1/1000"}),
        ("cont-min-points", {"max_flow": 5000}),
        ("cont-max-hit", {"capacity": 8}),
        ("preemptive-min-gaps", {"max_pieces": 2}),
    ],
)
def test_most_cases_have_a_schedule_and_in_many_the_rule_matters(problem, options):
    drawn = random_cases(problem, Limits.of(**options), 2 * BLOCK)
    assert sum(optimum(case) is not None for case in drawn) > len(drawn) / 2
    assert sum(map(ignoring_is_wrong, drawn)) >= len(drawn) / 5


def with_random_rules(rng, problem):
    suited = [p.name for p in known_parameters(problem).values() if p not in problem.needs]
    rules = rng.sample(suited, rng.randint(1, 3))
    return {
        "rules": rules,
        "fixed": {rules[0]: rng.choice([1, 2, 9])} if rng.random() < 0.4 else {},
    }


@pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)
def test_generated_cases_are_provable(problem):
    rng = random.Random(problem.name)
    for index in 3, 7, 9, 10, 24, 49:
        limits = Limits.of(**with_random_rules(rng, problem))
        if limits.suits(problem) and limits.question(problem).variant not in ALGORITHMS:
            case = generate(problem, 1, index, limits).case
            assert is_provable(Draft.of(case))
            optimum(case)


@pytest.mark.parametrize("problem", [*PROBLEMS.values(), SQUARES, PIECES], ids=lambda p: p.name)
def test_the_limits_hold_under_rules(problem):
    rng, tried = random.Random(problem.name), 0
    while tried < 6:
        options = draw_options(rng, problem)
        own = {name: options.pop(name) for name in options.keys() & {"most"}}
        if "feasible" in options["require"]:
            options = {k: v for k, v in options.items() if k == "require" or 0 <= v < 10}
        ruled = with_random_rules(rng, problem)
        try:
            limits = Limits.of(**options, rules=ruled["rules"], fixed=ruled["fixed"] | own)
            require_cases(problem, limits)
        except InputError:
            continue
        tried += 1
        others = options | {"require": set(options["require"]) - {"feasible"}}
        for index in rng.randrange(5), rng.randrange(5, BLOCK):
            case = generate(problem, tried, index, limits, beyond_proof=tried == 1).case
            assert not broken(case, others), (limits, case)
            assert limits.admits(case)
            assert case.parameters.keys() >= set(ruled["rules"])
            assert case.parameters.items() >= ruled["fixed"].items()
            for value in case.parameters.values():
                assert (
                    options.get("min_parameter", 0) <= value <= options.get("max_parameter", value)
                )
                assert value == int(value) or "integer" not in options["require"]
            if "feasible" in options["require"] and is_provable(Draft.of(case)):
                assert optimum(case) is not None


def test_rules_are_read_as_written_and_spelled_again():
    limits = Limits.of("", "min-gap,capacity, max_block", {"most": "1/2"}, max_block=3)
    assert limits == Limits.of("", ["capacity", "min_gap"], {"max_block": 3, "most": 0.5})
    assert " ".join(limits.flags) == "--with capacity,min-gap --max-block 3 --set most=1/2"
    assert [limits.suits(problem) for problem in (SQUARES, PROBLEMS["min-gaps"])] == [True, False]


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("min-gaps", {"rules": "points"}, "is a rule for continuous problems"),
        ("min-gaps", {"rules": "machines", "capacity": 2}, "does not go with"),
        ("min-gaps", {"fixed": {"capacity": 0}}, "1 or more"),
        ("min-gaps", {"rules": "capacity", "max_parameter": 0}, "no value for capacity"),
        (SQUARES, {"min_parameter": 3}, "no value for most"),
        ("min-gaps", {"require": "feasible", "max_block": 0, "min_jobs": 1}, "--require feasible"),
    ],
)
def test_limits_that_leave_no_case_are_refused_at_every_index(problem, options, message):
    for index in 0, 7:
        with pytest.raises(InputError, match=message):
            generate(problem, 1, index, Limits.of(**options))


def test_a_fixed_rule_that_provable_cases_cannot_feel_is_noted():
    problems = [PROBLEMS["max-gaps"]]
    assert Limits.of(capacity=8, max_jobs=20).idle(problems) == []
    assert "--capacity 32 is hardly tested" in Limits.of(capacity=32).idle(problems)[0]
    assert "only with --reference" in Limits.of(capacity=2, max_jobs=99).idle(problems)[0]


def test_the_sweep_has_every_value_that_matters():
    swept = [
        e.case for e in stream("max-gaps", Limits.of(rules="capacity"), 200) if e.tier == "sweep"
    ]
    assert {c.parameters["capacity"] for c in swept if c.instance == Instance([0, 0], [0, 0])} == {
        1,
        2,
    }


def test_a_variant_with_an_algorithm_gets_every_size_and_magnitude(monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "min-max-gap+capacity", None)
    drafts = [Draft.of(e.case) for e in stream("min-max-gap", Limits.of(rules="capacity"), 75)]
    assert max(len(draft.jobs) for draft in drafts) > 1024
    assert max(draft.last - draft.first for draft in drafts) > 2**31


def test_a_defined_problem_gets_small_cases_and_its_functions_are_not_called():
    drawn = [e.case for e in stream(UNTOUCHED, Limits.of(rules="min-gap"), 100)]
    drafts = list(map(Draft.of, drawn))
    assert all(map(can_be_listed, drafts))
    for name, choices in CHOICES.items():
        assert {case.parameters[name] for case in drawn} == set(choices)
    starts = {draft.first for draft in drafts}
    assert -1100 < min(starts) < 0 < 100 < max(starts) < 1100
    assert 5 < len({job.weight for draft in drafts for job in draft.jobs}) < 200


def test_shrinking_keeps_to_the_choices_and_within_reach():
    def fails(case):
        assert all(case.parameters[name] in choices for name, choices in CHOICES.items())
        assert can_be_listed(Draft.of(case))
        return case.parameters["price"] > 1 and sum(case.instance.weight) > 2 < len(case.instance)

    start = Case.of(UNTOUCHED, Instance([5, 6, 9, 9], [8, 8, 12, 9], [7] * 4), price=20, most=2)
    small = shrink(start, fails, Limits(), LONG)
    assert (small.parameters, sum(small.instance.weight)) == ({"price": 9, "most": 0}, 3)


@pytest.mark.parametrize(("problem", "rules"), [(SQUARES, ""), ("max-gaps", "min-block")])
def test_beyond_proof_one_case_in_five_is_larger(problem, rules):
    drawn = stream(problem, Limits.of(rules=rules), 100, beyond_proof=True)
    sizes = [len(each.case.instance) for each in drawn if each.tier == "compared"]
    assert len(sizes) == 20
    assert min(sizes) >= 8
    assert 100 < max(sizes) <= 300


def test_two_plain_cases_in_25_give_way_to_cases_under_rules():
    limits, seen = Limits.of("feasible", max_time=50, max_jobs=9), Counter()
    plain, mixed = (stream("min-gaps", limits, 250, sample_rules=on) for on in (False, True))
    sampled = [new.case for old, new in zip(plain, mixed, strict=True) if old != new]
    assert len(sampled) == 20
    assert {case.question.variant for case in sampled[1::2]} == {"min-gaps+machines"}
    assert all(map(limits.admits, sampled[1::2]))
    for case in sampled[::2]:
        seen[len(case.question.rules)] += 1
        assert limits.admits(case)
        assert can_be_listed(Draft.of(case))
    assert seen.keys() == {1, 2, 3}


def test_no_relation_of_a_plain_problem_is_used_elsewhere():
    jobs = Instance([0, 2], [3, 4])
    for case in Case.of("min-gaps", jobs, max_flow=1), Case.of(SQUARES, jobs, most=1):
        assert list(related(case, 0, random.Random(0), Limits())) == []


def test_hints_cover_rules_and_keep_to_choices():
    draft = Draft.of(Case.of("min-energy", Instance([0], [0]), wake_cost=1, max_block=0))
    found = extremes(draft, infeasible=False)
    assert "--min-parameter 1" in advice(found, draft.problem, Limits.of(rules="max-block"))[0]
    assert advice(found, draft.problem, Limits.of(max_block=0)) == []
    even = gapsched.define("even", minimize=len, parameters={"step": [0, 2]})
    raised = without_zeros(Draft.of(Case.of(even, Instance([]), step=0)))[ZERO_PARAMETER]
    assert raised.case().parameters == {"step": 2}


@pytest.mark.parametrize(
    ("problem", "jobs", "rules"),
    [
        ("min-gaps", Instance([0] * 5, [2] * 5), {"machines": 2}),
        ("min-total-flow", Instance([0, 0, 0, 7]), {"gaps": 0, "capacity": 2}),
        ("cont-min-max-flow", Instance([0] * 5), {"points": 3, "capacity": 2, "min_distance": 4}),
        ("preemptive-min-gaps", Instance([0, 1], [5, 2], length=[3, 1]), {"max_pieces": 1}),
        ("preemptive-min-gaps", Instance([0] * 3, [3] * 3, length=[2, 2, 2]), {"machines": 2}),
    ],
)
def test_plain_schedules_heed_the_rules(problem, jobs, rules):
    submit_plain_schedules(evidence := Evidence(Case.of(problem, jobs, **rules)))
    assert evidence.best is not None


def test_plain_schedules_leave_out_the_jobs_with_lengths_that_do_not_fit():
    submit_plain_schedules(
        evidence := Evidence(Case.of(PIECES, Instance([0, 0], [2, 2], length=[2, 2])))
    )
    assert evidence.best.objective == 1


def test_strategies_take_rules_and_defined_problems():
    seen = set()

    @settings(
        max_examples=30,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(cases(UNTOUCHED, rules=["capacity"], max_gap=4, most=1), instances(PIECES, rules="gaps"))
    def check(case, jobs):
        assert (case.parameters["max_gap"], case.parameters["most"]) == (4, 1)
        assert can_be_listed(Draft.of(case))
        assert len(jobs) <= 8
        seen.add((case.parameters["capacity"], case.parameters["price"]))

    check()
    assert all(len(set(values)) > 1 for values in zip(*seen, strict=True))
    with pytest.raises(InputError, match="is a rule for continuous"):
        cases("min-gaps", points=2)
