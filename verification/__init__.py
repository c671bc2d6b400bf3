"""Cross-checks of answers: certificates, oracles, lemmas and generated cases.

The names in ``__all__`` and in ``verification.strategies`` are public. Other modules are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from verification.campaign.finding import Finding
    from verification.campaign.launch import assert_correct, run
    from verification.campaign.report import Report
    from verification.checker.evidence import Verdict
    from verification.checking import check
    from verification.solving import solve
    from verification.stored import StoredCase, stored_cases

__all__ = [
    "Finding",
    "Report",
    "StoredCase",
    "Verdict",
    "assert_correct",
    "check",
    "run",
    "solve",
    "stored_cases",
]

# Loaded on use: every child process imports this package, and most need little of it.
_HOMES = {
    "Finding": "campaign.finding",
    "Report": "campaign.report",
    "StoredCase": "stored",
    "Verdict": "checker.evidence",
    "assert_correct": "campaign.launch",
    "check": "checking",
    "run": "campaign.launch",
    "solve": "solving",
    "stored_cases": "stored",
}


if not TYPE_CHECKING:  # A type checker that saw these would accept any name.

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from verification.packages import require_libraries, require_ours

        require_ours()
        try:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        except Exception:
            require_libraries()
            raise

    def __dir__():
        """With the names that are not loaded yet, so that ``help`` and completion find them."""
        return sorted({*globals(), *__all__} - {"__dir__", "__getattr__"})
