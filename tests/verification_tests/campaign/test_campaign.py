import json
import shlex
import signal
import subprocess
import sys
from concurrent.futures import Future
from xml.etree import ElementTree

import pytest

import gapsched
import verification
from gapsched import InputError, Instance
from gapsched.algorithms.registry import ALGORITHMS
from tests.support import random_case
from tests.verification_tests import sample_solvers as solvers
from tests.verification_tests.processes import GAPVERIFY, ROOT, SOLVERS, gapverify, patched
from verification.campaign.coordinator import Coordinator
from verification.campaign.corpus import Corpus, read_corpus
from verification.campaign.faults import Lead, Mark, Shrunk
from verification.campaign.finding import Finding
from verification.campaign.plan import Item, Shard, runs_paper, runs_plain, runs_second
from verification.campaign.tally import Tally
from verification.campaign.tasks import ShardResult
from verification.campaign.workers import Workers
from verification.cases.families import family
from verification.checker.case import Case

PROBLEM = "cont-min-points"


@pytest.fixture
def no_provers(tmp_path, monkeypatch):
    """In every child process, the certificates that cost extra are out of reach."""
    code = """
import gapsched.algorithms.registry as registry
load = registry._load
registry._load = lambda problem: load(problem)._replace(certified=None)
"""
    monkeypatch.setenv("PYTHONPATH", patched(tmp_path, code)["PYTHONPATH"])


