"""What many tests share: known answers, a brute force, a full audit, and a run of a command."""

import itertools
import json
import math
import random
from pathlib import Path

import gapsched
from gapsched import Instance
from gapsched.algorithms.registry import ALGORITHMS
from gapsched.model import Question
from gapsched.model.numbers import exact_value
from verification.checker.case import Case
from verification.checker.certificates import Rejected, check_certificate
from verification.checker.schedule import BrokenRule, schedule_value


def case_of(name, instance, parameter=None):
    """A plain case as it stands: its jobs are not prepared, and its parameter is not checked."""
    problem = gapsched.PROBLEMS[name]
    return Case(Question(problem, tuple(problem.parameters(parameter).items())), instance)


def solved_rules(problem):
    """The rules under which the named problem has an algorithm, in alphabetical order."""
    variants = (variant.split("+") for variant in ALGORITHMS)
    return sorted({rule for name, *rules in variants if name == problem for rule in rules})


def question_of(variant):
    """A question of that variant, in which every value is 1."""
    name, *rules = variant.split("+")
    needed = [parameter.name for parameter in gapsched.PROBLEMS[name].needs]
    return Question.of(name, dict.fromkeys([*needed, *rules], 1))


def known_cases(*problems, file=None):
    """Pairs of a case and its brute-force optimum, which is None if there is no schedule.

    Unless a file is named, they are all those under no rule.
    """
    if file is None:
        files = "cases.jsonl", "rule-cases.jsonl"
        rows = (row for name in files for row in known_cases(*problems, file=name))
        return [(case, answer) for case, answer in rows if not case.question.rules]
    lines = (Path(__file__).parent / "data" / file).read_text().splitlines()
    return [
        (
            Case.of(row["problem"], Instance.from_json(row), **row["parameters"]),
            None if row["answer"] == "infeasible" else exact_value(row["answer"]),
        )
        for row in map(json.loads, lines)
        if not problems or row["problem"] in problems
    ]


def known_cases_with_rules():
    return known_cases(*gapsched.PROBLEMS, file="rule-cases.jsonl")


def random_case(problem, seed, jobs=5, horizon=10, length=5):
    """Up to `jobs` random windows of up to `length` slots, and a parameter in a useful range."""
    rng = random.Random(seed)
    n = rng.randint(0, jobs)
    release = [rng.randrange(horizon) - 3 for _ in range(n)]
    deadline = [r + rng.randrange(length) for r in release]
    weight = [rng.randint(0, 6) for _ in range(n)]
    parameter = gapsched.PROBLEMS[problem].parameter
    most = {"throughput": sum(weight) + 1, "total_flow": 2 * horizon, "max_flow": horizon // 2}
    least = int(parameter == "capacity")
    parameters = {parameter: rng.randint(least, most.get(parameter, 4))} if parameter else {}
    lengths = None
    if gapsched.PROBLEMS[problem].preemptive:
        lengths = [
            rng.randint(0, min(d - r + 1, 3)) for r, d in zip(release, deadline, strict=True)
        ]
    return Case.of(problem, Instance(release, deadline, weight, length=lengths), **parameters)


def scaled(instance, factor):
    """Each slot becomes `factor` slots. The gaps stay as many, and grow in proportion."""
    return Instance(
        [time * factor for time in instance.release],
        [(time + 1) * factor - 1 for time in instance.deadline],
        length=[length * factor for length in instance.length],
    )


def valid_schedules(case):
    """Every valid schedule on whole times, with its value. Flow problems get a finite horizon."""
    jobs = case.instance
    given = case.parameters
    spacing = max(given.get("min_gap", 0), given.get("min_distance", 0), "max_block" in given)
    spaces = len(jobs) if case.question.rules else 1
    end = max(jobs.release, default=0) + len(jobs) + spaces * spacing
    choices = [
        [*range(math.ceil(r), math.floor(end if d is None else d) + 1)]
        + [None] * case.problem.partial
        for r, d in zip(jobs.release, jobs.deadline, strict=True)
    ]
    if case.problem.preemptive:
        choices = [
            [*itertools.combinations([(t, t) for t in slots if t is not None], length)]
            + [None] * case.problem.partial
            for slots, length in zip(choices, jobs.length, strict=True)
        ]
    for times in itertools.product(*choices):
        try:
            yield times, schedule_value(case, times)
        except BrokenRule:
            continue


def brute_force(case):
    best = min if case.problem.sense == "min" else max
    return best((value for _, value in valid_schedules(case)), default=None)


def audited(case, method="auto", *, certify=False):
    """Solve, then check the schedule, its objective and any certificate. `certify` demands one."""
    solution = gapsched.solve(
        case.name, case.instance, method=method, certify=certify, **case.parameters
    )
    if solution.status == "optimal":
        value = schedule_value(case, solution.times)
        assert (solution.objective, type(solution.objective)) == (value, type(value)), case
    if certify or solution.status != "optimal":
        assert solution.certificate is not None, case
    if solution.certificate is not None:
        assert json.loads(json.dumps(solution.certificate)) == solution.certificate
        check_certificate(case, solution.objective, solution.certificate)
    return solution


def proves(case, claim, certificate):
    try:
        check_certificate(case, claim, certificate)
    except Rejected:
        return False
    return True


def exit_code(app, words):
    """Run a command in this process."""
    # Imported late, since child processes load this module at start-up, through tests.throwaway.
    from gapsched.cli.running import run_app

    try:
        run_app(app, list(map(str, words)))
    except SystemExit as end:
        return end.code
    raise AssertionError("the command returned without an exit code")
