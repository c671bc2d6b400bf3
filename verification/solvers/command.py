"""A solver in any language: one process a case, the case on standard input."""

import os
import re
import selectors
import shlex
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from gapsched.model import InputError, Question
from gapsched.model.numbers import excerpt
from verification.checker.case import Case
from verification.solvers.answers import Answer, Ends, quoted, read_output
from verification.solvers.isolation.child import MUCH_OUTPUT, ChildFailure, exit_failure, flood
from verification.solvers.protocols import PROTOCOLS, require_protocol

_SHELL_SYNTAX = re.compile(r"[|&;<>()$`*?~\n]|^\s*(\w+=|exec\s)")
_SCRIPT = re.compile(r"[^-].*\.(py|js|mjs|ts|sh|rb|pl|jl|lua|php|R|jar)")
_SHELL_CANNOT_START = (126, 127)


@dataclass(frozen=True)
class Command:
    """``line`` is split as a shell would, and is given to ``sh`` only if it needs one."""

    line: str
    protocol: str
    folder: Path
    ends: Ends | None = None
    in_process: ClassVar[bool] = False

    @classmethod
    def of(cls, line: str | Sequence[str], protocol: str) -> "Command":
        require_protocol(protocol)
        text = line if isinstance(line, str) else shlex.join(map(str, line))
        return cls(text, protocol, Path.cwd())

    @property
    def flags(self) -> list[str]:
        protocol = [] if self.protocol == "json" else ["--protocol", self.protocol]
        return ["--command", self.line, *protocol]

    def load(self, questions: Sequence[Question]) -> Callable[[Case], Answer]:
        with suppress(OSError):  # A cluster's workers need not have the folder.
            os.chdir(self.folder)
        words = self._words()
        return lambda case: self._solve(words, case)

    def _words(self) -> list[str]:
        try:
            words = shlex.split(self.line)
        except ValueError as error:
            raise self._cannot_start(str(error)) from None
        if _SHELL_SYNTAX.search(self.line):
            return ["sh", "-c", self.line]
        if not words or shutil.which(words[0]) is None:
            raise self._cannot_start("no such program, or it is not executable")
        # An interpreter starts even when its script is missing.
        script = next((word for word in words[1:] if not word.startswith("-")), "")
        if _SCRIPT.fullmatch(script) and " " not in script and not Path(script).exists():
            raise self._cannot_start(f"there is no file {script}")
        return words

    def _cannot_start(self, cause: str) -> InputError:
        return InputError(f"--command {excerpt(self.line, 80)} cannot start: {cause}")

    def _solve(self, words: list[str], case: Case) -> Answer:
        protocol = PROTOCOLS[self.protocol]
        try:
            code, output = _execute(words, protocol.write(case))
            # A program may choose these codes too, but hardly for no input at all as well.
            absent = code in _SHELL_CANNOT_START and _execute(words, "")[0] == code
        except OSError as error:
            raise self._cannot_start(error.strerror or str(error)) from None
        if absent:
            raise self._cannot_start("a program or library was not found, or is not executable")
        if code:
            raise exit_failure(code)
        text = output.decode("utf-8-sig", errors="replace")
        try:
            return read_output(text, protocol, case, self.ends)._replace(output=quoted(text))
        except InputError as error:
            raise ChildFailure(
                "bad-output", f"printed junk: {error}", False, quoted(text)
            ) from None


def _execute(words: list[str], question: str) -> tuple[int, bytes]:
    """Run the program to its end. The caller's ``Child`` limits time, memory and standard error."""
    with tempfile.TemporaryFile() as stdin:
        stdin.write(question.encode())
        stdin.seek(0)
        process = subprocess.Popen(words, stdin=stdin, stdout=subprocess.PIPE, process_group=0)
    assert process.stdout is not None
    output, longest_answer = bytearray(), MUCH_OUTPUT + 1000 * len(question)
    with process.stdout as stdout, selectors.PollSelector() as selector:
        selector.register(stdout, selectors.EVENT_READ)
        try:
            # Something that it left running may hold the pipe open, so watch the process too.
            while True:
                ended = process.poll() is not None
                if selector.select(0 if ended else 0.05):
                    if not (data := os.read(stdout.fileno(), 2**20)):
                        break
                    output += data
                    if len(output) > longest_answer:
                        raise flood(longest_answer)
                elif ended:
                    break
            return process.wait(), bytes(output)
        finally:
            with suppress(OSError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
