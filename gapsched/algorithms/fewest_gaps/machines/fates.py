"""Which results of a stop become its states.

The cheapest few that nothing beats are kept. The other unbeaten ones are merged into one *hopeful*
state, which has the best of each. It may promise more than any plan holds, and so may all that
follows from it. The least cost is thus a lower bound, which is exact if a real state has it.
"""

from gapsched.algorithms.common.compiled import subroutine
from gapsched.algorithms.fewest_gaps.machines.tables import HOPEFUL, Leg, Search, first_cell
from gapsched.algorithms.fewest_gaps.state_kernels import KEPT, WORK_PER_STEP, sort_results
from gapsched.model.column import Integers

MERGED = -2
"""The fate of a result that goes into the hopeful state. A fate from 0 on is what beats it."""


@subroutine
def judge(search: Search, leg: Leg, fate: Integers) -> int:
    """File the fate of each result. Return the work done.

    In order of cost, a result can be beaten only by one that is already kept.
    """
    states = search.states
    order, least_debt = states.order[: len(fate)], states.least_debt
    sort_results(order, leg.states, states.cost, states.worth)
    kept = work = 0
    for index in range(len(fate)):
        row = order[index]
        result, debt = row - leg.states, states.debt[row]
        fate[result] = KEPT if kept < search.beam else MERGED
        rival = kept - 1
        while fate[result] < 0 and rival >= 0 and least_debt[rival] <= debt:
            work += WORK_PER_STEP // 4
            if states.debt[order[rival]] <= debt:
                is_beaten, compared = _beats(search, leg, order[rival], row)
                work += WORK_PER_STEP + 2 * compared
                if is_beaten:
                    fate[result] = order[rival] - leg.states
            rival -= 1
        if fate[result] == KEPT:
            order[kept] = row
            least_debt[kept] = min(debt, least_debt[kept - 1]) if kept else debt
            kept += 1
    return work


@subroutine
def _beats(search: Search, leg: Leg, cheaper: int, row: int) -> tuple[bool, int]:
    """Whether the lead of ``cheaper`` covers its handicaps. Also return the cells compared.

    A machine that wakes sooner may have to stay on for the difference, or sleep once more. A
    waiting job that it cannot match with one due no earlier may cost it an idle slot.
    """
    states, prices = search.states, search.prices
    ours = search.cells.value[first_cell(leg, cheaper - leg.states) :]
    theirs = search.cells.value[first_cell(leg, row - leg.states) :]
    lead = states.cost[row] - states.cost[cheaper]
    # The total of the waiting jobs often settles it before their deadlines do.
    spare = min(lead, states.debt[row] - states.debt[cheaper])
    # A real state wins a tie with a hopeful one.
    handicap = 1 if states.trail[cheaper] == HOPEFUL and states.trail[row] != HOPEFUL else 0
    for machine in range(leg.machines - 1, -1, -1):
        handicap += min(prices.slot * max(theirs[machine] - ours[machine], 0), prices.wake)
        if handicap > spare:
            return False, leg.machines - machine
    unmatched = 0
    for cell in range(leg.stride - 1, leg.machines - 1, -1):
        unmatched += theirs[cell] - ours[cell]
        if handicap + prices.slot * unmatched > lead:
            return False, leg.machines + leg.stride - cell
    return handicap <= lead, leg.stride


@subroutine
def keep(search: Search, leg: Leg, fate: Integers, trailed: int) -> tuple[int, int]:
    """Make the states of the next stop. Return their number, and that of the trails."""
    states, trails, cells = search.states, search.trails, search.cells.value
    has_merged = _merge(search, leg, fate)
    kept = 0
    for result in range(len(fate) + has_merged):
        if result < len(fate) and fate[result] != KEPT:
            continue
        row = leg.states + result
        states.cost[kept] = states.cost[row]
        states.trail[kept] = states.trail[row]
        if states.trail[row] != HOPEFUL and states.sleeper[row] >= 0:
            trails.earlier[trailed] = states.trail[row]
            trails.stop[trailed] = leg.stop
            trails.machine[trailed] = states.sleeper[row]
            states.trail[kept] = trailed
            trailed += 1
        source, target = cells[first_cell(leg, result) :], cells[kept * leg.stride :]
        for cell in range(leg.stride):
            target[cell] = source[cell]
        kept += 1
    return kept, trailed


@subroutine
def _merge(search: Search, leg: Leg, fate: Integers) -> bool:
    """Write the hopeful state after the last result. Return whether there is one.

    It has the least cost, the latest wakes, and for each deadline the most jobs due then or later.
    """
    states, cells = search.states, search.cells.value
    row, best = leg.states + len(fate), cells[first_cell(leg, len(fate)) :]
    has_merged = False
    for result in range(len(fate)):
        if fate[result] != MERGED:
            continue
        cost, other = states.cost[leg.states + result], cells[first_cell(leg, result) :]
        if not has_merged:
            states.cost[row], states.trail[row], has_merged = cost, HOPEFUL, True
            for cell in range(leg.stride):
                best[cell] = 0
        states.cost[row] = min(states.cost[row], cost)
        for machine in range(leg.machines):
            best[machine] = max(best[machine], other[machine])
        ours = theirs = 0
        for cell in range(leg.stride - 1, leg.machines - 1, -1):
            later = max(ours, theirs)
            ours, theirs = ours + best[cell], theirs + other[cell]
            best[cell] = max(ours, theirs) - later
    return has_merged
