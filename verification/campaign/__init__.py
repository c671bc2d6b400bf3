"""Campaigns: put many cases to a solver, judge each answer, and shrink what goes wrong."""
