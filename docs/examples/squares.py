import gapsched

SQUARES = gapsched.define(
    "squared-gaps",
    minimize=lambda s: sum(gap * gap for gap in s.gaps),
    where=lambda s, most: len(s.gaps) <= most,
    parameters={"most": range(1, 4)},
)


def fewest_gaps(jobs, most):
    """Wrong: several short gaps can cost less than one long one."""
    best = gapsched.min_gaps(jobs)
    if best.status == "infeasible" or best.objective > most:
        return "infeasible"
    return {"times": best.times}
