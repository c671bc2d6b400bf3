"""The parts of an xlsx file: XML documents in a zip archive, read a piece at a time."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from gapsched.files.source import limits
from gapsched.model import InputError

WORKBOOK = "xl/workbook.xml"

_PIECE = 2**14
_SHEET_DATA = re.compile(rb"<(\w{1,20}:)?sheetData")


class Package:
    """An archive whose size is within the limits."""

    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._archive = name, zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        size = sum(member.file_size for member in members)
        limits.require_at_most(name, size, limits.MAX_BYTES, "bytes after unzipping")
        self._members = {m.filename.replace("\\", "/").lower(): m for m in members}
        if WORKBOOK not in self._members:
            raise InputError(
                f"{name}: this zip archive is no xlsx workbook; save it as xlsx or CSV"
            )

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._members

    def related(self) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that the workbook refers to, by its id."""
        return {
            link.get("Id", ""): (
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join("/xl", link.get("Target", ""))).lstrip("/"),
            )
            for link in self.elements("xl/_rels/workbook.xml.rels", "Relationship")
        }

    def check_sheet(self, part: str) -> None:
        """Count the rows and the cells of a sheet by their tags, before any is parsed."""
        rows = cells = 0
        prefix = None
        for piece in self._pieces(part, limits.CHUNK):
            if prefix is None and (start := _SHEET_DATA.search(piece)):
                prefix = start[1] or b""
            opening = b"<" + (prefix or b"")
            rows += piece.count(opening + b"row")
            cells += sum(piece.count(opening + tag) for tag in (b"c ", b"c>", b"c/"))
            limits.require_table(self._name, rows, cells // max(rows, 1), cells)

    def elements(self, part: str, *tags: str) -> Iterator[Element]:
        """The elements with these names in any namespace. None is kept once it has been used."""
        builder = TreeBuilder()
        top = builder.start("", {})  # A parent for the document, to reach it while it grows.
        parser, tail = XMLParser(target=builder), b""
        for piece in self._pieces(part, _PIECE):
            # Its entities could expand without end, and no spreadsheet writes one.
            if b"<!DOCTYPE" in (tail := tail[-20:] + piece).replace(b"\0", b""):
                raise ValueError("it declares a document type")
            parser.feed(piece)
            yield from _finished(top, tags, growing=True)
            self._check_open(top)
        parser.close()
        yield from _finished(top, tags, growing=False)

    def _check_open(self, element: Element) -> None:
        """An element that is wanted stays in memory until it ends, and so must not grow long."""
        while len(element):
            element = element[-1]
            if local_name(element.tag) in ("numFmts", "cellXfs"):
                limits.require_at_most(self._name, len(element), limits.MAX_STYLES, "styles")
            else:
                limits.require_at_most(self._name, len(element), limits.MAX_COLUMNS, "columns")

    def _pieces(self, part: str, size: int) -> Iterator[bytes]:
        with self._archive.open(self._members[part.lower()]) as stream:
            while piece := stream.read(size):
                yield piece


def _finished(parent: Element, tags: tuple[str, ...], *, growing: bool) -> Iterator[Element]:
    """Take the finished elements out of a tree. If it is growing, each last child may be open."""
    children = list(parent)
    last = children.pop() if growing and children else None
    del parent[: len(children)]
    for child in children:
        if local_name(child.tag) in tags:
            yield child
        elif len(child):
            yield from _finished(child, tags, growing=False)
    if last is not None and local_name(last.tag) not in tags:
        yield from _finished(last, tags, growing=True)


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]
