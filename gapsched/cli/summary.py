"""Answers in words, at a length that does not grow with the instance."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

from gapsched.files.columns.reading import Reading
from gapsched.files.columns.times.scales import RECENT
from gapsched.model import Instance, Number, Problem, Solution
from gapsched.model.clock import iso_text, length_text
from gapsched.model.numbers import excerpt, readable
from gapsched.model.parameters import CAPACITY, MACHINES, Parameter
from gapsched.model.schedule import Run, Schedule, blocks_by_machine
from gapsched.runs import Runs, blocks_of, extremes, runs_by_job, settings_of
from gapsched.timeline import MAX_JOBS, printable, timeline
from gapsched.tradeoff import Frontier

_MOST_ROWS = 20
_MOST_BUDGETS = 40
_MOST_IDS = 12


def describe_solution(problem: Problem, instance: Instance, solution: Solution, width: int) -> str:
    """The answer, then a timeline if it fits, or else the first blocks or points."""
    settings = settings_of(problem, solution.parameters)
    facts = _heading(problem.name, instance, settings.items())
    facts.append(("status", solution.status))
    if solution.bound is not None and solution.bound != solution.objective:
        facts.append(("bound", f"{readable(solution.bound)} (no schedule is better)"))
    if solution.times is None or solution.objective is None:
        facts += [("reason", printable(solution.reason)), *_overload(instance, solution)]
        return _join(aligned(facts), timeline(problem, instance, {}, width))
    facts.append(("objective", f"{readable(solution.objective)} ({problem.objective.label})"))
    if solution.reason:
        facts.append(("reason", printable(solution.reason)))
    runs = runs_by_job(solution.times, len(instance))
    blocks = blocks_of(problem, runs)
    jobs = zip(runs, instance.length, strict=True)
    scheduled = sum(bool(own) or not length for own, length in jobs)
    where = _counted(len(blocks), "point" if problem.continuous else "block")
    if problem.continuous and CAPACITY in settings:
        batches = Schedule(instance, solution.times, capacity=int(settings[CAPACITY])).points
        where = f"{_counted(len(batches), 'point')} at {_counted(len(blocks), 'time')}"
    if MACHINES in settings:
        in_use = blocks_by_machine(run for own in runs for run in own)
        where = f"{_counted(sum(map(len, in_use)), 'block')} on {_counted(len(in_use), 'machine')}"
    if problem.preemptive:
        where = f"{_counted(sum(map(len, runs)), 'piece')} and {where}"
    facts.append(("schedule", f"{scheduled:,} of {_counted(len(instance), 'job')}, in {where}"))
    picture = timeline(problem, instance, {"": solution.times}, width, solution.parameters)
    for marked in () if picture else extremes(problem, runs, settings):
        place = f"from {readable(marked.first)} to {readable(marked.last)}"
        facts.append((marked.name, f"{marked.size}, {place}"))
    table = "" if picture and instance.slot is None else _blocks(problem, instance, blocks, runs)
    hint = "Use --output or --json for each job's time." if len(instance) and not picture else ""
    return _join(aligned(facts), picture, table, hint)


def describe_frontier(instance: Instance, frontier: Frontier) -> str:
    """Every budget if there are few, and otherwise the first ones and an even sample."""
    points = frontier.points
    step = -(-len(points) // (_MOST_BUDGETS // 2)) if len(points) > _MOST_BUDGETS else 1
    shown = [
        (str(budget), readable(value))
        for k, (budget, value) in enumerate(points)
        if k < _MOST_BUDGETS // 2 or k % step == 0 or k == len(points) - 1
    ]
    table = aligned([(frontier.budget, frontier.metric.replace("_", " ")), *shown])
    hint = f"{len(shown)} of {len(points):,} budgets; use --output or --json for all."
    rules = [(CAPACITY, frontier.capacity)] if frontier.capacity else []
    heading = aligned(_heading(frontier.problem, instance, rules))
    return _join(heading, table, hint if len(shown) < len(points) else "")


def describe_reading(instance: Instance) -> str:
    """One line on what was read: how many jobs, from which columns, and the first and last time."""
    facts, reading = [_counted(len(instance), "job")], instance._origin
    if isinstance(reading, Reading):
        facts.append(", ".join(_source(role, columns) for role, columns in reading.columns))
        if reading.ends is not None:
            # Seconds that fall in our own decades count from the epoch, as slots do.
            dated = reading.dated or (
                instance.slot and all(end // 1 in RECENT for end in reading.ends)
            )
            unit = "" if instance.slot is None else " s"
            first, last = (
                (dated and iso_text(end)) or readable(end) + unit for end in reading.ends
            )
            facts.append(f"times {first} to {last}")
    return "; ".join(facts)


def _source(role: str, columns: Sequence[str | int]) -> str:
    names = [f"column {name}" if isinstance(name, int) else excerpt(name) for name in columns]
    return f"{role} from {' + '.join(names)}"


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Rows in columns. Nothing is wrapped or cut, so a long number stays whole."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _heading(
    name: str, instance: Instance, parameters: Iterable[tuple[Parameter, Number]]
) -> list[tuple[str, str]]:
    flags = (word for given, value in parameters for word in given.words(readable(value)))
    facts = [("problem", " ".join([name, *flags])), ("read", describe_reading(instance))]
    return facts if instance.slot is None else [*facts, ("slot", length_text(instance.slot))]


def _overload(instance: Instance, solution: Solution) -> list[tuple[str, str]]:
    certificate = solution.certificate or {}
    if certificate.get("kind") != "overload":
        return []
    jobs = certificate["jobs"]
    names = ", ".join(printable(instance.ids[job], 40) for job in jobs[:_MOST_IDS])
    more = f" and {len(jobs) - _MOST_IDS:,} more" if len(jobs) > _MOST_IDS else ""
    facts = [("competing", names + more)]
    if instance.slot is not None:
        start, end = (iso_text(certificate[key] * instance.slot) for key in ("start", "end"))
        facts.append(("between", f"{start} and {end}"))
    return facts


def _blocks(problem: Problem, instance: Instance, blocks: list[Run], runs: list[Runs]) -> str:
    """A table of the first blocks or points, each with its number of jobs or pieces."""
    if not blocks:
        return ""
    slot = instance.slot
    held = "pieces" if problem.preemptive else "jobs"
    header = ["point", held, "time"] if problem.continuous else ["block", held, "first", "last"]
    rows = [header + ["date-time"] * (slot is not None)]
    shown = blocks[: MAX_JOBS if len(blocks) <= MAX_JOBS else _MOST_ROWS]
    starts = sorted(first for own in runs for first, _ in own if first <= shown[-1][1])
    for number, (first, last) in enumerate(shown, 1):
        ends = [first] if problem.continuous else [first, last]
        count = bisect_right(starts, last) - bisect_left(starts, first)
        row = [str(number), f"{count:,}", *map(readable, ends)]
        if slot is not None:
            row.append(" to ".join(iso_text(end * slot) for end in dict.fromkeys(ends)))
        rows.append(row)
    rest = len(blocks) - len(shown)
    return aligned(rows) + (f"\n... and {rest:,} more" if rest else "")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _join(*paragraphs: str) -> str:
    return "\n\n".join(filter(None, paragraphs))
