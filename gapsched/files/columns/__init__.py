"""Stage 5, whole columns: exact values, under the conventions that the table shows."""
