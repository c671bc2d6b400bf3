"""Groups of flags that several commands take, each declared once."""

import inspect
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, is_dataclass, make_dataclass
from functools import wraps
from typing import TYPE_CHECKING, Annotated, Any, TypeVar, get_type_hints

import typer

from gapsched.files import read
from gapsched.model import InputError, Instance, Problem
from gapsched.model.catalogue import PARAMETERS
from gapsched.model.numbers import excerpt

R = TypeVar("R")

_FORM_PANEL = "Only for a file that leaves it open"


def option_groups(command: Callable[..., R]) -> Callable[..., R]:
    """Show Typer each dataclass parameter of a command as its fields, and pass it back whole."""
    hints = get_type_hints(command, include_extras=True)
    groups: dict[str, Any] = {}
    flat: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(command).parameters.items():
        group = hints[name]
        if isinstance(group, type) and is_dataclass(group):
            groups[name] = group
            flat += inspect.signature(group, eval_str=True).parameters.values()
        else:
            flat.append(parameter.replace(annotation=group))

    @wraps(command)
    def regrouped(**flags: Any) -> R:
        made = {
            name: group(**{field.name: flags.pop(field.name) for field in fields(group)})
            for name, group in groups.items()
        }
        return command(**flags, **made)

    keywords = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in flat]
    vars(regrouped)["__signature__"] = inspect.Signature(keywords)
    regrouped.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return regrouped


def _flags(panel: str) -> Callable[[str, str], Any]:
    return lambda metavar, text: typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


def _switch(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text, rich_help_panel=_FORM_PANEL)


_parameter = _flags("Parameters and rules")
_column = _flags("Columns and time")
_form = _flags(_FORM_PANEL)


@dataclass(frozen=True)
class _Parameters:
    set: Annotated[
        list[str] | None, _parameter("NAME=X", "A parameter of a problem of your own.")
    ] = None

    def given(self) -> dict[str, Any]:
        """The flags that were given, as keyword arguments."""
        given = {name: text for name in PARAMETERS if (text := getattr(self, name)) is not None}
        for entry in self.set or ():
            name, equals, text = map(str.strip, entry.partition("="))
            if not (name and equals):
                raise InputError(f"--set {excerpt(entry)} is not NAME=NUMBER")
            if given.setdefault(name, text) != text:
                raise InputError(f"{name} is given twice, as {given[name]} and as {text}")
        return given


if TYPE_CHECKING:
    ParameterOptions = _Parameters
else:
    # A flag for each declared parameter. They stay text, so that 0.1 and 7/2 arrive exactly.
    ParameterOptions = make_dataclass(
        "ParameterOptions",
        [
            (name, Annotated[str | None, _parameter("N" if p.whole else "X", p.help)], None)
            for name, p in PARAMETERS.items()
        ],
        bases=(_Parameters,),
        frozen=True,
    )


@dataclass(frozen=True)
class FileOptions:
    """The keyword arguments of ``gapsched.read``."""

    release: Annotated[
        str | None, _column("COLUMN", "The column of releases, or several: A+B or A-B.")
    ] = None
    deadline: Annotated[
        str | None, _column("COLUMN", "The column of deadlines, or several: A+B or A-B.")
    ] = None
    weight: Annotated[str | None, _column("COLUMN", "The column of weights.")] = None
    length: Annotated[
        str | None,
        _column("COLUMN", "The column of lengths, or END-START; for preemptive problems."),
    ] = None
    id: Annotated[str | None, _column("COLUMN", "The column of ids.")] = None
    slack: Annotated[
        str | None, _column("N", "Set the deadlines: a job may finish N slots later than it could.")
    ] = None
    slot: Annotated[
        str | None, _column("LENGTH", "A slot, such as 10ms. Times are then dates or seconds.")
    ] = None
    format: Annotated[str | None, _form("NAME", "csv, tsv, json, jsonl, xlsx, parquet or swf.")] = (
        None
    )
    encoding: Annotated[str | None, _form("NAME", "Such as cp1251 or shift_jis.")] = None
    delimiter: Annotated[str | None, _form("MARK", "A character, tab or space.")] = None
    decimal: Annotated[str | None, _form("MARK", "The decimal mark: point or comma.")] = None
    dates: Annotated[
        str | None, _form("STYLE", "dmy, mdy, or serial for a spreadsheet's day numbers.")
    ] = None
    sheet: Annotated[str | None, _form("NAME", "The workbook's sheet, or its number.")] = None
    records: Annotated[
        str | None, _form("KEY", "The list of jobs in a JSON document, such as log.entries.")
    ] = None
    unit: Annotated[
        str | None, _form("UNIT", "What numbers count, such as ms, if no heading says.")
    ] = None
    length_unit: Annotated[str | None, _form("UNIT", "What lengths count, apart from --unit.")] = (
        None
    )
    time_format: Annotated[
        str | None, _form("PATTERN", "A strptime pattern, such as '%d/%m/%y %H:%M'.")
    ] = None
    zone: Annotated[
        str | None, _form("ZONE", "For times that state none: +01:00 or Europe/Paris.")
    ] = None
    join: Annotated[
        str | None, _form("COLUMNS", "Columns that are part of every time, as a date is; or none.")
    ] = None
    skip_missing: Annotated[
        bool, _switch("--skip-missing", "Leave out the rows with no time, such as N/A.")
    ] = False
    strict: Annotated[
        bool, _switch("--strict", "Refuse whatever would be guessed with a note.")
    ] = False


def load_instance(problem: Problem | str | None, path: str, options: FileOptions) -> Instance:
    """The instance, prepared for the problem if one is given. ``run_app`` prints the notes."""
    return read(path, problem=problem, **asdict(options))
