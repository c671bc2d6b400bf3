"""Every oracle under rules: the known answers, and agreement on random combinations."""

import pytest

from tests.oracles_tests.support import proved
from tests.oracles_tests.under_rules import GENERAL, compare, ruled_case
from tests.support import known_cases_with_rules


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
