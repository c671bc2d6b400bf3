"""Reading an instance from any source."""

from dataclasses import fields, replace
from typing import Any, Literal

from gapsched.files.columns.ids import read_ids
from gapsched.files.columns.reading import Reading
from gapsched.files.columns.times.columns import Times, read_times
from gapsched.files.columns.times.parts import Sheet
from gapsched.files.columns.times.scales import extremes
from gapsched.files.columns.values import Reader
from gapsched.files.instance.lengths import Lengths
from gapsched.files.instance.selection import Selection
from gapsched.files.notes import refusing_guesses
from gapsched.files.options import Dialect
from gapsched.files.table.roles import DEADLINE, ID, LENGTH, RELEASE, WEIGHT
from gapsched.files.table.table import Table
from gapsched.model import Instance, Number, Problem, find_problem, prepare
from gapsched.model.clock import slot_seconds
from gapsched.model.column import Column
from gapsched.model.instance import with_spare_lengths
from gapsched.model.keywords import Amount, Duration

_TIMES = "release", "deadline"
_START, _END = replace(RELEASE, name="start"), replace(DEADLINE, name="end")


def read(
    source: Any,
    *,
    problem: str | Problem | None = None,
    release: str | int | None = None,
    deadline: str | int | None = None,
    weight: str | int | None = None,
    id: str | int | None = None,
    length: str | int | None = None,
    slot: Duration | None = None,
    slack: Amount | None = None,
    format: Literal["csv", "tsv", "json", "jsonl", "xlsx", "parquet", "swf"] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: Literal["point", "comma", ".", ","] | None = None,
    dates: Literal["dmy", "mdy", "serial"] | None = None,
    sheet: str | int | None = None,
    records: str | None = None,
    unit: str | None = None,
    length_unit: str | None = None,
    time_format: str | None = None,
    zone: str | None = None,
    join: str | int | None = None,
    skip_missing: bool = False,
    strict: bool = False,
) -> Instance:
    """Read jobs from a file as it was saved, or from a table in memory (docs/files.md).

    The options from ``format`` on settle what a file leaves open, and an error says when one is
    needed. Notes on how the file was read go to the ``gapsched`` logger.

    Args:
        source: A path, ``"-"`` for standard input, an open file, a data frame, columns or records.
        problem: Read only the columns that this problem uses, and round the times for it.
        release, deadline, weight, id: The heading of that column, or its number from 1. A time
            may be the sum of several: ``"date+time"``, or a difference: ``"end-duration"``. A
            nested key is ``"start.at"``.
        length: The same for the lengths, such as ``"end-start"``. Only preemptive problems read
            them. With neither this nor ``problem``, a column called ``length`` is kept but does not
            move the deadlines of ``slack``, and only a preemptive problem raises a fault in it.
        slot, slack: As for ``Instance``.
        format: The kind of file. The content decides by default.
        encoding: Such as ``"cp1251"``.
        delimiter: One character, ``"tab"`` or ``"space"``.
        decimal: The decimal mark.
        dates: The order of day and month, or ``"serial"`` for a spreadsheet's day numbers.
        sheet: A workbook's sheet, by name or number.
        records: The key of the jobs in a JSON document, such as ``"log.entries"``.
        unit: What numbers count where no heading says, such as ``"ms"``. It needs ``slot``.
        length_unit: What the lengths count, apart from ``unit``.
        time_format: A ``strptime`` pattern.
        zone: The zone of times that state none: ``"+01:00"`` or ``"Europe/Paris"``.
        join: The columns that are part of every time, such as a date, or ``"none"``.
        skip_missing: Leave out the rows with no time, such as ``N/A``, and count them in a note.
        strict: Refuse whatever would be guessed with a note.

    Returns: An ``Instance``, with the jobs in the order of the source.
    Raises: ``InputError``, with the place, for what cannot be read or has two readings.
        ``TooLargeError`` past the limits on size.
    Complexity: Linear in the size of the source.

    >>> read([{"Job ID": "a", "Release Time": "0", "due": 3.0}])
    Instance(release=[0], deadline=[3], ids=['a'])
    """
    given = locals()
    declared = problem if isinstance(problem, Problem | None) else find_problem(problem)
    dialect = Dialect(**{option.name: given[option.name] for option in fields(Dialect)})
    roles = {r.name: r.choose(given[r.name]) for r in (RELEASE, DEADLINE, WEIGHT, ID, LENGTH)}
    with refusing_guesses(strict):
        instance = _instance(Selection(source, dialect, roles, declared), dialect, declared)
    return instance if declared is None else prepare(declared, instance)


