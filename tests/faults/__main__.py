"""Run a default campaign on each planted fault, and print the table of docs/detection.md."""

import sys

import verification
from tests.faults import FAULTS

SEED = 1


def first_finding(fault):
    options = {"rules": fault.rules, "seed": SEED, "jobs": 1, "fail_fast": True}
    report = verification.run(fault.problem, solver=fault.solver, **options)
    return min(report.findings, key=lambda finding: finding.index, default=None)


def main(names):
    print("| fault | problem | cases to detection | shrunk to (jobs) |\n| --- | --- | --- | --- |")
    all_caught = True
    for fault in FAULTS:
        if not names or fault.solver.__name__ in names:
            found = first_finding(fault)
            result = f"{found.index + 1} | {len(found.case.instance):,}" if found else "missed |"
            variant = "+".join([fault.problem, *fault.rules])
            print(f"| {fault.solver.__doc__} | `{variant}` | {result} |", flush=True)
            all_caught &= found is not None
    return 0 if all_caught else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
