import hashlib
import json
import os
import subprocess
import sys
from collections import Counter
from itertools import combinations_with_replacement

import pytest

import gapsched
from gapsched import PROBLEMS
from verification.cases.dice import Dice
from verification.cases.drafts import Draft
from verification.cases.generators import BLOCK, DEFAULT_CASES, generate
from verification.cases.generators.layouts import LAYOUTS
from verification.cases.generators.sweep import sweep_round, swept
from verification.cases.limits import LARGEST_TIME, Limits
from verification.cases.requirements import REQUIREMENTS

FREE = Limits()

# Of the first 49 cases with seed 1, as release 77a44f6 generates them.
RELEASED_DIGESTS = {
    "min-gaps": "df88ebb4",
    "max-throughput": "e692b8d7",
    "min-gaps-throughput": "cd022e1b",
    "max-gaps": "17a7fe6a",
    "min-max-gap": "0e758ebf",
    "min-total-flow": "0273d701",
    "min-gaps-total-flow": "93db9cf7",
    "min-gaps-max-flow": "28c20913",
    "min-max-flow": "72a05eeb",
    "cont-min-points": "bcf3b9a5",
    "cont-max-hit": "fdff764b",
    "cont-min-points-hit": "ab5c6b11",
    "cont-max-gaps": "aba5cc99",
    "cont-min-max-gap": "1cb8a673",
    "cont-min-total-flow": "f50027b2",
    "cont-min-points-total-flow": "58d511f1",
    "cont-min-points-max-flow": "4706fa06",
    "cont-min-max-flow": "007d5be8",
    "min-energy": "c7b7454f",
    "max-min-gap": "fca2fdad",
    "max-min-separation": "01bac0b0",
    "min-max-block": "14f4cc10",
}


@pytest.fixture(scope="module")
def default_stream():
    return [generate("min-gaps", 0, index, FREE) for index in range(DEFAULT_CASES)]


def test_the_default_stream_has_every_tier_early_and_large_sizes_later(default_stream):
    assert len({generated.tier for generated in default_stream[:BLOCK]}) == 4
    tiers = Counter(generated.tier for generated in default_stream)
    assert tiers == {"sweep": 80, "small": 260, "medium": 48, "large": 12}
    sizes = sorted(len(generated.case.instance) for generated in default_stream)
    assert all(size > least for size, least in zip(sizes[-3:], (1024, 4096, 10_000), strict=True))


def test_most_answers_are_worth_checking(default_stream):
    cases = [generated.case for generated in default_stream if generated.tier == "small"]
    answers = Counter(gapsched.solve("min-gaps", case.instance).objective for case in cases)
    assert 10 < answers[None] < len(cases) / 5
    assert answers[0] < len(cases) / 2


def test_times_reach_every_magnitude_and_no_further(default_stream):
    drafts = [Draft.of(generated.case) for generated in default_stream]
    assert max(max(-draft.first, draft.last) for draft in drafts) == LARGEST_TIME
    for low, high in (2**15, 2**31), (2**31, 2**53), (2**53, 2**63):
        assert any(low <= draft.last < high for draft in drafts)
        assert any(low <= -draft.first < high for draft in drafts)
        assert any(low <= draft.last - draft.first < high for draft in drafts)


def test_tight_limits_do_not_starve_the_stream():
    limits = Limits.of(REQUIREMENTS.keys() - {"same-release"}, max_jobs=9, max_time=30)
    cases = {generate("min-gaps", 0, index, limits).case for index in range(100)}
    assert len(cases) > 80
    assert sum(len(case.instance) == 9 for case in cases) > 10


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_exactly_the_windows_asked_for(layout):
    for n in range(30):
        windows = layout(Dice.seeded(str(n)), n, n % 7 + 1)
        assert len(windows) == n
        assert all(release <= deadline for release, deadline in windows)


def test_a_case_is_the_same_in_another_process_and_differs_by_seed():
    def sample(seed):
        return [generate("cont-max-hit", seed, index, FREE).case for index in range(5, 24)]

    program = (
        "from verification.cases.generators import generate;"
        "from verification.cases.limits import Limits;"
        "print([generate('cont-max-hit', 7, i, Limits()).case.to_json() for i in range(5, 24)])"
    )
    other = subprocess.check_output(
        [sys.executable, "-c", program], env=os.environ | {"PYTHONHASHSEED": "1"}, text=True
    )
    assert other.strip() == str([case.to_json() for case in sample(7)])
    assert sample(7) != sample(8)


def test_parameters_survive_a_broken_gapsched(monkeypatch):
    monkeypatch.setattr(gapsched, "solve", lambda *_, **__: 1 / 0)
    cases = [generate("min-gaps-total-flow", 0, index, FREE).case for index in range(5, 24)]
    assert len({case.parameter for case in cases}) > 8


def test_the_default_stream_sweeps_all_three_job_instances(default_stream):
    windows = [(r, d) for r in range(3) for d in range(r, 3)]
    everything = {
        jobs
        for n in range(4)
        for jobs in combinations_with_replacement(windows, n)
        if not jobs or jobs[0][0] == 0
    }
    instances = [g.case.instance for g in default_stream if g.tier == "sweep"]
    seen = [tuple(zip(jobs.release, jobs.deadline, strict=True)) for jobs in instances]
    assert everything <= set(seen)
    assert len(seen) == len(set(seen))


@pytest.mark.parametrize(
    "problem", [p for p in PROBLEMS.values() if p.bounded], ids=lambda p: p.name
)
def test_the_first_round_fits_the_default_and_has_every_answer_to_any_bound(problem):
    def answer(draft):
        case = draft.case()
        return gapsched.solve(case.name, case.instance, **case.parameters).objective

    drafts = sweep_round(FREE.question(problem), 0, FREE)
    assert len(drafts) <= 80
    for jobs in {draft.jobs for draft in drafts}:
        answers = {answer(draft) for draft in drafts if draft.jobs == jobs}
        assert answer(drafts[0].with_jobs(jobs).posed_as(problem, 100)) in answers


def test_random_cases_take_over_when_the_sweep_ends():
    limits = Limits.of(max_jobs=1)
    assert swept(limits.question(PROBLEMS["min-max-flow"]), 5, limits) is None
    assert generate("min-max-flow", 0, BLOCK, limits).tier == "small"


@pytest.mark.parametrize("problem", RELEASED_DIGESTS)
def test_a_seed_gives_the_cases_that_it_gave_in_the_release(problem):
    cases = [generate(problem, 1, index, FREE).case.to_json() for index in range(49)]
    assert hashlib.sha256(json.dumps(cases).encode()).hexdigest()[:8] == RELEASED_DIGESTS[problem]


@pytest.mark.parametrize(
    ("problem", "seed", "index"),
    [
        ("max-throughput-min-gap", 39, 324),
        ("max-throughput-min-gap", 39, 724),
        ("preemptive-min-gaps", 30, 2724),
        ("max-throughput", 3, 2624),
        ("max-throughput", 141, 124),
        ("max-min-gap", 107, 124),
    ],
)
def test_many_long_windows_stay_within_reach_of_a_certificate(problem, seed, index):
    case = generate(problem, seed, index, Limits()).case
    assert len(case.instance) > 100
    assert gapsched.solve(problem, case.instance, certify=True, **case.parameters).certificate
