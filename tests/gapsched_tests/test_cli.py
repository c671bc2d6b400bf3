"""The ``gapsched`` command, as a user sees it."""

import json
import os
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
import typer

import gapsched
from gapsched.cli.commands import app
from gapsched.cli.options import FileOptions
from tests.support import exit_code
from verification.cli import app as gapverify
from verification.cli.answer_files import load_answer


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("id,release,deadline,weight\n[b]a,0,1,2\nb,0,3,1\nc,5,5,4\n")

    def command(line):
        return exit_code(app, line.split()), *capsys.readouterr()

    return command


def python(code, **streams):
    return subprocess.Popen([sys.executable, "-c", code], text=True, **streams)


def test_problems(run):
    assert all(name in run("problems")[1] for name in gapsched.PROBLEMS)
    listed = json.loads(run("problems --json")[1])["problems"]
    assert [problem["name"] for problem in listed] == list(gapsched.PROBLEMS)


def test_the_summary_has_the_answer_and_a_timeline(run):
    code, out, err = run("solve min-gaps jobs.csv")
    assert code == 0
    assert "status     optimal\nobjective  1 (gaps)" in out
    assert "\n[b]a  " in out
    assert err == "note: the weight column 'weight' is not used by min-gaps\n"


@pytest.mark.parametrize(
    ("content", "flags", "line"),
    [
        ("7\n-2\n", "", "2 jobs; release from column 1; times -2 to 7"),
        ("release\n", "", "0 jobs; release from 'release'"),
        (
            "Job,arrival (ms)\na,2500\n",
            "--slot 1s",
            "1 job; release from 'arrival (ms)', id from 'Job'; times 2.5 s to 2.5 s",
        ),
        (
            "ready\n2024-03-02 10:00\n2024-03-01 09:30\n",
            "--slot 1h",
            "2 jobs; release from 'ready'; times 2024-03-01T09:30:00Z to 2024-03-02T10:00:00Z",
        ),
    ],
)
@pytest.mark.parametrize("command", ["solve min-total-flow --gaps 1", "frontier min-total-flow"])
def test_one_line_says_what_was_read(run, command, content, flags, line):
    Path("log.csv").write_text(content)
    lines = run(f"{command} log.csv {flags}")[1].splitlines()
    assert lines[1].split(maxsplit=1) == ["read", line]


def test_json_is_one_document_and_equals_the_output_file(run):
    _, out, _ = run("solve min-total-flow jobs.csv --gaps 1 --method paper --json --output a.json")
    assert json.loads(out) == json.loads(Path("a.json").read_text())
    assert json.loads(out)["objective"] == 1
    assert run("solve min-total-flow jobs.csv --gaps 1 --method paper --json --output -")[1] == out


def test_an_infeasible_answer_names_the_jobs_and_the_date_times(run):
    Path("due.csv").write_text("id,release\nx,2024-03-01 10:00\ny,2024-03-01 10:00\n")
    code, out, _ = run("solve min-gaps due.csv --slot 1h --slack 0")
    assert code == 0
    assert all(part in out for part in ("infeasible", "x, y", "2024-03-01T10:00:00Z"))


def test_a_large_answer_is_summarised(run):
    Path("many.csv").write_text("".join(f"{60 * k}\n" for k in range(500)))
    _, out, _ = run("solve min-total-flow many.csv --gaps 499 --slot 1s")
    assert "500 of 500 jobs, in 500 blocks" in out
    assert "1970-01-01T00:01:00Z" in out
    assert len(out.splitlines()) < 40
    assert len(run("frontier min-total-flow many.csv")[1].splitlines()) < 50


def test_a_large_answer_says_where_its_measure_is_reached(run):
    Path("many.csv").write_text("".join(f"{k * k}\n" for k in range(2, 50)))
    _, out, _ = run("solve min-total-flow-min-gap many.csv --min-gap 2")
    assert "shortest gap  4 slots, from 5 to 8" in out


def test_long_jobs_are_summarised_and_written_in_pieces(run):
    long = 10**12
    Path("long.csv").write_text(f"id,release,deadline,work\na,0,{long},{long}\nb,7,7,1\n")
    line = "solve preemptive-min-gaps long.csv"
    _, out, err = run(f"{line} --length work --slot 1s --output a.csv")
    assert "2 of 2 jobs, in 3 pieces and 1 block" in out
    assert ["1", "3", "0", str(long)] in [row.split()[:4] for row in out.splitlines()]
    assert "every length is 1" not in err
    rows = [row.split(",")[:3] for row in Path("a.csv").read_text().splitlines()]
    assert rows == [
        ["id", "first", "last"],
        ["a", "0", "6"],
        ["a", "8", str(long)],
        ["b", "7", "7"],
    ]
    assert "every length is 1" in run(line)[2]


