"""``gapverify generate``, and a corpus as the cases of a test suite."""

import json

import pytest

import verification
from gapsched import InputError, Instance
from tests.support import brute_force
from tests.verification_tests.processes import ROOT, SOLVERS, gapverify, patched
from verification.checker.case import Case


def generate(folder, *flags, problem="cont-min-points", cases=12, **options):
    line = ["generate", problem, "--output", folder, "--cases", cases, "--seed", 1]
    return gapverify(*line, *flags, **options)


def contents(folder):
    return {path.name: path.read_text() for path in sorted(folder.iterdir())}


def test_text_pairs_keep_the_limits_and_hold_the_true_answers(tmp_path):
    limits = ["--max-jobs", 4, "--min-time", 1, "--max-time", 5, "--require", "integer"]
    flags = [*limits, "--protocol", "text", "--throughput", 3]
    assert generate(tmp_path, *flags, problem="min-gaps-throughput", cases=30).returncode == 0
    files = contents(tmp_path)
    assert list(files) == [f"{k:03}.{suffix}" for k in range(1, 31) for suffix in ("ans", "in")]
    for number in range(1, 31):
        head, *rows = ([*map(int, x.split())] for x in files[f"{number:03}.in"].splitlines())
        assert head == [len(rows), 3]
        assert all(1 <= release <= deadline <= 5 for release, deadline, _ in rows)
        jobs = Instance(*zip(*rows, strict=True)) if rows else Instance([], [])
        best = brute_force(Case.of("min-gaps-throughput", jobs, throughput=3))
        assert files[f"{number:03}.ans"] == f"{'infeasible' if best is None else best}\n"
    assert {"infeasible\n", "0\n"} <= set(files.values())


def test_json_cases_replay_and_are_the_same_for_a_seed_and_never_overwritten(tmp_path):
    one, two = tmp_path / "one", tmp_path / "two"
    assert generate(one).returncode == generate(two).returncode == 0
    assert generate(one, "--max-jobs", 1).returncode == 2
    assert contents(one) == contents(two)
    report = json.loads(gapverify("replay", one, "--solver", f"{SOLVERS}:right", "--json").stdout)
    assert (report["verdict"], report["problems"]["cont-min-points"]["proved"]) == ("pass", 12)


def test_no_answer_is_written_without_a_proof(tmp_path):
    starved = """
import gapsched.algorithms.registry as registry, oracles
load = registry._load
registry._load = lambda problem: load(problem)._replace(certified=None)
oracles.solve = lambda *_, oracle, **__: oracles.OracleSolution("unknown", oracle=oracle)
"""
    environment, flags = patched(tmp_path, starved), ["--require", "feasible"]
    result = generate(tmp_path / "suite", *flags, problem="min-gaps", cases=3, env=environment)
    assert (result.returncode, contents(tmp_path / "suite")) == (3, {})
    assert "nothing proved their answers: 6" in result.stderr


def test_a_corpus_gives_its_cases_one_by_one():
    cases = verification.stored_cases(ROOT / "tests" / "corpus")
    assert list(map(str, cases)) == sorted(path.name for path in (ROOT / "tests/corpus").iterdir())
    (case,) = verification.stored_cases(ROOT / "tests" / "corpus", "max-gaps")
    assert (case.check(0).verdict, case.check(1).verdict) == ("correct", "invalid")


def test_a_corpus_without_cases_is_no_green_test(tmp_path):
    for place in (tmp_path,), (ROOT / "tests" / "corpus", "min-energy"):
        with pytest.raises(InputError, match="has no case"):
            verification.stored_cases(*place)
