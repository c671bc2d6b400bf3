"""With ``strict``, a guess is refused, and the flag that the refusal names settles it."""

import logging

import pytest

import gapsched
from gapsched import InputError
from gapsched.cli.options import FileOptions
from gapsched.model.parameters import flag_of
from verification.cli.answer_files import load_answer

PREEMPTIVE = {"problem": "preemptive-min-gaps", "slack": 0}
SECONDS = {"slot": "1s"}

GUESSES = {
    "a synonym": ("start\n1\n", {}, {"release": "start"}),
    "a code page": ("id,release\né,1\n".encode("cp1252"), {}, {"encoding": "cp1252"}),
    "a decimal point": ("release\tid\n1.234\ta\n", {}, {"decimal": "point"}),
    "commas in numbers": ("release\n1,5\n2,5\n", {}, {"decimal": "comma"}),
    "an epoch": ("release\n1720000000000\n", SECONDS, {"unit": "ms"}),
    "a short year": ("release\n21/03/04\n", SECONDS, {"time_format": "%y/%m/%d"}),
    "a joined date": ("date,release\n2024-03-01,10:00\n", SECONDS, {"join": "date"}),
    "a title": ("times in ms\nrelease,due\n1,2\n", SECONDS, {"unit": "ms"}),
    "words in a heading": ("release (since boot)\n1\n", SECONDS, {"unit": "s"}),
    "weights": (
        "release,due,rank\n1,2,3\n",
        {"problem": "max-throughput"},
        {"weight": "rank"},
    ),
    "lengths in seconds": (
        "release,length\n1,2\n",
        PREEMPTIVE | SECONDS,
        {"length_unit": "ms"},
    ),
    "another list": (
        '{"jobs": [{"release": 1}], "more": [{"release": 2}]}',
        {},
        {"records": "jobs"},
    ),
    "lengths of 1": ("release,work\n1,2\n", PREEMPTIVE, {"length": "work"}),
}


@pytest.mark.parametrize(("content", "options", "settling"), GUESSES.values(), ids=GUESSES)
def test_a_guess_is_refused_until_its_flag_is_given(read, caplog, content, options, settling):
    with caplog.at_level(logging.INFO, "gapsched"):
        read(content, **options)
    assert caplog.messages
    with pytest.raises(InputError, match=f"--strict .*{flag_of(*settling)}") as caught:
        read(content, **options, strict=True)
    assert set(settling) <= set(caught.value.flags)
    settled = options | settling
    assert read(content, **settled, strict=True) == read(content, **settled)


@pytest.mark.parametrize(
    "content",
    ["id,release\na,1\nb,2\nTotal,3\n", "id,release\na,1\nMax,5\n", "release,note\n1,a\n2\n"],
)
def test_a_doubtful_row_is_refused(refusal, content):
    assert "no flag settles it, so edit the file" in refusal(content, strict=True)


def test_what_the_file_states_is_no_guess(read):
    content = "Week ten\nrelease (ms),due (ms),weight\n1000,2000,5\n"
    assert read(content, problem="min-gaps", slot="1s", strict=True).deadline == (2,)


def test_a_silenced_logger_hides_no_guess(refusal, caplog):
    with caplog.at_level(logging.CRITICAL, "gapsched"):
        assert "--strict" in refusal("release\n1720000000000\n", slot="1s", strict=True)


@pytest.mark.parametrize("content", ["release,due\n0,5000\n", "release,due,length\n0,5000,0:02\n"])
def test_lengths_are_refused_only_by_a_problem_that_needs_them(read, content):
    jobs = read(content, slot="1min", strict=True)
    assert gapsched.min_gaps(jobs).objective == 0
    with pytest.raises(InputError, match="--strict"):
        gapsched.preemptive_min_gaps(jobs)


def test_a_guess_in_an_answer_is_refused_until_its_flag_is_given(saved):
    jobs, problem = gapsched.Instance([0], ids=["a"]), gapsched.PROBLEMS["cont-min-max-flow"]
    answer = str(saved("id\ttime\na\t1.000\n"))
    with pytest.raises(InputError, match=r"--strict .*--decimal"):
        load_answer(problem, answer, jobs, FileOptions(strict=True))
    flags = FileOptions(strict=True, decimal="comma")
    assert load_answer(problem, answer, jobs, flags).solution.times == (1000,)
