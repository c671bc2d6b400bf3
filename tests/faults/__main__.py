"""Run a default campaign on each planted fault, and print the table of docs/detection.md."""

import statistics
import sys

import verification
from tests.faults import FAULTS

SEEDS = (1, 2, 3)


def row(fault):
    """The fault's line in the table, and whether every seed caught it."""
    reports = [
        verification.run(fault.problem, solver=fault.solver, seed=seed, jobs=1, fail_fast=True)
        for seed in SEEDS
    ]
    firsts = [min(report.findings, key=lambda f: f.index) for report in reports if report.findings]
    cases = " / ".join([str(f.index + 1) for f in firsts] + ["missed"] * (len(SEEDS) - len(firsts)))
    jobs = f"{statistics.median_high(len(f.case.instance) for f in firsts):,}" if firsts else ""
    line = f"| {fault.solver.__doc__} | `{fault.problem}` | {cases} | {jobs} |"
    return line, len(firsts) == len(SEEDS)


def main(names):
    print("| fault | problem | cases to detection | shrunk to (jobs) |\n| --- | --- | --- | --- |")
    all_caught = True
    for fault in FAULTS:
        if not names or fault.solver.__name__ in names:
            line, caught = row(fault)
            print(line, flush=True)
            all_caught &= caught
    return 0 if all_caught else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
