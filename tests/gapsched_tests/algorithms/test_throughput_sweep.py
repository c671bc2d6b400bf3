"""The sweep for discrete throughput: against the fronts, at its limits, and as a prover."""

import random
from fractions import Fraction

import pytest

import gapsched
from gapsched import Instance
from gapsched.algorithms.throughput import certificate, fronts, methods, search, sweep
from gapsched.algorithms.throughput.fronts import Fronts
from gapsched.algorithms.throughput.lone_blocks import LoneBlocks, line_of
from gapsched.algorithms.throughput.reduction import Reduction
from gapsched.algorithms.throughput.wages import find_wages
from gapsched.model import TooLargeError
from tests.gapsched_tests.algorithms.instances import (
    mixed_windows,
    pulled_apart,
    under_long_windows,
)
from tests.support import audited, known_cases
from verification.cases.families import family
from verification.checker.case import Case

PROBLEMS = ["max-throughput", "min-gaps-throughput"]


def instances(count, n):
    for seed in range(count):
        yield mixed_windows(seed, n)
        yield under_long_windows(n, 1 + seed % 4, seed)
        yield Instance(**family(["wide", "dense", "sparse"][seed % 3], n, seed))


def by_fronts(instance):
    jobs = Reduction(instance).jobs
    values = Fronts(jobs, jobs.most_gaps_needed, jobs.total).throughputs
    return values[: values.index(jobs.total) + 1]


def proved(problem, instance, parameter):
    """The optimum, once its certificate has been accepted."""
    case = Case.of(problem, instance, **gapsched.PROBLEMS[problem].parameters(parameter))
    return audited(case, certify=True).objective


@pytest.fixture
def only_the_sweep(monkeypatch):
    monkeypatch.setattr(methods, "_search", lambda jobs, gaps: search.Search(jobs, 2**60))


@pytest.mark.usefixtures("only_the_sweep")
def test_known_answers():
    for case, answer in known_cases(*PROBLEMS):
        assert audited(case).objective == proved(case.name, case.instance, case.parameter) == answer


@pytest.mark.usefixtures("only_the_sweep")
@pytest.mark.parametrize("wages", [False, True])
def test_the_sweep_agrees_with_the_fronts(wages, monkeypatch):
    monkeypatch.setattr(search, "work_for_wages", lambda line, blocks: 0 if wages else None)
    for instance in instances(12, 45):
        values = by_fronts(instance)
        assert gapsched.frontier("max-throughput", instance).points == tuple(enumerate(values))
        for gaps, value in enumerate(values):
            assert audited(Case.of(PROBLEMS[0], instance, gaps=gaps)).objective == value
            inverse = Case.of(PROBLEMS[1], instance, throughput=value)
            assert audited(inverse).objective == values.index(value)


def test_neither_bound_is_above_the_loss_and_wages_often_help():
    helped = 0
    for instance in instances(15, 40):
        jobs = Reduction(instance).jobs
        line = line_of(jobs)
        for blocks, value in enumerate(by_fronts(instance), 1):
            lone, paid = LoneBlocks(line).sure_loss(blocks)[0], find_wages(line, blocks)[0]
            assert max(lone, paid) <= jobs.total - value
            helped += paid > lone
    assert helped > 50


@pytest.mark.parametrize("few_steps", [0, 2000], ids=["compiled", "interpreted"])
def test_every_optimum_is_proved(few_steps, monkeypatch):
    monkeypatch.setattr(certificate, "_FEW_STEPS", few_steps)
    for instance in instances(10, 24):
        values = by_fronts(instance)
        for gaps, value in enumerate(values):
            assert proved(PROBLEMS[0], instance, gaps) == value
            assert proved(PROBLEMS[1], instance, value) == values.index(value)


@pytest.mark.usefixtures("only_the_sweep")
@pytest.mark.parametrize("factor", [Fraction(2, 3), 2**50, Fraction(10**25, 7)])
@pytest.mark.parametrize("shift", [10**3, 2**59, 2**70])
def test_huge_times_and_odd_weights(shift, factor):
    for seed in range(10):
        jobs = mixed_windows(seed, 16)
        values, far = by_fronts(pulled_apart(jobs, 9, 50)), pulled_apart(jobs, 9, shift, factor)
        for gaps, value in enumerate(values):
            assert proved(PROBLEMS[0], far, gaps) == value * factor
            wanted = max(value - Fraction(1, 9), 0) * factor
            assert proved(PROBLEMS[1], far, wanted) == values.index(value)


