"""The same problems, solved from their definitions."""
