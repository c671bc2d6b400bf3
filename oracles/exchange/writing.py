"""A model as the text of an LP or free MPS file.

The files are written here because the writers in OR-Tools keep only six digits of each number.
"""

from collections.abc import Iterator, Mapping
from itertools import groupby

from gapsched.model import Number
from gapsched.model.numbers import excerpt
from oracles.exchange.model import OBJECTIVE, ONE, Format, Model, Sheet

_WIDTH = 100


def model_text(model: Model, form: Format) -> str:
    """The whole file, in ASCII."""
    sheet, problem = model.sheet(form), model.task.problem
    mark = "\\" if form == "lp" else "*"
    notes = [f"{mark} {note}" for note in _notes(model, form, sheet.sign)]
    body = _lp(sheet, problem.sense) if form == "lp" else _mps(sheet, problem.name)
    return "".join(f"{line}\n" for line in (*notes, *body))


def _notes(model: Model, form: Format, sign: int) -> Iterator[str]:
    task, formulation = model.task, model.formulation
    yield f"{task.problem.name}: {task.problem.summary}"
    for rule, value in task.question.rules.items():
        yield f"With the rule {rule.name} = {_short(value)}: {rule.help}"
    yield f"Lemmas: {', '.join(task.lemmas) or 'none'}"
    if formulation.may_be_infinite:
        yield f"An optimum of {excerpt(sign * formulation.infinity)} stands for inf"
    if sign < 0:
        yield "Minimise. The objective is negated: the problem's maximum is minus this minimum."
    elif form == "mps":
        yield "Minimise."
    yield from model.names.legend()
    yield "Each of these variables is stored less its least possible value."
    if task.tick != 1:
        yield f"One that holds a time counts in steps of {_short(task.tick)}."
    yield f"{ONE} carries the objective's constant. {model.stamp(form)} identifies this model."


def _short(number: Number) -> str:
    return f"{excerpt(number.numerator, 25)}/{excerpt(number.denominator, 25)}".removesuffix("/1")


def _lp(sheet: Sheet, sense: str) -> Iterator[str]:
    # A reader learns of a variable from the objective or a row, and some refuse it anywhere else.
    in_rows = {name for row in sheet.rows for name in row.terms}
    unused = {column.name: 0 for column in sheet.columns if column.name not in in_rows}
    yield "Minimize" if sense == "min" else "Maximize"
    yield from _lp_lines(OBJECTIVE, {**unused, **sheet.costs})
    yield "Subject To"
    for row in sheet.rows:
        yield from _lp_lines(row.name, row.terms, f"{'=' if row.equal else '<='} {row.high}")
    yield "Bounds"
    yield from (f" {column.low} <= {column.name} <= {column.high}" for column in sheet.columns)
    yield "Generals"
    yield from (f" {column.name}" for column in sheet.columns if column.whole)
    yield "End"


def _lp_lines(name: str, terms: Mapping[str, Number], *ending: str) -> Iterator[str]:
    """Some readers limit the length of a line."""
    line = f" {name}:"
    for part in (*(f"{'' if c < 0 else '+'}{_text(c)} {x}" for x, c in terms.items()), *ending):
        if len(line) + len(part) >= _WIDTH:
            yield line
            line = " "
        line += f" {part}"
    yield line


def _mps(sheet: Sheet, name: str) -> Iterator[str]:
    yield f"NAME {name} FREE"  # Without the last word, CBC reads short names by fixed columns.
    yield from ("ROWS", f" N  {OBJECTIVE}")
    yield from (f" {'E' if row.equal else 'L'}  {row.name}" for row in sheet.rows)
    entries = {x.name: {OBJECTIVE: sheet.costs.get(x.name, 0)} for x in sheet.columns}
    for row in sheet.rows:
        for x, coefficient in row.terms.items():
            entries[x][row.name] = coefficient
    yield "COLUMNS"
    for whole, columns in groupby(sheet.columns, lambda column: column.whole):
        if whole:
            yield "    MARKER 'MARKER' 'INTORG'"
        for x, *_ in columns:
            yield from (f"    {x} {name} {_text(c)}" for name, c in entries[x].items())
        if whole:
            yield "    MARKER 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f"    rhs {row.name} {row.high}" for row in sheet.rows)
    yield "BOUNDS"  # Readers disagree about the bounds of an integer that has none.
    for column in sheet.columns:
        yield f" LO bound {column.name} {column.low}"
        yield f" UP bound {column.name} {column.high}"
    yield "ENDATA"


def _text(number: Number) -> str:
    return str(number) if number.denominator == 1 else repr(float(number))
