"""A worker's task: run a shard of cases. It keeps no state, so a cluster may run it twice."""

import math
import time
from dataclasses import dataclass, field
from functools import partial

from verification.campaign.examine import Examiner
from verification.campaign.faults import is_known
from verification.campaign.finding import Finding
from verification.campaign.options import Settings
from verification.campaign.plan import Item, Shard
from verification.campaign.shrinking import tried_at_zero, with_advice
from verification.campaign.tally import Tally
from verification.campaign.unsettled import Unsettled
from verification.cases.generators import generate

# After this many costly failures a problem is tried only on smaller cases than all of them.
_STRIKES = 3
_TINY = 8


@dataclass
class ShardResult:
    stop: int
    """Where it ended. A new kind of finding, or an undecided case, ends it early to be saved."""
    tally: Tally = field(default_factory=Tally)
    findings: list[Finding] = field(default_factory=list)
    costly_sizes: list[int] = field(default_factory=list)
    unsettled: list[Unsettled] = field(default_factory=list)


def run_shard(examiner: Examiner, shard: Shard) -> ShardResult:
    deadline = math.inf
    result = ShardResult(shard.start)
    settings = examiner.settings
    # Our own campaign also holds the oracles against each other under rules that nobody named.
    sample_rules = settings.solver is None and not settings.limits.names
    for item in shard.given or examiner.own.call(generated_items, settings, shard, sample_rules):
        result.stop += 1
        size = len(item.case.instance)
        if item.tier != "stored" and size > _largest_worth_trying(shard.costly_sizes):
            result.tally.counts["skipped"] += 1
            continue
        exam = examiner.examine(item, patient=shard.patient)
        # The first case pays for starting processes, which must not use up a short --time.
        deadline = min(deadline, time.monotonic() + shard.seconds)
        result.tally.add(exam.tally)
        if item.tier == "stored":  # It is reported as it is.
            found = [with_advice(f, [exam.near_miss(f)]) for f in exam.findings()]
        else:
            found = [tried_at_zero(examiner, finding) for finding in exam.findings()]
            found = [f for f in found if not is_known(f, shard.known)]
        result.findings += found
        result.unsettled += filter(None, [exam.unsettled])
        if exam.costly:
            result.costly_sizes.append(size)
        is_urgent = any(finding.kind not in shard.kinds for finding in found)
        if (
            is_urgent
            or exam.costly
            or exam.tally.counts["undecided"]
            or time.monotonic() > deadline
        ):
            break
    return result


def generated_items(
    settings: Settings, shard: Shard, sample_rules: bool = False
) -> tuple[Item, ...]:
    numbers = range(shard.start, shard.stop)
    problem = settings.problems[shard.problem]
    case_at = partial(
        generate,
        problem,
        settings.seed,
        limits=settings.limits_for(problem),
        sample_rules=sample_rules,
        beyond_proof=settings.reference is not None,
    )
    made = list(map(case_at, numbers))
    return tuple(Item(one.case, one.tier, k) for one, k in zip(made, numbers, strict=True))


def _largest_worth_trying(costly_sizes: tuple[int, ...]) -> float:
    """Every time-out costs the whole limit, so a solver that had one gets smaller cases."""
    if not costly_sizes:
        return math.inf
    half = (min(costly_sizes) - 1) // 2
    return half if len(costly_sizes) >= _STRIKES else max(half, _TINY)
