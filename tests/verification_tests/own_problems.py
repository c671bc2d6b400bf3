"""Problems as a user would define them."""

import gapsched


def squares(gaps):
    return sum(gap * gap for gap in gaps)


SQUARES = gapsched.define(
    "squared-gaps",
    minimize=lambda s, most: squares(s.gaps),
    where=lambda s, most: len(s.gaps) <= most,
    parameters={"most": range(3)},
)
BROKEN = gapsched.define("broken", minimize=lambda s: max(s.gaps))
