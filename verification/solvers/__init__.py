"""Someone else's solver, as a Python function or as a program, run where it can be killed."""

from verification.solvers.command import Command
from verification.solvers.function import Function
from verification.solvers.runner import Runner, Solver

__all__ = ["Command", "Function", "Runner", "Solver"]
