"""What a reader tells the user. Nothing else here may log, so no guess can escape ``--strict``."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from gapsched.model import InputError
from gapsched.model.parameters import flag_of


class Unsettled(InputError):
    """A refusal with the ``flags`` that may settle it, each as its keyword in Python."""

    def __init__(self, message: str, *flags: str) -> None:
        super().__init__(message)
        self.flags = flags


_log = logging.getLogger(__name__)
_refusals: ContextVar[list[Unsettled] | None] = ContextVar("refusals", default=None)

remark = _log.info
"""Tell a fact that changes no value, such as a column that the problem does not use."""
warn = _log.warning
"""Tell what the file or a flag demands, and the user may not expect."""


def guess(note: str, *flags: str, likely: bool = False) -> None:
    """Tell a choice that the file leaves open, and the ``flags`` that would each settle it."""
    advice = "; see " + " or ".join(map(flag_of, flags)) if flags else ""
    if (refusals := _refusals.get()) is None:
        (remark if likely else warn)(note + advice)
    else:
        advice = advice or "; no flag settles it, so edit the file"
        refusals.append(Unsettled(f"--strict refuses a guess: {note}{advice}", *flags))


@contextmanager
def refusing_guesses(strict: bool) -> Iterator[None]:
    """If ``strict``, raise the first guess. That waits for the end, or a reader might catch it."""
    refusals: list[Unsettled] = []
    token = _refusals.set(refusals if strict else None)
    try:
        yield
    finally:
        _refusals.reset(token)
    if refusals:
        raise refusals[0]
