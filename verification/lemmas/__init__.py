"""The paper's lemmas, checked on the algorithms' real intermediate values.

Each module declares its ``LEMMAS``.
"""

from functools import cache

from verification.discovery import declared
from verification.lemmas.base import Lemma, LemmaViolation

__all__ = ["LemmaViolation", "lemmas_of"]


@cache
def lemmas_of(problem: str) -> list[Lemma]:
    return [lemma for lemma in declared(__name__, "LEMMAS") if problem in lemma.problems]
