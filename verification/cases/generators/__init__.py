"""Generated cases for every problem, driven by its declaration."""

from verification.cases.generators.stream import BLOCK, DEFAULT_CASES, Tier, generate
from verification.cases.generators.trials import require_cases

__all__ = ["BLOCK", "DEFAULT_CASES", "Tier", "generate", "require_cases"]
