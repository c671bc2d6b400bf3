"""With lengths, a slack ends later in a preemptive problem, and no copy may hide that."""

import pytest

import gapsched
from gapsched import Instance

COLUMNS = {"release": [0, 5], "length": [3, 2]}


@pytest.mark.parametrize("options", [{}, {"length": "length"}])
def test_json_warns_that_it_settles_the_deadlines(options, caplog):
    jobs = gapsched.read(COLUMNS, slack=0, **options)
    assert Instance.from_json(jobs.to_json()) == jobs
    assert "where a slack ends depends on the problem" in caplog.text


@pytest.mark.parametrize(
    ("problem", "deadline"), [("preemptive-min-gaps", (2, 6)), ("min-gaps", (0, 5))]
)
def test_jobs_read_for_a_problem_equal_their_copy(problem, deadline, caplog):
    jobs = gapsched.read(COLUMNS, problem=problem, slack=0)
    copy = Instance.from_json(jobs.to_json())
    assert (copy, copy.deadline) == (jobs, deadline)
    assert "slack" not in caplog.text
