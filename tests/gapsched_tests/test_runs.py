"""What the pictures take from a schedule agrees with the metrics."""

import math
import random

import pytest

from gapsched import PROBLEMS, Instance
from gapsched.model import metrics
from gapsched.runs import blocks_of, extremes, runs_by_job, settings_of


@pytest.mark.parametrize(
    ("name", "metric"),
    [
        ("max-throughput-min-gap", metrics.SHORTEST_GAP),
        ("min-total-flow-max-gap", metrics.LONGEST_GAP),
        ("min-max-density", metrics.DENSITY),
    ],
)
def test_the_marked_stretch_has_the_value_of_its_metric(name, metric):
    rng, problem = random.Random(name), PROBLEMS[name]
    for _ in range(300):
        times, parameter = rng.sample(range(-5, 12), rng.randrange(12)), rng.randrange(8)
        schedule = metrics.Schedule(Instance(times), times, {"span": parameter})
        runs = runs_by_job(times, len(times))
        assert blocks_of(problem, runs) == schedule.blocks
        value = metric(schedule)
        found = extremes(problem, runs, settings_of(problem, problem.parameters(parameter)))
        if value in (0, math.inf):
            assert found == []
            continue
        (marked,) = found
        inside = sum(marked.first <= time <= marked.last for time in times)
        expected = (value, parameter) if metric is metrics.DENSITY else (0, value)
        assert (inside, marked.last - marked.first + 1) == expected
        assert marked.size.startswith(f"{value} ")
        is_allowed = problem.bounded is None or problem.meets_bound(value, parameter)
        assert marked.breaks_bound != is_allowed


def test_wrong_pieces_still_make_blocks():
    runs = runs_by_job([[[0, 10**12], [5, 6]], [(30, -1)], "junk", [[1]], -3], 6)
    assert runs == [((0, 10**12), (5, 6)), ((30, -1),), (), (), ((-3, -3),), ()]
    assert blocks_of(PROBLEMS["preemptive-min-gaps"], runs) == [(-3, -3), (0, 10**12)]