def test_gapsched_passes_and_the_report_counts_its_evidence():
    result = gapverify("run", "min-total-flow", "--cases", 50, "--seed", 7, "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["verdict"], report["seed"]) == (0, "pass", 7)
    tally = report["problems"]["min-total-flow"]
    assert tally["cases"] == tally["proved"] == 50
    assert tally["certified"] >= 50 - tally["with_rules"] == 48
    assert set(tally["compared"]) == {"exhaustive", "cpsat", "ilp", "graph"}
    assert all(tally[key] for key in ("two_oracles", "methods", "lemmas", "relations"))


def test_a_wrong_algorithm_in_gapsched_is_exit_1(tmp_path):
    wrong = """
import gapsched.algorithms.fewest_gaps.problems as module
from gapsched.algorithms.common.answer import Answer
from gapsched.algorithms.common.edf import distinct_windows
def earliest(instance):
    jobs = distinct_windows(instance)
    times = jobs.user_times(jobs.release)
    return Answer(max(sum(t + 1 not in times for t in set(times)) - 1, 0), times)
module.min_gaps = module.min_gaps_certified = module.min_gaps_paper = earliest
"""
    flags = ["--seed", 1, "--fail-fast", "--max-jobs", 8, "--jobs", 1, "--json"]
    result = gapverify("run", "min-gaps", *flags, env=patched(tmp_path, wrong))
    (finding,) = json.loads(result.stdout)["findings"]
    assert (result.returncode, finding["culprit"], finding["kind"]) == (1, "gapsched", "refuted")
    assert (finding["expected"], finding["got"], len(finding["instance"]["jobs"])) == (0, 1, 2)


def test_auto_is_tested_without_its_certificate_too(tmp_path):
    wrong = """
import gapsched.algorithms.fewest_gaps.problems as module
module.min_gaps = lambda jobs: module.min_gaps_certified(jobs)._replace(objective=99)
"""
    flags = ["--seed", 1, "--cases", 11, "--shrink-time", 0, "--jobs", 1, "--json"]
    result = gapverify("run", "min-gaps", *flags, env=patched(tmp_path, wrong))
    assert json.loads(result.stdout)["findings"][0]["culprit"] == "gapsched without certify"


@pytest.mark.parametrize("problem", gapsched.PROBLEMS)
def test_every_method_in_the_registry_is_run(problem):
    methods = ALGORITHMS[problem]()
    case = random_case(problem, seed=1)
    assert runs_plain(Item(case, "small", 7)) == (methods.certified is not None)
    assert runs_paper(case, thorough=False) == (methods.paper is not None)
    assert runs_second(case, thorough=False) == (methods.second is not None)


def test_a_wrong_oracle_is_named(tmp_path):
    wrong = """
import oracles
solve = oracles.solve
def lie(*given, oracle, **named):
    if oracle == "ilp":
        return oracles.OracleSolution("infeasible", oracle=oracle)
    return solve(*given, oracle=oracle, **named)
oracles.solve = lie
"""
    flags = ["--seed", 1, "--fail-fast", "--jobs", 1, "--shrink-time", 0, "--json"]
    result = gapverify("run", PROBLEM, *flags, env=patched(tmp_path, wrong))
    (finding,) = json.loads(result.stdout)["findings"]
    assert (finding["kind"], finding["culprit"]) == ("oracle-conflict", "the oracle ilp")


def test_starved_oracles_are_exit_3(tmp_path, no_provers):
    flags = ["--cases", 50, "--seed", 1, "--oracle-time", 0, "--junit", tmp_path / "report.xml"]
    result = gapverify("run", "min-gaps", *flags)
    assert (result.returncode, result.stdout.splitlines()[0]) == (3, "seed 1")
    assert ElementTree.parse(tmp_path / "report.xml").find("testsuite").get("errors") == "1"


def test_the_cases_and_findings_do_not_depend_on_the_workers():
    one, three = (
        verification.run(
            PROBLEM, solver=solvers.small_buffer, cases=110, seed=3, jobs=jobs
        ).to_json()
        for jobs in (1, 3)
    )
    assert one["problems"][PROBLEM]["digest"] == three["problems"][PROBLEM]["digest"]
    assert one["findings"] == three["findings"]
    assert len(one["findings"][0]["instance"]["jobs"]) == 65


def coordinate(shards, work, corpus=None, progress=lambda _: None):
    """A campaign in which ``work`` stands for the workers."""

    def submit(task, given):
        future = Future()
        future.set_result(work(given))
        return future

    report = verification.Report(0, "generated", {PROBLEM: Tally()})
    Coordinator(report, iter(shards), corpus, repr, progress).run(Workers(submit, lambda: 1))
    return report


def finding_at(time, kind):
    return Finding(kind, Case.of(PROBLEM, Instance([time], [time])), "the solver", "")


def test_findings_that_swap_kinds_in_shrinking_are_not_both_lost():
    def work(given):
        if isinstance(given, Lead):
            other = finding_at(0, "invalid" if given.finding.kind == "refuted" else "refuted")
            return Shrunk(other, Mark.of(other))
        return ShardResult(1, findings=[finding_at(1, "invalid"), finding_at(1, "refuted")])

    assert coordinate([Shard(PROBLEM, 0, 1)], work).verdict == "fail"


def test_a_finding_is_saved_before_earlier_cases_end_and_then_gives_way(tmp_path):
    def work(given):
        if isinstance(given, Lead):
            return Shrunk(given.finding, Mark.of(given.finding))
        return ShardResult(given.stop, findings=[finding_at(given.start, "crash")])

    def look(_):
        saved.append([case.instance.release for case, _ in read_corpus(tmp_path).entries])

    saved = []
    coordinate([Shard(PROBLEM, 1, 2), Shard(PROBLEM, 0, 1)], work, Corpus(tmp_path), look)
    assert (saved[0], saved[-1]) == ([(1,)], [(0,)])


def test_replay_warns_when_the_solver_cannot_tell_the_problems_apart(tmp_path):
    for problem in PROBLEM, "cont-max-gaps":
        entry = {"problem": problem, "instance": {"jobs": []}}
        (tmp_path / f"{problem}.json").write_text(json.dumps(entry))
    result = gapverify("replay", tmp_path, "--solver", f"{SOLVERS}:right", "--jobs", 1)
    assert "--problem picks one" in result.stderr


def test_a_soak_goes_on_until_the_time_is_over():
    report = verification.run(PROBLEM, time=1, seed=1, jobs=1)
    assert not report.findings
    assert report.to_json()["problems"][PROBLEM]["cases"] > 1


def test_a_finding_on_a_large_input_is_shrunk_and_keeps_its_ids():
    jobs = Instance(**family("local", 10_000), ids=[f"job{i}" for i in range(10_000)])
    report = verification.run(
        PROBLEM, solver=solvers.too_many, instance=jobs, jobs=1, fail_fast=True
    )
    (finding,) = report.findings
    assert (finding.found_with, len(finding.case.instance)) == (10_000, 2)
    assert set(finding.case.instance.ids) < set(jobs.ids)


def test_excerpts_do_not_prove_an_input(no_provers):
    def input_report(problem):
        jobs = Instance(**family("local", 20_000))
        return verification.run(problem, instance=jobs, cases=3, seed=1, oracle_time=0.5).to_json()

    unproved, certified = input_report("min-gaps"), input_report("min-max-gap")
    assert (unproved["verdict"], certified["verdict"]) == ("inconclusive", "pass")
    assert unproved["problems"]["min-gaps"]["proved"] == 2
    assert certified["problems"]["min-max-gap"]["input"]["certificate"]


def test_a_bare_objective_that_beats_gapsched_never_passes(no_provers):
    def optimistic(instance):
        return 0 if len(instance) > 50 else gapsched.min_gaps(instance)

    report = verification.run(
        "min-gaps",
        solver=optimistic,
        require="feasible",
        seed=1,
        oracle_time=0,
        fail_fast=True,
        shrink_time=0,
    )
    (finding,) = report.findings
    assert "no oracle could settle" in finding.reason
    assert finding.truth.status == "feasible"


def test_the_helper_for_test_suites_raises_with_the_small_case():
    verification.assert_correct(PROBLEM, solvers.right, cases=25, jobs=1)
    with pytest.raises(AssertionError, match=r"refuted(.|\n)*2 jobs"):
        verification.assert_correct(PROBLEM, lambda instance: len(instance), jobs=1)
    with pytest.raises(AssertionError, match="inconclusive"):
        verification.assert_correct(PROBLEM, lambda _: {"status": "unknown"}, cases=5, jobs=1)


@pytest.mark.parametrize(
    "options",
    [
        {"cases": 0},
        {"timeout": float("nan")},
        {"solver": "a:b", "command": "c"},
        {"solver": "no-colon"},
        {"require": "tidy"},
        {"protocol": "text"},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError):
        verification.run(PROBLEM, **options)


@pytest.mark.parametrize("protocol", ["json", "text"])
def test_a_program_that_gives_schedules_passes(protocol, tmp_path):
    program = tmp_path / "program.py"
    program.write_text("""
import json, sys
from fractions import Fraction
if sys.argv[1] == "json":
    case = json.load(sys.stdin)
    assert case["problem"] == "cont-max-hit"
    points = case["parameters"]["points"]
    jobs = [(j["release"], j["deadline"], j["weight"]) for j in case["jobs"]]
else:
    (_, points), *jobs = [line.split() for line in sys.stdin]
jobs = [tuple(map(Fraction, job)) for job in jobs]
from itertools import combinations
def times(chosen):
    return [next((str(p) for p in chosen if r <= p <= d), None) for r, d, _ in jobs]
def hit(times):
    return sum(w for (_, _, w), t in zip(jobs, times) if t)
best = max(map(times, combinations([d for _, d, _ in jobs], min(int(points), len(jobs)))), key=hit)
if sys.argv[1] == "json":
    print(json.dumps({"times": best}))
else:
    print(hit(best), " ".join(t or "-" for t in best), sep="\\n")
""")
    command = [sys.executable, "-S", program, protocol]
    report = verification.run(
        "cont-max-hit", command=command, protocol=protocol, cases=40, max_jobs=6, seed=1
    )
    assert report.to_json()["problems"]["cont-max-hit"]["proved"] == 40


def test_a_finding_is_stored_reproduced_and_replayed(tmp_path):
    wrong, corpus = f"{SOLVERS}:too_many", tmp_path / "corpus"
    flags = ["--seed", 1, "--fail-fast", "--corpus", corpus, "--plot", tmp_path / "finding.svg"]
    result = gapverify("run", PROBLEM, "--solver", wrong, *flags)
    (stored,) = (json.loads(path.read_text()) for path in corpus.iterdir())
    assert (result.returncode, stored["format"], stored["truth"]["times"]) == (1, 1, [0, 0])
    assert stored["reproduce"] in result.stdout
    assert "<svg" in (tmp_path / "finding.svg").read_text()
    again = stored["reproduce"].replace("gapverify", shlex.join(GAPVERIFY))
    assert subprocess.run(again, shell=True, capture_output=True).returncode == 1
    assert gapverify("replay", corpus, "--solver", wrong).returncode == 1
    assert gapverify("replay", corpus, "--solver", f"{SOLVERS}:right").returncode == 0


def test_replay_trusts_no_stored_answer_and_passes_no_empty_folder(tmp_path):
    assert gapverify("replay", tmp_path).returncode == 3
    entry = {
        "problem": PROBLEM,
        "instance": {"jobs": [{"release": 0, "deadline": 0}]},
        "expected": 2,
    }
    (tmp_path / "entry.json").write_text(json.dumps(entry))
    result = gapverify("replay", tmp_path, "--json")
    assert json.loads(result.stdout)["findings"][0]["culprit"] == "the stored answer"
    (tmp_path / "entry.json").write_text("{")
    result = gapverify("replay", tmp_path)
    assert (result.returncode, "entry.json" in result.stderr) == (2, True)


def test_a_kill_while_the_corpus_is_written_leaves_only_whole_files(tmp_path):
    killer = """
import os, signal
fsync, calls = os.fsync, []
def die_in_the_second_file(handle):
    if os.path.isfile(handle):
        calls.append(handle)
    if len(calls) == 2:
        os.ftruncate(handle, 40)
        os.kill(os.getpid(), signal.SIGKILL)
    fsync(handle)
os.fsync = die_in_the_second_file
"""
    corpus, wrong = tmp_path / "corpus", f"{SOLVERS}:wrong_and_crashing"
    flags = ["--solver", wrong, "--seed", 1, "--corpus", corpus]
    assert (
        gapverify("run", PROBLEM, *flags, env=patched(tmp_path, killer)).returncode
        == -signal.SIGKILL
    )
    assert [json.loads(path.read_text())["problem"] for path in corpus.glob("*.json")] == [PROBLEM]
    assert gapverify("replay", corpus).returncode == 0


def test_the_corpus_of_this_project_replays():
    report = json.loads(gapverify("replay", ROOT / "tests" / "corpus", "--json").stdout)
    assert report["verdict"] == "pass"
    replayed = sum(tally["proved"] for tally in report["problems"].values())
    assert replayed == len(list((ROOT / "tests" / "corpus").glob("*.json")))


@pytest.mark.parametrize(("weight", "runs"), [(100, True), (2**62, False)])
def test_the_published_table_is_not_run_at_size_where_it_would_be_interpreted(weight, runs):
    jobs = Instance(**family("wide", 53) | {"weight": [weight] * 53})
    assert runs_paper(Case.of("max-throughput", jobs, gaps=18), thorough=False) == runs


def test_excerpts_and_shrinking_keep_the_given_parameter():
    def one_point(jobs, points):
        return {"times": [max(jobs.release)] * len(jobs)}

    options = {"solver": one_point, "instance": Instance(range(21)), "seed": 1, "workers": 1}
    report = verification.run("cont-min-total-flow", points=1, **options)
    assert (report.verdict, report.problems["cont-min-total-flow"].tiers["excerpt"]) == ("pass", 24)
    wrong = verification.run("cont-min-total-flow", points=3, fail_fast=True, **options)
    assert [finding.case.parameters for finding in wrong.findings] == [{"points": 3}]


def test_the_words_of_a_failure_decide_nothing():
    def solver(jobs):
        if len(jobs) == 1:
            raise ValueError("try --memory")
        return 1 // (len(jobs) - 2) * 0 + solvers.right(jobs)

    options = {"cases": 25, "max_jobs": 2, "seed": 1, "workers": 1, "shrink_time": 0}
    findings = verification.run(PROBLEM, solver=solver, **options).findings
    assert {finding._symptom.cause for finding in findings} == {"ValueError", "ZeroDivisionError"}
    assert not any("--memory" in finding.reproduce for finding in findings)


def test_each_broken_rule_is_a_finding_of_its_own():
    def solver(jobs):
        return {"times": [time + (1 if len(jobs) == 1 else -1) for time in jobs.release]}

    options = {"cases": 25, "max_jobs": 2, "max_time": 0, "seed": 1, "workers": 1}
    findings = verification.run(PROBLEM, solver=solver, **options).findings
    assert [finding._symptom.cause for finding in findings] == ["late", "early"]
