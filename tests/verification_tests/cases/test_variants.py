"""Cases and relations under the rules that gapsched has an algorithm for."""

from collections import defaultdict
from functools import cache
from random import Random

import pytest

import gapsched
import verification
from gapsched.algorithms.registry import ALGORITHMS, has_algorithm
from tests.support import audited, brute_force, random_case
from verification.cases.generators import BLOCK, generate
from verification.cases.identities import UNDER_RULES
from verification.cases.limits import Limits
from verification.cases.relations import related
from verification.checker.case import Case

VARIANTS = sorted(UNDER_RULES)


def test_the_variants_with_relations_are_those_with_algorithms():
    assert {variant for variant in ALGORITHMS if "+" in variant} == UNDER_RULES


@pytest.mark.parametrize("variant", [*VARIANTS, "min-active-time"])
def test_each_relation_holds_by_brute_force_and_can_fail(variant):
    (name, *rules), can_fail = variant.split("+"), defaultdict(bool)
    for seed in range(12):
        rng, plain = Random(seed), random_case(name, seed, jobs=3, horizon=4, length=2)
        drawn = {rule: rng.randint(1, 3) - (rule == "min_distance") for rule in rules}
        case = Case.of(name, plain.instance, **plain.parameters, **drawn)
        for relation in related(case, brute_force(case), rng, Limits.of(max_time=9)):
            assert relation.holds(brute_force(relation.case)), (relation, case)
            can_fail[relation.name] |= not all(map(relation.holds, (None, 0, 1, 10**6)))
    assert {"shift", "raise the parameter", "drop a rule" if rules else "slots as points"} <= {
        name for name in can_fail if can_fail[name]
    }


@pytest.mark.parametrize("variant", VARIANTS)
def test_cases_of_every_tier_are_proved_by_a_certificate(variant):
    name, *rules = variant.split("+")
    made = [generate(name, 1, index, Limits.of(rules=rules)) for index in range(BLOCK)]
    assert {each.tier for each in made} == {"sweep", "small", "medium", "large"}
    assert all(each.case.question.variant == variant for each in made)
    answers = [audited(each.case, certify=True) for each in made]
    assert sum(answer.status == "optimal" for answer in answers) > BLOCK // 2


@pytest.mark.parametrize("variant", VARIANTS)
def test_cases_have_a_schedule_if_that_is_required(variant):
    name, *rules = variant.split("+")
    for index in range(BLOCK):
        case = generate(name, 2, index, Limits.of("feasible", rules)).case
        assert gapsched.solve(name, case.instance, **case.parameters).status == "optimal", case


def test_the_default_campaign_samples_them_in_every_size():
    indexes = range(BLOCK - 2, 3 * BLOCK, BLOCK)
    made = [generate("cont-min-cost", 1, k, Limits(), sample_rules=True) for k in indexes]
    assert [each.tier for each in made] == ["small", "medium", "large"]
    assert all(each.case.question.rules and has_algorithm(each.case.question) for each in made)


def shuttle(jobs, point_cost, min_distance):
    """Each departure takes the next few jobs, as soon as they are there and the shuttle is back."""
    releases = sorted(jobs.release)

    @cache
    def least(served, back):
        costs = []
        for stop in range(served + 1, len(releases) + 1):
            time = max(back, releases[stop - 1])
            waiting = sum(time - release for release in releases[served:stop])
            costs.append(point_cost + waiting + least(stop, time + min_distance))
        return min(costs, default=0)

    return least(0, min(releases, default=0))


def test_a_right_shuttle_passes():
    options = {"rules": "min-distance", "max_jobs": 10, "cases": 50, "seed": 1, "workers": 1}
    report = verification.run("cont-min-cost", solver=shuttle, **options)
    assert (report.verdict, report.problems["cont-min-cost"].counts["certified"]) == ("pass", 50)
