"""What each rule means, and which problems take it."""

import math
import pickle
from itertools import combinations

import pytest

import gapsched
from gapsched import PROBLEMS, InputError, Instance
from gapsched.algorithms.registry import has_algorithm
from gapsched.model import Question, metrics
from gapsched.model.parameters import RULES
from gapsched.model.question import why_not_taken
from tests.support import audited, brute_force, known_cases_with_rules
from verification.checker.case import Case
from verification.checker.schedule import BrokenRule, schedule_value

WIDE = Instance([0] * 4, [20] * 4)
LONG = Instance([0, 0], [20, 20], length=[3, 2])


def test_the_checker_agrees_with_the_known_answers():
    cases = [pair for pair in known_cases_with_rules() if len(pair[0].instance) <= 4]
    assert len(cases) > 200
    for case, answer in cases:
        assert brute_force(case) == answer, case


@pytest.mark.parametrize(
    ("problem", "rules", "kept", "broken", "reason"),
    [
        ("min-gaps", {"gaps": 1}, [0, 1, 5, 6], [0, 2, 5, 6], "gaps 2 is above"),
        ("min-gaps", {"min_gap": 3}, [0, 1, 5, 6], [0, 1, 4, 5], "shortest gap 2 is below"),
        ("min-gaps", {"max_gap": 3}, [0, 1, 5, 6], [0, 1, 6, 7], "longest gap 4 is above"),
        ("min-gaps", {"min_block": 2}, [0, 1, 5, 6], [0, 1, 2, 6], "shortest block 1 is below"),
        ("min-gaps", {"max_block": 2}, [0, 1, 5, 6], [0, 1, 2, 6], "longest block 3 is above"),
        ("min-gaps", {"max_flow": 6}, [0, 1, 5, 6], [0, 1, 2, 7], "maximum flow 7 is above"),
        ("min-gaps", {"total_flow": 12}, [0, 1, 5, 6], [0, 1, 5, 7], "total flow 13 is above"),
        ("min-gaps", {"capacity": 2}, [0, 0, 1, 1], [0, 0, 0, 1], "slot 0 holds more than 2"),
        ("min-gaps", {"machines": 3}, [1, 1, 1, 2], [1, 1, 1, 1], "slot 1 holds more than 3"),
        ("cont-max-gaps", {"points": 2}, [0, 0, 1, 1], [0, 1, 2, 2], "points 3 is above"),
        ("cont-max-gaps", {"min_distance": 2}, [0, 0, 2, 4], [0, 1, 3, 3], "distance 1 is below"),
        (
            "cont-min-points",
            {"min_distance": 1, "capacity": 2},
            [0, 0, 1, 1],
            [0, 0, 0, 1],
            "distance 0 is below",
        ),
        (
            "preemptive-min-gaps",
            {"max_pieces": 1},
            [[(2, 2), (0, 1)], [(5, 6)]],
            [[(0, 1), (4, 4)], [(2, 3)]],
            "pieces of one job 2 is above",
        ),
        (
            "preemptive-min-gaps",
            {"machines": 2},
            [[(0, 2)], [(0, 1)]],
            [[(0, 1), (1, 1)], [(5, 6)]],
            "two pieces of job '1' share slot 1",
        ),
    ],
)
def test_a_rule_parts_two_schedules(problem, rules, kept, broken, reason):
    case = Case.of(problem, LONG if "preemptive" in problem else WIDE, **rules)
    schedule_value(case, kept)
    with pytest.raises(BrokenRule, match=reason):
        schedule_value(case, broken)


@pytest.mark.parametrize(
    ("problem", "given", "times", "value"),
    [
        ("min-gaps", {"capacity": 2}, [0, 0, 2, 2], 1),
        ("min-gaps", {"machines": 2}, [0, 0, 2, 2], 3),
        ("min-gaps", {"machines": 4}, [0, 0, 0, 1], 2),
        ("min-energy", {"machines": 2, "wake_cost": 5}, [0, 0, 3, 3], 2 + 2 + 5),
        ("cont-min-points", {"capacity": 3}, [0, 0, 0, 0], 2),
        ("min-max-density", {"capacity": 2, "span": 2}, [0, 0, 1, 9], 3),
        ("max-min-separation", {"capacity": 2}, [0, 0, 5, 9], 0),
        ("min-max-block", {"capacity": 2}, [0, 0, 1, 1], 2),
    ],
)
def test_the_objective_where_jobs_share(problem, given, times, value):
    assert schedule_value(Case.of(problem, WIDE, **given), times) == value


def test_machines_are_measured_without_listing_the_slots():
    huge = 10**30
    jobs = Instance([0, 0], [9 * huge] * 2, length=[4 * huge, 2 * huge])
    pieces = [[(0, 4 * huge - 1)], [(0, huge - 1), (2 * huge, 3 * huge - 1)]]
    schedule = Question.of("preemptive-min-gaps", {"machines": 2}).schedule(jobs, pieces)
    assert (schedule.gaps, metrics.GAPS(schedule)) == ([huge, math.inf], 2)


@pytest.mark.parametrize(
    ("problem", "given", "message"),
    [
        ("min-gaps", {"points": 1}, "for continuous problems, and min-gaps is discrete"),
        ("min-gaps", {"max_pieces": 1}, "for preemptive problems"),
        ("cont-min-points", {"machines": 2}, "for discrete and preemptive problems"),
        ("preemptive-min-gaps", {"max_flow": 2}, "for discrete and continuous problems"),
        ("min-gaps", {"wake_cost": 1}, "takes no parameter and any rules, not wake_cost"),
        ("min-gaps", {"machines": 2, "capacity": 2}, "does not go with capacity"),
        ("min-gaps", {"machines": 2, "min_block": 2}, "does not go with min_block"),
        ("max-min-gap", {"machines": 2}, "shortest gap is that of one machine"),
        ("max-throughput-max-gap", {"machines": 2, "max_gap": 2}, "does not go with max_gap"),
        ("max-gaps", {"machines": 2}, "spreads jobs out"),
        ("min-gaps", {"capacity": 0}, "whole number, 1 or more"),
        ("min-gaps", {"min_block": "3/2"}, "whole number, 0 or more"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused_with_the_reason(problem, given, message):
    with pytest.raises(InputError, match=message):
        Question.of(problem, given)


def test_rules_follow_the_parameter_in_alphabetical_order():
    question = Question.of("min-energy", {"min_gap": 2, "wake_cost": "1/2", "capacity": 3})
    assert str(question) == "min-energy --wake-cost 0.5 --capacity 3 --min-gap 2"
    assert pickle.loads(pickle.dumps(question)) == question


def test_gapsched_never_ignores_a_rule():
    tried = 0
    for problem in PROBLEMS.values():
        for names in combinations(RULES.keys() - {problem.parameter}, 1):
            if not why_not_taken(problem, names):
                given, tried = problem.parameters(2) | dict.fromkeys(names, 2), tried + 1
                if has_algorithm(Question.of(problem, given)):
                    audited(Case.of(problem, WIDE, **given))
                    continue
                with pytest.raises(InputError, match="gapverify solve"):
                    gapsched.solve(problem, WIDE, **given)
    assert tried > 200
