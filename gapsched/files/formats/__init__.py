"""Stage 4, kinds of file: each becomes a table. Add a new one here, and to ``detection``."""
