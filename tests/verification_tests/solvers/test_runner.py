"""A solver that cannot start is bad input every time, and never a crash on some case."""

import pytest

from gapsched import InputError, Instance
from gapsched.model import Question
from verification.checker.case import Case
from verification.solvers.function import Function
from verification.solvers.runner import Runner


@pytest.mark.parametrize("source", ["", "raise RuntimeError", "raise SystemExit"])
def test_a_retry_after_a_failed_load_is_refused_again(tmp_path, source):
    (tmp_path / "mine.py").write_text(source)
    runner = Runner(Function.of(f"{tmp_path}/mine.py:solve"), [Question.of("min-gaps", {})], 2**31)
    for _ in range(2):
        with pytest.raises(InputError, match="cannot start"):
            runner.solve(Case.of("min-gaps", Instance([0], [1])), 60)
