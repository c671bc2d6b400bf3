"""What was read from a file, kept with the instance so that the user can be shown it."""

from dataclasses import dataclass

from gapsched.files.cells.units import Unit
from gapsched.files.notes import guess, refusing_guesses
from gapsched.model import Number
from gapsched.model.instance import Origin


@dataclass(frozen=True)
class Reading(Origin):
    """The origin of an instance that ``read`` made."""

    columns: tuple[tuple[str, tuple[str | int, ...]], ...] = ()
    """Each role that was read, and the headings or else the numbers of its columns."""
    ends: tuple[Number, Number] | None = None
    """The first and the last time before any rounding: in seconds if there is a slot length."""
    time_unit: Unit | None = None
    """With no slot length, the unit that the headings state. A solution may not state another."""
    zone: str | None = None
    """A zone that was applied to times that name none. A solution's times then need one too."""
    strict: bool = False

    def note_unit_lengths(self) -> None:
        with refusing_guesses(self.strict):
            guess("no column is read as the length, so every length is 1", "length")
