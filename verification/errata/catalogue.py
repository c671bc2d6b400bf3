"""Where the paper is wrong as printed. docs/errata.md tells the same to its readers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gapsched.model import Value
from verification.errata.faults import Fault
from verification.errata.flow import min_gaps_total_flow, min_max_flow
from verification.errata.longest_gap import cont_min_max_gap, min_max_gap
from verification.errata.recurrences import max_gaps, max_throughput

MENDED: dict[str, Callable[..., Value | str]] = {
    "max-throughput": max_throughput,
    "max-gaps": max_gaps,
    "min-max-gap": min_max_gap,
    "cont-min-max-gap": cont_min_max_gap,
    "min-gaps-total-flow": min_gaps_total_flow,
    "min-max-flow": min_max_flow,
}
"""Each problem's algorithm from the paper. The keyword ``faults`` puts printed faults back."""


@dataclass(frozen=True)
class Erratum:
    number: int
    section: str
    problem: str
    fault: str
    mend: str
    max_jobs: int = 8
    """The renderings follow the text, not the clock, so they are for small cases only."""

    @property
    def solver(self) -> Callable[..., Value | str]:
        """The printed algorithm with this one fault left in. It may raise ``NoAnswer``."""
        return partial(MENDED[self.problem], faults=[Fault(self.number)])


# fmt: off
ERRATA = (
    Erratum(1, "§3", "max-throughput",
            "the outer gaps are subtracted from the throughput",
            "always add the tight first job, with weight 0, and add 2 to the budget of gaps"),
    Erratum(2, "§3", "max-throughput",
            "in the base case, a stretch with no jobs costs no gap",
            "the value is -∞ when u ≤ v and g = 0"),
    Erratum(3, "§3, §4", "max-throughput",
            "making the windows distinct drops jobs whatever they weigh",
            "first keep the heaviest subset that has a schedule, then apply §2"),
    Erratum(4, "§5", "max-gaps",
            "with μ(t) = v+1, the final gap is lost when no job follows t",
            "count one gap when t < v"),
    Erratum(5, "§6.2", "min-max-gap",
            "⌈λ⌉ - 1 is negative when λ = 0",
            "the answer is then 0; take the schedule from λ = 1"),
    Erratum(6, "§10", "min-max-flow",
            "the search starts with q ← n, but X+Y has n² entries",
            "q ← n²"),
    Erratum(7, "§10", "min-max-flow",
            "with p ← l the search never ends",
            "p ← l+1"),
    Erratum(8, "§10", "min-max-flow",
            "γ ≥ n-2 is said to give flow 0, which needs γ ≥ n-1 and distinct releases",
            "drop the shortcut"),
    Erratum(9, "§7, §8", "min-gaps-total-flow",
            "making the releases distinct lowers every total flow, but not the bound",
            "subtract the same constant from the bound; in §7, add it to the result"),
    Erratum(10, "§3", "max-throughput",
            "the range of v stops at dₙ, but the output reads dₙ+1",
            "include dₙ+1"),
    Erratum(11, "§6.1", "cont-min-max-gap",
            "the filter in line 9 has ⌈κx⌉/v for ⌈κx/v⌉",
            "move the bracket"),
)
# fmt: on
