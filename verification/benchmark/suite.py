"""The rows of the benchmark, with their targets."""

from collections.abc import Callable, Collection, Iterator
from contextlib import closing
from itertools import pairwise
from typing import Any

from gapsched.model import Number, find_problem
from verification.benchmark.contenders import INVERSE, Work
from verification.benchmark.measures import Bench, Row, Target, Unmeasured

Entry = tuple[Callable[..., Row], *tuple[Any, ...]]

_MILLION = 10**6
_TWO_GB = 2000


def rows(problems: Collection[str], max_jobs: int | None, solver_seconds: float) -> Iterator[Row]:
    """Measure the rows of the given problems, or of all, that have at most ``max_jobs`` jobs."""
    with closing(Bench(solver_seconds)) as bench:
        for measure, work, *rest in _entries():
            if isinstance(work, Work):
                wanted = not problems or work.problem in problems
                if not wanted or work.jobs > (max_jobs or work.jobs):
                    continue
            elif problems:
                continue
            try:
                yield measure(bench, work, *rest)
            except Unmeasured as why:
                yield Row(str(work), measure.__name__.replace("_", " "), None, Target(), str(why))


def _entries() -> Iterator[Entry]:
    yield from _flow()
    for problem in "min-gaps", "max-gaps", "min-max-gap":
        yield from _local(problem, None, 1000, _MILLION)
    yield from _local("max-throughput", 10, 1000, 10**5)
    yield from _long_windows()
    yield from _short_and_long_windows()
    yield from _hitting()
    yield from _capacity()
    for problem in "min-energy", "max-min-gap", "max-min-separation", "min-max-block":
        parameter = 5 if problem == "min-energy" else None
        yield from _local(problem, parameter, 100, 10**5)
        jobs = 20 if problem == "max-min-gap" else 100
        yield Bench.megabytes, Work(problem, "sparse", jobs, parameter), _TWO_GB
    yield from _lengths()
    yield from _machines()
    yield from _gap_bounds()
    yield from _point_cost()
    yield from _rules()
    yield Bench.against_paper, Work("min-gaps", "wide", 200)
    yield Bench.against_paper, Work("max-throughput", "wide", 50, 3)
    yield Bench.against_paper, Work("max-gaps", "dense", 50)
    yield Bench.against_paper, Work("min-max-gap", "local", 1000)
    yield Bench.against_paper, Work("min-total-flow", "arrivals", 10**4, 1000)
    yield Bench.start_up, "gapsched solve, 3 jobs", 3


def _flow() -> Iterator[Entry]:
    budgets = 10, 1000, 300_000
    parameters = {
        "min-total-flow": budgets,
        "min-max-flow": budgets,
        "min-gaps-total-flow": (10**7, 10**11),
        "min-gaps-max-flow": (100, 10**5),
    }
    for name, values in parameters.items():
        for problem in name, "cont-" + name.replace("gaps", "points"):
            works = [Work(problem, "arrivals", _MILLION, value) for value in values]
            for work in works:
                yield Bench.against_sorting, work, 6
            yield Bench.bytes_per_job, works[-1 if values is budgets else 0], 300
    for points, target in (10, 5), (1000, 100):
        yield (
            Bench.against_ckmedians,
            Work("cont-min-total-flow", "arrivals", 10**5, points),
            target,
        )


