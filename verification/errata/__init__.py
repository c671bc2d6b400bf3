"""The paper's errata, each kept as a solver that is known to be wrong."""

from verification.errata.catalogue import ERRATA, Erratum
from verification.errata.hunting import Catch, hunt

__all__ = ["ERRATA", "Catch", "Erratum", "hunt"]
