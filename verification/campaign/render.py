"""Findings and reports for their readers: in words, as a shell command, and as JUnit XML."""

import json
import re
import shlex
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

from gapsched.model import Solution
from gapsched.model.definition import spec_of
from gapsched.model.numbers import readable
from gapsched.model.problem import uses_weights
from gapsched.timeline import printable, timeline
from verification.campaign.finding import Finding
from verification.campaign.options import Settings
from verification.campaign.report import Report
from verification.campaign.unsettled import Unsettled
from verification.checker.case import Case
from verification.solvers.isolation.child import OUT_OF_MEMORY

_MOST_ROWS = 20
_MOST_PIECES = 6


def describe(finding: Finding) -> str:
    case, size = finding.case, len(finding.case.instance)
    origin = f"case {finding.index + 1}"
    if finding.found_with > size:
        origin += f", shrunk from {finding.found_with:,} jobs"
    lines = [
        f"{case.name}: {finding.kind} ({origin})",
        f"{finding.culprit}: {finding.reason}",
        "",
        _size_and_parameter(case),
    ]
    solutions = labelled(finding)
    lines += show_schedules(case, solutions)
    for label, solution in solutions.items():
        lines.append(f"{label}: {_in_words(solution)}")
    if finding.output and finding.output != (finding.answer and _in_words(finding.answer)):
        lines.append(f"the solver gave: {finding.output}")
    if finding.stderr:
        lines += ["", "Its last output:", *(f"  {line}" for line in finding.stderr.splitlines())]
    if finding.reproduce:
        lines += ["", f"Reproduce: {finding.reproduce}"]
    return "\n".join(map(printable, lines))


def describe_unsettled(report: Report, problem: str) -> str:
    """The unanswered and undecided cases of a problem, or ``""`` if it has none."""
    listed = [case for case in report._unsettled if case.problem == problem]
    lines = []
    for each in listed:
        where = f"case {each.index + 1}, {_size_and_parameter(each.case)}"
        lines.append(f"{problem}: {each.kind} ({where}): {each.reason}")
        lines += [f"  Reproduce: {each.reproduce}"] if each.reproduce else []
    for kind, count in Counter(each.kind for each in listed).items():
        if more := report.problems[problem].counts[kind] - count:
            lines.append(f"{problem}: and {more:,} more {kind}; --corpus DIR saves them")
    return "\n".join(map(printable, lines))


def _size_and_parameter(case: Case) -> str:
    size = len(case.instance)
    given = "".join(f", {name} {readable(value)}" for name, value in case.parameters.items())
    return f"{size:,} job{'s' * (size != 1)}{given}"


def _in_words(solution: Solution) -> str:
    if solution.status == "infeasible":
        return "infeasible"
    if solution.objective is not None:
        return readable(solution.objective)
    return "no answer" if solution.times is None else "times, with no objective"


def labelled(finding: Finding) -> dict[str, Solution]:
    """The answers to show side by side."""
    solutions = {} if finding.answer is None else {"got": finding.answer}
    if finding.truth is not None:
        solutions["best known" if finding.truth.status == "feasible" else "expected"] = (
            finding.truth
        )
    return {k: replace(v, parameters=finding.case.parameters) for k, v in solutions.items()}


def show_schedules(case: Case, solutions: Mapping[str, Solution]) -> list[str]:
    """A table of the first jobs with their times, then a timeline if the case is small."""
    jobs, problem = case.instance, case.problem
    schedules = {
        label: solution.times
        for label, solution in solutions.items()
        if solution.times is not None and len(solution.times) == len(jobs)
    }
    numbers = {
        "release": jobs.release,
        **({"deadline": jobs.deadline} if problem.uses_deadlines else {}),
        **({"weight": jobs.weight} if uses_weights(problem) else {}),
        **({"length": jobs.length} if problem.preemptive else {}),
        **schedules,
    }
    table = [["job", *(printable(name)[:24] for name in jobs.ids[:_MOST_ROWS])]]
    for name, values in numbers.items():
        table.append([name, *map(_cell, values[:_MOST_ROWS])])
    padded = [[cell.rjust(max(map(len, column)) + 2) for cell in column] for column in table]
    lines = ["".join(row) for row in zip(*padded, strict=True)] if len(jobs) else []
    if len(jobs) > _MOST_ROWS:
        lines.append(f"  and {len(jobs) - _MOST_ROWS:,} more; --json has them all")
    drawing = timeline(problem, jobs, schedules, parameters=case.parameters) if len(jobs) else ""
    return [*lines, "", *drawing.splitlines(), ""] if drawing else [*lines, ""]


