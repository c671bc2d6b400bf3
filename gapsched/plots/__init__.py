"""Pictures of schedules, frontiers and findings. They need neither pyplot nor a display."""

from gapsched.plots.frontier import plot_frontier
from gapsched.plots.saving import save
from gapsched.plots.schedule import plot_comparison, plot_solution

__all__ = ["plot_comparison", "plot_frontier", "plot_solution", "save"]
