"""Lemmas 4 and 5 (§7), SMAWK, and the convexity on which the fast method rests."""

from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement, pairwise

from gapsched.algorithms.flow import total
from gapsched.algorithms.flow.smawk import Matrix, block_flow
from gapsched.model import PROBLEMS, Number, Solution
from verification.checker.case import Case
from verification.lemmas.base import Lemma, LemmaViolation, ensure
from verification.lemmas.flow_table import MOST_JOBS, FlowTable, arrivals_of
from verification.lemmas.recording import ensure_optimal, solve_again, yields_of

Entry = Callable[[int, int], int]

_MOST_JOBS_FOR_ALL_QUADRUPLES = 7
_MOST_JOBS_FOR_ALL_LAYERS = 40
_ENTRIES_TO_SAMPLE = 2500


def exchange(release: Sequence[int], slots: list[int]) -> list[int]:
    """Lemma 4's steps on a schedule of jobs with increasing releases: swap, then shift left."""
    slots = slots.copy()
    for job in range(len(slots)):
        other = slots.index(min(slots[job:]))
        slots[job], slots[other] = slots[other], slots[job]
        ensure(slots[job] >= release[job], "a swap into release order runs a job too early")
    first = 0
    for last, end in enumerate(slots):
        if last + 1 == len(slots) or slots[last + 1] > end + 1:
            for job in range(first, last + 1):
                slots[job] -= end - release[last]
                ensure(slots[job] >= release[job], "a shift to the left runs a job too early")
            first = last + 1
    return slots


def _check_shape(case: Case, solution: Solution) -> bool:
    """Delay the optimum by a slot and run the newest job first. The steps must undo the harm.

    They must leave the paper's schedule alone, and its table must hold only flows of that shape.
    """
    if not solution.times or len(solution.times) > MOST_JOBS:
        return False
    jobs = arrivals_of(case)
    origin = min(case.instance.release)
    release = Matrix.of(jobs).release.tolist()
    slots, waiting, released = [0] * len(release), [], 0
    for slot in sorted(int(time - origin) + 1 for time in solution.times if time is not None):
        while released < len(release) and release[released] <= slot:
            waiting.append(released)
            released += 1
        ensure(waiting, "the busy slots do not fit the distinct releases")
        slots[waiting.pop()] = slot
    flow = sum(exchange(release, slots)) - sum(release) + jobs.queueing
    ensure(flow == solution.objective, f"the exchange steps lead to total flow {flow}")
    if (table := FlowTable.record(case, solution)) is None:
        return False
    table.ensure_attained()
    ensure_optimal(case, table.answer, solution)
    in_order = sorted(zip(case.instance.release, table.answer.times or (), strict=True))
    slots = [int(time - origin) for _, time in in_order if time is not None]
    ensure(exchange(release, slots) == slots, "the paper's schedule does not have the shape")
    return True


def ensure_monge(entry: Entry, n: int, name: str) -> None:
    """All quadruples i <= i' <= j <= j' if there are few; else adjacent ones, in some columns."""
    if n <= _MOST_JOBS_FOR_ALL_QUADRUPLES:
        quadruples = list(combinations_with_replacement(range(n), 4))
    else:
        quadruples = [(i, i + 1, j - 1, j) for j in _some_columns(n) for i in range(j - 1)]
    for i, i2, j, j2 in quadruples:
        if entry(i, j) + entry(i2, j2) > entry(i, j2) + entry(i2, j):
            raise LemmaViolation(f"{name} is not Monge at rows {i}, {i2} and columns {j}, {j2}")


def _check_monge(case: Case, solution: Solution) -> bool:
    """V adds a constant to each row of W, so it is Monge if W is, whatever the table holds.

    What can fail is that the table's entries are V's, at block starts that never fall.
    """
    if (table := FlowTable.record(case, solution)) is None:
        return False
    release, prefix = table.matrix.release.tolist(), table.matrix.prefix.tolist()
    levels = table.levels.tolist()

    def w(i: int, j: int) -> int:
        return block_flow(release, prefix, table.matrix.step, i, j)

    for j in _some_columns(len(levels)):
        direct = 0
        for i in range(j, -1, -1):
            direct += levels[j] - levels[i]
            ensure(w(i, j) == direct, "W's closed form is not the sum of the block's flows")
    ensure_monge(w, len(levels), "W")
    table.ensure_attained()
    return True


def _check_smawk(case: Case, solution: Solution) -> bool:
    if (table := FlowTable.record(case, solution)) is None:
        return False
    table.ensure_least()
    ensure_optimal(case, table.answer, solution)
    return len(table.layers) > 1  # The first layer needs no SMAWK.


def ensure_convex(flows: Sequence[Number]) -> None:
    savings = [more - less for more, less in pairwise(flows)]
    ensure(all(a >= b for a, b in pairwise(savings)), "a block saves more than the one before")


def _check_convexity(case: Case, solution: Solution) -> bool:
    """The paper's table does not assume convexity, so it can test the search that does."""
    if not 0 < len(case.instance) <= _MOST_JOBS_FOR_ALL_LAYERS:
        return False
    jobs = arrivals_of(case)
    searched = [flow for _, flow in total.trade_off(jobs)]
    budgeted = PROBLEMS["cont-min-total-flow" if case.problem.continuous else "min-total-flow"]
    with yields_of("layers", total) as taken:
        solve_again(Case.of(budgeted, case.instance, **budgeted.parameters(len(jobs))), "paper")
    flows = [jobs.flow(int(layer.flow[-1]) + jobs.queueing) for _, layer in taken]
    ensure_convex(flows)
    ensure(flows == searched, "the table and the search for penalties give different frontiers")
    return True


def _some_columns(n: int) -> range:
    return range(n - 1, -1, -max(n * n // (2 * _ENTRIES_TO_SAMPLE), 1))


_PROBLEMS = [
    "min-total-flow",
    "min-gaps-total-flow",
    "cont-min-total-flow",
    "cont-min-points-total-flow",
]

LEMMAS = [
    Lemma("Lemma 4: shape of a least total flow", ["min-total-flow"], _check_shape),
    Lemma("Lemma 5: W and V are Monge", _PROBLEMS, _check_monge),
    Lemma("SMAWK equals a plain scan", _PROBLEMS, _check_smawk),
    Lemma("The total-flow frontier is convex", _PROBLEMS, _check_convexity),
]
