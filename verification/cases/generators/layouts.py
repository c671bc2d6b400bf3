"""How windows lie against each other, on small whole times.

A layout takes the dice, a number of jobs and a reach, which is about the longest window's
length less one. It returns exactly that many windows. They need not fit: see ``fitting``.
"""

from collections.abc import Callable
from itertools import accumulate
from typing import TypeAlias

from verification.cases.dice import Dice

Window: TypeAlias = tuple[int, int]
Layout: TypeAlias = Callable[[Dice, int, int], list[Window]]


def scattered(dice: Dice, n: int, reach: int) -> list[Window]:
    """Independent windows, from crowded to sparse."""
    horizon = n * dice.integer(2, 8) // 2
    length = dice.pick([dice.integer, dice.integer, dice.magnitude])
    releases = [dice.integer(0, horizon) for _ in range(n)]
    return [(release, release + length(0, reach)) for release in releases]


def planted(dice: Dice, n: int, reach: int) -> list[Window]:
    """A window round each slot of a hidden schedule, which has long blocks or many gaps."""
    breaks, longest = dice.pick([50, 90, 70, 25, 5]), dice.pick([2, 1, 3, 5, reach + 2])
    steps = [1 + dice.integer(1, longest) if dice.chance(breaks) else 1 for _ in range(n)]
    length = dice.pick([dice.integer, dice.magnitude])
    windows = []
    for slot in accumulate(steps):
        extra = length(0, reach)
        release = slot - dice.integer(0, extra)
        windows.append((release, release + extra))
    return windows


