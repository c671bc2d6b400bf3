"""Fewest gaps and least energy on several machines."""
