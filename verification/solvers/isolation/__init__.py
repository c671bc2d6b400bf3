"""Child processes that can be killed, with everything that they start.

Pools built on ``multiprocessing``, such as Pebble, do not fit: a Dask worker is daemonic and may
not start one, and a killed pool worker leaves its own children running.
"""

from verification.solvers.isolation.child import Child, ChildFailure
from verification.solvers.isolation.memory import Memory

__all__ = ["Child", "ChildFailure", "Memory"]
