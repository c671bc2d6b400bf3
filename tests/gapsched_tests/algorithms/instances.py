"""Instances that the tests of several algorithms share."""

import random

from gapsched import Instance
from verification.cases.families import family


def mixed_windows(seed, n):
    """Tight and long windows, from overloaded to scattered, with ties and zeros in the weights."""
    rng = random.Random(seed)
    horizon = int(n * rng.choice([0.8, 2, 3, 6]))
    lengths = [rng.choice([0, 0, 2, rng.randrange(horizon)]) for _ in range(n)]
    release = [rng.randrange(horizon) - rng.randint(0, length) for length in lengths]
    deadline = [first + length for first, length in zip(release, lengths, strict=True)]
    heaviest = rng.choice([2, 100])
    return Instance(release, deadline, [rng.randint(0, heaviest) for _ in range(n)])


def under_long_windows(n, count, seed=0):
    """Short windows, and `count` that span them all."""
    columns = family("local", n, seed)
    columns["release"][:count], columns["deadline"][:count] = 0, 3 * n
    return Instance(**columns)


def pulled_apart(jobs, middle, shift, factor=1):
    """Times after `middle` move `shift` later, and the rest as much earlier. Weights are scaled."""
    release, deadline = (
        [t + shift if t > middle else t - shift for t in times]
        for times in (jobs.release, jobs.deadline)
    )
    return Instance(release, deadline, [w * factor for w in jobs.weight])
