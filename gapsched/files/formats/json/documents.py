"""JSON and JSON Lines, bounded in depth and with no float on the way."""

import json
import re
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

from gapsched.files.source.json_outline import check_outline
from gapsched.files.source.loading import load
from gapsched.model import InputError
from gapsched.model.numbers import MAX_DIGITS, exact, excerpt, to_json

_START = re.compile(rb'\s*(?:(?://[^\n]*\n\s*)*\{\s*["}\']|\[\s*(?:[\[\]{"\d-]|null))')
_NO_SPACE = re.compile(r"\S")


class Document(NamedTuple):
    """A JSON value. JSON Lines give a list, and the line on which each item starts."""

    value: Any
    lines: Sequence[int] | None = None


def read_json(source: Any, *, encoding: str | None = None) -> Any:
    """The value in a JSON file. ``3.0`` comes back as ``3``, and ``0.5`` as ``"1/2"``."""
    found = load(source)
    return parse_json(found.name, found.utf8(encoding), exact_json).value


def exact_json(literal: str) -> int | str | None:
    """A number with a point or an exponent, in the form in which this package writes numbers."""
    return to_json(exact(literal))


def looks_like_json(data: bytes) -> bool:
    return _START.match(data[:4096]) is not None


def parse_json(
    name: str, data: bytes, parse_float: Callable[[str], object], *, tabular: bool = False
) -> Document:
    """Parse one value, or several that follow each other. A table has limits of its own."""
    keys = check_outline(name, data, tabular=tabular)
    text = data.decode()
    with suppress(ValueError):
        document = _in_one_call(text, parse_float)
        if _has_keys(document.value, keys):
            return document
    return _value_by_value(name, text, parse_float)


def _in_one_call(text: str, parse_float: Callable[[str], object]) -> Document:
    """The quick way, for one value or for an object on every line. It misses repeated keys."""
    decode = json.JSONDecoder(parse_float=parse_float, parse_constant=str).decode
    text = text.rstrip()
    breaks = text.count("\n")
    if not breaks or text.count("}\n{") != breaks:
        return Document(decode(text))
    values = decode("[" + text.replace("\n", ",\n") + "]")
    if len(values) != breaks + 1 or any(type(value) is not dict for value in values):
        raise ValueError("not one object a line")
    return Document(values, range(1, breaks + 2))


def _has_keys(value: object, count: int) -> bool:
    """Whether the objects within a value have that many keys, so that none was given twice."""
    level = [value]
    while level:
        objects = [item for item in level if type(item) is dict]
        count -= sum(map(len, objects))
        if not count:
            break
        lists = [item for item in level if type(item) is list]
        level = [*chain.from_iterable(map(dict.values, objects)), *chain.from_iterable(lists)]
    return not count


def _value_by_value(name: str, text: str, parse_float: Callable[[str], object]) -> Document:
    """The careful way, which takes any spacing between values and names what is wrong."""
    decoder = json.JSONDecoder(
        parse_float=parse_float, parse_constant=str, object_pairs_hook=_without_repeats
    )
    values, lines, line, start, end = [], [], 1, 0, 0
    try:
        while following := _NO_SPACE.search(text, end):
            line += text.count("\n", start, following.start())
            start = following.start()
            value, end = decoder.raw_decode(text, start)
            values.append(value)
            lines.append(line)
    except json.JSONDecodeError as error:
        rest = text[error.pos : error.pos + 20]
        raise InputError(
            f"{name}, line {error.lineno}, column {error.colno}: not valid JSON: "
            f"{error.msg.removesuffix(' at')} at {excerpt(rest) if rest.strip() else 'the end'}"
        ) from None
    except ValueError as error:
        place = f"{name}, line {line}" if values else name
        long = f"a number has more than {MAX_DIGITS} digits"
        raise InputError(f"{place}: {error if isinstance(error, InputError) else long}") from None
    return Document(values[0]) if len(values) == 1 else Document(values, lines)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"an object has the key {excerpt(key)} twice")
    return found
