"""Algorithms for jobs of length 0. A problem's module bears its name, less ``cont-``."""
