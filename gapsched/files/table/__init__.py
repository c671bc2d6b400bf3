"""Stage 3, rows and headings: where the table is, and which column is which."""
