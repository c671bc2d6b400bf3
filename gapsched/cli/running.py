"""How a command ends: one line and an exit code, never a traceback for a user's mistake."""

import errno
import io
import logging
import os
import sys
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Annotated, NoReturn

import typer

from gapsched.model import InputError
from gapsched.timeline import printable

BAD_INPUT = 2
FAULT = 4
INTERRUPTED = 130
PIPE_CLOSED = 141


def _show_version(context: typer.Context, wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"{context.info_name} {version('gapsched')}")
        raise typer.Exit


def common_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version and exit.")
    ] = False,
) -> None:
    """The options that come before a subcommand."""


def run_app(app: typer.Typer, arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command line, by default this process's, and exit with its code."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            # An ASCII locale is nearly always one that nobody set, on a UTF-8 terminal.
            encoding = "utf-8" if stream.encoding.lower() in ("ascii", "ansi_x3.4-1968") else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    try:
        code = _exit_code(app, sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        code = INTERRUPTED
    except BrokenPipeError:
        code = PIPE_CLOSED
        _discard_output()
    except OSError as error:
        code = _fail(BAD_INPUT, f"the output cannot be written: {error.strerror}")
        _discard_output()
    sys.exit(code)


def _exit_code(app: typer.Typer, arguments: Sequence[str]) -> int:
    words = list(arguments or ["--help"])  # A copy, because the parser empties its list.
    # Typer's own main turns a closed pipe into exit code 1, which here means "a wrong result".
    try:
        command = typer.main.get_command(app)
        with _notes(), command.make_context(app.info.name, words) as context:
            command.invoke(context)
            sys.stdout.flush()
    except typer.Exit as end:
        return end.exit_code if arguments else BAD_INPUT
    except BrokenPipeError:
        raise
    except InputError as error:
        return _fail(BAD_INPUT, str(error))
    except MemoryError:
        return _fail(BAD_INPUT, "out of memory; try fewer jobs or a coarser --slot")
    except Exception as error:
        if hasattr(error, "format_message"):  # Typer does not export its usage errors' base class.
            return _fail(BAD_INPUT, f"{' '.join(error.format_message().split())} See --help.")
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            raise
        traceback.print_exc()
        return _fail(FAULT, "this is a fault in the software, not in your input; please report it")
    return 0


def _fail(code: int, message: str) -> int:
    with suppress(OSError):
        print(f"error: {printable(message)}", file=sys.stderr)
    return code


def _discard_output() -> None:
    """Python flushes once more on its way out, and would complain again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


class _Notes(logging.Handler):
    """What the readers log, such as a column that is not used, each note once."""

    def __init__(self) -> None:
        super().__init__()
        self.notes: dict[str, int] = {}

    def emit(self, record: logging.LogRecord) -> None:
        self.notes[record.getMessage()] = record.levelno


@contextmanager
def _notes() -> Iterator[None]:
    """Print the notes last, where they are seen. An error's one line takes in only the guesses."""
    logger, handler = logging.getLogger("gapsched"), _Notes()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    except InputError as error:
        guesses = [note for note, rank in handler.notes.items() if rank >= logging.WARNING]
        handler.notes.clear()
        raise InputError(str(error) + "".join(f" (note: {note})" for note in guesses)) from None
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
        with suppress(OSError):  # A note that cannot be written must not hide a verdict.
            for note in handler.notes:
                print(f"note: {printable(note)}", file=sys.stderr)
