"""Random instances in random combinations of forms: each reads back equal, or is refused.

The environment variable GAPSCHED_FILE_SEEDS sets how many are tried.
"""

import io
import os
import random
from collections import Counter

import gapsched
from gapsched import InputError, Instance

from . import containers, spellings

SEEDS = int(os.environ.get("GAPSCHED_FILE_SEEDS", "300"))
IDS = ["a", "José", "007", "7", "Mar-24", "TRUE", "5%", "x y", "j,1", "#4", "1e3", "r", "9:30"]


def written_at_random(rng):
    """A file, the options to read it with, those that would settle it, and its instance."""
    size = rng.randint(1, 6)
    if rng.random() < 0.03:
        release, _ = spellings.recent(rng, size)
        content = containers.swf(rng, min(release) - rng.randrange(9), release)
        return content, {"slot": "1s"}, {}, Instance(release, length=[30] * size)
    times = rng.choice([*spellings.SPELLINGS, *spellings.SPELLINGS[-2:]])(rng, size)
    ids = rng.sample(IDS, size) if rng.random() < 0.8 else None
    weight = [rng.randint(1, 99) for _ in range(size)] if rng.random() < 0.5 else None
    note = rng.choices(["ok", 'a "b"', "see 3, 4", "x"], k=size) if rng.random() < 0.3 else None
    others, length, options = {"weight": weight, "note": note}, None, times.options
    if rng.random() < 0.4:
        heading, others[heading], length = spellings.lengths(rng, size, "slot" not in options)
        options = options | rng.choice([{}, {"length": heading}])
    columns = list((times.columns | others).items())
    if rng.random() < 0.5:
        rng.shuffle(columns)
    header, cells = zip(*(pair for pair in [("id", ids), *columns] if pair[1]), strict=True)
    units = [[times.units.get(name, "") for name in header]] if times.units else []
    rows = list(map(list, zip(*cells, strict=True)))
    content = rng.choice(containers.CONTAINERS)(rng, list(header), units, rows)
    expected = Instance(times.release, times.deadline, weight, ids, length=length)
    return content, options, times.hints, expected


def outcome(seed):
    content, options, hints, expected = written_at_random(random.Random(seed))
    result = "read"
    while True:
        try:
            found = gapsched.read(io.BytesIO(content), **options)
        except InputError as error:
            named = {k: v for k, v in hints.items() if f"--{k.replace('_', '-')}" in str(error)}
            if not named.keys() - options.keys():
                return "refused", str(error)
            result, options = "settled", options | named
        else:
            return (result, "") if found == expected else ("different", f"{found} for {expected}")


def test_no_file_comes_back_different():
    outcomes = {seed: outcome(seed) for seed in range(SEEDS)}
    assert {seed: why for seed, (kind, why) in outcomes.items() if kind == "different"} == {}
    assert all(why.startswith("the input") for kind, why in outcomes.values() if kind == "refused")
    counts = Counter(kind for kind, _ in outcomes.values())
    assert counts["read"] > 0.85 * SEEDS, counts
    assert counts["refused"] < 0.02 * SEEDS, counts