def _cell(entry: Any) -> str:
    """A number, or pieces as the text protocol has them."""
    if not isinstance(entry, list | tuple):
        return "-" if entry is None else readable(entry)
    pieces = [f"{readable(first)}..{readable(last)}" for first, last in entry[:_MOST_PIECES]]
    more = f" and {len(entry) - _MOST_PIECES:,} more" * (len(entry) > _MOST_PIECES)
    return ",".join(pieces) + more or "-"


_MOST_JOBS_INLINE = 30


def reproducing_command(
    settings: Settings, invocation: str | None, finding: Finding | Unsettled
) -> str:
    """A small case is piped in. A large one comes from the seed or the same ``invocation``."""
    case = finding.case
    words = ["gapverify", "run", spec_of(case.problem)]
    limits = settings.limits_for(case.problem)
    flags = settings.leeway.flags + (settings.reference.flags if settings.reference else [])
    if settings.solver:
        flags += [*settings.solver.flags, "--timeout", f"{settings.timeout:g}"]
        flags += ["--ends", settings.solver.ends] if settings.solver.ends else []
    if isinstance(finding, Finding) and finding._symptom.cause == OUT_OF_MEMORY:
        flags += ["--memory", str(settings.memory // 2**20)]
    if len(case.instance) > _MOST_JOBS_INLINE or finding.kind in ("flaky", "lemma"):
        if invocation is None:
            words += ["--seed", str(settings.seed), "--cases", str(finding.index + 1)]
            return shlex.join([*words, *limits.flags, *flags])
        return invocation
    words += case.question.flags
    flags = [*replace(limits, fixed=(), rules=()).flags, *flags]
    document = json.dumps(case.instance.to_json(), separators=(",", ":"))
    return f"printf %s {shlex.quote(document)} | {shlex.join([*words, '--input', '-', *flags])}"


_COUNTS = ("cases", "proved", "undecided", "unanswered")
_NOT_ALLOWED_IN_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def junit(report: Report) -> bytes:
    """A problem that nothing confirmed is an error, since CI systems show a skip as green."""
    suite = ElementTree.Element("testsuite", name="gapverify", time=f"{report.seconds:.1f}")
    properties = ElementTree.SubElement(suite, "properties")
    for name, value in {"seed": report.seed, **report._leeway.to_json()}.items():
        if value is not None:
            ElementTree.SubElement(properties, "property", name=name, value=str(value))
    for name, part in report._judgement.parts.items():
        findings = [finding for finding in report.findings if finding.problem == name]
        so_far: Counter[str] = Counter()
        for finding in findings:
            so_far[finding.kind] += 1  # CI systems merge tests of one name.
            number = f" {so_far[finding.kind]}" * (so_far[finding.kind] > 1)
            test = _test(suite, f"{name}: {finding.kind}{number}")
            failure = ElementTree.SubElement(
                test, "failure", type=finding.kind, message=_clean(finding.reason)
            )
            failure.text = _clean(describe(finding))
        unsettled = describe_unsettled(report, name)
        if unsettled or not findings:
            test = _test(suite, name)
            if part.grade != "pass":
                grade = "inconclusive" if findings else part.grade
                tag = "failure" if grade == "fail" else "error"
                fault = ElementTree.SubElement(
                    test, tag, type=grade, message=_clean(part.shortfall)
                )
                fault.text = _clean(f"{part.shortfall}\n\n{unsettled}".strip())
            if (tally := report.problems.get(name)) is not None:
                counts = ", ".join(f"{tally.counts[count]} {count}" for count in _COUNTS)
                if unrefuted := tally.counts["unrefuted"]:
                    counts += f", {unrefuted} unrefuted"
                remarks = filter(None, [counts, str(tally._ratios), str(report._leeway)])
                ElementTree.SubElement(test, "system-out").text = "; ".join(remarks)
    for total, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
        suite.set(total, str(len(list(suite.iter(tag)))))
    root = ElementTree.Element("testsuites")
    root.append(suite)
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _test(suite: ElementTree.Element, name: str) -> ElementTree.Element:
    return ElementTree.SubElement(suite, "testcase", classname="gapverify", name=name)


def _clean(text: str) -> str:
    return _NOT_ALLOWED_IN_XML.sub("\ufffd", text)
