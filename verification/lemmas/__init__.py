"""The paper's lemmas, checked on the algorithms' real intermediate values."""

from verification.lemmas import (
    frontier,
    longest_gap,
    max_flow,
    preliminaries,
    spreading,
    total_flow,
)
from verification.lemmas.base import Lemma, LemmaViolation

__all__ = ["LemmaViolation", "lemmas_of"]

_MODULES = (frontier, longest_gap, max_flow, preliminaries, spreading, total_flow)


def lemmas_of(variant: str) -> list[Lemma]:
    """The lemmas that list this ``Question.variant``: the problem under exactly these rules."""
    return [lemma for module in _MODULES for lemma in module.LEMMAS if variant in lemma.problems]
