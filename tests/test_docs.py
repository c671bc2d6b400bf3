"""The manual's examples run and print what they show, and its links lead somewhere."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from gapsched import PROBLEMS
from verification.checker.certificates import KINDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def pages_with(language):
    # The examples of api.md are those of the docstrings, which test_reference.py runs.
    found = [page for page in PAGES if blocks(page, language) and page.name != "api.md"]
    return pytest.mark.parametrize("page", found, ids=[page.name for page in found])


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


@pages_with("pycon")
def test_python_examples(page, clone):
    source = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, str(page), 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert (results.failed, results.attempted > 0) == (0, True)


@pages_with("console")
def test_shell_examples(page, clone):
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        if command.startswith("g++") and not shutil.which("g++"):
            pytest.skip("the rest of the page needs a C++ compiler")
        result = subprocess.run(command, shell=True, capture_output=True, text=True)
        wrong = re.search("^(fail:|refuted:|FAILED)", shown, re.MULTILINE)
        assert result.returncode == bool(wrong), (command, result.stderr)
        assert doctest.OutputChecker().check_output(shown, result.stdout, doctest.ELLIPSIS), (
            f"{command}\n{result.stdout}"
        )


def test_the_example_for_test_suites_catches_the_greedy_that_is_shown(clone):
    greedy, test = blocks(ROOT / "docs" / "verifying.md", "python")
    examples = clone / "docs" / "examples"
    assert greedy == (examples / "greedy.py").read_text()
    (examples / "test_greedy.py").write_text(test)
    result = subprocess.run(["pytest", examples / "test_greedy.py"], capture_output=True, text=True)
    assert (result.returncode, "cont-min-points: invalid" in result.stdout) == (1, True)


def test_the_recipes_show_their_files_as_they_are():
    page = ROOT / "docs" / "recipes.md"
    files = {path.read_text() for path in (ROOT / "docs" / "examples").glob("*.*")}
    shown = blocks(page, "python") + blocks(page, "sh")
    assert (len(shown), set(shown) - files) == (5, set())


def test_links_lead_to_files():
    for page in PAGES:
        text = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
        for target in re.findall(r"\]\(([\w./-]+)[#)]|^\[.*\]: (\S+)$", text, re.MULTILINE):
            assert (page.parent / "".join(target)).exists(), (page.name, target)


def test_every_problem_and_certificate_is_described():
    problems = (ROOT / "docs" / "problems.md").read_text()
    certificates = "\n".join(
        page.read_text() for page in PAGES if "certificates" in (page.stem, page.parent.name)
    )
    listed = [
        (name, group.partition("\n")[0])
        for group in problems.split("\n### To ")
        for name in re.findall(r"^\| `([a-z-]+)` \| §", group, re.MULTILINE)
    ]
    assert sorted(listed) == sorted((name, problem.goal) for name, problem in PROBLEMS.items())
    assert set(KINDS) <= set(re.findall(r"^#+ ([a-z-]+)$", certificates, re.MULTILINE))


def test_ci_runs_the_test_command_of_the_readme():
    (command,) = [line for line in PAGES[0].read_text().splitlines() if "bin/pytest" in line]
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_page_on_ones_own_problem_shows_its_files_as_they_are():
    shown = blocks(ROOT / "docs" / "your-problem.md", "python")
    names = "batches.py", "squares.py", "test_finish.py"
    assert shown == [(ROOT / "docs" / "examples" / name).read_text() for name in names]
