"""Generated cases for every problem, driven by its declaration."""

from verification.cases.generators.stream import BLOCK, DEFAULT_CASES, Tier, generate

__all__ = ["BLOCK", "DEFAULT_CASES", "Tier", "generate"]
