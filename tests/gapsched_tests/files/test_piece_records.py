"""What stands beside a job's pieces is compared with them, or refused."""

import io

import pytest

from gapsched import InputError, Instance
from gapsched.files import read_solution

NAME = "preemptive-min-gaps"
JOBS = Instance([0, 2], [4, 2], ids=["a", "b"], length=[4, 1])
B = {"id": "b", "pieces": [[2, 2]], "start": 2, "end": 2}


@pytest.mark.parametrize("pieces", [[[0, 1], [3, 4]], [[3, 4], [0, 1]]])
def test_a_job_s_start_and_end_are_those_of_all_its_pieces(pieces):
    a = {"id": "a", "pieces": pieces, "start": 0, "end": 4}
    assert read_solution([a, B], JOBS, NAME).times == (((0, 1), (3, 4)), ((2, 2),))
    for wrong in {"start": 3}, {"end": 1}:
        with pytest.raises(InputError, match="differ"):
            read_solution([a | wrong, B], JOBS, NAME)


@pytest.mark.parametrize(
    "content",
    [
        '[{"id": "b", "first": 2, "last": 2, "pieces": [[7, 9]]}]',
        '[{"id": "b", "pieces": [[2, 2]], "time": 77}]',
        "id,first,last,time\nb,2,2,77\n",
        "id,first,last,Times\nb,2,2,7-9\n",
    ],
)
def test_a_second_schedule_is_refused(content):
    with pytest.raises(InputError, match="may hold a second schedule"):
        read_solution(io.StringIO(content), JOBS, NAME)
