"""Ids are text, and stay text on their way through a spreadsheet."""

import re
import unicodedata

REPEATED_ID, POSITION = "repeated id", "position"
"""The headings of ids that cannot tell the jobs apart, and of the numbers from 1 that do."""

# What a spreadsheet would run as a formula, or would rewrite as another number or as a date.
_FORMULA_OR_NUMBER = (
    r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|[\t\r\n]"
    r"|(?:0\d+|\d{16,}|\d+\.\d*0|\d+(?:\.\d+)?[eE][+-]?\d+|\d{1,4}(?:[-/:]\d{1,4}){1,2})$"
)
_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_CLOCK = r"\d\d?(?::\d\d?){0,2}(?:\.\d+)?(?: ?[ap]m?)?"
_OTHER_VALUES = "|".join(
    [
        r"true|false|#n/a|#[a-z/0]+[!?]",
        r"[$\u20ac\u00a3\u00a5(] ?[\d.,]+\)?|[\d.,]+ ?[%$\u20ac\u00a3\u00a5]",
        r"\d{12,}|0\d[\d.]*|\d+\.|\.\d+|\d+(?:[.,]\d+){2,}|\d+,\d+|\d+\.\d{10,}|\d+ \d+/\d+",
        rf"(?:\d\d?[-/ ]?{_MONTH}(?:[-/ ]?\d{{2,4}})?|{_MONTH}[-/ ]?\d{{1,4}}(?:,? \d{{2,4}})?"
        rf"|\d{{1,4}}(?:[-/.]\d{{1,4}}){{1,2}}(?=[ T]))(?:[ T]{_CLOCK})?",
        r"\d\d?(?::\d\d?){0,2} [ap]m?|\d+(?::\d\d?){1,2}(?:\.\d+|[ap]m)",
    ]
)
_ALTERED = re.compile(rf"'*(?:{_FORMULA_OR_NUMBER})")
# This package, too, would alter an id with spaces around it, or take it for a comment.
_GUARDED = re.compile(rf"'*(?:{_FORMULA_OR_NUMBER}|(?i:{_OTHER_VALUES})$|\s|# )")
_WHOLE = re.compile(r"0*(\d+?)(?:\.0*)?")


def guarded(name: str) -> str:
    """The id for a CSV cell: with an apostrophe in front if it might come back altered."""
    return f"'{name}" if _needs_guard(name) else name


def on_one_line(name: str) -> str:
    """An id that is only shown. A carriage return in it would come back as a line feed."""
    return name.replace("\r", r"\r")


def _needs_guard(name: str) -> bool:
    return name[-1:].isspace() or _GUARDED.match(name) is not None


def unguarded(cells: list[str]) -> list[str]:
    """A column that ``guarded`` wrote is exact. In any other, only the plainest guards are sure."""
    names = [cell[1:] if cell[:1] == "'" and _needs_guard(cell[1:]) else cell for cell in cells]
    if list(map(guarded, names)) == cells:
        return names
    return [n[1:] if n[:1] == "'" and _ALTERED.match(n, 1) else n for n in map(str.strip, cells)]


def loosely(name: str) -> str:
    """What is left of an id when a spreadsheet or a data frame has had its way: 007, 7.0, 7."""
    name = " ".join(unicodedata.normalize("NFC", name).split()).lstrip("' ").strip(" \0")
    match = _WHOLE.fullmatch(name) if len(name) < 40 else None
    return match[1] if match else name
