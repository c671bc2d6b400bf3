"""What MiniZinc prints of its solutions: as dzn, as JSON, or as a stream of JSON messages."""

import re
from typing import Any, NamedTuple

from gapsched.files.formats.json.documents import exact_json, parse_json
from gapsched.model import InputError
from gapsched.model.numbers import excerpt

_HEAD = 20_000
_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+")|%.*')
_OWN_COMMENT = re.compile(r"(?<!%)%(?!%%mzn| time elapsed)")
_RULE = re.compile(r"^ *+(-{10}|={5}\w*={5}) *$", re.MULTILINE)
_STREAM = re.compile(
    r'\s*\{ *"type" *: *"(?:solution|status|statistics|warning|error|comment|time|checker|trace)"'
)
_ASSIGNMENT = re.compile(r'\s*+(\w+) *=((?:"(?:[^"\\]|\\.)*+"|[^;"\n]|\n(?!\w+ *=))*+);?\s*+')
_LIST = re.compile(r"(?:array1d\([-\w.\s]*,\s*)?\[([^\[\]{}|]*)\]\s*\)?")
_STATUSES = {
    "----------": "feasible",
    "SATISFIED": "feasible",
    "": "optimal",
    "OPTIMAL_SOLUTION": "optimal",
    "ALL_SOLUTIONS": "optimal",
    "UNSATISFIABLE": "infeasible",
    "UNKNOWN": "unknown",
}


class Output(NamedTuple):
    """The variables of the last solution, and how the search ended."""

    variables: dict[str, Any]
    status: str
    has_comments: bool


def looks_like_minizinc(data: bytes) -> bool:
    """A printed table has rule lines too, but starts with neither an assignment nor an object."""
    head = _COMMENT.sub(r"\1", data[:_HEAD].decode(errors="replace")).lstrip()
    if _STREAM.match(head) or re.match(r"={5}[A-Za-z]+={5}", head):
        return True
    if re.match(r"\{|\w+ *=", head) and b"\n----------" in data:
        return True
    # A data file has assignments alone. The last that is in sight may go on past the head.
    rest = r"(?:\w+ *= *[\[a][^;]*)?" if len(data) > _HEAD else ""
    return bool(head and re.fullmatch(rf"(?:\w+ *=[^;]*+;\s*+)*+{rest}", head))


def read_minizinc(name: str, text: str) -> Output:
    """Raises ``InputError`` if the search failed, or if the output is cut short."""
    if _STREAM.match(text):
        solution, ending = _of_stream(name, text)
    else:
        solution, ending = _of_lines(name, _COMMENT.sub(r"\1", text))
    if ending not in _STATUSES:
        raise InputError(f"{name}: MiniZinc ended with {excerpt(ending, 100)}, which is no answer")
    return Output(_variables(name, solution), _STATUSES[ending], bool(_OWN_COMMENT.search(text)))


def _of_lines(name: str, text: str) -> tuple[str, str]:
    """The last solution, and the last rule line. Each solution has a line of dashes after it."""
    *parts, rest = _RULE.split(text)
    if not parts and rest.rstrip().endswith(";"):
        return rest, "SATISFIED"
    texts, rules = parts[::2], parts[1::2]
    is_ended = not rules or rules[-1].startswith("=")
    if rest.strip() or (is_ended and texts[-1].strip()) or "=" in "".join(rules[:-1]):
        raise InputError(f"{name}: MiniZinc's output is cut short, or is that of several runs")
    return ["", *texts][-1 - is_ended], rules[-1].strip("=")


def _of_stream(name: str, text: str) -> tuple[Any, str]:
    solution: Any = ""
    ending: str | None = None
    messages = parse_json(name, text.encode(), exact_json).value
    for message in messages if isinstance(messages, list) else [messages]:
        match message:
            case {"type": "solution" | "status"} if ending not in (None, "SATISFIED"):
                return "", "the output of another run"
            case {"type": "solution", "output": {"json": dict(found)} | {"dzn": str(found)}}:
                solution, ending = found, "SATISFIED"
            case {"type": "solution", "output": {"default": str(found)}}:
                solution, ending = found, "SATISFIED"
            case {"type": "status", "status": str(ending)}:
                continue
            case {"type": "solution" | "status" | "error"}:
                return "", str(message.get("message", message))
    return solution, ending or "UNKNOWN"


def _variables(name: str, solution: Any) -> dict[str, Any]:
    if isinstance(solution, str) and solution.lstrip().startswith("{"):
        solution = parse_json(name, solution.encode(), exact_json).value
    if isinstance(solution, dict):
        return solution
    variables, text, place = {}, _COMMENT.sub(r"\1", str(solution)).strip(), 0
    while place < len(text):
        if (assignment := _ASSIGNMENT.match(text, place)) is None or assignment[1] in variables:
            raise InputError(f"{name}: {excerpt(text[place:])} does not assign a new variable")
        variables[assignment[1]], place = _value(assignment[2].strip()), assignment.end()
    return variables


def _value(text: str) -> object:
    """A list or a single value, still as text. Any other array stays a structure of no numbers."""
    if (array := _LIST.fullmatch(text)) is None:
        if re.match(r"array\dd|[\[{]", text):
            return [[text]]
        return None if text == "<>" else text.strip('"')
    items = array[1].strip().removesuffix(",").split(",") if array[1].strip() else []
    labels = [item.rpartition(":")[0].strip(" \n'\"") for item in items]
    values = [_value(item.rpartition(":")[2].strip()) for item in items]
    first = int(labels[0]) if labels and re.fullmatch(r"-?\d{1,18}", labels[0]) else 0
    if not any(labels) or labels == [str(first + k) for k in range(len(labels))]:
        return values
    return dict(zip(labels, values, strict=True)) if len({*labels} - {""}) == len(items) else text
