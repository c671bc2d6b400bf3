"""The checker of `machine-states` accepts true bounds only, and needs each of its conditions."""

from itertools import islice

import pytest

import gapsched
from gapsched import Instance
from tests.support import proves
from tests.verification_tests.checker.machine_forgeries import forgeries
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate, machines
from verification.checker.certificates.machines import Site, State, best_of

JOBS = Instance([0, 0, 4, 4, 0, 0, 0], [0, 0, 4, 4, 4, 4, 4])
CASE = Case.of("min-gaps", JOBS, machines=2)


def honest():
    return gapsched.min_gaps(JOBS, machines=2, certify=True).certificate


def test_no_forgery_is_accepted():
    for case, claim, certificate in islice(forgeries(seed=1), 3000):
        assert not proves(case, claim, certificate), (case, claim, certificate)


def test_the_forgeries_would_catch_a_checker_that_lets_anything_beat(monkeypatch):
    pairs = list(islice(forgeries(seed=1), 1000))
    monkeypatch.setattr(Site, "beats", lambda *_: True)
    assert any(proves(*pair) for pair in pairs)


def test_it_proves_the_optimum_and_no_more():
    assert [proves(CASE, claim, honest()) for claim in (1, 2, 3, None)] == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"anchors": [[1, 0]]}, "has no slot"),
        ({"anchors": [[0, 0, 2]]}, "lists of 2"),
        ({"anchors": []}, "no bound above 0"),
        ({"anchors": [[50, 60]], "fates": [-1, -1]}, "costs less"),
        ({"fates": []}, "has no fate"),
        ({"fates": [-1] * 99}, "more fates"),
        ({"fates": [0] * 99}, "names no state"),
        ({"fates": [-3] * 99}, "names no state"),
        ({"fates": [-1, -1, 0]}, "not beaten"),
    ],
)
def test_each_condition(change, fault):
    with pytest.raises(Rejected, match=fault):
        check_certificate(CASE, 2, honest() | change)


@pytest.mark.parametrize("rule", [{}, {"capacity": 2}, {"machines": 2, "max_flow": 9}])
def test_which_questions_it_bounds(rule):
    assert proves(Case.of("min-gaps", JOBS, **rule), 2, honest()) == ("machines" in rule)


def test_a_proof_for_one_machine_needs_jobs_that_fit_one():
    """More machines save nothing only then."""
    case = Case.of("min-gaps", Instance([0, 0], [0, 0]), machines=2)
    with pytest.raises(Rejected, match="no schedule"):
        check_certificate(case, 1, {"kind": "energy-states", "fates": []})


def test_a_lead_must_cover_every_handicap():
    """A wake costs 5. One machine wakes 2 slots sooner, one 90, and one job is due too early."""
    site, other = Site(5, 1), State(20, [12, 100, 10], [14, 30])
    assert site.beats(State(12, [10, 10, 50], [15, 29]), other)
    assert not site.beats(State(13, [10, 10, 50], [15, 29]), other)
    assert not site.beats(State(12, [10, 10, 50], [13]), other)


def test_a_merged_state_has_the_best_of_each():
    one, other = State(3, [1, 9], [2, 4, 5]), State(4, [2, 7], [3, 8])
    assert best_of([one, other]) == State(3, [2, 9], [2, 4, 8])


def test_memory_is_bounded(monkeypatch):
    monkeypatch.setattr(machines, "MOST_LISTED", 5)
    with pytest.raises(Rejected, match="too many"):
        check_certificate(CASE, 2, honest())
