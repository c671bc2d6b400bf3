"""Stage 4, kinds of file: each becomes a table."""
