from fractions import Fraction

import pytest

from gapsched import Instance
from tests.support import audited, brute_force, random_case
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate

PROBLEMS = ["cont-min-points", "cont-max-gaps"]
METHODS = ["auto", "paper"]


@pytest.mark.parametrize("method", METHODS)
def test_fewest_points_match_brute_force(method):
    for seed in range(100):
        case = random_case("cont-min-points", seed)
        assert audited(case, method).objective == brute_force(case)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("factor", [Fraction(2, 7), 2**58, 2**60, 10**30])
def test_the_unit_of_time_does_not_matter(problem, method, factor):
    for seed in range(40):
        case = random_case(problem, seed, jobs=14, horizon=6, length=3)
        columns = case.instance.release, case.instance.deadline
        scaled = Case.of(problem, Instance(*([t * factor for t in times] for times in columns)))
        assert audited(scaled, method).objective == audited(case, method).objective


@pytest.mark.parametrize("method", METHODS)
def test_crowded_intervals_avoid_the_pinned_points_on_a_coarse_grid(method):
    far = 2**61
    instance = Instance([0, 0, 1, *[0] * 7, far], [0, 0, 1, *[1] * 7, far])
    solution = audited(Case.of("cont-max-gaps", instance), method)
    assert solution.objective == 9
    assert max(time.denominator for time in solution.times) == 8


def test_points_stay_whole_where_they_can():
    solution = audited(Case.of("cont-max-gaps", Instance([0, 0, 1, 1], [2, 2, 1, 1])))
    assert sorted(solution.times) == [0, 1, 1, 2]


@pytest.mark.parametrize("jobs", [[0, 1], [1, 0], [0, 0], [2, 2]])
def test_intervals_that_touch_or_repeat_are_not_disjoint(jobs):
    case = Case.of("cont-min-points", Instance([0, 1, 1], [1, 2, 1]))
    with pytest.raises(Rejected, match="does not end before"):
        check_certificate(case, 2, {"kind": "disjoint", "jobs": jobs})
