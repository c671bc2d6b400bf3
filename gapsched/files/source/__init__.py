"""Stage 1, bytes: loading a file, its encoding, and the limits on its size."""
