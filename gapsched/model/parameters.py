"""The parameters that problems take. Flags, checks, generation and shrinking follow from these."""

from dataclasses import dataclass
from typing import Literal

from gapsched.model import metrics
from gapsched.model.metrics import Metric

_TAKEN = {"problem", "instance", "solution", "method", "certify", "format"}
_TAKEN |= {"oracle", "time_limit", "lemma_free", "careful"}


@dataclass(frozen=True, eq=False)
class Parameter:
    """A number, 0 or more. Its name is its keyword, and with dashes its flag."""

    name: str
    help: str
    role: Literal["at most", "at least", "cost", "setting"]
    """It bounds ``metric`` from that side, or else the objective reads it. Raising a cost never
    improves the optimum, and of a setting nothing is known."""
    metric: Metric | None = None
    whole: bool = False
    scale: Literal["blocks", "weight", "flow", "idle"] | None = None
    """What it is an amount of: blocks or points, weight, waiting, or slots, as in one gap.
    Generation and shrinking aim by it. Without it they measure a schedule."""

    def __post_init__(self) -> None:
        if self.name in _TAKEN:
            raise TypeError(f"{self.name} is already a keyword of the functions that take it")
        if (self.metric is not None) != (self.role in ("at most", "at least")):
            raise TypeError(f"{self.name}: a parameter has a metric exactly if it is a bound")

    @property
    def flag(self) -> str:
        return flag_of(self.name)


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


# fmt: off
GAPS = Parameter("gaps", "At most this many gaps.",
                 "at most", metrics.GAPS, whole=True, scale="blocks")
POINTS = Parameter("points", "At most this many points.",
                   "at most", metrics.POINTS, whole=True, scale="blocks")
THROUGHPUT = Parameter("throughput", "At least this much weight.",
                       "at least", metrics.THROUGHPUT, scale="weight")
TOTAL_FLOW = Parameter("total_flow", "At most this much waiting in all.",
                       "at most", metrics.TOTAL_FLOW, scale="flow")
MAX_FLOW = Parameter("max_flow", "No job waits longer than this.",
                     "at most", metrics.MAX_FLOW, scale="flow")
WAKE_COST = Parameter("wake_cost", "A wake-up, in idle slots.",
                      "cost", scale="idle")
MIN_GAP = Parameter("min_gap", "No gap has fewer slots than this.",
                    "at least", metrics.SHORTEST_GAP, whole=True, scale="idle")
MAX_GAP = Parameter("max_gap", "No gap has more slots than this.",
                    "at most", metrics.LONGEST_GAP, whole=True, scale="idle")
SPAN = Parameter("span", "Count the jobs in this many slots in a row.",
                 "setting", whole=True, scale="idle")
# fmt: on
