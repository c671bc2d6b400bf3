"""``--help`` reads like a manual and its examples parse. ``--workers`` has two names."""

import re
import shlex
from contextlib import contextmanager

import pytest
import typer

import verification
from gapsched import PROBLEMS, InputError
from gapsched.cli.commands import app as gapsched_app
from gapsched.model import Question
from gapsched.model.catalogue import PARAMETERS
from tests.support import exit_code
from verification import errata
from verification.campaign import launch
from verification.cli import app as gapverify_app
from verification.cli import campaigns

APPS = {"gapsched": gapsched_app, "gapverify": gapverify_app}
ROOTS = {program: typer.main.get_command(app) for program, app in APPS.items()}
PAGES = ROOTS | {
    f"{program} {name}": command
    for program, root in ROOTS.items()
    for name, command in root.commands.items()
}


@pytest.fixture
def call(capsys):
    def call(line):
        program, *words = line.split()
        return exit_code(APPS[program], words), *capsys.readouterr()

    return call


@pytest.mark.parametrize("page", PAGES)
def test_a_page_has_every_flag_and_no_noise(page, call):
    usage, rest = call(f"{page} --help")[1].split("\n", 1)
    assert re.fullmatch(rf"Usage: {page}( [A-Z]+| \[[A-Z]+\](\.\.\.)?| \.\.\.)+", usage)
    assert re.findall(r"[<>{}\[\]]|\b(?:None|True|False)\b", rest) == []
    shown = set(re.findall(r"^  (--[a-z-]+)", rest, re.MULTILINE))
    flags = {flag for p in PAGES[page].params for flag in p.opts if flag.startswith("--")}
    assert shown == (flags | {"--help"}) - {"--jobs"}


@pytest.mark.parametrize("page", PAGES)
def test_a_page_has_examples_that_parse(page, call):
    examples = call(f"{page} --help")[1].split("\nExamples:\n")[1].split("\n\n")[0].splitlines()
    assert examples
    for example in examples:
        assert f"{example} ".startswith(f"  {page} ")
        program, name, *words = shlex.split(example)
        if words == ["--help"]:
            assert call(example)[0] == 0
            continue
        given = PAGES[f"{program} {name}"].make_context(name, words).params
        named = given.get("problems") or given.get("problem") or ()
        for problem in [named] if isinstance(named, str) else named:
            assert problem in PROBLEMS
            if name in ("solve", "check", "export") or "--input" in words:
                Question.of(problem, {key: given[key] for key in PARAMETERS})


@pytest.fixture
def counted(monkeypatch):
    """Any campaign ends where it would start its workers, with their number as the error."""

    @contextmanager
    def local_workers(_, count):
        yield hunt(seed=0, workers=count)

    def hunt(*, seed, workers):
        raise InputError(f"{workers} workers")

    monkeypatch.setattr(launch, "local_workers", local_workers)
    monkeypatch.setattr(errata, "hunt", hunt)
    monkeypatch.setattr(campaigns.signal, "signal", lambda *_: None)


WORKERS = [
    ({"workers": 3}, "3 workers"),
    ({"jobs": 5}, "5 workers"),
    ({"workers": 3, "jobs": 3}, "3 workers"),
    ({"workers": 3, "jobs": 5}, "--workers 3 and --jobs 5 differ"),
    ({"workers": 0}, "--workers must be above 0"),
    ({"jobs": 0}, "--workers must be above 0"),
]


@pytest.mark.parametrize(("given", "message"), WORKERS)
@pytest.mark.parametrize("command", ["run min-gaps", "replay .", "errata"])
def test_workers_as_a_flag(command, given, message, call, counted, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "case.json").write_text('{"problem": "min-gaps", "instance": {"jobs": []}}')
    flags = " ".join(f"--{name} {count}" for name, count in given.items())
    code, _, err = call(f"gapverify {command} {flags}")
    assert (code, f"error: {message}" in err) == (2, True)


@pytest.mark.parametrize(("given", "message"), WORKERS)
def test_workers_as_a_keyword(given, message, counted):
    with pytest.raises(InputError, match=message):
        verification.run("min-gaps", **given)


@pytest.mark.parametrize("name", ["workers", "jobs"])
def test_workers_are_not_for_a_cluster(name):
    with pytest.raises(InputError, match="--workers or --scheduler"):
        launch.Options(scheduler="unused", **{name: 1})
