"""The files of Gurobi and CPLEX. Neither solver is free, so most files here are edited copies."""

import json
import re

import pytest

from gapsched import InputError, Instance
from oracles.exchange.reports import is_report
from tests.oracles_tests import outside
from tests.oracles_tests.outside import judge, needs, read, write_model
from tests.oracles_tests.test_import import APART, HEAVIEST, ONE_POINT, SLACK, TOGETHER, stamped
from tests.verification_tests.processes import ROOT, gapverify
from verification.checker.case import Case

FIELD = ROOT / "tests" / "data" / "field" / "verdicts"
THREE = Case.of("min-gaps", Instance([0, 0, 5], [1, 3, 5], ids=["a", "b", "c"]))
SOL, XML = ((FIELD / f"three-{solver}.sol").read_text() for solver in ("gurobi", "cplex"))
MST = "# MIP start\n" + "".join(SOL.splitlines(keepends=True)[2:-1])


def gurobi_json(values, **info):
    variables = [{"VarName": name, "X": x} for name, x in stamped(ONE_POINT, values).items()]
    return json.dumps({"SolutionInfo": info} | ({"Vars": variables} if values else {}))


def cplex_xml(code, words, objective=None, values=None):
    header = f'solutionStatusValue="{code}" solutionStatusString="{words}"'
    if values is None:
        return f"<CPLEXSolution><header {header}/></CPLEXSolution>"
    listed = (f'<variable name="{k}" value="{x}"/>' for k, x in stamped(ONE_POINT, values).items())
    return (
        f'<CPLEXSolution><header {header} objectiveValue="{objective}"/>'
        f"<variables>{''.join(listed)}</variables></CPLEXSolution>"
    )


@pytest.mark.parametrize("solver", ["gurobi", "cplex"])
def test_the_command_takes_the_file(solver):
    done = gapverify("check", "min-gaps", FIELD / "three.csv", FIELD / f"three-{solver}.sol")
    assert (done.returncode, done.stdout.split(":")[0]) == (0, "correct")


@pytest.mark.parametrize("solver", [pytest.param(s, marks=needs(s)) for s in ("gurobi", "cplex")])
def test_each_file_of_the_real_solver_is_correct(solver, tmp_path):
    (texts,) = outside.solve(solver, [write_model(HEAVIEST, tmp_path / "model.mps")])
    assert [judge(HEAVIEST, text).verdict for text in texts.values()] == ["correct"] * 3


@pytest.mark.parametrize(
    "text",
    [
        SOL,
        SOL.split("\n", 1)[1],
        SOL.split("\n", 2)[2],
        re.sub(r".* 0\n", "", SOL),
        SOL.replace(" 1\n", " 9.9999999999999989e-01\n").replace(" 0\n", " -0\n"),
        MST,
        XML,
        re.sub(r'.*value="0".*\n', "", XML),
        XML.replace('alue="1"', 'alue="1.0000000000000002"').replace('"0"/>', '"-1e-12"/>'),
        re.sub(r".*model_lp.*\n", "", XML).replace('writeLevel="1"', 'writeLevel="2"'),
    ],
)
def test_each_style_gives_the_schedule(text):
    for written in text, "\ufeff" + text.replace("\n", "\r\n"):
        assert is_report(written, THREE.instance.ids)
        solution = read(THREE, written)
        assert (sorted(solution.times), solution.objective) == ([0, 1, 5], 1)


@pytest.mark.parametrize("false", ["0", "2", "1.5", "1e1", "-1"])
def test_a_false_objective_is_invalid(false):
    for text in SOL.replace("= 1", f"= {false}"), XML.replace('eValue="1"', f'eValue="{false}"'):
        assert judge(THREE, text).verdict == "invalid"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SOL.replace("= 1", "= 1,5"), "line 2: .* is not expected"),
        (SOL.replace("= 1", "= 1 000"), "line 2: .* is not expected"),
        (SOL + "# Objective value = 0\n", "line 14: .* is not expected"),
        (SOL + "gaps 2\n", "'gaps' is listed twice"),
        (SOL.replace("19644c", "00000c"), "other jobs"),
        (MST.replace("piece_2 0\n", ""), "lacks the variable piece_2"),
        (XML.replace('objectiveValue="1"', 'objectiveValue="1,5"'), "not a finite number"),
        (XML.replace('slack="4"', 'slack="3"'), "the 3 stated for full_1"),
        (XML.replace("full_1", "full_9"), "has no row 'full_9'"),
        (XML.replace('"101"', '"107"'), "status '107' does not go with"),
        (XML.replace("integer optimal solution", "aborted"), "status '101' does not go with"),
        (XML.replace("piece_2", "gaps"), "'gaps' is listed twice"),
        (XML.replace(' value="0"', ""), "a variable has no value"),
        (XML.replace("<quality", "<schedule"), "'schedule' is not expected"),
        (re.sub(r".*model_lp.*\n", "", XML), "lacks the last variable"),
        (XML.replace("?>", '?><!DOCTYPE x [<!ENTITY a "1">]>'), "DOCTYPE"),
        ("<CPLEXSolutions/>", "holds no solution"),
        ('{"SolutionInfo": {"Status": 2}}', "gives no solution"),
        ('{"SolutionInfo": {"Status": 2, "Status": 3}}', "'Status' is listed twice"),
        ('{"SolutionInfo": {"Status": 9}, "times": [0]}', "'times' is not expected"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [{"VTag": ["a"], "X": 1}]}', "set no VTag"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [3]}', "has no VarName"),
        ('{"SolutionInfo": {"Status": 2}, "Vars": [', "cut short"),
    ],
)
def test_what_cannot_be_checked_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(THREE, text)


