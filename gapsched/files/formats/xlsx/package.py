"""The parts of an xlsx file: XML documents in a zip archive, read a piece at a time."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder, XMLParser

from gapsched.files.source import limits
from gapsched.model import InputError

_PIECE = 2**14
_SHEET_DATA = re.compile(rb"<(\w{1,20}:)?sheetData")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRANSITIONAL = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_LINKS = _TRANSITIONAL, "http://purl.oclc.org/ooxml/officeDocument/relationships"


class Tab(NamedTuple):
    title: str
    part: str
    visible: bool


class Package:
    """An archive whose size is within the limits."""

    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._archive = name, zipfile.ZipFile(io.BytesIO(data))
        members = self._archive.infolist()
        size = sum(member.file_size for member in members)
        limits.require_at_most(name, size, limits.MAX_BYTES, "bytes after unzipping")
        self._members = {_part_name(member.filename): member for member in members}
        self.workbook = dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")
        is_xml = self.workbook in self._members and not self.workbook.endswith(".bin")
        if not is_xml or not list(self.elements(self.workbook, "sheet")):
            raise InputError(f"{name}: this archive is no xlsx workbook; save it as xlsx or CSV")
        self._parts = self._links(self.workbook)

    def tabs(self) -> Iterator[Tab]:
        """The sheets that have cells, and so are no charts."""
        for sheet in self.elements(self.workbook, "sheet"):
            link = "".join(sheet.get(f"{{{space}}}id", "") for space in _LINKS)
            if link and self._parts[link][0] == "worksheet":
                is_visible = sheet.get("state", "visible") == "visible"
                yield Tab(unescaped(sheet.get("name", "")), self._parts[link][1], is_visible)

    def shared(self, kind: str, *tags: str) -> Iterable[Element]:
        part = dict(self._parts.values()).get(kind, f"xl/{kind}.xml".lower())
        return self.elements(part, *tags) if part in self._members else ()

    def _links(self, source: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that a part refers to, by the link's id."""
        folder, name = posixpath.split(source)
        part, links = _part_name(f"{folder}/_rels/{name}.rels"), {}
        for link in self.elements(part, "Relationship") if part in self._members else ():
            space, _, kind = link.get("Type", "").rpartition("/")
            target = _part_name(link.get("Target", ""), folder)
            links[link.get("Id", "")] = kind if space in _LINKS else "", target
        return links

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
        """The elements with these names in the part's own namespace. None is kept after use."""
        builder = TreeBuilder()
        top = builder.start("", {})  # A parent for the document, to reach it while it grows.
        parser, tail = XMLParser(target=builder), b""
        for piece in self._pieces(part, _PIECE):
            # Its entities could expand without end, and no spreadsheet writes one.
            if b"<!DOCTYPE" in (tail := tail[-20:] + piece).replace(b"\0", b""):
                raise ValueError("it declares a document type")
            parser.feed(piece)
            wanted = {_namespace(root) + tag for root in top for tag in tags}
            yield from _finished(top, wanted, growing=True)
            self._check_open(top)
        parser.close()
        yield from _finished(top, wanted, growing=False)

    def _check_open(self, element: Element) -> None:
        """An element that is wanted stays in memory until it ends, and so must not grow long."""
        while len(element):
            element = element[-1]
            if element.tag.endswith(("numFmts", "cellXfs")):
                limits.require_at_most(self._name, len(element), limits.MAX_STYLES, "styles")
            else:
                limits.require_at_most(self._name, len(element), limits.MAX_COLUMNS, "columns")

    def _pieces(self, part: str, size: int) -> Iterator[bytes]:
        with self._archive.open(self._members[part]) as stream:
            while piece := stream.read(size):
                yield piece


def _finished(parent: Element, tags: set[str], *, growing: bool) -> Iterator[Element]:
    """Take the finished elements out of a tree. If it is growing, each last child may be open."""
    children = list(parent)
    last = children.pop() if growing and children else None
    del parent[: len(children)]
    for child in children:
        if child.tag in tags:
            yield child
        elif len(child):
            yield from _finished(child, tags, growing=False)
    if last is not None and last.tag not in tags:
        yield from _finished(last, tags, growing=True)


def rich_text(string: Element) -> str:
    """The text of a string in all its runs, without the guides to its pronunciation."""
    space = _namespace(string)
    parts = [string, *string.findall(f"{space}r")]
    return "".join([unescaped(part.findtext(f"{space}t") or "") for part in parts])


def unescaped(text: str) -> str:
    """An escape is a unit of UTF-16, so two may make one character."""
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _namespace(element: Element) -> str:
    return element.tag[: element.tag.rfind("}") + 1]


def _part_name(path: str, folder: str = "") -> str:
    """A part is named like a URL, in which case does not matter."""
    path = posixpath.join("/", folder, unquote(path).replace("\\", "/"))
    return posixpath.normpath(path).lstrip("/").lower()
