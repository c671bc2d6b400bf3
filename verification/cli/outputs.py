"""The writes of a command. One that fails is told, stops no other, and hides no wrong result."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NoReturn, TextIO

import typer

from gapsched.cli.running import BAD_INPUT, FAULT, PIPE_CLOSED
from gapsched.model import InputError
from gapsched.timeline import printable
from verification.cli.codes import EXIT_CODES


class Outputs:
    def __init__(self) -> None:
        self._errors: list[str] = []
        self._pipe_closed = False

    def print(self, text: str, *, to_stderr: bool = False, end: str = "\n") -> None:
        stream = sys.stderr if to_stderr else sys.stdout
        try:
            print(text, end=end, file=stream, flush=True)
        except OSError as error:
            self._enter(error)
            _discard(stream)

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Around the writing of one file."""
        try:
            yield
        except (InputError, BrokenPipeError) as error:
            self._enter(error)
            self.print("", end="")  # The file may have been standard output, and be in its buffer.

    def exit(self, code: int) -> NoReturn:
        """With the verdict's code. A failed write overrides all but a wrong result or a fault."""
        for error in list(self._errors):
            self.print(f"error: {printable(error)}", to_stderr=True)
        if code not in (EXIT_CODES["fail"], FAULT):
            code = BAD_INPUT if self._errors else PIPE_CLOSED if self._pipe_closed else code
        raise typer.Exit(code)

    def _enter(self, error: InputError | OSError) -> None:
        if isinstance(error, BrokenPipeError):  # The reader has all that it wants.
            self._pipe_closed = True
        elif isinstance(error, OSError):
            self._errors.append(f"the output cannot be written: {error.strerror}")
        else:
            self._errors.append(str(error))


def _discard(stream: TextIO) -> None:
    """What is left in its buffer would fail again on the way out, and change the exit code."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
