"""Files from the field, through the command line, with the flags that settle them."""

import json
import shlex
from pathlib import Path

import pytest

from gapsched.cli.commands import app
from tests.support import exit_code

FIELD = Path(__file__).parents[2] / "data" / "field" / "files"
FLOW, GAPS = "cont-min-total-flow --points 1", "preemptive-min-gaps --slack 0"


@pytest.fixture
def solve(capsys):
    """The exit code, the output and the notes."""

    def run(name, command):
        problem, *flags = shlex.split(command)
        code = exit_code(app, ["solve", problem, str(FIELD / name), *flags, "--json"])
        return code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("name", "command", "objective", "note"),
    [
        ("column-number.csv", f"{FLOW} --release 1", 70, ""),
        ("column-number-later.csv", f"{FLOW} --release 1", 100, ""),
        ("end-minus-duration.csv", f"{FLOW} --release finished-duration", 4, ""),
        ("ms-lengths.csv", f"{GAPS} --slot 100ms --length-unit ms", 1, ""),
        ("two-units.csv", f"{GAPS} --slot 500ms --length-unit ms", 1, ""),
        ("compact-time.csv", f"{FLOW} --release Time --slot 1s --time-format %H%M%S", 60, ""),
        ("year-first.csv", f"{FLOW} --slot 1d --strict --time-format '%y/%m/%d %T'", 1, ""),
        ("footer.txt", f"{FLOW} --release NEXT --slot 1h", 3, "'2 timers listed.'"),
        ("no-time.csv", f"{FLOW} --release 'next run' --slot 1h --skip-missing", 2, "1 in all"),
        ("two-lists.json", "cont-min-points --records week1", 2, ""),
        ("nested.json", "cont-min-points --slot 1h --release start.at --deadline end.at", 1, ""),
        ("days-point.csv", f"{GAPS} --slot 1h", 0, ""),
        ("minutes-fraction.csv", f"{GAPS} --slot 1s", 0, ""),
    ],
)
def test_the_right_objective(solve, name, command, objective, note):
    code, out, err = solve(name, command)
    assert code == 0, err
    assert json.loads(out)["objective"] == objective
    assert note in err


@pytest.mark.parametrize(
    ("name", "command", "flag"),
    [
        ("ms-lengths.csv", f"{GAPS} --slot 100ms", "--length-unit"),
        ("compact-time.csv", f"{FLOW} --release Time --slot 1s", "--time-format"),
        ("year-first.csv", f"{FLOW} --slot 1d --strict", "--time-format"),
        ("two-lists.json", "cont-min-points", "--records"),
    ],
)
def test_a_refusal_names_its_flag(solve, name, command, flag):
    code, out, err = solve(name, command)
    assert (code, out) == (2, "")
    assert flag in err


def test_a_unit_that_moves_the_times_to_1970_is_told(solve):
    *_, told = solve("two-units.csv", f"{GAPS} --slot 500ms --unit ms")
    assert "looks like seconds since 1970" in told
    assert "--length-unit" in told
