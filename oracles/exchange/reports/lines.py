"""A text that is read line by line. A line that does not fit is refused, never skipped."""

import re
from collections.abc import Callable

from gapsched.model import InputError
from gapsched.model.numbers import excerpt
from oracles.exchange.reports.report import Report

VALUE = r"(?:[-+]?(?:[\d.]+(?:[eE][-+]?\d+)?|inf|infinity|nan))"
_NOTHING = r"(?!)"


class Lines:
    """The lines that are not blank, taken one by one."""

    def __init__(self, text: str) -> None:
        numbered = enumerate(text.splitlines(), 1)
        self._left = [(number, line.strip()) for number, line in numbered if line.strip()][::-1]
        self._number = 0

    def __bool__(self) -> bool:
        return bool(self._left)

    def maybe(self, pattern: str) -> re.Match[str] | None:
        """Take the next line if it fits."""
        found = re.fullmatch(pattern, self._left[-1][1]) if self._left else None
        if found:
            self._number, _ = self._left.pop()
        return found

    def take(self, pattern: str) -> re.Match[str]:
        """Take the next line, which must fit."""
        if found := self.maybe(pattern):
            return found
        if not self._left:
            raise InputError("the file is cut short")
        number, line = self._left[-1]
        cut = "; is the file cut short?" if len(self._left) == 1 else ""
        raise InputError(f"line {number}: {excerpt(line)} is not expected here{cut}")

    def enter(self, values: dict[str, str], name: str, value: str) -> None:
        """Note a value from the line just taken."""
        if name in values:
            raise InputError(f"line {self._number}: {excerpt(name)} is listed twice")
        values[name] = value


def whole_file(read: Callable[[Lines], Report]) -> Callable[[str], list[Report]]:
    """A reader of a text with one solution, which refuses any line that ``read`` leaves."""

    def reader(text: str) -> list[Report]:
        lines = Lines(text)
        report = read(lines)
        if lines:
            lines.take(_NOTHING)
        return [report]

    return reader
