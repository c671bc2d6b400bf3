"""What a user can state about a file, where its content does not tell."""

from dataclasses import dataclass

from gapsched.files.cells.date_patterns import from_strptime
from gapsched.files.cells.units import parse_unit
from gapsched.files.cells.zones import find_zone
from gapsched.model import InputError
from gapsched.model.keywords import Amount, Duration
from gapsched.model.numbers import excerpt

FORMATS = ("csv", "tsv", "json", "jsonl", "xlsx", "parquet", "swf")
DATE_STYLES = ("dmy", "mdy", "serial")

_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "pipe": "|"}


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The keywords of ``read`` that name no column. What is ``None`` is left to the content."""

    slot: Duration | None = None
    slack: Amount | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | int | None = None
    records: str | None = None
    unit: str | None = None
    length_unit: str | None = None
    time_format: str | None = None
    zone: str | None = None
    join: str | int | None = None
    skip_missing: bool = False
    strict: bool = False

    def __post_init__(self) -> None:
        for flag, given, choices in (
            ("format", self.format, FORMATS),
            ("decimal", self.decimal, tuple(_DECIMAL_MARKS)),
            ("dates", self.dates, DATE_STYLES),
        ):
            if given is not None and given not in choices:
                words = ", ".join(filter(str.isalpha, choices))
                raise InputError(f"--{flag} {excerpt(given)} is not one of {words}")
        mark = self.separator
        if mark is not None and (len(mark) != 1 or not mark.isascii() or mark in '"\r\n\0'):
            raise InputError(
                f"--delimiter {excerpt(mark)} is not one ASCII character, tab or space"
            )
        if self.unit is not None:
            parse_unit(self.unit)
        if self.length_unit is not None:
            parse_unit(self.length_unit, "--length-unit")
            if self.slot is None:
                raise InputError("--length-unit needs the slot length too, such as --slot 1s")
        if self.time_format is not None:
            from_strptime(str(self.time_format))
        if self.zone is not None and find_zone(str(self.zone)) is None:
            raise InputError(
                f"--zone {excerpt(self.zone)} is not an offset such as +01:00, "
                "or a region such as Europe/Paris"
            )

    @property
    def separator(self) -> str | None:
        """The character between cells."""
        if self.delimiter is None:
            return "\t" if self.format == "tsv" else None
        return _DELIMITERS.get(self.delimiter, self.delimiter)

    @property
    def decimal_mark(self) -> str | None:
        return None if self.decimal is None else _DECIMAL_MARKS[self.decimal]
