import pytest
from hypothesis import HealthCheck, find, given, settings

from gapsched import PROBLEMS, InputError
from verification.limits import Limits
from verification.strategies import cases, instances

STEADY = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_drawn_cases_keep_to_the_options(problem):
    options = {"require": "feasible,sorted,nonnegative", "max_jobs": 6, "max_time": 1000}

    @settings(STEADY, max_examples=10)
    @given(cases(problem, **options))
    def check(case):
        assert case.name == problem
        assert Limits.of(**options).admits(case)

    check()


def test_hypothesis_finds_a_tie_and_shrinks_it():
    tied = find(
        instances("min-total-flow"), lambda x: len(set(x.release)) < len(x), settings=STEADY
    )
    assert len(tied) <= 3
    assert max(map(abs, tied.release)) < 10


def test_large_instances_can_be_drawn():
    sizes = []

    @settings(STEADY, max_examples=12)
    @given(instances("min-gaps", max_jobs=1000))
    def record(instance):
        sizes.append(len(instance))

    record()
    assert max(sizes) > 100


def test_bad_options_are_refused_at_once():
    with pytest.raises(InputError, match="did you mean min-gaps"):
        instances("min-gap")