@pytest.mark.parametrize("text", [SOL, MST, XML])
def test_a_file_cut_at_any_line_is_refused(text):
    lines = text.splitlines(keepends=True)
    for kept in range(1, len(lines)):
        with pytest.raises(InputError):
            read(THREE, "".join(lines[:kept]))


def test_a_table_of_times_under_gurobis_title_stays_a_table():
    assert not is_report("# Objective value = 1\na 0\nb 1\nc 5\n", THREE.instance.ids)
    assert not is_report("# Objective value = 1\nid time\na 0\n", THREE.instance.ids)
    assert is_report(SOL, ["gaps"])


def test_a_start_cannot_give_real_times():
    case = Case.of("cont-min-max-gap", Instance([0, 0, 1], [0, 1, 1]))
    with pytest.raises(InputError, match="only integer variables"):
        read(case, "# MIP start\none 1\n")


@pytest.mark.parametrize(
    ("values", "info", "status", "verdict"),
    [
        (TOGETHER, {"Status": 2, "ObjVal": 1, "ObjBound": 1}, "optimal", "correct"),
        (TOGETHER, {"Status": 2, "ObjVal": "1", "ObjBound": "1"}, "optimal", "correct"),
        (TOGETHER, {"Status": 2, "ObjVal": 2, "ObjBound": 2}, "optimal", "invalid"),
        (SLACK, {"Status": 2, "ObjVal": 2, "ObjBound": 1}, "feasible", "correct"),
        (APART, {"Status": 9, "ObjVal": 2, "ObjBound": -1e100}, "feasible", "refuted"),
        ({}, {"Status": 9, "ObjVal": 1e100, "SolCount": 0}, "unknown", "inconclusive"),
        ({}, {"Status": 6}, "unknown", "inconclusive"),
        ({}, {"Status": 19}, "unknown", "inconclusive"),
        ({}, {"Status": 3, "ObjBound": 1e100}, "infeasible", "refuted"),
        ({}, {"Status": 4}, "infeasible", "refuted"),
    ],
)
def test_the_statuses_of_gurobi(values, info, status, verdict):
    text = gurobi_json(values, **info)
    assert (read(ONE_POINT, text).status, judge(ONE_POINT, text).verdict) == (status, verdict)


@pytest.mark.parametrize(
    ("stated", "status", "verdict"),
    [
        ((101, "integer optimal solution", 1, TOGETHER), "optimal", "correct"),
        ((101, "integer optimal solution", 2, SLACK), "optimal", "invalid"),
        ((102, "integer optimal, tolerance", 2, SLACK), "feasible", "correct"),
        ((107, "time limit exceeded", 2, APART), "feasible", "refuted"),
        ((108, "time limit exceeded, no integer solution"), "unknown", "inconclusive"),
        ((114, "aborted, no integer solution", 1, TOGETHER), "unknown", "inconclusive"),
        ((118, "integer unbounded", 1, TOGETHER), "unknown", "inconclusive"),
        ((103, "integer infeasible"), "infeasible", "refuted"),
        ((119, "integer infeasible or unbounded"), "infeasible", "refuted"),
    ],
)
def test_the_statuses_of_cplex(stated, status, verdict):
    text = cplex_xml(*stated)
    assert (read(ONE_POINT, text).status, judge(ONE_POINT, text).verdict) == (status, verdict)


@pytest.mark.parametrize(
    ("other", "verdict"),
    [
        ((127, "integer feasible solution", 2, APART), "correct"),
        ((127, "integer feasible solution", 3, APART), "invalid"),
        ((101, "integer optimal solution", 2, APART), "refuted"),
        ((103, "integer infeasible"), "refuted"),
    ],
)
def test_a_pool_is_as_good_as_its_best_solution_unless_another_is_false(other, verdict):
    pool = [cplex_xml(127, "integer feasible solution", 1, TOGETHER), cplex_xml(*other)]
    for solutions in pool, pool[::-1]:
        text = f"<CPLEXSolutions>{''.join(solutions)}</CPLEXSolutions>"
        assert judge(ONE_POINT, text).verdict == verdict
        assert "of 2 is judged" in read(ONE_POINT, text).reason
