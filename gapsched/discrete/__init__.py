"""Algorithms for unit jobs in integer slots. A problem's module bears its name."""
