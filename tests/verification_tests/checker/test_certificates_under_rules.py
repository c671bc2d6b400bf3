"""A plain certificate proves nothing false under any rule, and all that it should."""

import random
from collections import Counter

import pytest

import gapsched
from gapsched import PROBLEMS
from gapsched.model.parameters import RULES
from gapsched.model.question import why_not_taken
from tests.support import brute_force, proves, random_case
from verification.checker.case import Case


def with_rules(plain, rng, first):
    """The case under the first rule, and perhaps another."""
    names = [first, *rng.sample(sorted(RULES), rng.randrange(2))]
    if why_not_taken(plain.problem, [*names, *plain.parameters]):
        names = [first]
    rules = {name: rng.randint(RULES[name].least, 3) for name in names}
    return Case.of(plain.name, plain.instance, **rules | plain.parameters)


def attempts(name, seeds):
    """Each case under rules, its optimum, and the certified answer to the plain case."""
    problem, rng = PROBLEMS[name], random.Random(name)
    rules = [r for r in RULES if r != problem.parameter and not why_not_taken(problem, [r])]
    for seed in seeds:
        plain = random_case(name, seed, jobs=3, horizon=4, length=3)
        answer = gapsched.solve(name, plain.instance, certify=True, **plain.parameters)
        for rule in rules:
            case = with_rules(plain, rng, rule)
            yield case, brute_force(case), answer


@pytest.mark.parametrize("name", PROBLEMS)
def test_no_plain_certificate_proves_a_false_claim(name):
    """Brute force on whole times may miss an optimum, but what it finds is a real schedule."""
    seen = Counter()
    for case, best, plain in attempts(name, range(12)):
        near = [] if best is None else [best - 1, best + 1]
        for claim in {None, plain.objective, *near}:
            if best is not None and (claim is None or case.problem.better(best, claim)):
                assert not proves(case, claim, plain.certificate), (case, claim)
                seen["false claims"] += 1
        if not any(rule.role == "sharing" for rule in case.question.rules):
            assert proves(case, plain.objective, plain.certificate), case
            seen["bounds kept"] += 1
    assert min(seen["false claims"], seen["bounds kept"]) >= 10


@pytest.mark.parametrize(
    ("name", "release", "deadline", "rule", "better"),
    [
        ("min-gaps", [0, 0], [0, 0], {"machines": 2}, 1),
        ("min-gaps", [0, 0], [0, 0], {"capacity": 2}, 0),
        ("min-max-block", [0, 0], [1, 1], {"capacity": 2}, 1),
        ("cont-max-gaps", [0, 0], [0, 0], {"capacity": 1}, 1),
    ],
)
def test_where_sharing_beats_the_plain_optimum(name, release, deadline, rule, better):
    jobs = gapsched.Instance(release, deadline)
    plain, case = gapsched.solve(name, jobs, certify=True), Case.of(name, jobs, **rule)
    assert brute_force(case) == better != plain.objective
    assert not proves(case, plain.objective, plain.certificate)
