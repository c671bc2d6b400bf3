"""Distinct windows that stay within 64 bits when long gaps need not be measured."""

from typing import NamedTuple

import numpy as np

from gapsched.algorithms.common.answer import Infeasible
from gapsched.algorithms.common.compiled import INT64_LIMIT
from gapsched.algorithms.common.edf import fill, normalise, overload
from gapsched.algorithms.common.horizon import Compressed, compress
from gapsched.algorithms.common.windows import Windows, windows
from gapsched.model import Instance, Number
from gapsched.model.column import Integers


class ShortWindows(NamedTuple):
    """``jobs`` are the ``given`` windows in ``order``, perhaps compressed, and made distinct."""

    jobs: Windows
    given: Windows
    order: Integers
    compression: Compressed | None

    def schedule(self, busy: Integers) -> tuple[Number, ...]:
        """The user's times, from the increasing busy slots of a schedule of ``jobs``."""
        slots = np.empty_like(self.jobs.release)
        slots[self.order] = fill(self.jobs.release, self.jobs.deadline, busy)
        return self.given.user_times(self.compression.expand(slots) if self.compression else slots)


def short_windows(instance: Instance, spare: int = 1) -> ShortWindows:
    """Normalise, or raise ``Infeasible``. A stretch that is cut keeps ``spare`` idle slots."""
    given = windows(instance)
    n = len(given.release)
    worthwhile = given.release.dtype.hasobject and 8 * n * (n + spare) <= INT64_LIMIT
    compression = compress(given, spare=spare) if worthwhile else None
    short = compression or given
    # In release order, every later pass reads memory almost in sequence.
    order = short.release.argsort()
    try:
        jobs = normalise(Windows(short.release[order], short.deadline[order]))
    except Infeasible:
        # The certificate has to name the user's own jobs and times.
        raise overload(given) from None
    return ShortWindows(jobs, given, order, compression)
