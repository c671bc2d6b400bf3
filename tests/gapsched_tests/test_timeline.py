from fractions import Fraction

import pytest

from gapsched import PROBLEMS, Instance
from gapsched.timeline import MAX_JOBS, printable, timeline

MIN_GAPS = PROBLEMS["min-gaps"]


def test_windows_times_and_busy_slots_line_up():
    jobs = Instance([0, 0, 5], [1, 3, 5], ids=["a", "b", "c"])
    assert timeline(MIN_GAPS, jobs, {"best": [1, 2, 5]}).splitlines() == [
        "best:",
        "      0    5",
        "      |....|",
        "a     -#      [0, 1] at 1",
        "b     --#-    [0, 3] at 2",
        "c          #  [5, 5] at 5",
        "busy  .##..#",
    ]


def test_far_clusters_are_folded_and_a_gap_stays_visible():
    jobs = Instance([0, 1, 2**62], [0, 1, 2**62])
    picture = timeline(MIN_GAPS, jobs, {"": jobs.release}, width=100)
    assert "~" in picture
    assert picture.endswith("busy  ##.#")
    assert max(map(len, picture.splitlines())) <= 100


def test_fractions_and_shared_points():
    jobs = Instance([0, 0, "1/3"], [1, 1, 1])
    third = Fraction(1, 3)
    picture = timeline(PROBLEMS["cont-min-points"], jobs, {"": [third, third, 1]})
    assert picture.endswith("busy  .2.#")


def test_broken_schedules_are_drawn_too():
    picture = timeline(MIN_GAPS, Instance([0, 0], [1, 1]), {"short": [3], "none": None})
    assert "1     -- #  [0, 1] at 3" in picture
    assert "left out" in picture
    assert picture.endswith("none: no schedule")


def test_too_many_jobs_give_no_picture():
    times = range(MAX_JOBS + 1)
    assert timeline(MIN_GAPS, Instance(times, times), {"": times}) == ""


def test_control_characters_cannot_reach_the_terminal():
    assert printable("é\x1b[2J\n\u202e") == "é\\x1b[2J\\n\\u202e"
    assert "\x1b" not in timeline(MIN_GAPS, Instance([0], [0], ids=["\x1b[2J"]), {})


def test_pieces_and_a_job_that_takes_no_slot():
    jobs = Instance([0, 2, 1], [6, 3, 1], length=[4, 2, 0])
    pieces = [[(0, 1), (4, 4), (6, 6)], [(2, 3)], []]
    assert timeline(PROBLEMS["preemptive-min-gaps"], jobs, {"": pieces}).splitlines()[2:] == [
        "1     ##--#-#  [0, 6] length 4 at 0..1, 4, 6",
        "2       ##     [2, 3] length 2 at 2..3",
        "3      -       [1, 1] length 0",
        "busy  #####.#",
    ]


def test_long_pieces_are_folded_and_their_overlap_is_counted():
    long = 10**12
    jobs = Instance([0, 0], [3 * long] * 2, length=[2 * long + 1, long + 1])
    pieces = [[(0, 2 * long)], [(long, 2 * long)]]
    picture = timeline(PROBLEMS["preemptive-min-gaps"], jobs, {"": pieces})
    assert picture.endswith("busy  ##222..")


def test_too_many_pieces_give_no_picture():
    jobs, pieces = Instance([0], [999], length=[500]), [(k, k) for k in range(0, 1000, 2)]
    assert timeline(PROBLEMS["preemptive-min-gaps"], jobs, {"": [pieces]}) == ""


@pytest.mark.parametrize(
    ("name", "row"),
    [
        ("min-max-flow-min-gap", "           ^     shortest gap: 1 slot"),
        ("max-throughput-max-gap", "       ^^^       longest gap: 3 slots"),
        ("min-max-density", "          ^^^^   densest span: 3 jobs"),
    ],
)
def test_the_stretch_that_is_measured_is_marked(name, row):
    times = [0, 4, 6, 7, 8]
    picture = timeline(
        PROBLEMS[name], Instance(times, times), {"": times}, parameters=PROBLEMS[name].parameters(4)
    )
    assert picture.splitlines()[-2:] == ["busy  #...#.###", row]


def test_each_machine_has_a_row():
    jobs = Instance([0] * 5, [4] * 5)
    picture = timeline(MIN_GAPS, jobs, {"": [0, 0, 1, 2, 2]}, parameters={"machines": 2})
    assert picture.splitlines()[-3:] == [
        "busy        2#2..",
        "machine 1   ###..",
        "machine 2   #.#..",
    ]


def test_each_rule_on_a_length_has_its_mark():
    jobs, rules = Instance([0] * 4, [6] * 4), {"min_block": 2, "min_gap": 1}
    picture = timeline(MIN_GAPS, jobs, {"": [0, 1, 2, 5]}, parameters=rules)
    assert picture.splitlines()[-2:] == [
        "           ^   shortest block: 1 slot",
        "         ^^    shortest gap: 2 slots",
    ]
