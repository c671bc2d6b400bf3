"""The problems that may leave jobs out (§3, §4, §11). See docs/algorithms/throughput.md."""
