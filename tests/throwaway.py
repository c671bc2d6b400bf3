"""Problems that no release has, declared to see what they get for nothing and what they do not.

Importing this changes the catalogue, so only a process of its own may.
"""

from gapsched.model import Problem, metrics, parameters
from gapsched.model.catalogue import declare
from gapsched.model.metrics import Metric
from gapsched.model.parameters import Parameter
from tests.support import brute_force
from verification.checker.case import Case

# It can be negative and moves with the times. It has the name of a metric that the solvers encode.
FINISH = Metric("gaps", "finish", lambda s: max(s.busy, default=0))
LAST_SLOT = Parameter("last_slot", "No job runs later.", "at most", FINISH, whole=True)

declare(
    Problem("min-finish-total-flow", "", "earliest finish", "min", FINISH),
    Problem("cont-min-gaps-max-flow", "", "discrete", "min", metrics.GAPS, needs=(LAST_SLOT,)),
    Problem(
        "min-max-gap-max-flow", "", "", "min", metrics.LONGEST_GAP, needs=(parameters.MAX_FLOW,)
    ),
)


def solver(name, wrong_from=None):
    def solve(instance, **given):
        best = brute_force(Case.of(name, instance, **given))
        if best is None:
            return "infeasible"
        return best + (wrong_from is not None and len(instance) >= wrong_from)

    return solve


right = solver("cont-min-gaps-max-flow")
wrong = solver("cont-min-gaps-max-flow", wrong_from=3)
