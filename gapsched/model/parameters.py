"""Parameters and rules. Flags, checks, generation and shrinking follow from these declarations.

A *rule* is a parameter that a problem takes without needing it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import Literal, TypeAlias

from gapsched.model import metrics
from gapsched.model.errors import InputError
from gapsched.model.metrics import Metric
from gapsched.model.numbers import Number, Value, exact, readable

TimeModel: TypeAlias = Literal["discrete", "preemptive", "continuous"]

RESERVED = frozenset(
    {"problem", "instance", "solution", "method", "certify", "format", "text", "cls"}
    | {"oracle", "time_limit", "lemma_free", "careful", "ratio", "tolerance", "ends"}
)
"""The keywords of the functions that also take parameters as keywords."""


@dataclass(frozen=True, eq=False)
class Parameter:
    """A number. Its name is its keyword, and with dashes its flag."""

    name: str
    help: str
    role: Literal["at most", "at least", "sharing", "cost", "setting"]
    """A bound limits ``metric`` from that side. A sharing says how many jobs go together. The
    objective reads the others: raising a cost never improves it, and of a setting nothing is
    known."""
    metric: Metric | None = None
    whole: bool = False
    scale: Literal["blocks", "weight", "flow", "idle"] | None = None
    """What it is an amount of: blocks or points, weight, waiting, or slots, as in one gap.
    Generation and shrinking aim by it. Without it they measure a schedule."""
    rule_for: tuple[TimeModel, ...] = ()
    """Every problem of these time models takes it as a rule."""
    least: Number | None = 0
    choices: tuple[Number, ...] = ()
    """The values that generated cases have, if the user has listed them."""

    def __post_init__(self) -> None:
        if self.name in RESERVED:
            raise TypeError(f"{self.name} is already a keyword of the functions that take it")
        if (self.metric is not None) != (self.role in ("at most", "at least")):
            raise TypeError(f"{self.name}: a parameter has a metric exactly if it is a bound")

    @property
    def flag(self) -> str:
        return flag_of(self.name)

    def words(self, value: object) -> list[str]:
        """How a command line gives it this value."""
        return ["--set", f"{self.name}={value}"] if self.choices else [self.flag, str(value)]

    def allows(self, measure: Value, bound: Number) -> bool:
        """Whether a value of its metric keeps the bound."""
        return measure >= bound if self.role == "at least" else measure <= bound

    def read(self, problem: str, given: Mapping[str, object]) -> Number:
        """Its exact value among the keyword arguments for a problem."""
        name = f"{self.name} (--set {self.name}=...)" if self.choices else spelled(self.name)
        if given.get(self.name) is None:
            raise InputError(f"{problem} needs {name}")
        try:
            number = exact(given[self.name])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        is_low = self.least is not None and number < self.least
        if is_low or (self.whole and number.denominator != 1):
            kind = f"{'a whole number, ' * self.whole}{self.least} or more"
            raise InputError(f"{name} must be {kind}, not {readable(number)}")
        return number


def flag_of(keyword: str) -> str:
    return f"--{keyword.replace('_', '-')}"


def spelled(keyword: str) -> str:
    """For a message that both Python and the command line show."""
    return f"{keyword} ({flag_of(keyword)})"


_IN_SLOTS: tuple[TimeModel, ...] = ("discrete", "preemptive")
_ONE_TIME_EACH: tuple[TimeModel, ...] = ("discrete", "continuous")

# fmt: off
THROUGHPUT = Parameter("throughput", "At least this much weight.",
                       "at least", metrics.THROUGHPUT, scale="weight")
WAKE_COST = Parameter("wake_cost", "A wake-up, in idle slots.",
                      "cost", scale="idle")
POINT_COST = Parameter("point_cost", "What a point costs, in units of waiting.",
                       "cost", scale="flow")
SPAN = Parameter("span", "Count the jobs in this many slots in a row.",
                 "setting", whole=True, scale="idle")

GAPS = Parameter("gaps", "At most this many gaps.",
                 "at most", metrics.GAPS, whole=True, scale="blocks", rule_for=_IN_SLOTS)
MIN_GAP = Parameter("min_gap", "No gap has fewer slots than this.",
                    "at least", metrics.SHORTEST_GAP, whole=True, scale="idle", rule_for=_IN_SLOTS)
MAX_GAP = Parameter("max_gap", "No gap has more slots than this.",
                    "at most", metrics.LONGEST_GAP, whole=True, scale="idle", rule_for=_IN_SLOTS)
MIN_BLOCK = Parameter("min_block", "No block has fewer slots than this.",
                      "at least", metrics.SHORTEST_BLOCK, whole=True, rule_for=_IN_SLOTS)
MAX_BLOCK = Parameter("max_block", "No block has more slots than this.",
                      "at most", metrics.LONGEST_BLOCK, whole=True, rule_for=_IN_SLOTS)
POINTS = Parameter("points", "At most this many points.",
                   "at most", metrics.POINTS, whole=True, scale="blocks", rule_for=("continuous",))
MIN_DISTANCE = Parameter("min_distance", "No two points are closer than this.",
                         "at least", metrics.SHORTEST_DISTANCE, rule_for=("continuous",))
TOTAL_FLOW = Parameter("total_flow", "At most this much waiting in all.",
                       "at most", metrics.TOTAL_FLOW, scale="flow", rule_for=_ONE_TIME_EACH)
MAX_FLOW = Parameter("max_flow", "No job waits longer than this.",
                     "at most", metrics.MAX_FLOW, scale="flow", rule_for=_ONE_TIME_EACH)
MAX_PIECES = Parameter("max_pieces", "No job runs in more pieces; 1 forbids preemption.",
                       "at most", metrics.PIECES, whole=True, rule_for=("preemptive",))
CAPACITY = Parameter("capacity", "A slot or a point holds at most this many jobs.",
                     "sharing", whole=True, least=1, rule_for=(*_IN_SLOTS, "continuous"))
MACHINES = Parameter("machines", "This many machines, each with gaps of its own.",
                     "sharing", whole=True, least=1, rule_for=_IN_SLOTS)

_RULES = (CAPACITY, GAPS, MACHINES, MAX_BLOCK, MAX_FLOW, MAX_GAP, MAX_PIECES, MIN_BLOCK,
          MIN_DISTANCE, MIN_GAP, POINTS, TOTAL_FLOW)
# fmt: on

RULES: Mapping[str, Parameter] = MappingProxyType(
    {rule.name: rule for rule in sorted(_RULES, key=lambda rule: rule.name)}
)
"""In alphabetical order, which is that of the text protocol."""