def _instance(chosen: Selection, dialect: Dialect, problem: Problem | None) -> Instance:
    table, wanted, slot = chosen.table, chosen.wanted, dialect.slot
    seconds = None if slot is None else slot_seconds(slot)
    reader = Reader(table, dialect, chosen.numeric)
    amounts, times = _times_and_lengths(chosen, dialect, reader, seconds)
    if "weight" in wanted:
        cells = table.column(wanted["weight"][0], 1)
        amounts["weight"] = reader.read("weight", cells).column
    chosen.require_deadlines()
    ends = [end for name in _TIMES if name in amounts for end in extremes(amounts[name])]
    origin = Reading(
        table.origin.name,
        table.origin.rows,
        table.origin.unit,
        dated=times.kind == "date-time",
        columns=tuple((n, chosen.headings(n, times.sources.get(n, wanted[n]))) for n in wanted),
        ends=(min(ends), max(ends)) if ends else None,
        time_unit=next(filter(None, times.stated), None) if slot is None else None,
        zone=times.zone,
        strict=dialect.strict,
    )
    ids = read_ids(table, wanted["id"][0]) if "id" in wanted else []
    names = ids if all(ids) else [name or None for name in ids]
    columns: dict[str, Any] = {**amounts, "ids": names or None}
    instance = Instance(**columns, slot=slot, slack=dialect.slack, _origin=origin)
    if problem or "length" in wanted or not chosen.found["length"]:
        return instance

    def spare_lengths() -> Column:
        with refusing_guesses(dialect.strict):  # Then only a problem that needs them refuses.
            lengths = Lengths(table, dialect, chosen.sure_length(), chosen.numeric)
            return lengths.with_defaults(seconds, times)

    return with_spare_lengths(instance, spare_lengths)


def _times_and_lengths(
    chosen: Selection, dialect: Dialect, reader: Reader, slot: Number | None
) -> tuple[dict[str, Column], Times]:
    """``--release end-duration`` is a time less a length; ``--length end-start``, two times."""
    table, wanted, less = chosen.table, chosen.wanted, chosen.subtracted
    timed = {chosen.roles[name]: wanted[name] for name in _TIMES if name in wanted}
    spans = {name: index for name, index in less.items() if name in _TIMES}
    if "length" in less:
        if dialect.length_unit is not None:
            raise table.error("--length names two times, so give --unit, not --length-unit")
        timed |= {_END: wanted["length"], _START: [less["length"]]}
    elif "length" in wanted:
        spans["length"], *added = wanted["length"]
        if added:
            raise table.error("a length is one column, or two as in --length end-start")
    lengths = {name: Lengths(table, dialect, k, chosen.numeric) for name, k in spans.items()}
    units = [unit for each in lengths.values() for unit in each.units]
    others = [*chosen.found["weight"], *spans.values()]
    times = read_times(Sheet(table, dialect, reader, other_units=units), timed, slot, others=others)
    amounts = dict(times.columns)
    for name, each in lengths.items():
        if name == "length":
            amounts[name] = each.with_defaults(slot, times)
        else:
            column = each.column(slot, times)
            amounts[name] = _minus(table, name, amounts[name], column)
            if (negative := column.numerators < 0).any():
                raise table.error("the length is negative", int(negative.argmax()))
    if "length" in less:
        amounts["length"] = _minus(table, "length", amounts.pop("end"), amounts.pop("start"))
    return amounts, times


def _minus(table: Table, name: str, whole: Column, part: Column) -> Column:
    if part.missing is not None:
        cause = f"what is taken from the {name} is missing; see --skip-missing"
        raise table.error(cause, int(part.missing.argmax()))
    return whole.plus(part.scaled(-1))
