"""Programs written against a release keep working, and what it stored still opens.

Each folder here is the record of one release, made by ``freeze.py`` and never edited.
"""

import json
from pathlib import Path

import pytest

import gapsched
import verification
from gapsched.files import read_solution
from tests.release import readings, surface
from tests.verification_tests.processes import gapverify
from verification.benchmark.measures import Row, Target
from verification.checker.certificates import KINDS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
READINGS = sorted(Path(__file__).parent.glob("*/readings.jsonl"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def record(release):
    return json.loads((release / "surface.json").read_text())


def breaks(old, new):
    """The ways in which a call that the old arguments took could fail or change with the new."""
    by_name = {argument["name"]: argument for argument in new}
    old_order, new_order = ([a["name"] for a in s if a["kind"] in POSITIONAL] for s in (old, new))
    found = [] if new_order[: len(old_order)] == old_order else ["the order"]
    for argument in old:
        name, kind = argument["name"], argument["kind"]
        now = by_name.pop(name, None)
        if kind.startswith("VAR_"):
            found += [] if any(other["kind"] == kind for other in new) else [name]
        elif now is None or (now["kind"] == "POSITIONAL_ONLY" != kind):
            found.append(name)
        elif "default" in argument and argument["default"] != now.get("default"):
            found.append(f"the default of {name}")
    added = by_name.values()
    return found + [a["name"] for a in added if "default" not in a and "VAR_" not in a["kind"]]


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, d=0, *, c=2, e=0: 0, False),
        (lambda a, b=1, c=2: 0, False),
        (lambda x, b=1, *, c=2: 0, True),
        (lambda a, d=0, b=1, *, c=2: 0, True),
        (lambda a, /, b=1, *, c=2: 0, True),
        (lambda a, b=5, *, c=2: 0, True),
        (lambda a, b=1: 0, True),
        (lambda a, b=1, *, c=2, e: 0, True),
    ],
)
def test_the_comparison_of_arguments_tells_a_break(changed, broken):
    old = surface.arguments(lambda a, b=1, *, c=2: 0)
    assert bool(breaks(old, surface.arguments(changed))) == broken


def test_names_and_their_arguments(record):
    now = surface.names()
    for name, old in record["names"].items():
        assert breaks(old["arguments"], now[name]["arguments"]) == [], name
        assert set(old["bases"]) <= set(now[name]["bases"]), name


def test_attributes_of_results(record):
    now = surface.attributes()
    for label, attributes in record["attributes"].items():
        for name, old in attributes.items():
            assert breaks(old, now[label][name]) == [], (label, name)


def test_problems_say_the_same_of_themselves(record):
    now = surface.problems()
    assert {name: now[name] for name in record["problems"]} == record["problems"]


def test_keywords_of_a_campaign(record):
    assert verification.run("cont-min-points", **record["keywords"]).verdict == "pass"


def test_commands_and_flags(record):
    now = surface.commands()
    for name, old in record["commands"].items():
        assert old["flags"].items() <= now[name]["flags"].items(), name
        assert set(now[name]["required"]) <= set(old["required"]), name
        count = len(old["positional"])
        assert now[name]["positional"][:count] == old["positional"], name
        assert not any(now[name]["positional"][count:]), name


def test_json_keys(record, tmp_path):
    now = surface.json_keys(tmp_path)
    for name in now.keys() & record["json keys"].keys():
        assert set(record["json keys"][name]) <= set(now[name]), name


def test_json_keys_of_the_benchmark_and_the_errata(record):
    """Both are slow to run, so these documents are put together from their parts."""
    from verification.errata import Catch
    from verification.errata.catalogue import ERRATA

    case = verification.run("min-gaps", solver=lambda _: 7, cases=1, jobs=1).findings[0]
    rows = {
        "bench": {"rows": [Row("", "", 1.0, Target(), "").to_json()]},
        "errata": {"errata": [Catch(ERRATA[0], case, 1).to_json()]},
    }
    for name, document in rows.items():
        old = {path for path in record["json keys"][name] if "[]" in path}
        fixed = {path for path in old if ".parameters." not in path and ".jobs[]" not in path}
        assert fixed <= set(surface.key_paths(document)), name


def test_stored_solutions_open_whole_and_are_correct(release, record):
    seen = set()
    for name, fields in record["solutions"].items():
        stem, (problem, kind) = release / "solutions" / name, name.split(".")
        jobs = gapsched.read(f"{stem}.jobs.json")
        assert jobs.to_json() == json.loads(Path(f"{stem}.jobs.json").read_text())
        document, table = (read_solution(f"{stem}.{suffix}", jobs) for suffix in ("json", "csv"))
        assert surface.solution_fields(document) == fields, name
        assert (table.status, table.times) == (document.status, document.times), name
        for solution in document, table:
            assert verification.check(problem, jobs, solution, **document.parameters), name
        seen.add(kind)
    assert len(seen - {"none"}) >= 16
    assert seen - {"none"} <= set(KINDS)


@pytest.mark.parametrize("path", READINGS, ids=lambda path: path.parent.name)
def test_a_file_gives_the_instance_that_the_release_read(path, tmp_path):
    entries = list(map(json.loads, path.read_text().splitlines()))
    assert len(entries) > 600
    for entry in entries:
        file = tmp_path / entry["name"]
        file.write_bytes(readings.content_of(entry))
        jobs = gapsched.read(file, **entry["options"])
        assert readings.instance_fields(jobs) == entry["instance"], entry


def test_a_stored_corpus_replays_whole(release, record, tmp_path):
    result = gapverify("replay", release / "corpus", "--json")
    proved = sum(tally["proved"] for tally in json.loads(result.stdout)["problems"].values())
    assert (result.returncode, proved) == (0, len(list((release / "corpus").iterdir())))
    verification.run("min-gaps", solver=lambda _: 7, cases=1, jobs=1, corpus=tmp_path)
    (stored,) = tmp_path.iterdir()
    old = {path for path in record["json keys"]["corpus"] if path.count(".") == 1}
    assert old <= set(surface.key_paths([json.loads(stored.read_text())]))
