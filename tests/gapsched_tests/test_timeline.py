from fractions import Fraction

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
