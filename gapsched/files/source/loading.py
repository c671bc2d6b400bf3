"""From a path, standard input or an open file to its bytes, and from those to clean UTF-8."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

from gapsched.files.notes import guess
from gapsched.files.source import limits
from gapsched.model import InputError, TooLargeError
from gapsched.model.numbers import excerpt

_SAMPLE = 2**16

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected workbook",
    b"\xfd7zXZ\0": "an xz archive",
    **{b"BZh%d1AY" % level: "a bzip2 archive" for level in range(1, 10)},
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"ARROW1\0": "an Arrow or Feather file",
    b"SQLite format 3\0": "an SQLite database",
    b"7z\xbc\xaf": "a 7z archive",
    b"%PDF-": "a PDF file",
}
_PLAIN = b"0123456789,;+-./:\t\n"
_OPENING_FENCE = re.compile(rb"\s*```\w*[ \t]*(?=\n)")


@dataclass(frozen=True)
class Source:
    """The whole content of a file, after gzip."""

    name: str
    data: bytes
    decoded: bool = False
    """Whether it came from a text stream, and so is UTF-8 whatever it was on disk."""

    @property
    def suffix(self) -> str:
        return PurePath(self.name.lower().removesuffix(".gz")).suffix.removeprefix(".")

    def utf8(self, encoding: str | None) -> bytes:
        """The text as UTF-8, with every line ended by a line feed alone."""
        data = self.data if self.decoded else _recode(self.name, self.data, encoding)
        data = data.removeprefix(codecs.BOM_UTF8)
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        if not data.isascii():  # Files that were joined have a mark each.
            data = data.replace(b"\n" + codecs.BOM_UTF8, b"\n")
        if fence := _OPENING_FENCE.match(data):
            data = b"\n" * fence[0].count(b"\n") + data[fence.end() :].rstrip().removesuffix(b"```")
        if not data or data.isspace():
            raise InputError(f"{self.name}: the file is empty")
        limits.require_at_most(self.name, len(data), limits.MAX_BYTES, "bytes as UTF-8")
        return data.removesuffix(b"\x1a")


def is_file(source: object) -> bool:
    """Whether this is a path or an open file, and not the data itself."""
    if isinstance(source, str | os.PathLike | Source):
        return True
    return callable(getattr(source, "read", None))


def load(source: Any) -> Source:
    """Read a path, ``"-"`` or an open file, up to the limit on bytes."""
    if isinstance(source, Source):
        return source
    is_path = isinstance(source, str | os.PathLike)
    name = os.fsdecode(source) if is_path else str(getattr(source, "name", "the input"))
    try:
        if not is_path:
            found = _drain(name, source, "bytes")
        elif name != "-":
            with open(source, "rb") as stream:
                size = os.fstat(stream.fileno()).st_size
                limits.require_at_most(name, size, limits.MAX_BYTES, "bytes")
                found = _drain(name, stream, "bytes")
        elif sys.stdin is None:
            raise InputError("standard input is closed")
        else:
            name = "standard input"
            found = _drain(name, getattr(sys.stdin, "buffer", sys.stdin), "bytes")
        if found.data.startswith(b"\x1f\x8b"):
            found = _drain(name, gzip.GzipFile(fileobj=io.BytesIO(found.data)), "bytes after gzip")
    except InputError:
        raise
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip data is damaged or cut short ({error})") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read: {cause}") from None
    if found.data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in found.data[:257]:
        raise InputError(f"{name}: this is a tar archive; unpack it, and give the file inside")
    for magic, kind in _OTHER_FORMATS.items():
        if found.data.startswith(magic):
            raise InputError(f"{name}: this is {kind}; save it as CSV, JSON or xlsx")
    return found


def _drain(name: str, stream: Any, unit: str) -> Source:
    decoded = isinstance(stream.read(0), str)
    pieces = (p.encode(errors="replace") if decoded else p for p in _pieces(stream))
    return Source(name, _joined(name, pieces, unit), decoded)


def _pieces(stream: Any) -> Iterator[Any]:
    while piece := stream.read(limits.CHUNK):
        yield piece


def _joined(name: str, pieces: Iterable[bytes], unit: str) -> bytes:
    content = io.BytesIO()
    for piece in pieces:
        limits.require_at_most(name, content.tell() + len(piece), limits.MAX_BYTES, unit)
        content.write(piece)
    return content.getvalue()


def _recode(name: str, data: bytes, encoding: str | None) -> bytes:
    if data.startswith(codecs.BOM_UTF8):
        encoding = None
    encoding = _marked_encoding(data) or encoding or _unmarked_utf16(data)
    if encoding is None:
        near = None if data.isascii() else _around_a_stray_byte(data)
        return data if near is None else _from_code_page(name, data, near)
    try:
        return _as_utf8(name, _decoded(data, encoding))
    except TooLargeError:
        raise
    except LookupError:
        raise InputError(f"--encoding {excerpt(encoding)} is not a text encoding") from None
    except ValueError as error:
        raise InputError(f"{name}: not valid {encoding} ({error}); check --encoding") from None


def _decoded(data: bytes, encoding: str, errors: str = "strict") -> Iterator[str]:
    """The text in pieces. As one string, it can take four times its bytes."""
    if (codec := codecs.lookup(encoding).name) in ("utf-16", "utf-32"):
        encoding = codec if _marked_encoding(data) else f"{codec}-le"
    return _pieces(io.TextIOWrapper(io.BytesIO(data), encoding, errors, newline=""))


def _as_utf8(name: str, pieces: Iterable[str]) -> bytes:
    return _joined(name, (piece.encode() for piece in pieces), "bytes as UTF-8")


def _marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators leave every other byte of UTF-16 zero."""
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head) or min(even, odd) * 8 > len(head):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _around_a_stray_byte(data: bytes) -> str | None:
    """The text near the first byte that is not UTF-8, if there is one."""
    for text in _decoded(data, "utf-8", "surrogateescape"):
        try:
            text.encode()
        except UnicodeEncodeError as stray:
            return text[max(stray.start - _SAMPLE, 0) : stray.start + _SAMPLE]
    return None