def pinned(dice: Dice, n: int, reach: int) -> list[Window]:
    """Tight jobs, and loose ones that compete to fill or to split the holes between them."""
    tight, hole = dice.pick([50, 35, 65]), dice.integer(1, max(reach // 2, 3))
    windows, now = [], 0
    for _ in range(n):
        if dice.chance(tight):
            now += dice.integer(1, hole + 1)
            windows.append((now, now + (dice.chance(15) if reach else 0)))
        else:
            now += dice.integer(0, 1)
            extra = dice.integer(reach // 2, reach)
            release = now - dice.integer(0, extra)
            windows.append((release, release + extra))
    return windows


def bridged(dice: Dice, n: int, reach: int) -> list[Window]:
    """Tight jobs with small holes between, and loose ones that can each serve several holes."""
    loose = n * dice.integer(30, 55) // 100
    hole, spread = dice.pick([1, 2, 2, 3]), dice.pick([0, 30, 60]) if reach else 0
    anchors = list(accumulate(dice.integer(1, hole) + dice.chance(85) for _ in range(n - loose)))
    windows = [(anchor, anchor + dice.chance(spread)) for anchor in anchors]
    for _ in range(loose):
        first = dice.integer(0, max(len(anchors) - 2, 0))
        last = min(first + dice.integer(1, 1 + reach // 3), len(anchors) - 1)
        release = anchors[first] + dice.integer(-1, 1)
        windows.append((release, max(anchors[last] + dice.integer(-1, 1), release)))
    return windows


def braid(dice: Dice, n: int, reach: int) -> list[Window]:
    """Each window overlaps the next, so that a choice at one end decides the whole chain."""
    step, repeats = dice.integer(1, max(min(reach, 3), 1)), dice.pick([0, 25, 40])
    starts = accumulate(0 if dice.chance(repeats) else step for _ in range(n))
    return [(start, start + step + dice.chance(20)) for start in starts]


def staircase(dice: Dice, n: int, reach: int) -> list[Window]:
    """Equal windows at even steps, which tie many schedules, with perhaps a few flaws."""
    step, extra, flaws = dice.integer(1, reach + 3), dice.integer(0, reach), dice.pick([0, 0, 20])
    releases = [job * step + (dice.pick([1, -1]) if dice.chance(flaws) else 0) for job in range(n)]
    return [(release, release + extra) for release in releases]


def walk(dice: Dice, n: int, reach: int) -> list[Window]:
    """Steps and lengths from a palette of two or three, so that distances often tie."""
    steps = [dice.integer(1, 4), dice.integer(0, 2), dice.magnitude(2, 3 * reach + 8)]
    lengths = [dice.integer(0, reach), reach]
    releases = accumulate(dice.pick(steps) for _ in range(n))
    return [(release, release + dice.pick(lengths)) for release in releases]


def spreading(dice: Dice, n: int, reach: int) -> list[Window]:
    """Distances that keep growing: the worst case for a hull, a stack or a sliding pointer."""
    growth, slowness = dice.integer(1, 3), dice.magnitude(1, n // 4 + 1)
    releases = accumulate(1 + growth * job // slowness for job in range(n))
    return [(release, release + dice.integer(0, reach)) for release in releases]


def shared_ends(dice: Dice, n: int, reach: int) -> list[Window]:
    """Few distinct times, so that many releases and deadlines meet."""
    count = dice.integer(2, n // 2 + 3)
    times = list(accumulate(dice.integer(1, reach // 2 + 1) for _ in range(count)))
    ends = [(dice.integer(0, count - 1), dice.integer(0, 3)) for _ in range(n)]
    return [(times[start], times[min(start + hops, count - 1)]) for start, hops in ends]


def piles(dice: Dice, n: int, reach: int) -> list[Window]:
    """Bursts that share a release, and perhaps a deadline, and only just have room."""
    windows: list[Window] = []
    now = 0
    while len(windows) < n:
        size = n - len(windows) if dice.chance(25) else dice.integer(1, n - len(windows))
        spare, fan = dice.magnitude(0, reach), dice.chance(50)
        windows += [(now, now + (job if fan else size - 1) + spare) for job in range(size)]
        now += max(size + dice.integer(-2, reach + 2), 1)
    return windows


def onion(dice: Dice, n: int, reach: int) -> list[Window]:
    """Each window holds the one before."""
    most = max(reach // max(n, 1), 1)
    lefts = accumulate(dice.integer(0, most) for _ in range(n))
    rights = accumulate(dice.integer(0, most) for _ in range(n))
    return [(-left, right) for left, right in zip(lefts, rights, strict=True)]


def laminar(dice: Dice, n: int, reach: int) -> list[Window]:
    """A forest: any two windows are nested or disjoint."""
    windows: list[Window] = []
    opened: list[int] = []
    now = 0
    while len(windows) < n:
        if not opened or (len(windows) + len(opened) < n and dice.chance(50)):
            opened.append(now)
            now += dice.integer(0, 1)
        else:
            windows.append((opened.pop(), now))
            now += dice.integer(1, 2 + reach // n)
    return windows


def repeated(dice: Dice, n: int, reach: int) -> list[Window]:
    """Copies of one motif at a fixed period, which put frontier points on one line."""
    motif = _piece(dice, dice.integer(1, min(max(n // 2, 1), 6)), reach)
    period = max(max(end for _, end in motif) + dice.magnitude(0, reach + 6), len(motif))
    starts = range(0, period * (n // len(motif) + 1), period)
    return [(start + r, start + d) for start in starts for r, d in motif][:n]


def chained(dice: Dice, n: int, reach: int) -> list[Window]:
    """Small layouts in a row, each of which overlaps, touches or just misses the next."""
    windows: list[Window] = []
    start = 0
    while len(windows) < n:
        piece = _piece(dice, dice.integer(1, min(n - len(windows), n // 2 + 1, 12)), reach)
        windows += [(start + r, start + d) for r, d in piece]
        start += max(max(end for _, end in piece) + dice.integer(-1, 4), len(piece))
    return windows


def covered(dice: Dice, n: int, reach: int) -> list[Window]:
    """Short windows, under a few that stretch over many of them."""
    long = dice.integer(0, n // 3) + (n > 1)
    windows = _piece(dice, n - long, min(reach, 2))
    end = max((end for _, end in windows), default=0)
    ends = [sorted(dice.integer(-1, end + 1) for _ in range(3)) for _ in range(long)]
    return windows + [(release, deadline) for release, _, deadline in ends]


def _piece(dice: Dice, n: int, reach: int) -> list[Window]:
    windows = dice.weighted(_BASIC)(dice, n, reach)
    first = min((release for release, _ in windows), default=0)
    return [(release - first, deadline - first) for release, deadline in windows]


def mixed(dice: Dice, n: int, reach: int) -> list[Window]:
    """Short windows round a hidden schedule, of which ten reach far in both directions."""
    windows = planted(dice, n, reach)
    end = max((end for _, end in windows), default=0)
    for job in dice.shuffled(range(n))[:10]:
        release, deadline = windows[job]
        windows[job] = dice.integer(min(release, 0), release), dice.integer(deadline, end)
    return windows


def classes(dice: Dice, n: int, reach: int) -> list[Window]:
    """Three classes of service round a hidden schedule: most jobs are urgent, a few can wait."""
    slots = accumulate(dice.integer(1, 7) for _ in range(n))
    releases = [slot - dice.integer(0, 3) for slot in slots]
    return [(release, release + dice.weighted({3: 6, 60: 3, 3600: 1})) for release in releases]


def confined(layout: Layout, most: int) -> Layout:
    """The layout for up to so many jobs. Any others follow them, in short windows."""

    def lay_out(dice: Dice, n: int, reach: int) -> list[Window]:
        windows = layout(dice, min(n, most), reach)
        if n <= most:
            return windows
        start = max(end for _, end in windows)
        return windows + [(start + r, start + d) for r, d in planted(dice, n - most, reach)]

    return lay_out


def crowded(layout: Layout, per_slot: int) -> Layout:
    """The layout with several slots made one, so that about that many jobs want each, or more."""

    def lay_out(dice: Dice, n: int, reach: int) -> list[Window]:
        together = max(min(per_slot, n), 1)
        merged = dice.pick([together, together, 2 * together, 3 * together, 1])
        windows = layout(dice, n, reach * min(merged, together))
        return [(release // merged, deadline // merged) for release, deadline in windows]

    return layout if per_slot == 1 else lay_out


_BASIC: dict[Layout, int] = {
    bridged: 12,
    scattered: 4,
    planted: 4,
    pinned: 5,
    braid: 4,
    walk: 3,
    shared_ends: 2,
    piles: 2,
    laminar: 3,
    staircase: 2,
    spreading: 1,
    onion: 1,
}

LAYOUTS: dict[Layout, int] = _BASIC | {repeated: 3, chained: 3, covered: 5}
"""Each layout with its share of the cases."""

LOCAL_LAYOUTS: dict[Layout, int] = {planted: 3, chained: 4, bridged: 2, repeated: 1, staircase: 1}
"""Those whose windows stay short at any size, also when they are made to fit."""
