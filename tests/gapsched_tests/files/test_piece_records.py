"""What stands beside a job's pieces is compared with them, or refused."""

import io

import pytest

from gapsched import InputError, Instance
from gapsched.files import read_solution

NAME = "preemptive-min-gaps"
JOBS = Instance([0, 2], [4, 2], ids=["a", "b"], length=[4, 1])
B = {"id": "b", "pieces": [[2, 2]], "start": 2, "end": 2}


@pytest.mark.parametrize("pieces", [[[0, 1], [3, 4]], [[3, 4], [0, 1]], [["3", "4"], ["0", "1"]]])
def test_a_job_s_start_and_end_are_those_of_all_its_pieces(pieces):
    a = {"id": "a", "pieces": pieces, "start": 0, "end": 4}
    assert read_solution([a, B], JOBS, NAME).times == (((0, 1), (3, 4)), ((2, 2),))
    for wrong in {"start": 3}, {"end": 1}, {"start": 3, "end": 1}:
        with pytest.raises(InputError, match="differ"):
            read_solution([a | wrong, B], JOBS, NAME)


@pytest.mark.parametrize(
    "content",
    [
        "id,first,last,start,end\na,3,4,0,END\nb,2,2,2,2\na,0,1,0,END\n",
        "id,first,last,start,end\na,3,4,3,END\nb,2,2,2,2\na,0,1,0,1\n",
        '[{"id": "b", "pieces": [[2, 2]]}, {"id": "a", "pieces": [[0, 1], [3, 4]], "end": END}]',
        '{"schedule": {"id": ["a", "b"], "pieces": [[[0, 1], [3, 4]], [[2, 2]]], '
        '"start": [0, 2], "end": [END, 2]}}',
    ],
)
def test_they_are_compared_in_every_layout(content):
    right, wrong = (io.StringIO(content.replace("END", end)) for end in "45")
    assert read_solution(right, JOBS, NAME).times == (((0, 1), (3, 4)), ((2, 2),))
    with pytest.raises(InputError, match="differ"):
        read_solution(wrong, JOBS, NAME)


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


def test_a_blank_column_is_no_second_schedule():
    table = {"id": ["b"], "first": [2], "last": [2], "time": [None]}
    assert read_solution({"schedule": table}, JOBS, NAME).times == ((), ((2, 2),))
