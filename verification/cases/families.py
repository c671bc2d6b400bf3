"""The benchmark families: random instances that always have a schedule."""

from typing import Any

import numpy as np

_LOOSE_JOBS = 10


def family(name: str, n: int, seed: int = 0, machines: int = 1) -> dict[str, Any]:
    """The columns of an instance of n jobs, as keyword arguments for ``Instance``.

    Pick n distinct slots, and put a window around each at a random offset, cut to the horizon.
    *arrivals* has uniform releases only, *long* and *whole* have lengths, and *crowd* needs
    ``machines``. docs/performance.md describes each family.
    """
    random = np.random.default_rng(seed)
    if name == "arrivals":
        return {"release": random.integers(0, max(50 * n, 1), n)}
    if name == "long":
        length = np.exp(random.uniform(0, np.log(10**4 + 1), n)).astype(np.int64)
        return _in_a_row(random, length, most_idle=4000, reach=10**4)
    if name == "whole":
        return _in_a_row(random, random.integers(1, 11, n), most_idle=4, reach=10)
    horizons = {"dense": 9 * n // 5, "sparse": 10**12, "classes": 4 * n}
    horizon = max((horizons | dict.fromkeys(("local", "wide", "mixed", "crowd"), 3 * n))[name], 1)
    slots = random.choice(horizon, n, replace=False)
    if name == "crowd":
        slots //= machines
    if name in ("local", "mixed", "crowd"):
        widths = random.integers(1, 22, n)
    elif name == "classes":
        widths = random.choice([3, 60, 3600], n, p=[0.6, 0.3, 0.1]) + 1
    else:
        widths = np.exp(random.uniform(0, np.log(horizon + 1), n)).astype(np.int64)
    start = slots - (random.integers(0, 4, n) if name == "classes" else random.integers(0, widths))
    release, deadline = np.maximum(start, 0), np.minimum(start + widths, horizon) - 1
    weight = random.integers(1, 101, n)
    if name == "mixed":
        loose = random.choice(n, min(n, _LOOSE_JOBS), replace=False)
        release[loose] = random.integers(0, release[loose] + 1)
        deadline[loose] = random.integers(deadline[loose], horizon)
    return {"release": release, "deadline": deadline, "weight": weight}


def _in_a_row(
    random: np.random.Generator, length: Any, most_idle: int, reach: int
) -> dict[str, Any]:
    """Jobs in a row with idle slots between them, whose windows are then widened on both sides."""
    stop = np.cumsum(random.integers(0, most_idle + 1, len(length)) + length)
    before, after = random.integers(0, reach + 1, (2, len(length)))
    return {"release": stop - length - before, "deadline": stop - 1 + after, "length": length}
