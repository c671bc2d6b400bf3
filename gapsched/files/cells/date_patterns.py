"""Forms of time that someone describes: by a ``strptime`` pattern, or by a heading's layout.

Both become expressions over shapes, like the forms in ``dates``. So they are as fast, keep a
fraction of any length, and do not depend on the locale.
"""

import re
from functools import lru_cache

from gapsched.files.cells import dates
from gapsched.files.cells.buffer import Shape, shape_of
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_SHORTHANDS = {
    "c": "%a %b %d %H:%M:%S %Y",
    "D": "%m/%d/%y",
    "F": "%Y-%m-%d",
    "R": "%H:%M",
    "r": "%I:%M:%S %p",
    "T": "%H:%M:%S",
    "x": "%m/%d/%y",
    "X": "%H:%M:%S",
}
# Each field's name, and its least and greatest number of digits.
_NUMERIC = {
    "Y": ("year", 4, 4),
    "y": ("year", 2, 2),
    "m": ("month", 1, 2),
    **dict.fromkeys("de", ("day", 1, 2)),
    **dict.fromkeys("HIkl", ("hour", 1, 2)),
    "M": ("minute", 1, 2),
    "S": ("second", 1, 2),
    **dates.WEEK_FIELDS,
}
_OTHERS = {
    **dict.fromkeys("aA", dates.WEEKDAY),
    **dict.fromkeys("bBh", dates.MONTH_NAME),
    **dict.fromkeys("zZ", dates.ZONE),
    "p": dates.HALF,
    "f": "(?P<fraction>0+)",
    "s": "(?P<epoch>0{1,18})",
    "%": "%",
}
_DIRECTIVE = re.compile(r"%[-:#]?(.?)", re.DOTALL)
_LITERAL = "literal_"

_LAYOUT_FIELD = re.compile(r"(?:mi|nn|hh24|ms|ff)(?![a-z])|(?:min|sec|hou|hr|day)[a-z]*|([a-z])\1*")
_LAYOUT_FRACTION = re.compile(r"(?<=[sc])[.,](?:[fsxz0]+|mmm|ms)$")


@lru_cache(maxsize=64)
def from_strptime(pattern: str) -> re.Pattern[str]:
    """The form that ``--time-format`` describes."""
    spelled = _DIRECTIVE.sub(lambda match: _SHORTHANDS.get(match[1], match[0]), pattern.strip())
    pieces = _DIRECTIVE.split(re.sub(r"%z ?%Z", "%z", spelled))
    literals, codes = pieces[::2], pieces[1::2]
    flag = f"--time-format {excerpt(pattern)}"
    if unknown := [code for code in codes if code not in _NUMERIC and code not in _OTHERS]:
        raise InputError(f"{flag}: %{unknown[0]} is not a directive of strptime")
    if not _NUMERIC.keys() & set(codes) and "s" not in codes:
        raise InputError(f"{flag} is not a strptime pattern such as '%d/%m/%Y %H:%M'")
    alone = set(codes) <= set("deHkMSf%")
    expression = _literal(literals[0], 0)
    for k, code in enumerate(codes):
        if code in _NUMERIC:
            name, least, most = _NUMERIC[code]
            # In a run of digits only the first field may be short, or 130 could be 13:0.
            if k and not literals[k] and codes[k - 1] in _NUMERIC:
                least = most
            elif alone and not k:
                most = 9
            expression += f"(?P<{name}>0{{{least},{most}}})"
        else:
            expression += _OTHERS[code]
        expression += _literal(literals[k + 1], k + 1)
    if codes == ["H", "M"] and not any(literals):
        expression = "(?P<hour>0{0,2}?)(?P<minute>00|^0)"  # As a number, 00:05 is 5.
    try:
        return re.compile(dates.DESCRIBED + expression, re.IGNORECASE)
    except re.error:
        raise InputError(f"{flag} has a field twice") from None


def _literal(text: str, place: int) -> str:
    """A shape has lost its digits, so those of the pattern go into the names of groups."""
    expression = ""
    for k, part in enumerate(re.findall(r"\s+|[0-9]+|[^\s0-9]+", text)):
        if part.isspace():
            expression += r"\s+"
        elif part.isascii() and part.isdigit():
            expression += f"(?P<{_LITERAL}{place}_{k}_{part}>{'0' * len(part)})"
        else:
            expression += re.escape(shape_of(part).encode().decode("latin-1"))
    return expression


def check_literals(shape: Shape, match: re.Match[str]) -> None:
    """Refuse the cells whose digits are not those that the pattern spells out."""
    for name in match.re.groupindex:
        if name.startswith(_LITERAL):
            differ = shape.digits(match.span(name)) != int(name.rpartition("_")[2])
            shape.refuse(differ, "does not fit --time-format")


@lru_cache(maxsize=64)
def from_layout(layout: str) -> re.Pattern[str] | None:
    """The form that a layout such as ``mm:ss`` or ``dd/mm/yyyy`` describes, if it is clear."""
    text = _LAYOUT_FRACTION.sub("", layout.lower()).replace("dth", "d h")
    names = [match[0] for match in _LAYOUT_FIELD.finditer(text)]
    order = "".join("?" if n in ("ms", "ff") else n[0].replace("n", "m") for n in names)
    codes = ["%Y" if name == "yyyy" else f"%{name[0]}" for name in names[:3]]
    if re.fullmatch("(ymd|dmy|mdy)(hms?)?", order):
        if text.isalnum():
            return from_strptime("".join(codes) + "%H%M%S"[: 2 * len(order[3:])])
        year = "0000|00" if order[0] != "y" else "0" * len(names[0])
        date = {"y": f"(?P<year>{year})", "m": "(?P<month>00?)", "d": "(?P<day>00?)"}
        expression = "[-/. ]".join(date[letter] for letter in order[:3]) + dates.TIME
    elif re.fullmatch("d?hms?|ms", order):
        if text.isalnum():
            return from_strptime("".join(f"%{c if c == 'd' else c.upper()}" for c in order))
        clock = {"d": "day", "h": "hour", "m": "minute", "s": "second"}
        first, *rest = (clock[letter] for letter in order)
        mark = "[:.]" if "." in text else "[: -]" if order[0] == "d" else ":"
        expression = f"(?P<{first}>0{{1,9}})" + "".join(
            f"{mark}(?P<{n}>00{'?' * (mark == ':')})" for n in rest
        )
        expression += dates.FRACTION * order.endswith("s")
    else:
        return None
    return re.compile(dates.DESCRIBED + expression, re.IGNORECASE)
