"""Distinct windows that stay within 64 bits when long gaps need not be measured."""

from typing import NamedTuple

from gapsched.model import Instance, Number
from gapsched.model.column import Integers
from gapsched.primitives.answer import Infeasible
from gapsched.primitives.compiled import INT64_LIMIT
from gapsched.primitives.edf import earliest_slots, fill, normalise, overload
from gapsched.primitives.horizon import Compressed, compress
from gapsched.primitives.windows import Windows, windows


class ShortWindows(NamedTuple):
    """``jobs`` are the ``given`` windows, perhaps compressed, and then made distinct."""

    jobs: Windows
    given: Windows
    compression: Compressed | None = None

    def schedule(self, busy: Integers) -> tuple[Number, ...]:
        """The user's times, from the increasing busy slots of a schedule of ``jobs``."""
        slots = fill(self.jobs.release, self.jobs.deadline, busy.astype(self.jobs.release.dtype))
        return self.given.user_times(self.compression.expand(slots) if self.compression else slots)


def short_windows(instance: Instance, spare: int = 1) -> ShortWindows:
    """Normalise, or raise ``Infeasible``. A stretch that is cut keeps ``spare`` idle slots."""
    given = windows(instance)
    n = len(given.release)
    if not given.release.dtype.hasobject or 8 * n * (n + spare) > INT64_LIMIT:
        return ShortWindows(normalise(given), given)
    short = compress(given, spare=spare)
    try:
        return ShortWindows(normalise(Windows(short.release, short.deadline)), given, short)
    except Infeasible:
        # The certificate has to name the user's own times.
        raise overload(given, earliest_slots(given.release, given.deadline)) from None
