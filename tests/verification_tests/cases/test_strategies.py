import pytest
from hypothesis import HealthCheck, Phase, find, given, settings

from gapsched import InputError
from verification.strategies import instances

STEADY = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)


def test_hypothesis_finds_ties_and_huge_times():
    unshrunk = settings(STEADY, phases=[Phase.generate])
    jobs = instances("min-total-flow")
    tied = find(jobs, lambda drawn: len(set(drawn.release)) < len(drawn) - 1, settings=unshrunk)
    huge = find(jobs, lambda drawn: max(drawn.release, default=0) > 2**53, settings=unshrunk)
    assert len(tied) <= 8
    assert max(huge.release) <= 2**62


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
