"""The exit code of each verdict."""

EXIT_CODES = {"pass": 0, "correct": 0, "fail": 1, "invalid": 1, "refuted": 1, "inconclusive": 3}