@pytest.mark.usefixtures("only_the_sweep")
def test_a_block_grows_to_hold_every_job_that_it_meets():
    best = audited(Case.of(PROBLEMS[0], Instance([0] * 9 + [50], [20] * 9 + [50]), gaps=0))
    assert (best.objective, best.times.count(None)) == (9, 1)


def test_weights_from_a_file_are_counted_in_their_least_unit(tmp_path):
    (file := tmp_path / "jobs.csv").write_text("release,deadline,weight\n0,0,1.50\n2,2,2.50\n")
    assert proved(PROBLEMS[0], gapsched.read(file), 0) == Fraction(5, 2)


def test_long_windows_among_many_short_ones_need_no_fronts(monkeypatch):
    monkeypatch.setattr(methods, "Fronts", None)
    jobs = under_long_windows(3000, 5)
    assert proved(PROBLEMS[1], jobs, proved(PROBLEMS[0], jobs, 2)) == 2


def test_a_sweep_that_outgrows_its_tables_or_pauses_loses_nothing(monkeypatch):
    instance = Instance(**family("wide", 150))
    monkeypatch.setattr(sweep, "_WORK_AT_ONCE", 5000)
    losses = search.Search(jobs := Reduction(instance).jobs, 2**60).all_losses()
    assert [jobs.total - loss for loss in losses] == by_fronts(instance)


@pytest.mark.parametrize(
    ("module", "limit"), [(methods, "_MOST_WORK"), (sweep, "_MOST_STATES"), (sweep, "_MOST_USED")]
)
def test_the_fronts_take_over_from_a_sweep_past_its_limits(module, limit, monkeypatch):
    instance, runs = Instance(**family("wide", 200)), []
    values = by_fronts(instance)
    monkeypatch.setattr(methods, "_QUICK", 0)
    monkeypatch.setattr(methods, "_MOST_WORK_PER_JOB", 0)
    monkeypatch.setattr(module, limit, 100)
    monkeypatch.setattr(methods, "Fronts", lambda *a, **k: runs.append(a) or Fronts(*a, **k))
    assert gapsched.frontier("max-throughput", instance).points == tuple(enumerate(values))
    assert runs
    assert audited(Case.of(PROBLEMS[0], instance, gaps=6)).objective == values[6]
    assert audited(Case.of(PROBLEMS[1], instance, throughput=values[6])).objective == 6


def test_a_sweep_that_is_heading_past_its_allowance_stops_early(monkeypatch):
    jobs = Reduction(under_long_windows(2000, 3)).jobs
    line, allowance = line_of(jobs), sweep.Allowance(10**6)
    shares = LoneBlocks(line).at_price(0)
    monkeypatch.setattr(sweep, "_WORK_AT_ONCE", 10**4)
    monkeypatch.setattr(sweep, "_WORK_TO_JUDGE_BY", 10**5)
    with pytest.raises(sweep.OutOfWork):
        sweep.Sweep(sweep.Question(line, shares, search.no_wages(line), 5, jobs.total)).run(
            allowance
        )
    assert allowance.left > 8 * 10**5


def test_fronts_that_would_take_hours_are_refused(monkeypatch):
    jobs = Reduction(under_long_windows(300, 3)).jobs
    monkeypatch.setattr(fronts, "thread_time", iter(range(0, 10**6, 10)).__next__)
    with pytest.raises(TooLargeError, match=r"about \d+ hour.*smaller budget"):
        Fronts(jobs, 3, jobs.total)


def test_a_proof_that_is_too_long_is_left_out(monkeypatch):
    instance = under_long_windows(60, 4)
    assert gapsched.solve(PROBLEMS[0], instance, gaps=3, certify=True).certificate["verdicts"]
    monkeypatch.setattr(certificate, "_MOST_VERDICTS", 5)
    best = gapsched.solve(PROBLEMS[0], instance, gaps=3, certify=True)
    assert (best.objective, best.certificate) == (by_fronts(instance)[3], None)


def test_overloaded_instances_are_proved():
    rng = random.Random(0)
    for _ in range(60):
        release = [rng.randrange(30) for _ in range(50)]
        deadline = [first + rng.choice([0, 0, 1, 2, 6]) for first in release]
        instance = Instance(release, deadline, [rng.randint(0, 4) for _ in release])
        for gaps, value in enumerate(by_fronts(instance)):
            assert proved(PROBLEMS[0], instance, gaps) == value
