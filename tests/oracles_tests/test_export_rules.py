"""A model under rules goes out to real solvers, and their answer comes back with the optimum."""

import re
from fractions import Fraction
from itertools import count

import pytest

import gapsched
import oracles
from gapsched import PROBLEMS, InputError, Instance
from tests.oracles_tests import outside
from tests.oracles_tests.outside import needs, read, write_model
from tests.oracles_tests.support import proved
from tests.oracles_tests.under_rules import ruled_case
from tests.verification_tests.processes import gapverify
from verification.checker.case import Case
from verification.checker.schedule import schedule_value


def spread(times):
    return max(times, default=0) - min(times, default=0)


JOBS = Instance([0, 0, 4], [1, 3, 4])
CHAIN = Instance([0, 0, 0, 0, 10], [0, 10, 10, 10, 10])
DRAWN = map(ruled_case, count(), [*PROBLEMS] * 2 + ["cont-min-max-gap"] * 12)
SAMPLE = [
    # An objective as large as the distance between far windows would not fit a float.
    *(case for case in DRAWN if spread(case.instance.release) < 100),
    Case.of("cont-min-max-gap", CHAIN, total_flow=Fraction(23, 2)),
    Case.of("cont-min-max-gap", CHAIN, points=4, capacity=2, min_distance=1),
    Case.of(
        "preemptive-min-energy", Instance([0, 0], [3, 2], length=[3, 2]), wake_cost=2, machines=2
    ),
]


@pytest.fixture(scope="module")
def optima():
    return [proved(case, "exhaustive") for case in SAMPLE]


@pytest.mark.parametrize("form", ["lp", "mps"])
@pytest.mark.parametrize(
    "solver", [pytest.param(s, marks=needs(s)) for s in ("glpk", "cbc", "highs")]
)
def test_a_sample_goes_out_and_comes_back(solver, form, optima, tmp_path):
    models = [write_model(case, tmp_path / f"{k}.{form}") for k, case in enumerate(SAMPLE)]
    for case, optimum, texts in zip(SAMPLE, optima, outside.solve(solver, models), strict=True):
        assert texts
        for style, text in texts.items():
            claim = read(case, text)
            assert claim.status == ("infeasible" if optimum is None else "optimal"), (case, style)
            assert (claim.objective, claim.parameters) == (optimum, case.parameters), (case, style)
            assert optimum is None or schedule_value(case, claim.times) == optimum, (case, style)


@needs("cbc")
def test_the_worst_point_of_a_model_keeps_the_rules(tmp_path):
    for case in SAMPLE:
        model, answer = write_model(case, tmp_path / "model.mps"), tmp_path / "answer"
        outside.run("cbc", model, "maximize", "solve", "solution", answer)
        claim = read(case, answer.read_text().replace("Optimal", "Stopped on time"))
        if claim.status != "infeasible":
            assert claim.objective == schedule_value(case, claim.times), case


def test_the_header_explains_every_rule_and_variable():
    for case in SAMPLE:
        text = oracles.export(case.name, case.instance, format="lp", **case.parameters)
        for rule, value in case.question.rules.items():
            assert f"\\ With the rule {rule.name} = {value}: {rule.help}\n" in text
        legend = re.findall(r"^\\ ([a-zJKLT_]+): ", text, re.MULTILINE)
        explained = "|".join(re.sub("[JKLT]", r"[\\w.]+", pattern) for pattern in legend)
        *names, _, _ = re.findall(r"^ \d+ <= (\S+) <= ", text, re.MULTILINE)
        assert all(re.fullmatch(rf"({explained})(\.\d+)?", name) for name in names), case
        assert not re.search(r"\baux\b|\brow_", text), case


def test_the_stamp_tells_the_rules_apart():
    def stamp(**rules):
        return re.search(r"model_lp_\w+", oracles.export("min-gaps", JOBS, format="lp", **rules))[0]

    given = [{}, {"min_gap": 0}, {"min_gap": 1}, {"max_gap": 1}, {"min_gap": 1, "max_gap": 1}]
    assert len({stamp(**rules) for rules in given}) == len(given)


@needs("cbc")
def test_the_commands_hold_a_file_to_its_rules(tmp_path):
    jobs, model, answer = tmp_path / "jobs.csv", tmp_path / "model.lp", tmp_path / "model.sol"
    jobs.write_text("release,deadline\n0,1\n0,3\n4,4\n")
    assert (
        gapverify("export", "min-gaps", jobs, "--max-block", 1, "--output", model).returncode == 0
    )
    outside.run("cbc", model, "solve", "solution", answer)
    assert gapverify("check", "min-gaps", jobs, answer, "--max-block", 1).returncode == 0
    refused = gapverify("check", "min-gaps", jobs, answer)
    assert (refused.returncode, "or rule" in refused.stderr) == (2, True)


def test_a_defined_problem_has_no_export(tmp_path):
    with pytest.raises(InputError, match="own is defined in Python"):
        oracles.export(gapsched.define("own", minimize=lambda s: 0), JOBS, format="lp")
    (tmp_path / "own.py").write_text(
        "import gapsched\nOWN = gapsched.define('own', minimize=lambda s: 0)"
    )
    (tmp_path / "jobs.csv").write_text("release,deadline\n0,1\n")
    refused = gapverify(
        "export", f"{tmp_path}/own.py:OWN", tmp_path / "jobs.csv", "--output", tmp_path / "m.lp"
    )
    assert (refused.returncode, "no integer program" in refused.stderr) == (2, True)
