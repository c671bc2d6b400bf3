"""Stage 6 for answers: every layout of a solution."""
