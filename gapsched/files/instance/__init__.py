"""Stage 6 for jobs: the columns as an instance."""
