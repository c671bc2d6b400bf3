"""A right solver of cont-max-hit, wrapped in misbehaviour that is drawn from a seed.

It needs only the standard library, so that it starts quickly as a program:
``misbehaving.py SEED json|text``.
"""

import json
import random
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

SINS = ("gives up", "moves a time", "permutes ids", "misstates", "adds a schedule", "false proof")
TITLES = (
    None,
    None,
    "# objective: {}",
    "# status: optimal, throughput: {}",
    "# runtime=0.5 Objective Value = {} (3 nodes)",
    "# " + "a long story, " * 60 + "and the optimum is {}.",
)


class Habits(NamedTuple):
    sin: str | None
    victims: int
    """It sins on the cases whose number of jobs is a multiple of this, from 2 on."""
    schedule_key: str
    objective_key: str
    layout: str
    extra: dict
    title: str | None
    """How a table states its objective, if not in a column."""
    commas: bool
    """Whether a table has decimal commas, between semicolons."""
    noise: Fraction
    """What its floats add to the objective, where that is asked for."""

    @classmethod
    def of(cls, seed):
        rng = random.Random(seed)
        known = rng.random() < 0.8
        return cls(
            (*SINS, None, None)[seed % 8],
            rng.choice([1, 2]),
            rng.choice(["times", "schedule", "Times", "time"] if known else ["slots", "x"]),
            rng.choice(["objective", "Objective", "objective_value", "throughput", "value"]),
            rng.choice(["list", "ids", "by id", "records"]),
            rng.choice([{}, {"runtime": 0.5}, {"solver": "x", "stats": {"nodes": 3}}]),
            rng.choice(TITLES),
            rng.random() < 0.5,
            Fraction(rng.randint(-9, 9), 10**7),
        )

    @property
    def is_readable(self):
        return self.schedule_key not in ("slots", "x")

    def sins_on(self, jobs):
        return self.sin is not None and len(jobs) >= 2 and len(jobs) % self.victims == 0


def optimum(jobs, points):
    def times(chosen):
        return [next((p for p in chosen if r <= p <= d), None) for _, r, d, _ in jobs]

    def weight(times):
        return sum(job[3] for job, time in zip(jobs, times, strict=True) if time is not None)

    ends = sorted({job[2] for job in jobs})
    best = max(map(times, combinations(ends, min(points, len(ends)))), key=weight)
    return weight(best), best


def content(habits, jobs, points):
    """The objective, and each job's id with its time. ``None`` if it gives up."""
    objective, times = optimum(jobs, points)
    ids, sin = [job[0] for job in jobs], habits.sin if habits.sins_on(jobs) else None
    if sin == "gives up":
        return None
    if sin == "misstates":
        objective += Fraction(1, 1000)
    if sin in ("moves a time", "permutes ids"):
        last = max(range(len(jobs)), key=lambda job: jobs[job][2])
        first = min(range(len(jobs)), key=lambda job: jobs[job][2])
        if sin == "permutes ids" and jobs[first][2] < (times[last] or jobs[first][2]):
            ids[first], ids[last] = ids[last], ids[first]
        else:
            times[last] = jobs[last][2] + 1
    return objective, list(zip(ids, times, strict=True))


def text_of(value):
    return None if value is None else str(value)


def document(habits, jobs, points):
    if (found := content(habits, jobs, points)) is None:
        return {"status": "unknown", **habits.extra}
    objective, rows = found
    answer = {habits.objective_key: str(objective), **habits.extra}
    shuffled = [(name, text_of(time)) for name, time in reversed(rows)]
    answer[habits.schedule_key] = {
        "list": [text_of(dict(rows)[job[0]]) for job in jobs],
        "ids": [time for _, time in shuffled],
        "by id": dict(shuffled),
        "records": [{"id": name, "time": time} for name, time in shuffled],
    }[habits.layout]
    if habits.layout == "ids":
        answer["ids"] = [name for name, _ in shuffled]
    if habits.sins_on(jobs) and habits.sin == "adds a schedule":
        key = random.Random(len(jobs)).choice(["SCHEDULE", "starts", "points", "jobs"])
        answer[key] = [str(job[2] + 10**30) for job in jobs]
    if habits.sins_on(jobs) and habits.sin == "false proof":
        answer["certificate"] = {"kind": "point-price", "price": -1, "shares": [0] * len(jobs)}
    return answer


def decimal(value, commas):
    """With four places, so that they are no thousands, or else as a fraction."""
    if value is None or (value * 10**4) % 1:
        return text_of(value) or ""
    return f"{Decimal(int(value * 10**4)).scaleb(-4):f}".replace(".", "," if commas else ".")


def table(habits, jobs, points):
    """As CSV. It has no room for a certificate, so that sin becomes a false status."""
    if (found := content(habits, jobs, points)) is None:
        return "id,time,status\n,,unknown\n"
    sin, objective = habits.sin if habits.sins_on(jobs) else None, decimal(found[0], habits.commas)
    more = {"adds a schedule": {"start": str(10**30)}, "false proof": {"status": "infeasible"}}
    columns = ({} if habits.title else {"objective": objective}) | more.get(sin, {})
    rows = [[name, decimal(time, habits.commas), *columns.values()] for name, time in found[1]]
    lines = list(map((";" if habits.commas else ",").join, [["id", "time", *columns], *rows[::-1]]))
    if habits.title:
        lines.insert(len(lines) * (len(jobs) % 2), habits.title.format(objective))
    return "\n".join(lines) + "\n"


def in_floats(habits, jobs, points):
    """The document, with noise on its objective."""
    answer = document(habits, jobs, points)
    if habits.objective_key in answer:
        answer[habits.objective_key] = Fraction(answer[habits.objective_key]) + habits.noise
    return answer


def lines(habits, jobs, points):
    """In the text protocol, where a second schedule or a certificate is a further line."""
    if (found := content(habits, jobs, points)) is None:
        return ""
    times = " ".join(text_of(dict(found[1])[job[0]]) or "-" for job in jobs)
    more = habits.sins_on(jobs) and habits.sin in ("adds a schedule", "false proof")
    return f"{found[0]}\n{times}\n" + f"{times}\n" * more


def rows_of(instance):
    return list(
        zip(instance.ids, instance.release, instance.deadline, instance.weight, strict=True)
    )


def function(habits, instance, points):
    return document(habits, rows_of(instance), points)


def main(seed, protocol):
    habits = Habits.of(int(seed))
    if protocol == "json":
        case = json.load(sys.stdin)
        columns = "release", "deadline", "weight"
        jobs = [(job["id"], *(Fraction(job[c]) for c in columns)) for job in case["jobs"]]
        print(json.dumps(document(habits, jobs, case["parameters"]["points"])))
    else:
        (_, points), *rows = map(str.split, sys.stdin)
        jobs = [(k, *map(Fraction, row)) for k, row in enumerate(rows)]
        print(lines(habits, jobs, int(points)))


if __name__ == "__main__":
    main(*sys.argv[1:])
