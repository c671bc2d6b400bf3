"""Problems as a user would define them."""

import gapsched
import oracles


def squares(gaps):
    return sum(gap * gap for gap in gaps)


SQUARES = gapsched.define(
    "squared-gaps",
    minimize=lambda s, most: squares(s.gaps),
    where=lambda s, most: len(s.gaps) <= most,
    parameters={"most": range(3)},
)
BROKEN = gapsched.define("broken", minimize=lambda s: max(s.gaps))


def every_schedule(jobs, most):
    return oracles.solve(SQUARES, jobs, oracle="exhaustive", most=most)


def fewest_gaps(jobs, most):
    """Wrong: several short gaps can cost less than one long one."""
    best = gapsched.min_gaps(jobs)
    return "infeasible" if best.times is None or best.objective > most else {"times": best.times}