def test_frontier(run):
    _, out, _ = run("frontier min-total-flow jobs.csv --output curve.csv")
    assert out.endswith("gaps  total flow\n0     7\n1     1\n")
    assert Path("curve.csv").read_text() == "gaps,total_flow\n0,7\n1,1\n"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("solve min-gap jobs.csv", "did you mean min-gaps?"),
        ("solve min-gaps", "FILE"),
        ("solve min-gaps jobs.csv --colour", "--colour"),
        ("solve min-gaps absent.csv", "absent.csv"),
        ("solve min-gaps jobs.csv --method best", "no method 'best'"),
        ("solve min-gaps jobs.csv --release when", "found 'id', 'release'"),
        ("solve min-gaps jobs.csv --slot soon", "--slot 'soon'"),
        ("solve min-gaps jobs.csv --decimal dot", "point, comma"),
        ("solve min-total-flow jobs.csv", "--gaps"),
        ("solve min-total-flow jobs.csv --gaps -1", "0 or more"),
        ("solve min-gaps jobs.csv --output jobs.csv", "is the input file"),
        ("solve min-gaps absent.csv --output a.doc", "must end in .json"),
        ("solve min-gaps absent.csv --plot a.bmp", "must end in .png"),
        ("solve min-gaps absent.csv --output no/a.csv", "does not exist"),
        ("frontier min-gaps jobs.csv", "no trade-off"),
        ("frontier min-total-flow-min-gap jobs.csv", "--gaps or --points"),
        ("solve min-max-density jobs.csv --span 1.5", "a whole number"),
        ("solve preemptive-min-gaps jobs.csv --length work", "'work'"),
    ],
)
def test_a_mistake_gets_one_line_and_exit_2(run, line, cause):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_fault_exits_4(run, monkeypatch):
    monkeypatch.setattr(gapsched, "solve", lambda *_, **__: 1 // 0)
    code, _, err = run("solve min-gaps jobs.csv")
    assert code == 4
    assert "ZeroDivisionError" in err


def test_the_instance_flags_reach_a_solution_only_if_it_needs_them(tmp_path):
    path, jobs = tmp_path / "answer.csv", gapsched.Instance([0])
    for content in "id,time\n1,1.125\n", 'id,time\n1,"1,125"\n':
        path.write_text(content)
        problem = gapsched.PROBLEMS["cont-min-points"]
        statement = load_answer(problem, str(path), jobs, FileOptions(decimal="comma"))
        assert statement.solution.times == (1.125,)


PROGRAMS = {"gapsched": ("gapsched", app), "gapverify": ("verification", gapverify)}
SUBCOMMANDS = [
    f"{program} {name}"
    for program, (_, commands) in PROGRAMS.items()
    for name in typer.main.get_command(commands).commands
]


def in_a_process(line):
    program, *arguments = line.split()
    command = [sys.executable, "-m", PROGRAMS[program][0], *arguments]
    plain = os.environ | {"TERM": "dumb"}
    done = subprocess.run(command, capture_output=True, text=True, check=False, env=plain)
    return done.returncode, done.stdout, done.stderr


@pytest.mark.parametrize("line", [*PROGRAMS, *SUBCOMMANDS])
def test_help_exits_0(line):
    code, out, err = in_a_process(f"{line} --help")
    assert (code, err) == (0, "")
    assert f"Usage: {line} " in out


@pytest.mark.parametrize("program", PROGRAMS)
def test_the_version_exits_0(program):
    assert in_a_process(f"{program} --version") == (0, f"{program} {version('gapsched')}\n", "")


@pytest.mark.parametrize("program", PROGRAMS)
def test_no_arguments_get_the_help_and_exit_2(program):
    code, out, _ = in_a_process(program)
    assert code == 2
    assert f"Usage: {program} " in out


@pytest.mark.parametrize("line", ["gapsched solve", "gapsched frontier x", "gapverify check"])
def test_a_missing_argument_is_a_usage_error(line):
    code, out, err = in_a_process(line)
    assert (code, out) == (2, "")
    assert err.startswith("error: Missing argument")


def test_help_loads_nothing_heavy():
    code = """if True:
        import contextlib, sys
        from gapsched.cli.commands import app
        from gapsched.cli.running import run_app
        for line in ["--help"], ["solve", "--help"], ["problems"]:
            with contextlib.suppress(SystemExit):
                run_app(app, line)
        print({"numba", "matplotlib", "ortools", "networkx"} & set(sys.modules))
    """
    out, _ = python(code, stdout=subprocess.PIPE).communicate()
    assert "--wake-cost" in out
    assert out.endswith("set()\n")


def test_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "gapsched", "problems"]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")


def test_ctrl_c_stops_native_code_that_never_looks_up():
    code = """if True:
        import hashlib, signal
        from gapsched.cli.progress import watched
        signal.signal(signal.SIGINT, signal.default_int_handler)
        def endless():
            print(flush=True)
            hashlib.pbkdf2_hmac("sha512", b"a", b"b", 2**31 - 1)
        watched(endless)
    """
    with python(code, stdout=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
