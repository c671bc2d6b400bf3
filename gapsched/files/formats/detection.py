"""Telling the kinds of file apart. Content counts for more than the name."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from gapsched.files.cells.scalars import Numeral
from gapsched.files.formats.json.documents import Document, looks_like_json, parse_json
from gapsched.files.formats.json.objects import table_of
from gapsched.files.formats.json.wrappers import member_at
from gapsched.files.formats.parquet import looks_like_parquet, read_parquet
from gapsched.files.formats.swf import looks_like_swf, read_swf
from gapsched.files.formats.text.delimited import read_delimited
from gapsched.files.formats.xlsx.workbook import read_workbook
from gapsched.files.options import Dialect
from gapsched.files.source.loading import Source, is_file, load
from gapsched.files.table.roles import Role
from gapsched.files.table.table import Table
from gapsched.model import InputError
from gapsched.model.numbers import exact
from gapsched.model.solution import require_format


def identify(source: Source, dialect: Dialect) -> tuple[str, bytes]:
    """The format (xlsx, parquet, json, swf or csv), and the content, as UTF-8 if it is text."""
    if dialect.format == "parquet" or looks_like_parquet(source.data):
        return "parquet", source.data
    if dialect.format == "xlsx" or source.data.startswith(b"PK\x03\x04"):
        return "xlsx", source.data
    data = source.utf8(dialect.encoding)
    if dialect.format is not None:
        return {"jsonl": "json", "tsv": "csv"}.get(dialect.format, dialect.format), data
    if source.suffix in ("json", "jsonl", "ndjson"):
        return "csv" if data[:100].lstrip()[:1].isalpha() else "json", data
    is_closed = data[-100:].rstrip().endswith((b"]", b"}"))
    if looks_like_json(data) and (source.suffix not in ("csv", "tsv") or is_closed):
        return "json", data
    return "swf" if source.suffix == "swf" or looks_like_swf(data) else "csv", data


def read_rows(kind: str, name: str, data: bytes, dialect: Dialect, roles: Sequence[Role]) -> Table:
    """The table in a file of any format that has rows, which is all but JSON."""
    if kind == "xlsx":
        return read_workbook(name, data, dialect.sheet, roles)
    if kind == "parquet":
        return read_parquet(name, data)
    if kind == "swf":
        return read_swf(name, data, roles, dated=dialect.slot is not None)
    return read_delimited(name, data, dialect, roles)


def table_of_jobs(source: Any, dialect: Dialect, roles: Sequence[Role]) -> Table:
    """The table in a file or in Python data."""
    name, document = "", Document(source)
    if is_file(source):
        found = load(source)
        name, (kind, data) = found.name, identify(found, dialect)
        if kind != "json" and dialect.records is not None:
            raise InputError(f"{name}: --records is for JSON, and this is {kind}")
        if kind != "json":
            return read_rows(kind, name, data, dialect, roles)
        document = parse_json(name, data, Numeral, tabular=True)
        _require_format(name, document.value)
    if dialect.records is not None:
        document = Document(member_at(name, document.value, str(dialect.records)))
    return table_of(name, document.value, roles, document.lines)


def _require_format(name: str, document: object) -> None:
    if isinstance(document, Mapping) and "format" in document:
        version = document["format"]
        with suppress(InputError):
            version = exact(version)
        try:
            require_format({"format": version})
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