def _capacity() -> Iterator[Entry]:
    """From nearly full batches to nearly a batch a job. Of the windows, *sparse* needs most."""
    for capacity in 8, 1000:
        rules, fewest = (("capacity", capacity),), _MILLION // capacity
        budgets = fewest + fewest // 50, 2 * fewest, 900_000
        flows = {
            "cont-min-total-flow": budgets,
            "cont-min-max-flow": budgets,
            "cont-min-points-total-flow": (20 * capacity * _MILLION, _MILLION),
            "cont-min-points-max-flow": (50 * capacity, 10),
        }
        groups = [
            [Work(problem, "arrivals", _MILLION, value, rules=rules) for value in values]
            for problem, values in flows.items()
        ]
        families = "local", "wide", "sparse"
        groups.append([Work("cont-min-points", name, _MILLION, rules=rules) for name in families])
        groups.append([Work("min-active-time", name, _MILLION, capacity) for name in families])
        for works in groups:
            for work in works:
                yield Bench.against_sorting, work, 5
            yield Bench.bytes_per_job, works[-1], 300
            tenth = works[0]._replace(jobs=10**5)
            if find_problem(tenth.problem).parameter in ("points", "total_flow"):
                tenth = tenth._replace(parameter=flows[tenth.problem][0] // 10)
            yield Bench.proof, tenth


def _local(problem: str, parameter: Number | None, speed_up: int, largest: int) -> Iterator[Entry]:
    yield Bench.speed_up, Work(problem, "local", 200, parameter), speed_up
    sizes = largest // 100, largest // 10, largest
    for small, large in pairwise(Work(problem, "local", jobs, parameter) for jobs in sizes):
        yield Bench.against, large, small, 15
        yield Bench.memory_growth, large, small, 15


def _long_windows() -> Iterator[Entry]:
    yield Bench.speed_up, Work("min-gaps", "wide", 200), 300
    yield Bench.megabytes, Work("min-gaps", "wide", 2000), _TWO_GB
    yield Bench.megabytes, Work("min-gaps", "sparse", 2000), _TWO_GB
    yield Bench.speed_up, Work("max-gaps", "dense", 1000), 100
    yield Bench.megabytes, Work("max-gaps", "dense", 10_000), _TWO_GB
    hundred, four_hundred = (Work("max-throughput", "wide", jobs, 3) for jobs in (100, 400))
    yield Bench.speed_up, hundred, 300
    yield Bench.speed_up, four_hundred, 1, hundred
    for wide in hundred, four_hundred:
        yield Bench.against, wide._replace(family="sparse"), wide, 5


def _short_and_long_windows() -> Iterator[Entry]:
    """The five problems that a sweep solves and proves. Each with its largest sizes."""
    for problem, parameter, largest in [
        ("min-gaps", None, {"mixed": _MILLION, "classes": 10**5, "wide": 10**4}),
        ("min-energy", 5, {"mixed": _MILLION, "classes": 10**5, "wide": 10**4}),
        ("max-throughput", 3, {"local": 10**5, "mixed": 10**5, "classes": 10**4, "wide": 2000}),
        (
            "min-gaps-throughput",
            INVERSE,
            {"local": 10**5, "mixed": 10**5, "classes": 10**4, "wide": 2000},
        ),
        ("max-min-gap", None, {"mixed": 10**5, "classes": 10**5}),
    ]:
        for family, jobs in largest.items():
            large = Work(problem, family, jobs, parameter)
            if jobs == _MILLION:
                yield Bench.against, large, large._replace(family="local"), 3
                yield Bench.memory_growth, large, large._replace(family="local"), 3
            else:
                yield Bench.megabytes, large, _TWO_GB
            if family != "wide":
                yield Bench.against, large, large._replace(jobs=jobs // 10), 15
        many, wide = (10**4, 400) if "throughput" in problem else (10**5, 1000)
        yield Bench.proof, Work(problem, "mixed", many, parameter)
        yield Bench.proof, Work(problem, "wide", wide, parameter)


def _lengths() -> Iterator[Entry]:
    for problem, parameter in ("preemptive-min-gaps", None), ("preemptive-min-energy", 1000):
        large = Work(problem, "long", 10**5, parameter)
        yield Bench.megabytes, large, _TWO_GB
        yield Bench.against, large, large._replace(jobs=10**4), 15
        scaled = large._replace(scale=_MILLION, parameter=parameter and parameter * _MILLION)
        yield Bench.against, scaled, large, 2
        yield Bench.proof, large._replace(jobs=10**4)


def _machines() -> Iterator[Entry]:
    for problem, parameter in ("min-gaps", None), ("min-energy", 5):
        large = Work(problem, "crowd", 10**5, parameter, rules=(("machines", 4),))
        yield Bench.speed_up, large._replace(jobs=200), 100
        yield Bench.megabytes, large, _TWO_GB
        yield Bench.against, large, large._replace(jobs=10**4), 15
        yield Bench.proof, large._replace(jobs=10**4)
    for machines in 1, 16, 64:
        large = Work("min-gaps", "crowd", 10**5, rules=(("machines", machines),))
        yield Bench.megabytes, large, _TWO_GB
        yield Bench.proof, large._replace(jobs=10**4)


def _gap_bounds() -> Iterator[Entry]:
    """Also density. A least gap far above the time between arrivals keeps the most levels open."""
    for objective in "min-total-flow", "min-max-flow":
        yield Bench.against_sorting, Work(f"{objective}-max-gap", "arrivals", _MILLION, 100), 3
        least = Work(f"{objective}-min-gap", "arrivals", _MILLION, 100)
        yield Bench.against_sorting, least, 20
        yield Bench.against_sorting, least._replace(parameter=10**4), None
        yield Bench.proof, least._replace(jobs=10**5)
    for problem, parameter in [
        ("min-max-density", 10),
        ("max-throughput-min-gap", 10),
        ("max-throughput-max-gap", 3),
    ]:
        large = Work(problem, "local", 10**4, parameter)
        yield Bench.speed_up, large._replace(jobs=200), 100
        yield Bench.megabytes, large, _TWO_GB
        yield Bench.proof, large


def _point_cost() -> Iterator[Entry]:
    """From a batch a job to full ones. Last come the edge of overload, and very large batches."""
    limited = (("capacity", 32),)
    for rules in limited, (*limited, ("min_distance", 500)):
        costs = 0, 2000, 10**18
        works = [Work("cont-min-cost", "arrivals", _MILLION, cost, rules=rules) for cost in costs]
        for work in works:
            yield Bench.against_sorting, work, 20
        yield Bench.megabytes, works[0], _TWO_GB
        yield Bench.proof, works[0]._replace(jobs=10**5)
    for rules in (*limited, ("min_distance", 1600)), (("min_distance", 10**5),):
        yield Bench.against_sorting, works[0]._replace(rules=rules), None


def _rules() -> Iterator[Entry]:
    """Within a third of the default time. With these seeds the rules change the optimum."""
    for problem, family, parameter, rules, seeds in [
        ("min-energy", "local", 5, (("min_block", 3), ("min_gap", 3)), (1, 4, 5)),
        ("min-energy", "local", 10, (("min_block", 2), ("min_gap", 5)), (0, 1, 2)),
        ("min-gaps", "crowd", None, (("machines", 3),), (0, 9, 17)),
        ("preemptive-min-gaps", "whole", None, (("max_pieces", 1),), (3, 14, 15)),
    ]:
        for seed in seeds:
            yield Bench.check, Work(problem, family, 60, parameter, rules=rules, seed=seed), 20


def _hitting() -> Iterator[Entry]:
    """The budget grows with the instance in the second and third pair, so both ends are tried."""
    for problem, family, small, large in [
        ("cont-max-hit", "wide", 10, 10),
        ("cont-max-hit", "local", 1000, 10_000),
        ("cont-min-points-hit", "wide", 400_000, 4_000_000),
    ]:
        yield (
            Bench.against,
            Work(problem, family, 10**5, large),
            Work(problem, family, 10**4, small),
            15,
        )
