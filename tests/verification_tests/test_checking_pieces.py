"""From files to a verdict: an answer in pieces is ``correct`` exactly if it is right."""

import json
import random
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

import gapsched
import verification
from tests.support import brute_force, exit_code, random_case
from verification.cli import app

NAME = "preemptive-min-gaps"


@pytest.fixture
def gapverify(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(line):
        return exit_code(app, line.split()), *capsys.readouterr()

    return command


def spoiled(rng, pieces):
    """Rows of a job, a first and a last slot, of which one may be changed, cut or doubled."""
    rows = [(job, *piece) for job, own in enumerate(pieces) for piece in own]
    job, first, last = rows.pop(rng.randrange(len(rows)))
    step = rng.choice([-2, -1, 1, 2])
    choices = [
        [(job, slot, slot) for slot in range(first, last + 1)],
        [(job, first + step, last + step)],
        [(job, first + step, last + step)],
        [(job, first, last + step)],
        [(job, last, first)],
        [(job, first, last)] * rng.choice([0, 2]),
        [(rng.randrange(len(pieces)), first, last)],
    ]
    rows += rng.choice(choices)
    return rng.sample(rows, len(rows))


def verdict_by_slots(case, rows):
    jobs = case.instance
    held = [(slot, job) for job, first, last in rows for slot in range(first, last + 1)]
    busy = sorted({slot for slot, _ in held})
    if (
        any(last < first for _, first, last in rows)
        or len(busy) < len(held)
        or Counter(job for _, job in held) != Counter(dict(enumerate(jobs.length)))
        or not all(jobs.release[job] <= slot <= jobs.deadline[job] for slot, job in held)
    ):
        return "invalid"
    gaps = sum(later > earlier + 1 for earlier, later in pairwise(busy))
    return "correct" if gaps == brute_force(case) else "refuted"


@pytest.mark.parametrize("form", ["csv", "json"])
def test_the_verdict_is_that_of_counting_slots(gapverify, form):
    rng, seen = random.Random(form), Counter()
    for _ in range(150):
        case = random_case(NAME, rng.random(), jobs=4)
        pieces = gapsched.solve(NAME, case.instance).times
        if not any(pieces or ()):
            continue
        rows = spoiled(rng, pieces)
        table = "id,first,last\n" + "".join(f"{job + 1},{u},{v}\n" for job, u, v in rows)
        nested = [[[u, v] for job, u, v in rows if job == own] for own in range(len(pieces))]
        Path("answer").write_text(table if form == "csv" else json.dumps({"times": nested}))
        Path("jobs.json").write_text(json.dumps(case.instance.to_json()))
        code, out, _ = gapverify(f"check {NAME} jobs.json answer")
        expected = verdict_by_slots(case, rows)
        assert (out.partition(":")[0], code) == (expected, expected != "correct"), (case, rows)
        seen[expected] += 1
    assert seen.keys() == {"correct", "invalid", "refuted"}


def test_stored_cases_keep_their_lengths(gapverify):
    assert gapverify(f"generate {NAME} --output corpus --cases 12 --seed 1")[0] == 0
    cases = verification.stored_cases("corpus")
    assert any(length > 1 for case in cases for length in case.instance.length)
    for case in cases:
        assert gapsched.Instance.from_json(case.instance.to_json()) == case.instance
        best = gapsched.solve(NAME, case.instance)
        stored = json.loads(json.dumps(best.to_json()))
        assert gapsched.Solution.from_json(stored) == best
        assert case.check(stored).verdict == "correct"
