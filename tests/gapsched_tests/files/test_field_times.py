"""Files from the field whose times are easy to misread, each with its right value."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import gapsched
from gapsched.cli.commands import app
from gapsched.files import read_solution
from gapsched.model.clock import epoch_seconds
from tests.support import exit_code
from verification.cli import app as gapverify

FILES = Path(__file__).parents[2] / "data" / "field" / "files"
FLOW = "cont-min-total-flow --points 1"


@pytest.fixture
def run(monkeypatch, capsys):
    monkeypatch.chdir(FILES)

    def command(program, *words):
        code = exit_code(program, [*words, "--json"])
        out, err = capsys.readouterr()
        assert code == 0, out + err
        return json.loads(out)

    return command


@pytest.mark.parametrize(
    ("line", "objective"),
    [
        ("min-gaps calendar.csv --slot 1h", 1),
        ("cont-min-points order-date.csv --slot 1h", 2),
        (f"{FLOW} msec.csv --slot 1s", 2),
        ("min-gaps epoch-ms.json --slot 1s", 0),
        (f"{FLOW} compact-dates.csv --slot 1d", 1),
        (f"{FLOW} two-digit-years.csv --slot 1d", 0),
    ],
)
def test_objectives(run, line, objective):
    assert run(app, "solve", *line.split())["objective"] == objective


def test_a_named_time_of_day_gets_the_date_beside_it(run):
    columns = "--release", "Start Time", "--deadline", "End Time"
    assert run(app, "solve", "min-gaps", "calendar.csv", "--slot", "1h", *columns)["objective"] == 1


@pytest.mark.parametrize(
    ("name", "window"), [("borrowed-unit.csv", (2, 5000)), ("minutes-seconds.csv", (330, 370))]
)
def test_windows(name, window):
    jobs = gapsched.read(FILES / name, slot="1s")
    assert (*jobs.release, *jobs.deadline) == window


@pytest.mark.parametrize(
    ("name", "moment"),
    [
        ("unpadded.csv", "2024-03-14T01:02:35.789Z"),
        ("ctime.csv", "2024-03-14T13:05:00Z"),
        ("access-log.csv", "2024-03-14T12:05:00Z"),
        ("two-digit-years.csv", "1975-03-14T00:00:00Z"),
    ],
)
def test_moments(name, moment):
    releases = gapsched.read(FILES / name, slot="1s").release
    assert set(releases) == {epoch_seconds(datetime.fromisoformat(moment))}


def test_a_run_time_is_not_the_schedule(run):
    jobs = gapsched.read(FILES / "one-job.csv")
    assert read_solution(FILES / "run-time-solution.csv", jobs).times == (4,)
    verdict = run(gapverify, "check", "min-gaps", "one-job.csv", "run-time-solution.csv")
    assert verdict["verdict"] == "correct"
