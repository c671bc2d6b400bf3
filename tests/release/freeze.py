"""Record a release: ``python -m tests.release.freeze FOLDER``, with that release on the path."""

import itertools
import json
import os
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

import gapsched
import verification
from gapsched.files import write_solution
from tests.release import readings, surface
from verification.cases.generators import generate
from verification.cases.limits import Limits

KNOWN_CASES = Path(__file__).parents[1] / "data" / "cases.jsonl"
FIELD_FILES = KNOWN_CASES.parent / "field" / "files"
SMALL = Limits.of((), max_jobs=7, max_time=1000)
# Each keyword of a campaign, with a value that it takes.
KEYWORDS = {
    "solver": None, "command": "echo 0", "protocol": "text", "require": ["integer", "sorted"],
    "max_jobs": 0, "max_time": 9, "timeout": 20.5, "memory": 1000, "cases": 2, "seed": 3,
    "time": 600, "oracle_time": 5, "shrink_time": 0, "fail_fast": True, "jobs": 1,
    "scheduler": None, "corpus": None,
}  # fmt: skip
# Instances for the kinds of certificate that the known cases do not reach.
RARE = [
    ("cont-min-points-total-flow", {"release": [0, 1]}, {"total_flow": 9}),
    ("cont-min-total-flow", {"release": [0, 1]}, {"points": 0}),
    ("min-gaps-total-flow", {"release": [0, 0]}, {"total_flow": 0}),
    ("min-max-flow", {"release": [0, 0, 0]}, {"gaps": 5}),
    ("min-gaps-throughput", {"release": [0, 0], "deadline": [0, 0]}, {"throughput": 2}),
    ("min-gaps-throughput", {"release": [0], "deadline": [0]}, {"throughput": 2}),
    ("cont-min-max-gap", {"release": [0, 0, 0, 1], "deadline": [0, 1, 1, 1]}, {}),
]
WRONG_SOLVERS = [
    ("cont-min-points", lambda jobs: len(jobs)),
    ("min-gaps", lambda jobs: {"times": list(jobs.release)}),
    ("max-throughput", lambda jobs, gaps: sum(jobs.weight) // (len(jobs) < 3)),
    ("cont-min-max-gap", lambda jobs: "soon" if len(jobs) > 3 else 0),
    ("max-min-gap", lambda jobs: "inf"),
    ("min-total-flow", lambda jobs, gaps: "infeasible"),
]


def write_json(path, document):
    path.write_text(json.dumps(document, indent=1) + "\n")


def freeze_solutions(folder):
    """For each problem and kind of certificate, the largest small case that has them."""
    rows = map(json.loads, KNOWN_CASES.read_text().splitlines())
    cases = [(r["problem"], gapsched.Instance.from_json(r), r["parameters"]) for r in rows]
    cases += [(problem, gapsched.Instance(**jobs), given) for problem, jobs, given in RARE]
    made = (generate(name, 1, k, SMALL).case for name in gapsched.PROBLEMS for k in range(150))
    cases += [(case.name, case.instance, case.parameters) for case in made]
    chosen = {}
    for problem, jobs, parameters in sorted(cases, key=lambda case: len(case[1])):
        solution = gapsched.solve(problem, jobs, certify=True, **parameters)
        kind = (solution.certificate or {"kind": "none"})["kind"]
        chosen[f"{problem}.{kind}"] = jobs, solution
    folder.mkdir()
    for name, (jobs, solution) in chosen.items():
        (folder / f"{name}.jobs.json").write_text(json.dumps(jobs.to_json()) + "\n")
        for suffix in "json", "csv":
            write_solution(folder / f"{name}.{suffix}", jobs, solution)
    return {name: surface.solution_fields(chosen[name][1]) for name in sorted(chosen)}


def freeze_corpus(folder):
    for problem, solver in WRONG_SOLVERS:
        verification.run(problem, solver=solver, cases=50, seed=1, corpus=folder, jobs=1)
    for path in folder.iterdir():  # These two name the places of the machine that ran it.
        stored = json.loads(path.read_text())
        text = path.read_text().replace(json.dumps(stored["stderr"]), '""')
        path.write_text(text.replace(__file__, "solvers.py"))
    return surface.key_paths([json.loads(path.read_text()) for path in folder.iterdir()])


def freeze_readings(path):
    tests = Path(__file__).parents[1] / "gapsched_tests" / "files"
    command = [sys.executable, "-m", "pytest", "-p", readings.__name__, str(tests)]
    subprocess.run(command, env=os.environ | {readings.DESTINATION: str(path)}, check=True)
    for file, slot in itertools.product(FIELD_FILES.iterdir(), (None, "1s")):
        with suppress(gapsched.InputError):
            readings.note(path, file, {"slot": slot}, gapsched.read(file, slot=slot))
    path.write_text("".join(sorted(set(path.read_text().splitlines(keepends=True)))))


def report_keys(*line):
    command = [sys.executable, "-m", "verification", *line, "--json"]
    return surface.key_paths(json.loads(subprocess.run(command, capture_output=True).stdout))


def main(folder):
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    with tempfile.TemporaryDirectory() as scratch:
        keys = surface.json_keys(scratch)
    keys["corpus"] = freeze_corpus(folder / "corpus")
    freeze_readings(folder.resolve() / "readings.jsonl")
    keys["errata"] = report_keys("errata", "--seed", "1")
    keys["bench"] = report_keys("bench", "min-gaps", "--max-jobs", "200", "--oracle-time", "0.1")
    record = {
        "names": surface.names(),
        "attributes": surface.attributes(),
        "keywords": KEYWORDS,
        "problems": surface.problems(),
        "commands": surface.commands(),
        "json keys": keys,
        "solutions": freeze_solutions(folder / "solutions"),
    }
    write_json(folder / "surface.json", record)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