def _from_code_page(name: str, data: bytes, near: str) -> bytes:
    """No code page marks itself, so the guess is told. It changes names, but never a number."""
    bad = len(re.findall("[\udc80-\udcff]", near))
    good = len(near) - len(near.encode("ascii", "ignore")) - bad
    pieces: Iterable[str]
    if good >= bad and not re.search("[\udc80-\udcff]{2}", near):
        encoding = "UTF-8 with some cp1252"
        western = dict(enumerate(bytes(range(128, 256)).decode("cp1252", "replace"), 0xDC80))
        pieces = (text.translate(western) for text in _decoded(data, "utf-8", "surrogateescape"))
    else:
        encoding = _likeliest_code_page(near.encode(errors="surrogateescape"))
        pieces = _decoded(data, encoding, "replace")
    guess(f"{name} is not UTF-8 and was read as {encoding}, which may garble ids", "encoding")
    return _as_utf8(name, pieces)


def _likeliest_code_page(sample: bytes) -> str:
    # Detectors misjudge a few accents among Latin letters. Other scripts come in longer runs, or,
    # like Japanese kana, with bytes that Western text does not use.
    if not re.search(rb"[\x80-\xff]{4}|[\x81-\x83]", sample):
        return "cp1252"
    import chardet

    words = b" ".join(word for word in re.findall(rb"[\x40-\xff]+", sample) if not word.isascii())
    name = chardet.detect(words)["encoding"] or "cp1252"
    # Only an encoding that leaves digits and delimiters alone may be guessed.
    with suppress(LookupError):
        if _PLAIN.decode(name, "replace") == _PLAIN.decode():
            return name
    return "cp1252"
